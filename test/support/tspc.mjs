// The real compiler, patched by ts-patch, in a process of its own.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { ROOT } from "./project.mjs";

const TSPC = path.join(ROOT, "node_modules/ts-patch/bin/tspc.js");

export function tspc(folder, ...flags) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [TSPC, ...flags, "--pretty", "false"], {
    cwd: folder,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

export class Watcher {
  #process;
  #output = "";

  constructor(folder, ...flags) {
    this.#process = spawn(process.execPath, [TSPC, ...flags, "--watch", "--pretty", "false", "--preserveWatchOutput"], {
      cwd: folder,
    });
    for (const stream of [this.#process.stdout, this.#process.stderr])
      stream.on("data", (text) => (this.#output += text));
  }

  /** Waits for a build to end after which `isDone` holds, and gives what has been printed since the last call. */
  async until(isDone) {
    const deadline = Date.now() + 100_000;
    while (!(/Watching for file changes\.\s*$/.test(this.#output) && isDone(this.#output))) {
      if (Date.now() > deadline || this.#process.exitCode !== null)
        throw new Error(`The watch never got there:\n${this.#output}`);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    const output = this.#output;
    this.#output = "";
    return output;
  }

  async stop() {
    if (this.#process.kill()) await once(this.#process, "exit");
  }
}
