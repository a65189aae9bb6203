// A throwaway MySQL on a Unix socket.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { programsFolder } from "./programs.mjs";

/** Debian has only MariaDB, whose `mysqld` is another program. `ibd2sdi` is MySQL's alone. */
const SERVER = { programs: ["mysqld", "ibd2sdi"], variable: "HEDDLE_TEST_MYSQL", conda: "mysql-server" };

/** Gives `{ socket, stop }`. The user is root, with no password, and the database is `test`. */
export async function startMysql() {
  const mysqld = path.join(programsFolder(SERVER), "mysqld");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "heddle-mysql-"));
  const [socket, log, script] = ["socket", "log.err", "init.sql"].map((name) => path.join(folder, name));
  let server;
  const discard = () => {
    process.off("exit", discard);
    server?.kill("SIGKILL");
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", discard);

  try {
    const account = process.getuid?.() === 0 ? ["--user=root"] : [];
    const unsafeButFast = ["--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=OFF", "--skip-log-bin"];
    const common = ["--no-defaults", ...account, `--datadir=${folder}/data`, `--log-error=${log}`, ...unsafeButFast];
    await promisify(execFile)(mysqld, [...common, "--initialize-insecure"]);
    fs.writeFileSync(script, "CREATE DATABASE test;\n");
    const local = ["--skip-networking", "--mysqlx=OFF", `--socket=${socket}`, `--init-file=${script}`];
    server = spawn(mysqld, [...common, ...local], { cwd: folder, stdio: "ignore" });
    const exited = once(server, "exit");
    while (!fs.readFileSync(log, "utf8").includes("ready for connections")) {
      if (server.exitCode !== null) throw new Error(`MySQL did not start:\n${fs.readFileSync(log, "utf8")}`);
      await sleep(50);
    }
    return { socket, stop: async () => (server.kill("SIGKILL"), await exited, discard()) };
  } catch (error) {
    discard();
    throw error;
  }
}
