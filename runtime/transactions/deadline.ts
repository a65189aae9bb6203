import type { Scope } from "../interceptors/bracket.js";
import { TransactionTimeoutError } from "./errors.js";

/** Ends a transaction ahead of its method: when its `timeout` is up, or when it is told to. */
export class Deadline {
  readonly expiry: Promise<never>;
  #reject: (error: Error) => void = () => undefined;
  #error: Error | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #due: number;

  constructor(
    private readonly name: string,
    private readonly timeout: number | undefined,
    private readonly onExpiry: () => void,
  ) {
    this.#due = performance.now() + (timeout ?? Infinity);
    this.expiry = new Promise((_resolve, reject) => (this.#reject = reject));
    this.expiry.catch(() => undefined);
    if (timeout) this.#timer = setTimeout(() => this.expire(this.#timedOut()), timeout);
  }

  /** The error, if the time is up. Synchronous code keeps the timer from firing, so the clock is read too. */
  get error(): Error | undefined {
    return this.#timer && performance.now() > this.#due ? (this.#error ??= this.#timedOut()) : this.#error;
  }

  expire(error: Error): void {
    this.#reject((this.#error ??= error));
    this.onExpiry();
  }

  /** The transaction's own scope, whose method is not waited for once the time is up. */
  limiting(scope: Scope): Scope {
    return {
      lateWork: scope.lateWork,
      within: scope.within,
      interruption: this.expiry,
      leave: (outcome, mayWait) => {
        const late = this.error;
        if (!late || outcome.kind !== "threw" || outcome.error === late) return scope.leave(outcome, mayWait);
        // As when the database ended a statement first. The attempt to commit rolls back, and throws the timeout.
        late.cause ??= outcome.error;
        return scope.leave({ kind: "returned", value: undefined }, mayWait);
      },
    };
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #timedOut(): TransactionTimeoutError {
    return new TransactionTimeoutError(
      `Heddle: the transaction of ${this.name} was rolled back, because it ran past its timeout of ${this.timeout} ms.`,
    );
  }
}
