// Evicts without finding entries. Each entry of a name is stamped with two tokens from the store, read before its load
// began, and is good only while both are still there. An eviction replaces tokens:
//
//   the name's                 by an eviction with no key
//   that of the entry's key    by an eviction with that key
//   or the name's loose one    by an eviction with any key, for an entry that has no key to be found by
//
// A token is random and a missing one is made anew, so a store may drop any of them.
import { randomUUID } from "node:crypto";
import { isPromise } from "../../thenables.js";
import { all, runSteps, type Steps, wait } from "../steps.js";
import { digestOf } from "./digest.js";
import { type CacheStore, FAILED, type StoreLink } from "./store.js";

type Token = string | typeof FAILED;

/** So that the tokens of keys that are evicted and never read again do not pile up. */
const LIFETIME = 24 * 60 * 60 * 1000;

/** Starts a token that was made because there was none, and not by an eviction. */
const FIRST = "first ";

export class Generations {
  readonly #whole: string;
  readonly #loose: string;
  readonly #making = new Map<string, Promise<Token>>();
  /** The name's two tokens as they were last seen, and since when, by `performance.now()`. */
  readonly #seen = new Map<string, { readonly token: string; readonly since: number }>();

  constructor(
    name: string,
    private readonly store: CacheStore,
    private readonly link: StoreLink,
  ) {
    this.#whole = `heddle:generation:${digestOf(JSON.stringify(name))}`;
    this.#loose = `${this.#whole}:loose`;
  }

  *stamp(evictedBy: string | undefined, ttl: number | undefined): Steps<Token> {
    const keys = [this.#whole, evictedBy === undefined ? this.#loose : this.#keyOf(evictedBy)];
    const tokens = yield* all(keys.map((key) => runSteps(this.#current(key, ttl))));
    return tokens.includes(FAILED) ? FAILED : tokens.join(" ");
  }

  /** Whether no process has evicted anything of the name since `time`, so far as this one can tell. */
  *isUnchangedSince(time: number): Steps<boolean> {
    if ((yield* this.stamp(undefined, undefined)) === FAILED) return false;
    return [...this.#seen.values()].every(({ since }) => since < time);
  }

  /** Gives whether it is sure to have worked. */
  *evict(key: string | undefined): Steps<boolean> {
    const keys = key === undefined ? [this.#whole] : [this.#keyOf(key), this.#loose];
    return !(yield* all(keys.map((each) => runSteps(this.#replace(each))))).includes(false);
  }

  #keyOf(evictedBy: string): string {
    return `${this.#whole}:${digestOf(JSON.stringify(evictedBy))}`;
  }

  *#current(key: string, ttl: number | undefined): Steps<Token> {
    let token = yield* this.#read(key);
    const making = token === undefined && this.#making.get(key);
    // Calls that miss together must end up with one stamp, or they could not share a load.
    if (making) token = (yield* wait(making)) === FAILED ? FAILED : yield* this.#read(key);
    if (token !== undefined) return token;
    const made = runSteps(this.#write(key, FIRST + randomUUID(), ttl && Math.max(ttl, LIFETIME)));
    if (!isPromise(made)) return made;
    this.#making.set(key, made);
    try {
      return yield* wait(made);
    } finally {
      this.#making.delete(key);
    }
  }

  *#replace(key: string): Steps<boolean> {
    const [first, second] = [randomUUID(), randomUUID()];
    const found = yield* this.#write(key, first, LIFETIME);
    if (found === first || found === FAILED) return found === first;
    // Either the write was lost or another followed it. Any change from here on is as good as ours.
    const next = yield* this.#write(key, second, LIFETIME);
    if (next === found) this.link.fail(new Error("It did not keep an eviction."));
    return next !== found && next !== FAILED;
  }

  /** Gives what the store has afterwards. Keyv hides its adapter's errors, so only reading back shows a lost write. */
  *#write(key: string, token: string, ttl: number | undefined): Steps<Token> {
    if ((yield* wait(this.link.set(this.store, key, { value: token }, ttl))) === FAILED) return FAILED;
    return (yield* this.#read(key)) ?? this.link.fail(new Error("It did not give back what it was given."));
  }

  *#read(key: string): Steps<Token | undefined> {
    const entry = yield* wait(this.link.get(this.store, key));
    if (entry === FAILED) return FAILED;
    const seen = this.#seen.get(key);
    if (entry && (key === this.#whole || key === this.#loose) && seen?.token !== entry.value) {
      const since = !seen && entry.value.startsWith(FIRST) ? -Infinity : performance.now();
      this.#seen.set(key, { token: entry.value, since });
    }
    return entry?.value;
  }
}
