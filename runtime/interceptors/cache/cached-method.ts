// Answers the calls of one cached method:
//   1. makes the key, and reads the entry and the stamp that it must have;
//   2. on a miss, joins a load of the same key and stamp, or starts one;
//   3. stores the result under that stamp, in a transaction once it has committed.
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
import type { CallKey, KeyMaker } from "./keys.js";
import { Run } from "./runs.js";
import type { Entry, Packed, Shelf } from "./shelf.js";
import type { Shortcuts } from "./shortcuts.js";
import { Unseen } from "./state.js";
import { FAILED } from "./store.js";

export interface MethodSettings {
  readonly keys: KeyMaker;
  readonly shelf: Shelf;
  readonly shortcuts: Shortcuts | undefined;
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

export class CachedMethod {
  /** By key and stamp. Calls in transactions share none, since they see different data. */
  readonly #loads = new Map<string, { readonly run: Run; readonly loaded: Promise<Loaded> }>();
  #hasWarned = false;

  readonly #id: number;

  constructor(private readonly settings: MethodSettings) {
    this.#id = settings.shortcuts?.newMethod() ?? 0;
  }

  answer(call: ProceedingJoinPoint): unknown {
    const givesPromise = call.signature.completion === "promise";
    let parts: readonly unknown[];
    try {
      parts = this.settings.keys.partsOf(call);
    } catch (error) {
      if (givesPromise) return Promise.reject(error);
      throw error;
    }
    const callers = callersUnits();
    const hit = callers.length ? undefined : this.#hitByShortcut(call.target, parts);
    if (hit) return givesPromise ? Promise.resolve(hit.value) : hit.value;
    return unboxed(this.#answer(call, parts, callers), call, "CacheInterceptor");
  }

  #hitByShortcut(target: unknown, parts: readonly unknown[]): Boxed | undefined {
    const { shortcuts, shelf, group } = this.settings;
    const shortcut = shortcuts?.find(this.#id, target, parts);
    if (!shortcut || !shelf.writes || shortcut.evictions !== (group?.evictions ?? 0)) return undefined;
    // Only when another entry comes does it matter which was used last.
    if (shortcut.writes !== shelf.writes.count && shelf.get(shortcut.key) !== shortcut.shelved) return undefined;
    shortcut.writes = shelf.writes.count;
    return this.#unpacked(shortcut.entry);
  }

  *#answer(call: ProceedingJoinPoint, parts: readonly unknown[], callers: readonly Unit[]): Steps<Boxed> {
    const { keys, shelf, group, shortcuts } = this.settings;
    const made = keys.of(call, parts);
    if (made instanceof Unseen) {
      this.#warn(call, `an argument has ${made.what}. Give it a key function`);
      return yield* uncached(call);
    }
    if (callers.some((unit) => group?.isEvictedIn(unit, made.evictedBy))) return yield* uncached(call);

    const onHit = (shelved: Entry): void => {
      const [evictions, writes] = [group?.evictions ?? 0, shelf.writes?.count ?? 0];
      shortcuts?.add(call.target, { method: this.#id, parts, key: made.key, shelved, evictions, writes });
    };
    const finding = runSteps(this.#find(made, callers, onHit));
    if (isPromise(finding) && !canWait(call)) throw cannotWait(call, "its cache store");
    const found = yield* wait(finding);
    if (found && "value" in found) return found;
    // While the store was being asked, the caller may have changed an argument.
    const isSame = !isPromise(finding) || !made.mayChange || (keys.of(call) as Partial<CallKey>).key === made.key;
    if (!found || !isSame) return yield* uncached(call);

    const load = callers.length ? undefined : this.#loads.get(`${found.key} ${found.stamp}`);
    // A method that calls itself with the same key, say to try again, would otherwise wait for itself.
    if (!load || load.run.isInside) return yield* wait(this.#load(call, found));
    const { packed } = yield* wait(load.loaded);
    return (packed && shelf.unpack(packed)) ?? (yield* uncached(call));
  }

  /** A hit, the slot for a miss, or nothing if the result must not be kept. */
  *#find(
    { key, evictedBy }: CallKey,
    callers: readonly Unit[],
    onHit: (entry: Entry) => void,
  ): Steps<Boxed | Slot | undefined> {
    const { shelf, group, ttl } = this.settings;
    const reading = shelf.get(key);
    const stamp = group ? yield* group.stamp(evictedBy, ttl) : "";
    const entry = yield* wait(reading);
    if (stamp === FAILED || entry === FAILED) return undefined;
    const hit = entry?.stamp === stamp && this.#unpacked(entry);
    if (hit) return (onHit(entry), hit);
    return !group || (yield* group.mayKeepFrom(callers)) ? { key, evictedBy, stamp, callers } : undefined;
  }

  /** Undefined if it has expired, or cannot be read. */
  #unpacked(entry: Entry): Boxed | undefined {
    if (entry.expires !== undefined && !(Date.now() < (entry.expires ?? Infinity))) return undefined;
    const hit = this.settings.shelf.unpack(entry);
    return hit && entry.promised ? { value: Promise.resolve(hit.value) } : hit;
  }

  #load(call: ProceedingJoinPoint, slot: Slot): Loaded | Promise<Loaded> {
    const completion = completionOf(call.signature);
    const run = completion !== "sync" && !slot.callers.length ? new Run() : undefined;
    let pending: Promise<unknown> | undefined;
    const proceed = (): unknown => {
      const result = call.proceed();
      if (isPending(result, completion)) pending = outcomeOf(result);
      return result;
    };
    let value: unknown;
    try {
      // Others may come to wait for it, so it is not for this caller to cancel.
      value = run ? run.within(() => uncancelled(proceed)) : proceed();
    } finally {
      if (!pending) run?.end();
    }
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
      run?.end();
      if (this.#loads.get(id)?.run === run) this.#loads.delete(id);
    };
    if (run && !this.#loads.has(id)) this.#loads.set(id, { run, loaded });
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
    // On Node 20, a spread that more members follow would give each entry a shape of its own, and slow every hit.
    const entry = Object.assign(
      { stamp },
      packed,
      promised && { promised },
      ttl < Infinity && { expires: Date.now() + ttl },
    );
    const [oldest, ...others] = callers;
    const write = (): unknown => runSteps(this.#write(slot, entry));
    if (!oldest) return write();
    let open = others.length;
    for (const other of others) other.addCallback("afterCommit", () => open--, true);
    return oldest.addCallback("afterCommit", () => open || write(), true);
  }

  *#write({ key, evictedBy, stamp }: Slot, entry: Entry): Steps {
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
