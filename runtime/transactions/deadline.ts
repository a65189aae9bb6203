import type { Scope } from "../interceptors/bracket.js";
import { TransactionTimeoutError } from "./errors.js";

/** The time by which a transaction must be ready to commit. */
export class Deadline {
  readonly expiry: Promise<never>;
  #error: TransactionTimeoutError | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #due: number;

  constructor(
    private readonly name: string,
    private readonly timeout: number,
    onExpiry: () => void,
  ) {
    this.#due = performance.now() + timeout;
    this.expiry = new Promise((_resolve, reject) => {
      this.#timer = setTimeout(() => {
        reject(this.#expire());
        onExpiry();
      }, timeout);
    });
    this.expiry.catch(() => undefined);
  }

  /** The error, if the time is up. Synchronous code keeps the timer from firing, so the clock is read too. */
  get error(): TransactionTimeoutError | undefined {
    return this.#timer && performance.now() > this.#due ? this.#expire() : this.#error;
  }

  /** The transaction's own scope, whose method is not waited for once the time is up. */
  limiting(scope: Scope): Scope {
    return {
      ...scope,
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

  #expire(): TransactionTimeoutError {
    return (this.#error ??= new TransactionTimeoutError(
      `Heddle: the transaction of ${this.name} was rolled back, because it ran past its timeout of ${this.timeout} ms.`,
    ));
  }
}
