import { AsyncLocalStorage } from "node:async_hooks";
import { LRUCache } from "lru-cache";
import { shared } from "../shared.js";
import { completionOf, isPending, isPromise, isThenable, outcomeOf } from "../thenables.js";
import { endListeners, type Watcher, watchTransactions } from "../transactions/context.js";
import type { Unit } from "../transactions/unit-of-work.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint, Signature } from "../types.js";
import { bracket, type Scope } from "./bracket.js";
import { type CacheableOptions, type CacheEvictOptions, type CachePolicy, policyOf } from "./cache-annotations.js";
import { CacheChanges, callersUnits, type Load, unlessRolledBack } from "./cache-changes.js";
import { defaultKey, keyInNamedCache, prefixOfCache } from "./cache-key.js";
import { type CacheEntry, type CacheStore, freshEntry } from "./cache-store.js";
import { aFunction, checkOptions, checkValue, type Rule, type Rules, withMethods } from "./options.js";
import { cannotWait, canWait, refuseGenerator, refuseObservable } from "./refusals.js";

export interface CacheOptions {
  /** By default, an `LRUCache` of the 10,000 entries that were used last. */
  readonly store?: CacheStore;
  /** Tells apart the calls of one method, where its annotation has no `key`. */
  readonly key?: (call: JoinPoint) => string | number;
}

const MOST_ENTRIES = 10_000;

const RULES: Rules<CacheOptions> = { store: withMethods("get", "set"), key: aFunction };

const KEY: Rule = {
  expected: "a string or a number",
  accepts: (value) => typeof value === "string" || typeof value === "number",
};

/** One run of a cached method. Until it ends, it knows the run that it was called from. */
interface Run {
  caller: Run | undefined;
  readonly load: Load;
  readonly ttl: number | undefined;
}

const runs = shared("cacheRuns", () => new AsyncLocalStorage<Run>());

function isInside(run: Run): boolean {
  for (let each = runs.getStore(); each; each = each.caller) if (each === run) return true;
  return false;
}

function isAmong(callers: readonly Unit[], unit: Unit | undefined): boolean {
  return callers.some(({ whole }) => whole === unit?.whole);
}

function proceedAs(run: Run, call: ProceedingJoinPoint): unknown {
  const { load } = run;
  // A method that leaves its caller's transaction does not see that one's changes.
  const onEnd = (unit: Unit | undefined): void => {
    if (unit?.whole !== load.unit?.whole) load.follows = [];
  };
  const proceed = (): unknown =>
    load.follows.length ? endListeners.with(call.signature, onEnd, () => call.proceed()) : call.proceed();
  const completion = completionOf(call.signature);
  if (completion === "sync") return proceed();
  return runs.run(run, () => {
    const result = proceed();
    return isPending(result, completion) ? outcomeOf(result) : result;
  });
}

/** Answers a repeated call from a store, or evicts as `@CacheEvict` says. Errors and rejections are never kept. */
export class CacheInterceptor implements MethodInterceptor {
  readonly #store: CacheStore;
  readonly #changes: CacheChanges;
  readonly #key: CacheOptions["key"];
  readonly #policies = new WeakMap<Signature, CachePolicy>();
  /** Concurrent calls with one key share one run, unless they are in transactions, which see different data. */
  readonly #pending = new Map<string, { readonly run: Run; readonly result: Promise<unknown> }>();

  constructor(options: CacheOptions = {}) {
    checkOptions("CacheInterceptor", options, RULES);
    // By size, since with `max` it would set aside room for every entry at once.
    this.#store =
      options.store ?? new LRUCache<string, CacheEntry>({ maxSize: MOST_ENTRIES, sizeCalculation: () => 1 });
    this.#changes = new CacheChanges(this.#store);
    this.#key = options.key;
  }

  invoke(call: ProceedingJoinPoint): unknown {
    refuseGenerator(call, "CacheInterceptor");
    try {
      const { cacheable, evictions } = this.#policyOf(call.signature);
      return evictions.length ? bracket(call, () => this.#evicting(call, evictions)) : this.#answer(call, cacheable);
    } catch (error) {
      if (canWait(call)) return Promise.reject(error);
      throw error;
    }
  }

  #policyOf(signature: Signature): CachePolicy {
    let policy = this.#policies.get(signature);
    if (!policy) this.#policies.set(signature, (policy = policyOf(signature)));
    return policy;
  }

