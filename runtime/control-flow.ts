// The record of which cflow pointcuts the running code is inside.
import { onceAwaited, type Run } from "./query-builders.js";
import { standInFor } from "./stand-ins.js";
import { isBuilder, isPending, outcomeOf, type WovenCompletion } from "./thenables.js";

type Bindings = Readonly<Record<string, unknown>>;

interface Entry {
  /** Cleared when the join point ends: a timer or a socket opened inside it outlives it, but is not in its flow. */
  bindings: Bindings | undefined;
  readonly outer: Entry | undefined;
}

/** For each flow, its nearest entry. */
export type Entries = ReadonlyMap<string, Entry>;

export interface FlowStorage {
  getStore(): Entries | undefined;
  run<T>(entries: Entries, callback: () => T): T;
}

export interface ControlFlow {
  /** The bindings of the nearest entry to `flow`, or undefined outside it. */
  inside(flow: string): Bindings | undefined;
  enter(flow: string, bindings: Bindings, completion: WovenCompletion, run: () => unknown): unknown;
}

function stillOpen(entry: Entry | undefined): Entry | undefined {
  while (entry && !entry.bindings) entry = entry.outer;
  return entry;
}

export function controlFlow(storage: FlowStorage): ControlFlow {
  function push(flow: string, bindings: Bindings): [Entries, () => void] {
    const current = storage.getStore();
    const entry: Entry = { bindings, outer: stillOpen(current?.get(flow)) };
    return [new Map(current).set(flow, entry), () => (entry.bindings = undefined)];
  }

  function within(flow: string, bindings: Bindings, completion: WovenCompletion, run: () => unknown): unknown {
    const [entries, leave] = push(flow, bindings);
    let pending = false;
    try {
      const result = storage.run(entries, run);
      if (!isPending(result, completion)) return result;
      // A builder may never be awaited, so the flow ends here and is entered again for its query.
      if (isBuilder(result)) return onceAwaited(result, (step) => within(flow, bindings, "promise", step) as Run);
      pending = true;
      return standInFor(outcomeOf(result, (step) => storage.run(entries, step)).finally(leave), result);
    } finally {
      if (!pending) leave();
    }
  }

  /** A generator is in its flow while it runs, and its consumer never is. */
  function stepwise(flow: string, bindings: Bindings, isAsync: boolean, run: () => unknown): unknown {
    const protocol = isAsync ? Symbol.asyncIterator : Symbol.iterator;
    const inner = run() as Generator;
    const step = (method: "next" | "throw" | "return") => (value: unknown) =>
      within(flow, bindings, isAsync ? "promise" : "sync", () => inner[method](value));
    const iterator = {
      next: step("next"),
      throw: step("throw"),
      return: step("return"),
      [protocol]: (): unknown => iterator,
    };
    return iterator;
  }

  return {
    inside: (flow) => stillOpen(storage.getStore()?.get(flow))?.bindings,
    enter: (flow, bindings, completion, run) =>
      completion === "generator" || completion === "asyncGenerator"
        ? stepwise(flow, bindings, completion === "asyncGenerator", run)
        : within(flow, bindings, completion, run),
  };
}
