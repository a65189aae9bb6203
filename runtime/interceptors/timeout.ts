import { setImmediate as nextTurn } from "node:timers/promises";
import { shareClass } from "../shared.js";
import { ignore } from "../stand-ins.js";
import { completionOf, isPending, outcomeOf, type Within } from "../thenables.js";
import { isOutcomeUnknown } from "../transactions/attempts.js";
import type { Unit } from "../transactions/unit-of-work.js";
import type { Annotation, ProceedingJoinPoint, Signature } from "../types.js";
import { abandoner } from "./abandoned.js";
import { cancellable, Cancellation, type Cause, currentCancellation } from "./cancellation.js";
import { checkOptions, checkValue, duration } from "./options.js";
import { type Handler, ownerOf, readyMade, type ReadyMadeAnnotation, ReadyMadeInterceptor } from "./ready-made.js";
import { cannotWait, refuseGenerator, refuseObservable } from "./refusals.js";
import { all, runSteps, type Steps } from "./steps.js";

/** Rejects with a `TimeoutError` after that many milliseconds, and aborts `currentSignal()`. */
export const Timeout: ReadyMadeAnnotation<[milliseconds: number]> = readyMade("Timeout");

export interface TimeoutOptions {
  /** In milliseconds, for methods that have no `@Timeout`. */
  readonly timeout?: number;
}

export class TimeoutError extends Error {
  override readonly name = "TimeoutError";

  static {
    shareClass(this, "TimeoutError");
  }
}

/** Gives each call a deadline. */
export class TimeoutInterceptor extends ReadyMadeInterceptor {
  readonly #timeout: number | undefined;

  constructor(options: number | TimeoutOptions = {}) {
    super("timeout", "Timeout");
    const given = typeof options === "number" ? { timeout: options } : options;
    checkOptions("TimeoutInterceptor", given, { timeout: duration });
    this.#timeout = given.timeout;
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    refuseGenerator({ signature }, "TimeoutInterceptor");
    if (signature.completion === "sync") throw cannotWait({ signature }, "a timeout");
    const timeout = use ? use.value : this.#timeout;
    const owner = use ? ownerOf(use, signature) : `TimeoutInterceptor on ${signature.toShortString()}`;
    checkValue(`the timeout of ${owner}`, timeout, duration);
    return (call) => new TimedCall(call, timeout as number).run();
  }
}

class TimedCall extends Cancellation {
  #outer = currentCancellation();
  /** The transactions that the call has begun. Undefined once its body has ended. */
  #units: Unit[] | undefined = [];

  constructor(
    private readonly call: ProceedingJoinPoint,
    private readonly timeout: number,
  ) {
    super();
  }

  run(): unknown {
    const { call } = this;
    const earlier = this.#outer?.cause;
    if (earlier?.deadlineOf) return Promise.reject(earlier.reason);
    if (earlier) this.cancel(earlier);

    let onDeadline: (cause: Cause) => void = ignore;
    const timer = setTimeout(() => onDeadline(this.#ownDeadline()), this.timeout);
    const unlisten = this.#outer?.listen((cause) => (cause.deadlineOf ? onDeadline(cause) : this.cancel(cause)));
    const end = (): void => {
      clearTimeout(timer);
      unlisten?.();
      this.#outer = this.#units = undefined;
    };
    let body: Promise<unknown> | undefined;
    try {
      const result = this.#within(() => call.proceed());
      refuseObservable(result, call, "TimeoutInterceptor");
      if (!isPending(result, completionOf(call.signature))) return result;
      body = outcomeOf(result, this.#within);
    } finally {
      if (!body) end();
    }
    const [running, abandon] = [body, abandoner(call)];
    return new Promise((resolve, reject) => {
      let isLate = false;
      running.then(
        (value) => (end(), isLate || resolve(value)),
        (error: unknown) => (end(), isLate || reject(error)),
      );
      onDeadline = (cause) => {
        if (isLate) return;
        isLate = true;
        clearTimeout(timer);
        resolve(runSteps(this.#expire(cause, running, abandon)));
      };
    });
  }

  readonly #within: Within = (step) => cancellable(this, step);

  override began(unit: Unit): void {
    const { cause } = this;
    this.#outer?.began?.(unit);
    if (cause?.deadlineOf) void runSteps(unit.abort(cause.reason));
    else this.#units?.push(unit);
  }

  #ownDeadline(): Cause {
    const { signature } = this.call;
    const reason = new TimeoutError(`Heddle: ${signature.toShortString()} timed out after ${this.timeout} ms.`);
    return { reason, deadlineOf: signature };
  }

  /** Gives the caller's outcome. */
  *#expire(cause: Cause, body: Promise<unknown>, abandon: (body: Promise<unknown>) => void): Steps<Promise<unknown>> {
    const { reason } = cause;
    const own = this.#units?.filter(({ name }) => name === this.call.signature.toShortString()) ?? [];
    const ending = own.some(({ holdsConnection }) => holdsConnection) ? undefined : own.at(-1);
    // Once the method's own transaction is past stopping, only its outcome tells the caller the truth.
    if (ending && (yield* ending.abort(reason)) !== "rolledBack") return body;

    abandon(body);
    // Before the signal, or a body that ends on it could still commit. A commit that is under way gives a promise.
    const endings = (this.#units ?? [])
      .map((unit) => runSteps(unit.abort(reason)))
      .filter((fate) => fate !== "committed");
    this.cancel(cause);
    const fates = yield* all(endings);
    if (!fates.length || fates.includes("rolledBack")) return Promise.reject(reason);
    // A method that had only a commit left to wait for ends within this turn.
    const outcome = body.catch((error: unknown) => Promise.reject(isOutcomeUnknown(error) ? error : reason));
    return Promise.race([outcome, nextTurn().then(() => Promise.reject(reason))]);
  }
}
