// Where one method's results are kept, and in what form.
import type { LRUCache } from "lru-cache";
import type { Boxed } from "../try-once.js";
import { decode, encode } from "./copies.js";
import { Unseen } from "./state.js";
import type { Answer, CacheEntry, CacheStore, StoreLink } from "./store.js";

export interface Shelf {
  pack(result: unknown): Packed | Unseen;
  /** Undefined if it cannot be read. */
  unpack(packed: Packed): Boxed | undefined;
  get(key: string): Answer<(CacheEntry & Packed) | undefined>;
  set(key: string, entry: CacheEntry & Packed, ttl: number | undefined): Answer<true>;
}

export interface Packed {
  readonly value: string;
  /** The result itself, where callers get no copy. */
  readonly original?: Boxed;
}

export function copyingShelf(store: CacheStore, link: StoreLink): Shelf {
  return {
    pack: (result) => {
      const value = encode(result);
      return value instanceof Unseen ? value : { value };
    },
    unpack: ({ value }) => decode(value),
    get: (key) => link.get(store, key),
    set: (key, entry, ttl) => link.set(store, key, entry, ttl),
  };
}

/** No store could give back the very object, so these entries stay in the process. */
export function sharingShelf(entries: LRUCache<string, CacheEntry & Packed>): Shelf {
  return {
    pack: (value) => ({ value: "", original: { value } }),
    unpack: ({ original }) => original,
    get: (key) => entries.get(key),
    set: (key, entry) => (entries.set(key, entry), true),
  };
}
