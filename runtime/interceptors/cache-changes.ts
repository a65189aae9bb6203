// Every write to a cache's store. In a transaction it waits for the commit, and a result that an eviction has overtaken
// is never written: it may have been read before the change that the eviction announced.
import { attempt, warnOfFailure, type Work } from "../transactions/callbacks.js";
import { units } from "../transactions/context.js";
import type { Unit } from "../transactions/unit-of-work.js";
import { type CacheEntry, type CacheStore, covers, evictFrom, type Eviction } from "./cache-store.js";
import { runSteps } from "./steps.js";

/** A run of a method, from its start until its result is stored or dropped. */
export interface Load {
  readonly key: string;
  readonly unit: Unit | undefined;
  /** The evictions that its own transaction had made before it started, and whose changes it has therefore seen. */
  follows: readonly Eviction[];
  isStale: boolean;
}

/** The caller's transactions, one for each manager, the oldest first. That of an older copy of Heddle takes no callbacks. */
export function callersUnits(): Unit[] {
  const known = units.values().filter(({ whole }) => whole);
  return known.sort((left, right) => left.whole.began - right.whole.began);
}

export function unlessRolledBack(unit: Unit, work: Work): void {
  for (const moment of ["afterCommit", "afterUnknown"] as const) unit.addCallback(moment, work, true);
}

function unlessCommitted(unit: Unit, work: Work): void {
  for (const moment of ["afterRollback", "afterUnknown"] as const) unit.addCallback(moment, work, true);
}

export class CacheChanges {
  readonly #loads = new Set<Load>();
  readonly #awaitingCommit = new WeakMap<Unit["whole"], Eviction[]>();
  /** When each named cache last had an eviction, by the start of its keys. */
  readonly #lastEvicted = new Map<string, number>();

  constructor(private readonly store: CacheStore) {}

  /** Whether what the store has is out of date for this transaction. */
  isEvictedIn(unit: Unit | undefined, key: string): boolean {
    return this.#evictionsOf(unit).some((eviction) => covers(eviction, key));
  }

  /** The result waits for the oldest transaction, which ends last, and is dropped if any of the others rolls back. */
  start(key: string, all: readonly Unit[]): Load {
    const [unit, ...others] = all;
    const isStale = all.some((each) => this.#readsOldSnapshot(each, key));
    const load = { key, unit, follows: [...this.#evictionsOf(unit)], isStale };
    for (const other of others) unlessCommitted(other, () => (load.isStale = true));
    this.#loads.add(load);
    return load;
  }

  drop(load: Load): void {
    this.#loads.delete(load);
  }

  /** Outside a transaction, gives what the store does. */
  keep(load: Load, entry: CacheEntry): unknown {
    const write = (): unknown => {
      this.drop(load);
      return load.isStale ? undefined : this.store.set(load.key, entry);
    };
    if (!load.unit) return write();
    unlessCommitted(load.unit, () => this.drop(load));
    return load.unit.addCallback("afterCommit", write, true);
  }

  /** `prefix` starts every key of the cache. Never fails, since the method's change has been made. */
  evict(prefix: string, eviction: Eviction, unit: Unit | undefined): unknown {
    const apply: Work = () => {
      this.#lastEvicted.set(prefix, performance.now());
      for (const load of this.#loads) load.isStale ||= covers(eviction, load.key) && !load.follows.includes(eviction);
      return runSteps(evictFrom(this.store, eviction));
    };
    if (!unit) return attempt(apply, (error) => warnOfFailure(`the eviction from the cache ${prefix}`, error));
    const evictions = this.#evictionsOf(unit);
    evictions.push(eviction);
    this.#awaitingCommit.set(unit.whole, evictions);
    return unlessRolledBack(unit, apply);
  }

  #evictionsOf(unit: Unit | undefined): Eviction[] {
    return (unit && this.#awaitingCommit.get(unit.whole)) ?? [];
  }

  /** Such a transaction does not see what others have committed since it began. The default may be one, as on MySQL. */
  #readsOldSnapshot(unit: Unit, key: string): boolean {
    if (["READ_COMMITTED", "READ_UNCOMMITTED"].includes(unit.definition.isolation)) return false;
    return [...this.#lastEvicted].some(([prefix, time]) => time >= unit.whole.began && key.startsWith(prefix));
  }
}
