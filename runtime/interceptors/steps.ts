// One piece of logic for both synchronous and asynchronous collaborators: a generator that yields where it may wait.
import { isThenable } from "../thenables.js";

export type Awaitable<T> = T | PromiseLike<T>;
export type Steps<T = void> = Generator<PromiseLike<unknown>, T, unknown>;

/** `yield* wait(x)` is `await x`, but for taking no turn where `x` is a plain value. */
export function* wait<T>(value: Awaitable<T>): Steps<T> {
  return (isThenable(value) ? yield value : value) as T;
}

/** The same for `Promise.all`. */
export function* all<T>(values: readonly Awaitable<T>[]): Steps<T[]> {
  return (values.some(isThenable) ? yield Promise.all(values) : values) as T[];
}

/** Gives a promise only if the steps had to wait. */
export function runSteps<T>(steps: Steps<T>): T | Promise<T> {
  const resume = (step: IteratorResult<PromiseLike<unknown>, T>): T | Promise<T> =>
    step.done
      ? step.value
      : Promise.resolve(step.value).then(
          (value) => resume(steps.next(value)),
          (error: unknown) => resume(steps.throw(error)),
        );
  return resume(steps.next());
}
