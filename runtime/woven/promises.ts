// For advice on a plain function that returns a promise, native or not.
import { follow } from "../query-builders.js";
import * as lost from "../lost-members.js";
import * as standIns from "../stand-ins.js";
import * as thenables from "../thenables.js";

export const isPromise: typeof thenables.isPromise = thenables.isPromise;
export const isThenable: typeof thenables.isThenable = thenables.isThenable;
export const standIn: typeof standIns.standIn = standIns.standIn;
export const keepingMembers: typeof lost.keepingMembers = lost.keepingMembers;

const { isOrdinary } = thenables;

type Settled = (this: unknown, result: unknown, ...args: unknown[]) => Promise<unknown>;

/** Hands `result` to `settled`, the async copy of the after advice, and gives what the caller gets in its place. */
export function settling(result: unknown, settled: Settled, target: unknown, ...args: unknown[]): unknown {
  if (!isThenable(result)) return settled.call(target, result, ...args);
  if (isOrdinary(result)) return standIn(settled.call(target, result, ...args), result);
  return settlingLater(result, settled, target, args);
}

/** Apart, so that its closure costs an ordinary promise nothing. */
function settlingLater(result: PromiseLike<unknown>, settled: Settled, target: unknown, args: unknown[]): unknown {
  return follow(result, (run) => settled.call(target, run, ...args));
}

/** Async after advice on a function that may return a builder. */
export function after(proceed: () => unknown, advice: () => unknown): unknown {
  return follow(promised(proceed), (run) => run.finally(advice));
}

/** Async after-throwing advice on a function that may return a builder. */
export function afterThrowing(proceed: () => unknown, advice: (error: unknown) => unknown): unknown {
  return follow(promised(proceed), (run) =>
    run.catch(async (error: unknown) => {
      await advice(error);
      throw error;
    }),
  );
}

function promised(proceed: () => unknown): PromiseLike<unknown> {
  try {
    const result = proceed();
    return isThenable(result) ? result : Promise.resolve(result);
  } catch (error) {
    return Promise.reject(error);
  }
}

/** For a function that handles the promise that it returns, so that its callers need not handle the stand-in either. */
export function handled(result: unknown): unknown {
  standIns.markHandled(result);
  return result;
}
