import { IllegalTransactionStateError } from "../errors.js";

/** Keeps the statements of one transaction in the order that they were made, and lets none follow its end. */
export class StatementQueue {
  #lastAlone: Promise<unknown> = Promise.resolve();
  readonly #together = new Set<Promise<unknown>>();
  #isEnding = false;

  constructor(private readonly transactionName: string) {}

  /** Runs when all that came before has ended, and holds back all that follows. */
  async alone<T>(statement: () => T | PromiseLike<T>): Promise<T> {
    this.#checkOpen();
    const result = Promise.all([this.#lastAlone, ...this.#together]).then(statement);
    this.#lastAlone = result.catch(() => undefined);
    return await result;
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
  last<T>(statement: () => PromiseLike<T>): Promise<T> {
    const result = this.alone(statement);
    this.#isEnding = true;
    return result;
  }

  #checkOpen(): void {
    if (!this.#isEnding) return;
    throw new IllegalTransactionStateError(
      `Heddle: this statement came after the end of the transaction of ${this.transactionName}. Await it there.`,
    );
  }
}
