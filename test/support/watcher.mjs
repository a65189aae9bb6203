import { spawn } from "node:child_process";
import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const PRELOAD = fileURLToPath(new URL("answer-when-idle.cjs", import.meta.url));

/** A compiler in watch mode. */
export class Watcher {
  #process;
  #output = "";
  #wake;

  constructor(folder, args, program = process.execPath) {
    this.#process =
      program === process.execPath
        ? spawn(program, ["--require", PRELOAD, ...args], { cwd: folder, stdio: ["pipe", "pipe", "pipe", "ipc"] })
        : spawn(program, args, { cwd: folder });
    for (const stream of [this.#process.stdout, this.#process.stderr])
      stream.on("data", (text) => {
        this.#output += text;
        this.#wake?.();
      });
  }

  /** Waits for a build to end after which `isDone` holds, and gives what has been printed since the last call. */
  async until(isDone = () => true) {
    const deadline = Date.now() + 100_000;
    while (!(/Watching for file changes\.\s*$/.test(this.#output) && isDone(this.#output))) {
      if (Date.now() > deadline || this.#process.exitCode !== null)
        throw new Error(`The watch never got there:\n${this.#output}`);
      await new Promise((resolve) => setTimeout((this.#wake = resolve), 50));
    }
    const output = this.#output;
    this.#output = "";
    return output;
  }

  /** Waits until its watchers have started and it has no build in view, and drops what it has printed. */
  async rest() {
    this.#process.send("rest");
    await once(this.#process, "message");
    await nextTurn();
    this.#output = "";
  }

  get pid() {
    return this.#process.pid;
  }

  async stop(signal) {
    if (this.#process.kill(signal)) await once(this.#process, "exit");
  }
}
