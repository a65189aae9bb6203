// A throwaway PostgreSQL on loopback.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { programsFolder } from "./programs.mjs";

const run = promisify(execFile);
const HOST = "127.0.0.1";
const DEBIAN = "/usr/lib/postgresql";

/** PostgreSQL refuses to run as root. */
async function serverAccount() {
  if (process.getuid?.() !== 0) return undefined;
  const id = async (flag) => Number((await run("id", [flag, "nobody"])).stdout);
  return { uid: await id("-u"), gid: await id("-g") };
}

/** The temporary folder, unless it is closed to the account. */
async function reachableTemporaryFolder(account) {
  if (!account) return os.tmpdir();
  return run("test", ["-x", os.tmpdir()], { ...account, cwd: "/" }).then(
    () => os.tmpdir(),
    () => "/tmp",
  );
}

/** Debian keeps the server's programs off PATH, in a folder for each version. */
function debianFolders() {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => path.join(DEBIAN, version, "bin"));
}

const SERVER = {
  programs: ["initdb", "postgres"],
  variable: "HEDDLE_TEST_POSTGRES",
  folders: debianFolders,
  conda: "postgresql",
  debian: "postgresql",
};

async function freePort() {
  const probe = net.createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

async function untilReady(server, logFile) {
  for (;;) {
    const log = fs.readFileSync(logFile, "utf8");
    if (log.includes("ready to accept connections")) return;
    if (server.exitCode !== null || server.signalCode) throw new Error(`PostgreSQL did not start:\n${log}`);
    await sleep(50);
  }
}

/** Gives `{ url, stop }`. `url` is a connection string; `stop()` ends the server and deletes its files. */
export async function startPostgres() {
  const account = await serverAccount();
  const folder = fs.mkdtempSync(path.join(await reachableTemporaryFolder(account), "heddle-postgres-"));
  let server;
  const discard = () => {
    process.off("exit", discard);
    server?.kill("SIGQUIT");
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", discard);

  try {
    const bin = programsFolder(SERVER);
    const password = randomUUID();
    fs.writeFileSync(path.join(folder, "password"), password);
    if (account) await run("chown", ["-hR", `${account.uid}:${account.gid}`, folder]);

    const options = { ...account, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" } };
    const cluster = ["-U", "postgres", "--auth=password", "--pwfile=password", "--encoding=UTF8", "--no-sync"];
    await run(path.join(bin, "initdb"), ["-D", "data", ...cluster], options);

    const port = await freePort();
    const settings = { listen_addresses: HOST, port, unix_socket_directories: "", fsync: "off" };
    const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
    // Not a pipe, which would fill up and block the server while a test waits on a child process.
    const logFile = path.join(folder, "log");
    const log = fs.openSync(logFile, "w");
    server = spawn(path.join(bin, "postgres"), ["-D", "data", ...flags], { ...options, stdio: ["ignore", log, log] });
    fs.closeSync(log);
    const exited = once(server, "exit");
    await untilReady(server, logFile);

    const stop = async () => {
      server.kill("SIGINT");
      await exited;
      discard();
    };
    return { url: `postgres://postgres:${password}@${HOST}:${port}/postgres`, stop };
  } catch (error) {
    discard();
    throw error;
  }
}
