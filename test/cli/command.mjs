// Runs the heddle command in a child process, as a shell would.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { ROOT } from "../support/project.mjs";

export const MAIN = path.join(ROOT, "dist/transformer/cli/main.js");

export function heddle(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: "utf8" });
  return { status, stdout, stderr, output: stdout + stderr };
}

/** What a command prints with --json. Throws if it fails. */
export function heddleJson(cwd, ...args) {
  const { status, stdout, output } = heddle(cwd, ...args, "--json");
  if (status !== 0) throw new Error(`heddle ${args.join(" ")} failed in ${cwd}:\n${output}`);
  return JSON.parse(stdout);
}

/** A running `heddle build --watch`. */
export class Watcher {
  #child;
  #output = "";

  constructor(cwd, main = MAIN) {
    this.#child = spawn(process.execPath, [main, "build", "--watch"], { cwd });
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream.on("data", (text) => (this.#output += text));
  }

  /** Waits for a finished build after which `holds` is true, and gives what was printed since the last wait. */
  async until(holds = () => true) {
    const deadline = Date.now() + 100_000;
    while (!/Watching for file changes\.\n$/.test(this.#output) || !holds(this.#output)) {
      if (this.#child.exitCode !== null || Date.now() > deadline)
        throw new Error(`The watch stalled:\n${this.#output}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    const output = this.#output;
    this.#output = "";
    return output;
  }

  async stop() {
    if (this.#child.kill()) await once(this.#child, "exit");
  }
}
