// The entries of one name: what stands between them and a reader, besides their generations.
import { isPromise } from "../../thenables.js";
import { detached } from "../../transactions/context.js";
import type { Unit } from "../../transactions/unit-of-work.js";
import { runSteps, type Steps } from "../steps.js";
import type { Generations } from "./generations.js";
import { FAILED } from "./store.js";

const REPAIR_DELAY = 1000;

export class Group {
  /** How many this process has begun. */
  evictions = 0;
  /** The keys that each transaction will evict when it commits. Undefined is the whole name. */
  readonly #awaitingCommit = new WeakMap<Unit["whole"], Set<string | undefined>>();
  readonly #underWay = new Set<Promise<unknown>>();
  /** How many evictions have failed, and how many of those a later one of the whole name has made good. */
  #failed = 0;
  #repaired = 0;
  #isRepairDue = false;

  constructor(private readonly generations: Generations) {}

  /** The stamp of an entry that is good now, unless nothing of this name may be served. */
  *stamp(evictedBy: string | undefined, ttl: number | undefined): Steps<string | typeof FAILED> {
    if (this.#repaired < this.#failed && !this.#underWay.size) void this.evict(undefined);
    // A synchronous method cannot wait for its own eviction.
    if (this.#underWay.size) yield Promise.all(this.#underWay);
    const stamp = this.#repaired < this.#failed ? FAILED : yield* this.generations.stamp(evictedBy, ttl);
    return this.#repaired < this.#failed ? FAILED : stamp;
  }

  /** A transaction may not see what others have committed since it began. The default may not either, as on MySQL. */
  *mayKeepFrom(callers: readonly Unit[]): Steps<boolean> {
    const oldest = callers.find(
      ({ definition }) => !["READ_COMMITTED", "READ_UNCOMMITTED"].includes(definition.isolation),
    );
    return !oldest || (yield* this.generations.isUnchangedSince(oldest.whole.began));
  }

  /** Whether the store is out of date for this transaction. */
  isEvictedIn({ whole }: Unit, evictedBy: string | undefined): boolean {
    const keys = this.#awaitingCommit.get(whole);
    return !!keys && (evictedBy === undefined || keys.has(undefined) || keys.has(evictedBy));
  }

  evictAtCommit(unit: Unit, key: string | undefined): void {
    this.#awaitingCommit.set(unit.whole, (this.#awaitingCommit.get(unit.whole) ?? new Set()).add(key));
    unlessRolledBack(unit, () => this.evict(key));
  }

  /** Never fails, since the method's change has been made. */
  evict(key: string | undefined): void | Promise<void> {
    const evicting = runSteps(this.#evict(key));
    if (!isPromise(evicting)) return undefined;
    this.#underWay.add(evicting);
    return evicting.then(() => void this.#underWay.delete(evicting));
  }

  *#evict(key: string | undefined): Steps {
    const failedBefore = this.#failed;
    this.evictions++;
    if (yield* this.generations.evict(key)) {
      if (key === undefined) this.#repaired = Math.max(this.#repaired, failedBefore);
      return;
    }
    this.#failed++;
    if (this.#isRepairDue) return;
    this.#isRepairDue = true;
    // Other processes go on serving the old entries, so it does not wait for the next call.
    detached(() => setTimeout(() => this.#repair(), REPAIR_DELAY)).unref();
  }

  #repair(): void {
    this.#isRepairDue = false;
    if (this.#repaired < this.#failed) void this.evict(undefined);
  }
}

export function unlessRolledBack(unit: Unit, work: () => unknown): void {
  for (const moment of ["afterCommit", "afterUnknown"] as const) unit.addCallback(moment, work, true);
}
