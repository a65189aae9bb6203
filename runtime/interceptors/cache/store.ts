// The cache's one way to its store. A store that fails, or does not answer, never fails a call.
import { ignore } from "../../stand-ins.js";
import { isThenable } from "../../thenables.js";
import { describe } from "../log-text.js";

/** It survives JSON. */
export interface CacheEntry {
  /** A result in the cache's own encoding, or a generation. */
  readonly value: string;
  /** The generations in which the result was loaded. */
  readonly stamp?: string;
  /** The method gave a promise of the result. */
  readonly promised?: boolean;
  /** By `Date.now()`, if it has a `ttl`. After that it is ignored, so a store may drop it. */
  readonly expires?: number;
}

/** A Keyv, a cache-manager cache or a `Map` will do. For methods that return a promise, each of its methods may too. */
export interface CacheStore {
  /** What `set` was given, or `undefined` or `null`. */
  get(key: string): unknown;
  /** `ttl` is in whole milliseconds. */
  set(key: string, entry: CacheEntry, ttl?: number): unknown;
}

/** An `LRUCache`, whose `set` takes its `ttl` in another form. */
export interface LruStore {
  getRemainingTTL(key: string): number;
}

/** Of cache-manager's tiers, only the last is sure to be the one that other processes see. */
export function lastTierOf(store: CacheStore): CacheStore {
  const { stores } = store as { stores?: unknown };
  return Array.isArray(stores) && stores.length > 1 ? (stores.at(-1) as CacheStore) : store;
}

export const FAILED: unique symbol = Symbol("the store failed");

export type Answer<T> = T | typeof FAILED | Promise<T | typeof FAILED>;

export class StoreLink {
  #hasWarned = false;
  /** A request has gone unanswered for too long. */
  #isOverdue = false;
  #probedAt = 0;

  constructor(private readonly timeout: number) {}

  /** Anything but an entry is a miss. */
  get(store: CacheStore, key: string): Answer<CacheEntry | undefined> {
    return this.#ask(store, () => store.get(key), asEntry);
  }

  set(store: CacheStore, key: string, entry: CacheEntry, ttl: number | undefined): Answer<true> {
    const send = (): unknown => (ttl && ttl < Infinity ? store.set(key, entry, Math.ceil(ttl)) : store.set(key, entry));
    return this.#ask(store, send, (answer) => answer !== false || this.fail(new Error("It refused to keep an entry.")));
  }

  fail(error: unknown): typeof FAILED {
    const warning = `Heddle: the store of a cache failed, so its methods run uncached: ${describe(error, 500)}`;
    if (!this.#hasWarned) process.emitWarning(warning, "HeddleWarning");
    this.#hasWarned = true;
    return FAILED;
  }

  #ask<T>(store: CacheStore, send: () => unknown, read: (answer: unknown) => T | typeof FAILED): Answer<T> {
    if (this.#isOverdue) return this.#probe(store);
    try {
      const answer = send();
      return isThenable(answer) ? this.#inTime(answer).then(read, (error: unknown) => this.fail(error)) : read(answer);
    } catch (error) {
      return this.fail(error);
    }
  }

  /** Redis's client holds its commands while it reconnects. Once one is overdue, no call waits until the store answers. */
  #inTime(answer: PromiseLike<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      let isAnswered = false;
      const giveUp = (): void => {
        if (isAnswered) return;
        this.#isOverdue = true;
        this.#probedAt = Date.now();
        reject(new Error(`It did not answer in ${this.timeout} ms.`));
      };
      // An answer that arrived while the process was busy is read first.
      const timer = setTimeout(() => setImmediate(giveUp), this.timeout);
      const settle = (): void => {
        isAnswered = true;
        this.#isOverdue = false;
        clearTimeout(timer);
      };
      answer.then(
        (value) => (settle(), resolve(value)),
        (error: unknown) => (settle(), reject(error)),
      );
    });
  }

  /** The overdue requests may never be answered, so another is sent from time to time. */
  #probe(store: CacheStore): typeof FAILED {
    if (Math.abs(Date.now() - this.#probedAt) < this.timeout) return FAILED;
    this.#probedAt = Date.now();
    new Promise((resolve) => resolve(store.get("heddle:probe"))).then(() => (this.#isOverdue = false), ignore);
    return FAILED;
  }
}

function asEntry(stored: unknown): CacheEntry | undefined {
  const entry = stored as Partial<CacheEntry> | null | undefined;
  return typeof entry?.value === "string" ? (entry as CacheEntry) : undefined;
}
