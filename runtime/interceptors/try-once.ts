// One run of a method whose failure is not the end. In its caller's transaction it has a savepoint, to be undone by.
import { completionOf, isPending, isPromise, outcomeOf } from "../thenables.js";
import { Attempt } from "../transactions/attempts.js";
import type { JoinPoint, ProceedingJoinPoint } from "../types.js";
import { refuseObservable } from "./refusals.js";
import { runSteps, type Steps, wait } from "./steps.js";

/** A synchronous method may return a thenable that is not to be waited for. */
export interface Boxed {
  readonly value: unknown;
}

export interface Failure {
  readonly error: unknown;
  /** The caller expects a promise. */
  readonly mayWait: boolean;
}

/** Gives a failure that the interceptor `recovers` from, once its work is undone. Throws any other. */
export function* tryOnce(call: ProceedingJoinPoint, recovers: (error: unknown) => boolean): Steps<Boxed | Failure> {
  const completion = completionOf(call.signature);
  const undoable = Attempt.begin(call.signature);
  let mayWait = completion === "promise";
  let value: unknown;
  try {
    value = undoable ? undoable.within(() => call.proceed()) : call.proceed();
    if (isPending(value, completion)) {
      mayWait = true;
      value = yield* wait(undoable ? outcomeOf(value, undoable.within) : value);
    }
  } catch (error) {
    let isRecovered = false;
    try {
      isRecovered = recovers(error);
    } finally {
      if (undoable && !isRecovered) yield* undoable.giveUp(error);
    }
    if (!isRecovered || (undoable && !(yield* undoable.undo()))) throw error;
    return { error, mayWait };
  }
  if (undoable) yield* undoable.keep();
  return { value };
}

/** What the caller gets for the steps of `interceptor`. */
export function unboxed(steps: Steps<Boxed>, call: JoinPoint, interceptor: string): unknown {
  let done: Boxed | Promise<Boxed>;
  try {
    done = runSteps(steps);
  } catch (error) {
    if (call.signature.completion === "promise") return Promise.reject(error);
    throw error;
  }
  if (isPromise(done)) return done.then(({ value }) => value);
  refuseObservable(done.value, call, interceptor);
  return call.signature.completion === "promise" ? Promise.resolve(done.value) : done.value;
}
