// Stores in this process, on lru-cache.
import { LRUCache } from "lru-cache";
import type { CacheEntry, CacheStore, LruStore } from "./store.js";

/** By size, since with `max` it would set aside room for every entry at once. */
export function memory<Value extends object>(most: number): LRUCache<string, Value> {
  return new LRUCache({ maxSize: most, sizeCalculation: () => 1 });
}

/** A store in this process. It is told no `ttl`, since entries expire by `Date.now()`, which fake timers move. */
export function memoryStore(most: number): CacheStore {
  const entries = memory<CacheEntry>(most);
  return { get: (key) => entries.get(key), set: (key, entry) => entries.set(key, entry) };
}

export function adapted(store: CacheStore | LruStore): CacheStore {
  if (!("getRemainingTTL" in store)) return store;
  const entries = store as LRUCache<string, CacheEntry>;
  return { get: (key) => entries.get(key), set: (key, entry, ttl) => entries.set(key, entry, ttl ? { ttl } : {}) };
}
