import type { Annotation, Signature } from "../../types.js";
import { aBoolean, aFunction, aName, checkOptions, checkValue, type Rule, type Rules } from "../options.js";
import { ownerOf, readyMade, type ReadyMadeAnnotation } from "../ready-made.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A decorator's options cannot know the method's parameters.
export type KeyFunction = (...args: any[]) => string | number;

/** Given to `CacheInterceptor`, these are the defaults of its methods. */
export interface EntryOptions {
  /** The milliseconds for which an entry is good. By default, until it is evicted. */
  readonly ttl?: number;
  /** Shares the method's entries between the objects of one class, and between processes. */
  readonly shared?: boolean;
  /** With `false`, all callers get one object, which stays in this process. */
  readonly copy?: boolean;
}

export interface CacheableOptions extends EntryOptions {
  /** Groups entries for `@CacheEvict`. */
  readonly name?: string;
  /** Gets the method's arguments. By default, they are the key. */
  readonly key?: KeyFunction;
}

export interface CacheEvictOptions {
  readonly name: string;
  /** Gets the method's arguments. Without it, every entry of that name is evicted. */
  readonly key?: KeyFunction;
  /** Says that there is no `key` on purpose. */
  readonly all?: boolean;
}

/** Keeps a method's results. */
export const Cacheable: ReadyMadeAnnotation<[options?: CacheableOptions]> = readyMade("Cacheable");

/** Evicts when the method has succeeded. It may be repeated. */
export const CacheEvict: ReadyMadeAnnotation<[options: CacheEvictOptions]> = readyMade("CacheEvict");

const TTL: Rule = {
  expected: "a number of milliseconds above 0",
  accepts: (value) => typeof value === "number" && value > 0,
};
export const ENTRY_RULES: Rules<EntryOptions> = { ttl: TTL, shared: aBoolean, copy: aBoolean };
const CACHEABLE: Rules<CacheableOptions> = { name: aName, key: aFunction, ...ENTRY_RULES };
const EVICT: Rules<CacheEvictOptions> = { name: aName, key: aFunction, all: aBoolean };

export interface CachePolicy {
  readonly cacheable: CacheableOptions;
  readonly evictions: readonly CacheEvictOptions[];
}

export function policyOf(signature: Signature, uses: readonly Annotation[]): CachePolicy {
  const keeping = uses.find(({ name }) => name === "Cacheable");
  const evicting = uses.filter(({ name }) => name === "CacheEvict");
  if (keeping && evicting.length)
    throw new TypeError(
      `Heddle: ${signature.toShortString()} has both @Cacheable and @CacheEvict. Give each a method of its own.`,
    );
  const cacheable = (keeping?.value ?? {}) as CacheableOptions;
  if (keeping) checkOptions(ownerOf(keeping, signature), cacheable, CACHEABLE);
  const evictions = evicting.map((use) => {
    const [owner, eviction] = [ownerOf(use, signature), use.value as CacheEvictOptions];
    checkOptions(owner, eviction, EVICT);
    checkValue(`the option "name" of ${owner}`, eviction.name, aName);
    if (eviction.all && eviction.key) throw new TypeError(`Heddle: ${owner} has both "key" and "all". Keep one.`);
    return eviction;
  });
  return { cacheable, evictions };
}
