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
  const first = steps.next();
  return first.done ? first.value : runRest(steps, first.value);
}

async function runRest<T>(steps: Steps<T>, first: PromiseLike<unknown>): Promise<T> {
  let step: IteratorResult<PromiseLike<unknown>, T> = { value: first };
  while (!step.done) {
    let value: unknown;
    try {
      value = await step.value;
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(value);
  }
  return step.value;
}

/** What an async function would give for `work`, without the promises that one costs. */
export function promised<T>(work: () => Awaitable<T>): Promise<T> {
  try {
    return Promise.resolve(work());
  } catch (error) {
    return Promise.reject(error);
  }
}
