// A throw-away Redis on a Unix socket, which a test may stop and start.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { programsFolder } from "./programs.mjs";

const SERVER = {
  programs: ["redis-server"],
  variable: "HEDDLE_TEST_REDIS",
  conda: "redis-server",
  debian: "redis-server",
};

export async function startRedis() {
  const program = path.join(programsFolder(SERVER), "redis-server");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "heddle-redis-"));
  const socket = path.join(folder, "socket");
  let server;
  const discard = () => {
    process.off("exit", discard);
    server?.kill("SIGKILL");
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", discard);

  const start = () => {
    const args = ["--port", "0", "--unixsocket", socket, "--dir", folder, "--save", "3600 1000000"];
    server = spawn(program, args, { stdio: ["ignore", "pipe", "inherit"] });
    let log = "";
    return new Promise((resolve, reject) => {
      server.stdout.on("data", (text) => /ready to accept connections/i.test((log += text)) && resolve());
      server.on("error", reject).on("exit", () => reject(new Error(`Redis did not start:\n${log}`)));
    });
  };
  /** It saves its data, and has it again when it starts. */
  const stop = async () => {
    server.kill("SIGTERM");
    await once(server, "exit");
  };
  await start();
  return { socket, start, stop, discard };
}