  /** The keys are made before the method runs, which may change its arguments. */
  #evicting(call: JoinPoint, declared: readonly CacheEvictOptions[]): Scope {
    const evictions = declared.map((options) => {
      const { name, all = false } = options;
      const needed = all ? withMethods("delete", "keys") : withMethods("delete");
      checkValue(`the store for @CacheEvict on ${call.signature.toShortString()}`, this.#store, needed);
      const prefix = prefixOfCache(name);
      return { prefix, all, key: all ? prefix : this.#keyOf(call, options) };
    });
    const callers = callersUnits();
    const evictIn = (unit: Unit | undefined): unknown[] =>
      evictions.map((each) => this.#changes.evict(each.prefix, each, unit));
    // The method's own transaction, or its lack of one, where that is not its caller's.
    let apart: "began" | "suspended" | undefined;
    let own: Unit | undefined;
    const onEnd = (unit: Unit | undefined): void => {
      if (isAmong(callers, unit)) return;
      own = unit;
      apart = unit ? "began" : "suspended";
      if (unit) evictIn(unit);
    };
    // What it calls may commit apart from it, whatever becomes of its own transaction.
    let hasLeft = false;
    let hasEnded = false;
    const watcher: Watcher = {
      began: (unit) => hasEnded || unlessRolledBack(unit, () => unit === own || Promise.all(evictIn(undefined))),
      left: () => (hasLeft = true),
    };
    return {
      within: (step) => watchTransactions(watcher, () => endListeners.with(call.signature, onEnd, step)),
      leave: (outcome, mayWait) => {
        hasEnded = true;
        refuseObservable(outcome.kind === "returned" && outcome.value, call, "CacheInterceptor");
        // A transaction may commit what a method wrote before it failed.
        for (const unit of callers) evictIn(unit);
        const isCommitted = outcome.kind !== "threw" && (apart ? apart === "suspended" : !callers.length);
        const evicting = isCommitted || hasLeft ? evictIn(undefined) : [];
        return mayWait ? Promise.all(evicting) : undefined;
      },
    };
  }

  #answer(call: ProceedingJoinPoint, options: CacheableOptions): unknown {
    const key = this.#keyOf(call, options);
    const callers = callersUnits();
    const [unit] = callers;
    const pending = unit ? undefined : this.#pending.get(key);
    // A method that calls itself with the same key, say to try again, would otherwise wait for itself.
    if (pending && !pending.run.load.isStale && !isInside(pending.run)) return pending.result;

    const stored = this.#changes.isEvictedIn(unit, key) ? undefined : this.#store.get(key);
    const mayWait = canWait(call);
    const entry = mayWait && isThenable(stored) ? undefined : freshEntry(now(stored, call));
    if (entry) return mayWait || entry.promised ? Promise.resolve(entry.value) : entry.value;
    const run = { caller: runs.getStore(), load: this.#changes.start(key, callers), ttl: options.ttl };
    return mayWait ? this.#share(run, this.#readOrRun(stored, run, call)) : this.#runNow(run, call);
  }

  #keyOf(call: JoinPoint, { name, key }: CacheableOptions): string {
    const isGiven = key ?? this.#key;
    const given = key ? key(...call.args) : this.#key?.(call);
    if (isGiven && !KEY.accepts(given)) {
      const owner = key ? `the annotation on ${call.signature.toShortString()}` : "CacheInterceptor";
      checkValue(`the result of the option "key" of ${owner}`, given, KEY);
    }
    if (name) return keyInNamedCache(name, isGiven ? [given] : call.args);
    const { modifiers, declaringTypeName, name: method } = call.signature;
    return `${modifiers.includes("static") ? "static " : ""}${declaringTypeName}.${method}:${given ?? defaultKey(call)}`;
  }

  async #readOrRun(stored: unknown, run: Run, call: ProceedingJoinPoint): Promise<unknown> {
    // A needless wait would let the caller change an argument between the making of the key and the run.
    const entry = freshEntry(isThenable(stored) ? await stored : stored);
    if (!entry) return this.#keepOutcome(run, proceedAs(run, call));
    this.#changes.drop(run.load);
    return entry.value;
  }

  #runNow(run: Run, call: ProceedingJoinPoint): unknown {
    try {
      const value = proceedAs(run, call);
      if (isPromise(value)) return this.#share(run, this.#keepOutcome(run, value));
      refuseObservable(value, call, "CacheInterceptor");
      now(this.#keep(run, { value }), call);
      return value;
    } catch (error) {
      this.#changes.drop(run.load);
      throw error;
    }
  }

  async #keepOutcome(run: Run, result: unknown): Promise<unknown> {
    const value = await result;
    await this.#keep(run, { value, promised: true });
    return value;
  }

  #keep({ load, ttl = Infinity }: Run, entry: CacheEntry): unknown {
    return this.#changes.keep(load, ttl === Infinity ? entry : { ...entry, expires: Date.now() + ttl });
  }

  #share(run: Run, running: Promise<unknown>): Promise<unknown> {
    const { key, unit } = run.load;
    running.catch(() => this.#changes.drop(run.load));
    const result = running.finally(() => {
      run.caller = undefined;
      if (this.#pending.get(key)?.run === run) this.#pending.delete(key);
    });
    if (!unit && (this.#pending.get(key)?.run.load.isStale ?? true)) this.#pending.set(key, { run, result });
    return result;
  }
}

function now(answer: unknown, call: JoinPoint): unknown {
  if (!isThenable(answer)) return answer;
  answer.then(undefined, () => undefined);
  throw cannotWait(call, "its cache store");
}
