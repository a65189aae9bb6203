import { IllegalTransactionStateError } from "../errors.js";

/** Long enough for a queue of short transactions. What waits longer is most likely being awaited by the holder. */
const PATIENCE = 30_000;

/** Lends the one connection of SQLite or PGlite: to one transaction, or to any number of statements that are in none. */
export class OnlyConnection {
  #holder: string | undefined;
  #sharers = 0;
  readonly #waiting = new Set<() => void>();

  /** Whether a transaction has it. */
  get isHeld(): boolean {
    return this.#holder !== undefined;
  }

  /** Gives the function that ends the loan. */
  async hold(transactionName: string): Promise<() => void> {
    await this.#whenFree(
      () => !this.isHeld && !this.#sharers,
      () => (this.#holder = transactionName),
    );
    return () => {
      this.#holder = undefined;
      this.#wake();
    };
  }

  async share(): Promise<() => void> {
    await this.#whenFree(
      () => !this.isHeld,
      () => this.#sharers++,
    );
    return () => {
      this.#sharers--;
      this.#wake();
    };
  }

  #whenFree(isFree: () => boolean, take: () => unknown): Promise<unknown> {
    if (isFree()) return Promise.resolve(take());
    return new Promise((resolve, reject) => {
      const retry = (): void => {
        if (!isFree()) return;
        clearTimeout(timer);
        this.#waiting.delete(retry);
        resolve(take());
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(retry);
        reject(
          new IllegalTransactionStateError(
            `Heddle: the transaction of ${this.#holder ?? "the ORM"} still holds the database's only connection after ` +
              `${PATIENCE / 1000} seconds. A transaction must not await work that runs outside it.`,
          ),
        );
      }, PATIENCE);
      this.#waiting.add(retry);
    });
  }

  #wake(): void {
    for (const retry of this.#waiting) retry();
  }
}
