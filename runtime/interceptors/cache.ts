import { AsyncLocalStorage } from "node:async_hooks";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { isPromise } from "../woven/promises.js";
import { cannotWait, canWait, refuseGenerator } from "./bracket.js";
import { defaultKey } from "./cache-key.js";
import { aFunction, checkOptions, checkValue, type Rule, type Rules, withMethods } from "./options.js";
import { isThenable } from "./steps.js";

/** A result in a box, which lets a store hold `undefined`. */
export interface CacheEntry {
  readonly value: unknown;
  /** The method gave a promise of the value. */
  readonly promised?: boolean;
}

/** A `Map` or an `LRUCache` will do. For methods that return a promise, `get` and `set` may too. */
export interface CacheStore {
  /** What `set` was given, or `undefined` or `null`. */
  get(key: string): unknown;
  set(key: string, entry: CacheEntry): unknown;
}

export interface CacheOptions {
  /** By default a `Map`, which never evicts. */
  readonly store?: CacheStore;
  /** Tells apart the calls of one method. By default, its target and its arguments do. */
  readonly key?: (call: JoinPoint) => string | number;
}

const RULES: Rules<CacheOptions> = { store: withMethods("get", "set"), key: aFunction };

const KEY: Rule = {
  expected: "a string or a number",
  accepts: (value) => typeof value === "string" || typeof value === "number",
};

const ENTRY: Rule = { expected: "the entry that it was given", accepts: (value) => typeof value === "object" };

/** One run of a cached method. Until it ends, it knows the run that it was called from. */
interface Run {
  caller: Run | undefined;
}

const runs = new AsyncLocalStorage<Run>();

function isInside(run: Run): boolean {
  for (let each = runs.getStore(); each; each = each.caller) if (each === run) return true;
  return false;
}

function proceedAs(run: Run, call: ProceedingJoinPoint): unknown {
  return call.signature.completion === "sync" ? call.proceed() : runs.run(run, () => call.proceed());
}

/** Answers a repeated call from a store. Errors and rejections are never kept. */
export class CacheInterceptor implements MethodInterceptor {
  readonly #store: CacheStore;
  readonly #key: CacheOptions["key"];
  /** Concurrent calls with one key share one run. */
  readonly #pending = new Map<string, { readonly run: Run; readonly result: Promise<unknown> }>();

  constructor(options: CacheOptions = {}) {
    checkOptions("CacheInterceptor", options, RULES);
    this.#store = options.store ?? new Map();
    this.#key = options.key;
  }

  invoke(call: ProceedingJoinPoint): unknown {
    refuseGenerator(call, "CacheInterceptor");
    try {
      return this.#answer(call);
    } catch (error) {
      if (canWait(call)) return Promise.reject(error);
      throw error;
    }
  }

  #answer(call: ProceedingJoinPoint): unknown {
    const key = this.#keyOf(call);
    const pending = this.#pending.get(key);
    // A method that calls itself with the same key, say to try again, would otherwise wait for itself.
    if (pending && !isInside(pending.run)) return pending.result;
    const run: Run = { caller: runs.getStore() };
    return canWait(call) ? this.#share(key, run, this.#readOrRun(key, run, call)) : this.#readOrRunNow(key, run, call);
  }

  #keyOf(call: JoinPoint): string {
    const key = this.#key ? this.#key(call) : defaultKey(call);
    checkValue('the result of the option "key" of CacheInterceptor', key, KEY);
    const { modifiers, declaringTypeName, name } = call.signature;
    return `${modifiers.includes("static") ? "static " : ""}${declaringTypeName}.${name}:${key}`;
  }

  async #readOrRun(key: string, run: Run, call: ProceedingJoinPoint): Promise<unknown> {
    const stored = this.#store.get(key);
    // A needless wait would let the caller change an argument between the making of the key and the run.
    const entry = asEntry(isThenable(stored) ? await stored : stored);
    return entry ? entry.value : this.#keep(key, proceedAs(run, call));
  }

  #readOrRunNow(key: string, run: Run, call: ProceedingJoinPoint): unknown {
    const entry = asEntry(now(this.#store.get(key), call));
    if (entry) return entry.promised ? Promise.resolve(entry.value) : entry.value;
    const value = proceedAs(run, call);
    if (isPromise(value)) return this.#share(key, run, this.#keep(key, value));
    now(this.#store.set(key, { value }), call);
    return value;
  }

  async #keep(key: string, result: unknown): Promise<unknown> {
    const value = await result;
    await this.#store.set(key, { value, promised: true });
    return value;
  }

  #share(key: string, run: Run, running: Promise<unknown>): Promise<unknown> {
    const isFirst = !this.#pending.has(key);
    const result = running.finally(() => {
      run.caller = undefined;
      if (isFirst) this.#pending.delete(key);
    });
    if (isFirst) this.#pending.set(key, { run, result });
    return result;
  }
}

function asEntry(stored: unknown): CacheEntry | null | undefined {
  if (stored !== undefined) checkValue("what the store of CacheInterceptor gives back", stored, ENTRY);
  return stored as CacheEntry | null | undefined;
}

function now(answer: unknown, call: JoinPoint): unknown {
  if (!isThenable(answer)) return answer;
  answer.then(undefined, () => undefined);
  throw cannotWait(call, "its cache store");
}
