import { isVoid } from "../../site-facts.js";
import type { Annotation, Signature } from "../../types.js";
import { bracket } from "../bracket.js";
import { aFunction, checkOptions, duration, type Rules, withMethods } from "../options.js";
import { type Handler, ReadyMadeInterceptor, withDefaults } from "../ready-made.js";
import { refuseGenerator } from "../refusals.js";
import { looksSecret } from "../secrets.js";
import { kept } from "../test-state.js";
import { type CacheableOptions, ENTRY_RULES, type EntryOptions, policyOf } from "./annotations.js";
import { CachedMethod } from "./cached-method.js";
import { evicting } from "./evictions.js";
import { Generations } from "./generations.js";
import { Group } from "./group.js";
import { KeyMaker, type KeyOptions } from "./keys.js";
import { adapted, memory, memoryStore } from "./memory.js";
import { copyingShelf, type Shelf, sharingShelf, storeShelf } from "./shelf.js";
import { Shortcuts } from "./shortcuts.js";
import { type CacheStore, lastTierOf, type LruStore, StoreLink } from "./store.js";

export interface CacheOptions extends EntryOptions, KeyOptions {
  /** By default, the 10,000 entries that were used last are kept in memory. */
  readonly store?: CacheStore | LruStore;
  /** The milliseconds that the store has to answer, after which the method runs uncached; 1,000 by default. */
  readonly storeTimeout?: number;
}

const RULES: Rules<CacheOptions> = {
  store: withMethods("get", "set"),
  storeTimeout: duration,
  scope: aFunction,
  key: aFunction,
  ...ENTRY_RULES,
};

const MOST_ENTRIES = 10_000;

/** The names that the weaver's own interceptor serves. Every other one evicts from them too, for a library's sake. */
function suppliedGroups(): Map<string, Group> {
  return kept("supplied cache groups", () => new Map<string, Group>());
}

/** Answers a repeated call from a store, or evicts as `@CacheEvict` says. Errors and rejections are never kept. */
export class CacheInterceptor extends ReadyMadeInterceptor {
  protected readonly groups = new Map<string, Group>();
  readonly #options: CacheOptions;
  readonly #link: StoreLink;
  readonly #generations: CacheStore;
  readonly #copying: Shelf;
  readonly #shortcuts = new Shortcuts();
  #sharing: Shelf | undefined;

  constructor(options: CacheOptions = {}) {
    super("cache", "Cacheable", "CacheEvict");
    checkOptions("CacheInterceptor", options, RULES);
    const store = options.store && adapted(options.store);
    this.#options = { ...options };
    this.#link = new StoreLink(options.storeTimeout ?? 1000);
    this.#copying = store ? storeShelf(store, this.#link) : copyingShelf(memory(MOST_ENTRIES));
    this.#generations = store ? lastTierOf(store) : memoryStore(2 * MOST_ENTRIES);
  }

  protected prepare(signature: Signature, uses: readonly Annotation[]): Handler {
    const { cacheable, evictions } = policyOf(signature, uses);
    if (!evictions.length && isVoid(signature)) return (call) => call.proceed();
    refuseGenerator({ signature }, "CacheInterceptor");
    if (evictions.length) return (call) => bracket(call, () => evicting(call, evictions, this.#groupsToEvict));

    const { ttl, shared, copy } = this.#options;
    const options = withDefaults<CacheableOptions>(cacheable, { ttl, shared, copy });
    const method = new CachedMethod({
      keys: new KeyMaker(signature, options, this.#options),
      // Through a store, another process may evict. And a password must not stay in memory as it is.
      shortcuts: this.#options.store || signature.parameterNames.some(looksSecret) ? undefined : this.#shortcuts,
      shelf: options.copy === false ? (this.#sharing ??= sharingShelf(memory(MOST_ENTRIES))) : this.#copying,
      group: options.name === undefined ? undefined : this.#groupNamed(options.name),
      ttl: options.ttl,
    });
    return (call) => method.answer(call);
  }

  #groupNamed(name: string): Group {
    let group = this.groups.get(name);
    if (!group) this.groups.set(name, (group = new Group(new Generations(name, this.#generations, this.#link))));
    return group;
  }

  readonly #groupsToEvict = (name: string): Group[] => {
    const [own, supplied] = [this.#groupNamed(name), suppliedGroups().get(name)];
    return supplied && supplied !== own ? [own, supplied] : [own];
  };
}

class SuppliedCache extends CacheInterceptor {
  protected override isSupplied = true;
  protected override readonly groups = suppliedGroups();
}

/** One for the whole process, so that an eviction reaches what any copy of Heddle has cached. */
export function suppliedCache(): CacheInterceptor {
  return kept("supplied cache", newSuppliedCache);
}

const newSuppliedCache = (): CacheInterceptor => new SuppliedCache();
