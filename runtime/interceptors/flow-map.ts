import { AsyncLocalStorage } from "node:async_hooks";

/** A map whose entries follow the flow of control across `await`. One storage serves all keys, as each costs time. */
export class FlowMap<Key, Value> {
  readonly #storage = new AsyncLocalStorage<ReadonlyMap<Key, Value | undefined> | undefined>();

  get(key: Key): Value | undefined {
    return this.#storage.getStore()?.get(key);
  }

  with<T>(key: Key, value: Value | undefined, run: () => T): T {
    return this.#storage.run(new Map(this.#storage.getStore()).set(key, value), run);
  }

  emptied<T>(run: () => T): T {
    return this.#storage.run(undefined, run);
  }
}
