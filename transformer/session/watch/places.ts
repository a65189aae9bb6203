// Where on the disk a change to some facts would show.
import type { Fact } from "../../compiler/disk-reads.js";
import { folderOf, slashed } from "../../compiler/paths.js";
import { outcomeOf } from "../disk/facts.js";

export class Places {
  /** Those that are there, with all above them, since any may be replaced. */
  readonly folders = new Set<string>();
  /** Those that have been read, installed packages aside. */
  readonly files = new Set<string>();
  /** Every path in a fact, there or not, with all above it. */
  readonly #paths = new Set<string>();
  readonly #listed = new Set<string>();
  readonly #parents = new Set<string>();

  constructor(facts: readonly Fact[]) {
    for (const [kind, path, outcome] of facts) {
      this.#add(path);
      if (kind === "entries") this.#listed.add(path);
      if (kind === "target" && outcome) this.#add(slashed(outcome));
      if (kind !== "content" || !outcome || path.includes("/node_modules/")) continue;
      // An edit to a linked file shows only where the link leads.
      for (const file of [path, slashed(outcomeOf("target", path)) || path]) {
        this.files.add(file);
        this.#add(file);
      }
    }
    for (const path of [...this.#parents, ...this.#listed])
      if (outcomeOf("type", path) === "folder") this.folders.add(path);
  }

  concerns(path: string): boolean {
    return this.#paths.has(path) || this.#listed.has(folderOf(path));
  }

  #add(path: string): void {
    for (let each = path; !this.#paths.has(each); each = folderOf(each)) {
      this.#paths.add(each);
      this.#parents.add(folderOf(each));
    }
  }
}
