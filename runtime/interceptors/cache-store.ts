import { isThenable } from "../thenables.js";
import { checkValue, type Rule } from "./options.js";
import { type Steps, wait } from "./steps.js";

/** A result in a box, which lets a store hold `undefined`. */
export interface CacheEntry {
  readonly value: unknown;
  /** The method gave a promise of the value. */
  readonly promised?: boolean;
  /** By `Date.now()`, if it has a `ttl`. After that it is ignored, so a store may drop it. */
  readonly expires?: number;
}

/** A `Map` or an `LRUCache` will do. For methods that return a promise, each of its methods may too. */
export interface CacheStore {
  /** What `set` was given, or `undefined` or `null`. */
  get(key: string): unknown;
  set(key: string, entry: CacheEntry): unknown;
  /** Needed only for `@CacheEvict`. */
  delete?(key: string): unknown;
  /** Needed only for `@CacheEvict({ all: true })`: an iterable or an async iterable of the keys. */
  keys?(): unknown;
}

/** One key, or with `all`, every key that starts so. */
export interface Eviction {
  readonly key: string;
  readonly all: boolean;
}

const ENTRY: Rule = { expected: "the entry that it was given", accepts: (value) => typeof value === "object" };

/** What `get` gave, unless that has expired. */
export function freshEntry(stored: unknown): CacheEntry | undefined {
  if (stored !== undefined) checkValue("what the store of CacheInterceptor gives back", stored, ENTRY);
  const entry = stored as CacheEntry | null | undefined;
  return entry && Date.now() < (entry.expires ?? Infinity) ? entry : undefined;
}

export function covers(eviction: Eviction, key: string): boolean {
  return eviction.all ? key.startsWith(eviction.key) : key === eviction.key;
}

export function* evictFrom(store: CacheStore, eviction: Eviction): Steps {
  const keys = eviction.all ? yield* keysOf(store) : [eviction.key];
  const deletions = keys.flatMap((key) =>
    typeof key === "string" && covers(eviction, key) ? [store.delete?.(key)] : [],
  );
  if (deletions.some(isThenable)) yield Promise.all(deletions);
}

function* keysOf(store: CacheStore): Steps<unknown[]> {
  const keys = (yield* wait(store.keys?.())) as Iterable<unknown> | AsyncIterable<unknown>;
  return Symbol.iterator in keys ? [...keys] : yield* wait(collect(keys));
}

async function collect(keys: AsyncIterable<unknown>): Promise<unknown[]> {
  const all: unknown[] = [];
  for await (const key of keys) all.push(key);
  return all;
}
