// Answers the calls of one cached method:
//   1. makes the key, and reads the entry and the stamp that it must have;
//   2. on a miss, joins a load of the same key and stamp, or starts one;
//   3. stores the result under that stamp, in a transaction once it has committed.
import { AsyncLocalStorage } from "node:async_hooks";
import { shared } from "../../shared.js";
import { completionOf, isPending, isPromise, outcomeOf } from "../../thenables.js";
import type { Unit } from "../../transactions/unit-of-work.js";
import type { JoinPoint, ProceedingJoinPoint } from "../../types.js";
import { callersUnits } from "../callers-units.js";
import { uncancelled } from "../cancellation.js";
import { oneLine } from "../log-text.js";
import { cannotWait, canWait, refuseObservable } from "../refusals.js";
import { runSteps, type Steps, wait } from "../steps.js";
import { type Boxed, unboxed } from "../try-once.js";
import type { Group } from "./group.js";
import type { CallKey } from "./keys.js";
import type { Packed, Shelf } from "./shelf.js";
import { Unseen } from "./state.js";
import { type CacheEntry, FAILED } from "./store.js";

export interface MethodSettings {
  readonly keyOf: (call: JoinPoint) => CallKey | Unseen;
  readonly shelf: Shelf;
  /** Undefined if it has no name. */
  readonly group: Group | undefined;
  readonly ttl: number | undefined;
}

/** Where a call's result belongs. */
interface Slot {
  readonly key: string;
  readonly evictedBy: string | undefined;
  readonly stamp: string;
  readonly callers: readonly Unit[];
}

interface Loaded extends Boxed {
  readonly packed: Packed | undefined;
}

/** One run of a cached method. Until it ends, it knows the run that it was called from. */
interface Run {
  caller: Run | undefined;
}

const runs = shared("cacheRuns", () => new AsyncLocalStorage<Run>());

function isInside(run: Run): boolean {
  for (let each = runs.getStore(); each; each = each.caller) if (each === run) return true;
  return false;
}

export class CachedMethod {
  /** By key and stamp. Calls in transactions share none, since they see different data. */
  readonly #loads = new Map<string, { readonly run: Run; readonly loaded: Promise<Loaded> }>();
  #hasWarned = false;

  constructor(private readonly settings: MethodSettings) {}

