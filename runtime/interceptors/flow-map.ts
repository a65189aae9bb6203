import { AsyncLocalStorage } from "node:async_hooks";
import { shared } from "../shared.js";

/** A map whose entries follow the flow of control across `await`. One storage serves all keys, as each costs time. */
export class FlowMap<Key, Value> {
  readonly #storage: AsyncLocalStorage<ReadonlyMap<Key, Value | undefined> | undefined>;

  /** Maps of one `name` are one map, in whichever copy of the runtime. */
  constructor(name: string) {
    this.#storage = shared(name, () => new AsyncLocalStorage());
  }

  get(key: Key): Value | undefined {
    return this.#storage.getStore()?.get(key);
  }

  with<T>(key: Key, value: Value | undefined, run: () => T): T {
    const entries = new Map<Key, Value | undefined>();
    this.#storage.getStore()?.forEach((other, otherKey) => otherKey === key || entries.set(otherKey, other));
    return this.#storage.run(entries.set(key, value), run);
  }

  /** Runs with these entries and no others. */
  only<T>(entries: Iterable<readonly [Key, Value]>, run: () => T): T {
    return this.#storage.run(new Map(entries), run);
  }

  /** In the order in which they were last entered. */
  values(): Value[] {
    const entries = this.#storage.getStore();
    return entries ? [...entries.values()].filter((value) => value !== undefined) : [];
  }

  entries(): [Key, Value][] {
    return [...(this.#storage.getStore() ?? [])].filter((entry): entry is [Key, Value] => entry[1] !== undefined);
  }

  emptied<T>(run: () => T): T {
    return this.#storage.getStore() ? this.#storage.run(undefined, run) : run();
  }
}
