// Where one method's results are kept, and in what form.
import type { LRUCache } from "lru-cache";
import type { Boxed } from "../try-once.js";
import { decode, encode } from "./copies.js";
import { isObject, Unseen } from "./state.js";
import type { Answer, CacheEntry, CacheStore, StoreLink } from "./store.js";

export type Entry = CacheEntry & Packed;

export interface Shelf {
  /** Only in this process, where an entry leaves only when another comes: how many have come. */
  readonly writes?: { readonly count: number };
  pack(result: unknown): Packed | Unseen;
  /** Undefined if it cannot be read. */
  unpack(packed: Packed): Boxed | undefined;
  get(key: string): Answer<Entry | undefined>;
  set(key: string, entry: Entry, ttl: number | undefined): Answer<true>;
}

export interface Packed {
  readonly value: string;
  /** The result itself, where callers get no copy. */
  readonly original?: Boxed;
}

type Entries = LRUCache<string, Entry>;

export function storeShelf(store: CacheStore, link: StoreLink): Shelf {
  return {
    pack: encoded,
    unpack: ({ value }) => decode(value),
    get: (key) => link.get(store, key),
    set: (key, entry, ttl) => link.set(store, key, entry, ttl),
  };
}

/** No store could give back the very object, so these entries stay in the process. */
export function sharingShelf(entries: Entries): Shelf {
  const writes = { count: 0 };
  return {
    writes,
    pack: (value) => ({ value: "", original: { value } }),
    unpack: ({ original }) => original,
    get: (key) => entries.get(key),
    set: (key, entry) => (writes.count++, entries.set(key, entry), true),
  };
}

/** In this process a primitive needs no copy. */
export function copyingShelf(entries: Entries): Shelf {
  const sharing = sharingShelf(entries);
  return {
    ...sharing,
    pack: (result) => (isObject(result) || typeof result === "symbol" ? encoded(result) : sharing.pack(result)),
    unpack: ({ value, original }) => original ?? decode(value),
  };
}

function encoded(result: unknown): Packed | Unseen {
  const value = encode(result);
  return value instanceof Unseen ? value : { value };
}
