// Heddle's own watcher, for what a bundler's misses. Most hear nothing more from a folder that has been deleted and
// made again, as a linked package's output often is. Rollup's misses a file that comes back, and tsup's any new one.
import fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import type { Fact } from "../../compiler/disk-reads.js";
import { message } from "../../diagnostics/problems.js";
import { factChecker } from "../../session/disk/facts.js";
import type * as Loop from "../../session/watch/watch.js";
import { privateFolder } from "../private-folder.js";

export class SideWatch {
  #facts: readonly Fact[] = [];
  #watch: Loop.Watch | undefined;

  constructor(private readonly onChange: () => void) {}

  follow(facts: readonly Fact[]): void {
    this.#facts = facts;
    if (this.#watch) return this.#watch.follow();
    if (!facts.length) return;
    const { Watch } = createRequire(__filename)("../../session/watch/watch.js") as typeof Loop;
    this.#watch = new Watch({
      facts: () => this.#facts,
      update: () => void (this.#facts.every(factChecker()) || this.onChange()),
      onError: (error) => process.emitWarning(message("cannotWatch", error.message).message),
      isBackground: true,
    });
  }

  close(): void {
    void this.#watch?.close();
    this.#watch = undefined;
  }
}

let signalCount = 0;

/** For a bundler that can only be given paths: a file that changes when the facts do. */
export class SignalFile {
  #file: string | undefined;
  readonly #watch = new SideWatch(() => this.#write());

  /** Gives the paths for the bundler to watch. */
  follow(facts: readonly Fact[]): string[] {
    if (!this.#file) this.#open();
    this.#watch.follow(facts);
    return this.#file ? [this.#file] : [];
  }

  readonly close = (): void => {
    process.off("exit", this.close);
    this.#watch.close();
    if (this.#file) fs.rmSync(dirname(this.#file), { recursive: true, force: true });
    this.#file = undefined;
  };

  #open(): void {
    // Not in node_modules, which watchers pass over.
    const folder = privateFolder(`heddle-signal-${process.pid}-${threadId}-${signalCount++}`);
    this.#file = folder && join(folder, "changed");
    process.off("exit", this.close).on("exit", this.close);
    if (this.#file && !fs.existsSync(this.#file)) this.#write();
  }

  #write(): void {
    if (!this.#file) return;
    // The system may have cleared the folder away since.
    if (privateFolder(basename(dirname(this.#file)))) fs.writeFileSync(this.#file, String(Date.now()));
  }
}
