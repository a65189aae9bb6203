import { currentListener, type Fact, listening, type ReadKind } from "../../compiler/disk-reads.js";
import { normalize } from "../../weaver/host-paths.js";
import { outcomeOf, readKey } from "./facts.js";

/** The outcome of a read that has found two things. No later one equals it. */
export const IN_DOUBT = "?";

/** As the session read the file, if there is a session: it may have been saved again since. */
export const contentAsRead = (path: string): Fact =>
  currentListener()?.note("content", path) ?? ["content", path, outcomeOf("content", path)];

/** What some work has read. A fact is taken before its read, so a write in between counts as a change. */
export class Reads {
  readonly #facts = new Map<string, Fact>();

  get facts(): Fact[] {
    return [...this.#facts.values()];
  }

  /** Runs `work`, and notes its reads here and with whatever was listening already. */
  during<T>(work: () => T): T {
    const outer = currentListener();
    const note = (kind: ReadKind, path: string, outcome = outcomeOf(kind, path)): Fact => {
      outer?.note(kind, path, outcome);
      return this.note(kind, path, outcome);
    };
    return listening({ note }, work);
  }

  note(kind: ReadKind, given: string, outcome = outcomeOf(kind, given)): Fact {
    const path = normalize(given);
    const key = readKey(kind, path);
    const known = this.#facts.get(key);
    if (known?.[2] === outcome) return known;
    const fact: Fact = [kind, path, known ? IN_DOUBT : outcome];
    this.#facts.set(key, fact);
    return fact;
  }

  /** Does the reads again, or those that `isChosen` picks, and gives the new facts where they differ. */
  catchUp(isChosen: (path: string) => boolean = () => true): Fact[] {
    const changed: Fact[] = [];
    for (const [key, [kind, path, before]] of this.#facts) {
      const fact: Fact = [kind, path, isChosen(path) ? outcomeOf(kind, path) : before];
      if (fact[2] === before) continue;
      changed.push(fact);
      this.#facts.set(key, fact);
    }
    return changed;
  }
}
