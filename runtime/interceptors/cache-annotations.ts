import { annotation, type HeddleMarker } from "../markers.js";
import type { Signature } from "../types.js";
import { aBoolean, aFunction, checkOptions, checkValue, type Rule, type Rules } from "./options.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A decorator's options cannot know the method's parameters.
export type KeyFunction = (...args: any[]) => string | number;

export interface CacheableOptions {
  /** Methods with one name share their entries, whatever object they are called on. `@CacheEvict` needs it. */
  readonly name?: string;
  /** Gets the method's arguments. By default, they are the key. */
  readonly key?: KeyFunction;
  /** The milliseconds for which an entry is good. By default, until it is evicted. */
  readonly ttl?: number;
}

export interface CacheEvictOptions {
  readonly name: string;
  /** Gets the method's arguments. By default, they are the key. */
  readonly key?: KeyFunction;
  /** Evicts every entry of that name. */
  readonly all?: boolean;
}

/** Keeps a method's results. It takes effect through an `@Advisor` that holds a `CacheInterceptor`. */
export const Cacheable: HeddleMarker<"annotation", [options?: CacheableOptions]> = annotation<
  CacheableOptions | undefined
>();

/** Evicts when the method has succeeded. It may be repeated, and is inherited. It needs the same advisor. */
export const CacheEvict: HeddleMarker<"inheritedAnnotation", [options: CacheEvictOptions]> =
  annotation<CacheEvictOptions>({ inherited: true });

const NAME: Rule = { expected: "a string that is not empty", accepts: (value) => typeof value === "string" && !!value };
const TTL: Rule = {
  expected: "a number of milliseconds above 0",
  accepts: (value) => typeof value === "number" && value > 0,
};
const CACHEABLE: Rules<CacheableOptions> = { name: NAME, key: aFunction, ttl: TTL };
const EVICT: Rules<CacheEvictOptions> = { name: NAME, key: aFunction, all: aBoolean };

export interface CachePolicy {
  readonly cacheable: CacheableOptions;
  readonly evictions: readonly CacheEvictOptions[];
}

export function policyOf(signature: Signature): CachePolicy {
  const valuesOf = (name: string): unknown[] =>
    signature.annotations.filter((use) => use.name === name && use.package === "heddle").map(({ value }) => value);
  const [cacheable = {}] = valuesOf("Cacheable") as (CacheableOptions | undefined)[];
  const evictions = valuesOf("CacheEvict") as CacheEvictOptions[];
  if (valuesOf("Cacheable").length && evictions.length)
    throw new TypeError(
      `Heddle: ${signature.toShortString()} has both @Cacheable and @CacheEvict. Give each a method of its own.`,
    );
  checkOptions(`@Cacheable on ${signature.toShortString()}`, cacheable, CACHEABLE);
  for (const eviction of evictions) {
    const owner = `@CacheEvict on ${signature.toShortString()}`;
    checkOptions(owner, eviction, EVICT);
    checkValue(`the option "name" of ${owner}`, eviction.name, NAME);
    if (eviction.all && eviction.key) throw new TypeError(`Heddle: ${owner} has both "key" and "all". Keep one.`);
  }
  return { cacheable, evictions };
}
