import { isOutcomeUnknown } from "../transactions/attempts.js";
import type { Annotation, Class, ProceedingJoinPoint, Signature } from "../types.js";
import { type Cancellation, currentCancellation } from "./cancellation.js";
import { checkDisjoint, isRefusal, nearestIsIncluded } from "./error-rules.js";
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
import {
  type Handler,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "./ready-made.js";
import { cannotWait, refuseGenerator } from "./refusals.js";
import type { Steps } from "./steps.js";
import { TimeoutError } from "./timeout.js";
import { type Boxed, tryOnce, unboxed } from "./try-once.js";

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
  /** By default, any error but Heddle's own refusals. The nearest class of this list and `noRetryFor` wins. */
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

/** Runs a method that fails again. */
export const Retryable: ReadyMadeAnnotation<[options?: RetryOptions]> = readyMade("Retryable");

/** Runs a call that fails again, and throws the last error when it gives up. */
export class RetryInterceptor extends ReadyMadeInterceptor {
  readonly #defaults: RetryOptions;

  constructor(options: RetryOptions = {}) {
    super("retry", "Retryable");
    check("RetryInterceptor", options);
    this.#defaults = { ...options };
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    refuseGenerator({ signature }, "RetryInterceptor");
    const given = (use?.value ?? {}) as RetryOptions;
    if (use) check(ownerOf(use, signature), given);
    const options = withDefaults(given, this.#defaults);
    // Said on the first call, not on the day that the method first fails.
    if (options.delay && signature.completion === "sync") throw cannotWait({ signature }, "a retry's delay");
    return (call) => unboxed(attempts(call, options), call, "RetryInterceptor");
  }
}

function check(owner: string, options: RetryOptions): void {
  checkOptions(owner, options, RULES);
  checkDisjoint(`retryFor and noRetryFor of ${owner}`, options.retryFor, options.noRetryFor);
}

function* attempts(call: ProceedingJoinPoint, options: RetryOptions): Steps<Boxed> {
  const cancellation = currentCancellation();
  for (let count = 1; ; count++) {
    const outcome = yield* tryOnce(call, (error) => !cancellation?.cause && retries(options, error, count));
    if ("value" in outcome) return outcome;
    if (options.delay && !outcome.mayWait) throw cannotWait(call, "a retry's delay", { cause: outcome.error });
    if (options.delay && !cancellation?.cause) yield pause(delayAfter(options, count), cancellation);
    if (cancellation?.cause) throw outcome.error;
  }
}

function retries(options: RetryOptions, error: unknown, count: number): boolean {
  const { maxAttempts = 3, retryFor, noRetryFor, retryIf } = options;
  if (count >= maxAttempts || isOutcomeUnknown(error)) return false;
  const byDefault = !retryFor && (error instanceof TimeoutError || !isRefusal(error));
  if (!(nearestIsIncluded(error, retryFor, noRetryFor) ?? byDefault)) return false;
  return !retryIf || retryIf(error, count);
}

function delayAfter(
  { delay = 0, multiplier = 1, maxDelay = LONGEST_TIMER, jitter }: RetryOptions,
  count: number,
): number {
  return Math.min(delay * multiplier ** (count - 1), maxDelay) * (jitter ? Math.random() : 1);
}

function pause(milliseconds: number, cancellation: Cancellation | undefined): Promise<void> {
  return new Promise((resolve) => {
    const resume = (): void => {
      clearTimeout(timer);
      unlisten?.();
      resolve();
    };
    const timer = setTimeout(resume, milliseconds);
    const unlisten = cancellation?.listen(resume);
  });
}
