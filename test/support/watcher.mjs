import { spawn } from "node:child_process";
import { once } from "node:events";

/** A compiler in watch mode. */
export class Watcher {
  #process;
  #output = "";
  #wake;

  constructor(folder, args, program = process.execPath) {
    this.#process = spawn(program, args, { cwd: folder });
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

  /** The compiler builds again up to a second after a file comes or goes. Waits until it has no more to do. */
  async rest() {
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, 2000));
      if (!this.#output) return;
      await this.until();
    }
  }

  get pid() {
    return this.#process.pid;
  }

  async stop(signal) {
    if (this.#process.kill(signal)) await once(this.#process, "exit");
  }
}
