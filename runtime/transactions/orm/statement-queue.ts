import { IllegalTransactionStateError } from "../errors.js";

/** Keeps the statements of one transaction in the order that they were made, and lets none follow its end. */
export class StatementQueue {
  #lastAlone: Promise<unknown> = Promise.resolve();
  readonly #together = new Set<Promise<unknown>>();
  /** Rejects the promise of each statement that has not ended. */
  readonly #unanswered = new Set<(error: Error) => void>();
  #isEnding = false;

  constructor(private readonly transactionName: string) {}

  /** Runs when all that came before has ended, and holds back all that follows. */
  async alone<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    const result = this.#inTurn(statement);
    return await new Promise((resolve, reject) => {
      this.#unanswered.add(reject);
      void result.then(resolve, reject).finally(() => this.#unanswered.delete(reject));
    });
  }

  /** For a library that orders its own statements, and may make one while another waits for it. */
  async together<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    this.#checkOpen();
    const result = this.#lastAlone.then(statement);
    const leave = (): boolean => this.#together.delete(ended);
    const ended: Promise<unknown> = result.then(leave, leave);
    this.#together.add(ended);
    return await result;
  }

  /** The last statement. One that came after it would commit on its own, or land in another transaction. */
  async last<T>(statement: () => PromiseLike<T>): Promise<T> {
    const result = this.#inTurn(statement);
    this.#isEnding = true;
    return await result;
  }

  /**
   * Fails the statements that are still to end. One that is made while a stream is read waits for that stream, which
   * waits for it, and so would the rollback.
   */
  abandon(): void {
    const error = new IllegalTransactionStateError(
      `Heddle: the transaction of ${this.transactionName} timed out before this statement ended.`,
    );
    for (const reject of this.#unanswered) reject(error);
  }

  #inTurn<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    this.#checkOpen();
    const result = Promise.all([this.#lastAlone, ...this.#together]).then(statement);
    this.#lastAlone = result.catch(() => undefined);
    return result;
  }

  #checkOpen(): void {
    if (!this.#isEnding) return;
    throw new IllegalTransactionStateError(
      `Heddle: this statement came after the end of the transaction of ${this.transactionName}. Await it there.`,
    );
  }
}
