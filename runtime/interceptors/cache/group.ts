// The entries of one name: what stands between them and a reader, besides their generations.
import { isPromise } from "../../thenables.js";
import { detached } from "../../transactions/context.js";
import type { Unit } from "../../transactions/unit-of-work.js";
import { runSteps, type Steps } from "../steps.js";
import type { Generations } from "./generations.js";
import { FAILED } from "./store.js";

const REPAIR_DELAY = 1000;
const MOST_STAMPS = 10_000;

export class Group {
  /** The keys that each transaction will evict when it commits. Undefined is the whole name. */
  readonly #awaitingCommit = new WeakMap<Unit["whole"], Set<string | undefined>>();
  readonly #underWay = new Set<Promise<unknown>>();
  /** How many evictions have failed, and how many of those a later one of the whole name has made good. */
  #failed = 0;
  #repaired = 0;
  #isRepairDue = false;
  /** By `evictedBy`. They can be trusted only where every eviction passes through here. */
  readonly #stamps: Map<string | undefined, string> | undefined;

  constructor(
    private readonly generations: Generations,
    isInProcess: boolean,
  ) {
    this.#stamps = isInProcess ? new Map() : undefined;
  }

  /** What `stamp` would give, if that is known without asking the store. */
  knownStamp(evictedBy: string | undefined): string | undefined {
    return this.#stamps?.get(evictedBy);
  }

  /** The stamp of an entry that is good now, unless nothing of this name may be served. */
  *stamp(evictedBy: string | undefined, ttl: number | undefined, remembers = false): Steps<string | typeof FAILED> {
    if (this.#repaired < this.#failed && !this.#underWay.size) void this.evict(undefined);
    // A synchronous method cannot wait for its own eviction.
    if (this.#underWay.size) yield Promise.all(this.#underWay);
    const stamp = this.#repaired < this.#failed ? FAILED : yield* this.generations.stamp(evictedBy, ttl);
    if (stamp === FAILED || this.#repaired < this.#failed) return FAILED;
    if (this.#stamps?.size === MOST_STAMPS) this.#stamps.clear();
    if (remembers || evictedBy === undefined || this.#stamps?.has(evictedBy)) this.#stamps?.set(evictedBy, stamp);
    return stamp;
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
    if (key === undefined) this.#stamps?.clear();
    else for (const each of [key, undefined]) this.#stamps?.delete(each);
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
