import type { Fact, ReadKind } from "../../compiler/disk-reads.js";
import { factChecker } from "../disk/facts.js";
import { Reads } from "../disk/reads.js";

/** All that this process has read. What it saves rests on that, so it saves nothing once any of it has changed. */
export class FactLog extends Reads {
  isSound = true;
  readonly #unconfirmed = new Set<Fact>();
  #taken = 0;

  override note(kind: ReadKind, path: string, outcome?: string): Fact {
    const fact = super.note(kind, path, outcome);
    if (this.isSound) this.#unconfirmed.add(fact);
    return fact;
  }

  /** What held before the compiler's read, and still holds after it, is what the compiler saw. */
  confirm(): void {
    this.isSound &&= [...this.#unconfirmed].every(factChecker());
    this.#unconfirmed.clear();
  }

  /** Those that are new since the last call. */
  take(): Fact[] {
    const fresh = this.facts.slice(this.#taken);
    this.#taken += fresh.length;
    return fresh;
  }
}