  answer(call: ProceedingJoinPoint): unknown {
    return unboxed(this.#answer(call), call, "CacheInterceptor");
  }

  *#answer(call: ProceedingJoinPoint): Steps<Boxed> {
    const { keyOf, shelf, group } = this.settings;
    const made = keyOf(call);
    if (made instanceof Unseen) {
      this.#warn(call, `an argument has ${made.what}. Give it a key function`);
      return yield* uncached(call);
    }
    const callers = callersUnits();
    if (callers.some((unit) => group?.isEvictedIn(unit, made.evictedBy))) return yield* uncached(call);

    const finding = runSteps(this.#find(made, callers));
    if (isPromise(finding) && !canWait(call)) throw cannotWait(call, "its cache store");
    const found = yield* wait(finding);
    if (found && "value" in found) return found;
    // While the store was being asked, the caller may have changed an argument.
    const isSame = !isPromise(finding) || !made.mayChange || (keyOf(call) as Partial<CallKey>).key === made.key;
    if (!found || !isSame) return yield* uncached(call);

    const load = callers.length ? undefined : this.#loads.get(`${found.key} ${found.stamp}`);
    // A method that calls itself with the same key, say to try again, would otherwise wait for itself.
    if (!load || isInside(load.run)) return yield* wait(this.#load(call, found));
    const { packed } = yield* wait(load.loaded);
    return (packed && shelf.unpack(packed)) ?? (yield* uncached(call));
  }

  /** A hit, the slot for a miss, or nothing if the result must not be kept. */
  *#find({ key, evictedBy }: CallKey, callers: readonly Unit[]): Steps<Boxed | Slot | undefined> {
    const { shelf, group, ttl } = this.settings;
    const reading = shelf.get(key);
    const stamp = group ? yield* group.stamp(evictedBy, ttl) : "";
    const entry = yield* wait(reading);
    if (stamp === FAILED || entry === FAILED) return undefined;
    const hit = entry?.stamp === stamp && Date.now() < (entry.expires ?? Infinity) && shelf.unpack(entry);
    if (hit) return entry.promised ? { value: Promise.resolve(hit.value) } : hit;
    return !group || (yield* group.mayKeepFrom(callers)) ? { key, evictedBy, stamp, callers } : undefined;
  }

  #load(call: ProceedingJoinPoint, slot: Slot): Loaded | Promise<Loaded> {
    const completion = completionOf(call.signature);
    const isShared = completion !== "sync" && !slot.callers.length;
    const run: Run = { caller: runs.getStore() };
    let pending: Promise<unknown> | undefined;
    const proceed = (): unknown => {
      const result = call.proceed();
      if (isPending(result, completion)) pending = outcomeOf(result);
      return result;
    };
    // Others may come to wait for it, so it is not for this caller to cancel.
    const value = isShared ? runs.run(run, () => uncancelled(proceed)) : proceed();
    if (!pending) {
      refuseObservable(value, call, "CacheInterceptor");
      const packed = this.#pack(call, value);
      if (packed) void this.#keep(slot, packed, false);
      return { value, packed };
    }
    const loaded = pending.then(async (value): Promise<Loaded> => {
      const packed = this.#pack(call, value);
      if (packed) await this.#keep(slot, packed, !canWait(call));
      return { value, packed };
    });
    const id = `${slot.key} ${slot.stamp}`;
    const end = (): void => {
      run.caller = undefined;
      if (this.#loads.get(id)?.run === run) this.#loads.delete(id);
    };
    if (isShared && !this.#loads.has(id)) this.#loads.set(id, { run, loaded });
    loaded.then(end, end);
    return loaded;
  }

  #pack(call: JoinPoint, value: unknown): Packed | undefined {
    const packed = this.settings.shelf.pack(value);
    if (!(packed instanceof Unseen)) return packed;
    this.#warn(call, `its result has ${packed.what}. Return plain data, or set copy: false to share one object`);
    return undefined;
  }

  /** The result waits for the oldest transaction, which ends last, and is dropped unless all the others commit. */
  #keep(slot: Slot, packed: Packed, promised: boolean): unknown {
    const { ttl = Infinity } = this.settings;
    const { stamp, callers } = slot;
    const entry = {
      ...packed,
      stamp,
      ...(promised && { promised }),
      ...(ttl < Infinity && { expires: Date.now() + ttl }),
    };
    const [oldest, ...others] = callers;
    const write = (): unknown => runSteps(this.#write(slot, entry));
    if (!oldest) return write();
    let open = others.length;
    for (const other of others) other.addCallback("afterCommit", () => open--, true);
    return oldest.addCallback("afterCommit", () => open || write(), true);
  }

  *#write({ key, evictedBy, stamp }: Slot, entry: CacheEntry & Packed): Steps {
    const { shelf, group, ttl } = this.settings;
    // Nobody would be served a result that an eviction has overtaken, but it could push out a good one.
    if (!group || (yield* group.stamp(evictedBy, ttl)) === stamp) yield* wait(shelf.set(key, entry, ttl));
  }

  #warn({ signature }: JoinPoint, why: string): void {
    const warning = oneLine(`Heddle: ${signature.toShortString()} runs uncached, because ${why}.`);
    if (!this.#hasWarned) process.emitWarning(warning, "HeddleWarning");
    this.#hasWarned = true;
  }
}

function* uncached(call: ProceedingJoinPoint): Steps<Boxed> {
  const result = call.proceed();
  return { value: isPending(result, completionOf(call.signature)) ? yield* wait(outcomeOf(result)) : result };
}
