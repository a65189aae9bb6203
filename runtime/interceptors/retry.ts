import { completionOf, isPending, isPromise, outcomeOf } from "../thenables.js";
import { Attempt, isOutcomeUnknown } from "../transactions/attempts.js";
import type { Class, MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { checkDisjoint, nearestIsIncluded } from "./error-rules.js";
import {
  aBoolean,
  aFunction,
  checkOptions,
  errorClasses,
  integerFrom,
  LONGEST_TIMER,
  milliseconds,
  type Rules,
} from "./options.js";
import { cannotWait, refuseGenerator, refuseObservable } from "./refusals.js";
import { runSteps, type Steps, wait } from "./steps.js";

export interface RetryOptions {
  /** Counts the first call; 3 by default. */
  readonly maxAttempts?: number;
  /** Milliseconds before the second attempt; 0 by default, which is all that a synchronous method can have. */
  readonly delay?: number;
  /** Each delay is this many times the one before; 1 by default. */
  readonly multiplier?: number;
  readonly maxDelay?: number;
  /** Waits a random part of each delay, so that calls that failed together do not return together. */
  readonly jitter?: boolean;
  /** Retries only these; by default, any error. The nearest class of this list and `noRetryFor` wins. */
  readonly retryFor?: readonly Class[];
  readonly noRetryFor?: readonly Class[];
  /** A further condition. `attempt` is the one that failed, counted from 1. */
  readonly retryIf?: (error: unknown, attempt: number) => boolean;
}

const RULES: Rules<RetryOptions> = {
  maxAttempts: integerFrom(1),
  delay: milliseconds,
  multiplier: { expected: "a number of at least 1", accepts: (value) => Number.isFinite(value) && Number(value) >= 1 },
  maxDelay: milliseconds,
  jitter: aBoolean,
  retryFor: errorClasses,
  noRetryFor: errorClasses,
  retryIf: aFunction,
};

/** Runs a call that fails again, and throws the last error when it gives up. */
export class RetryInterceptor implements MethodInterceptor {
  readonly #options: RetryOptions;

  constructor(options: RetryOptions = {}) {
    checkOptions("RetryInterceptor", options, RULES);
    checkDisjoint("retryFor and noRetryFor of RetryInterceptor", options.retryFor, options.noRetryFor);
    this.#options = { ...options };
  }

  invoke(call: ProceedingJoinPoint): unknown {
    refuseGenerator(call, "RetryInterceptor");
    // Said on the first call, not on the day that the method first fails.
    if (this.#options.delay && call.signature.completion === "sync") throw cannotWait(call, "a retry's delay");
    const done = runSteps(this.#attempts(call));
    if (isPromise(done)) return done.then(({ value }) => value);
    refuseObservable(done.value, call, "RetryInterceptor");
    return done.value;
  }

  /** The value is boxed, since a synchronous method may return a thenable that is not to be waited for. */
  *#attempts(call: ProceedingJoinPoint): Steps<{ value: unknown }> {
    const completion = completionOf(call.signature);
    let mayWait = completion === "promise";
    for (let attempt = 1; ; attempt++) {
      const undoable = Attempt.begin(call.signature);
      let value: unknown;
      let failure: { error: unknown } | undefined;
      try {
        value = undoable ? undoable.within(() => call.proceed()) : call.proceed();
        if (isPending(value, completion)) {
          mayWait = true;
          value = yield* wait(undoable ? outcomeOf(value, undoable.within) : value);
        }
      } catch (error) {
        failure = { error };
      }
      if (!failure) {
        if (undoable) yield* undoable.keep();
        return { value };
      }
      yield* this.#recover(failure.error, attempt, undoable);
      if (this.#options.delay && !mayWait) throw cannotWait(call, "a retry's delay", { cause: failure.error });
      if (this.#options.delay) yield new Promise((resolve) => setTimeout(resolve, this.#delayAfter(attempt)));
    }
  }

  /** Throws `error`, unless another attempt may follow. */
  *#recover(error: unknown, attempt: number, undoable: Attempt | undefined): Steps {
    let retries = false;
    try {
      retries = this.#retries(error, attempt);
    } finally {
      if (undoable && !retries) yield* undoable.giveUp(error);
    }
    if (!retries || (undoable && !(yield* undoable.undo()))) throw error;
  }

  #retries(error: unknown, attempt: number): boolean {
    const { maxAttempts = 3, retryFor, noRetryFor, retryIf } = this.#options;
    if (attempt >= maxAttempts || isOutcomeUnknown(error)) return false;
    if (!(nearestIsIncluded(error, retryFor, noRetryFor) ?? !retryFor)) return false;
    return !retryIf || retryIf(error, attempt);
  }

  #delayAfter(attempt: number): number {
    const { delay = 0, multiplier = 1, maxDelay = LONGEST_TIMER, jitter } = this.#options;
    return Math.min(delay * multiplier ** (attempt - 1), maxDelay) * (jitter ? Math.random() : 1);
  }
}
