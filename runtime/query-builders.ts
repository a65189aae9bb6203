// Follows a builder without starting it. The caller gets a view, and the views of whatever it builds from that.
import { standInFor } from "./stand-ins.js";
import { isBuilder, isThenable, outcomeOf, PROMISE_METHODS, subscribe } from "./thenables.js";
import { consume, view } from "./thenable-views.js";

/** The outcome of a query, or undefined from a step that started none. */
export type Run = Promise<unknown> | undefined;

/**
 * Surrounds each call of a builder's method, since any may start the query: `then` does, and so do `execute()` and
 * what Prisma's `$transaction` calls. It gives the run that `step` gave, or one to put in its place.
 * Only a step that `isAwaited` is sure to give a run, and so may be put off.
 */
export type Watcher = (step: () => Run, isAwaited?: boolean) => Run;

/** A join point ends once, so `advise` gets only the first run of a builder and its copies. */
export function onFirstRun(advise: (run: Promise<unknown>) => Promise<unknown>): Watcher {
  let hasRun = false;
  return (step) => {
    const run = step();
    if (!run || hasRun) return run;
    hasRun = true;
    return advise(run);
  };
}

export function onceAwaited(builder: PromiseLike<unknown>, watcher: Watcher): unknown {
  /** All who await the builder share this, until it is changed into another query. */
  let awaited: Promise<unknown> | undefined;

  const self = view({ original: builder, maker: watcher }, (key, args, perform) => {
    if (PROMISE_METHODS.includes(key)) return consume((awaited ??= start(builder, watcher)), key, args);
    const { result, run } = watched(perform, watcher);
    if (run) return standInFor(run, result as PromiseLike<unknown>);
    if (result !== builder) return isThenable(result) ? onceAwaited(result, watcher) : result;
    awaited = undefined;
    return self;
  });
  return self;
}

function start(builder: PromiseLike<unknown>, watcher: Watcher): Promise<unknown> {
  try {
    return watcher(() => subscribe(builder), true) as Promise<unknown>;
  } catch (error) {
    return Promise.reject(error);
  }
}

/** A method that throws has started nothing, so its error goes to its caller and not to the watcher. */
function watched(perform: () => unknown, watcher: Watcher): { result: unknown; run: Run } {
  let result: unknown;
  let failure: { error: unknown } | undefined;
  const run = watcher(() => {
    try {
      result = perform();
    } catch (error) {
      failure = { error };
    }
    return isThenable(result) && !isBuilder(result) ? outcomeOf(result) : undefined;
  });
  if (failure) throw failure.error;
  return { result, run };
}

/** What the caller gets for `result`, when `advise` turns its outcome into the advised one. */
export function follow(result: PromiseLike<unknown>, advise: (run: Promise<unknown>) => Promise<unknown>): unknown {
  return isBuilder(result) ? onceAwaited(result, onFirstRun(advise)) : standInFor(advise(outcomeOf(result)), result);
}
