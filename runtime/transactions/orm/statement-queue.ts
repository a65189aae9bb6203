import { IllegalTransactionStateError } from "../errors.js";
import type { OpenStream } from "./streams.js";

/** A reader that has not moved for this many milliseconds is taken to await the statement which waits for it. */
const STALL = 1000;

/**
 * How a statement takes its turn: `alone`, `together` with its like where the library keeps their order, or as an
 * `undo`, which is never refused.
 */
export type Manner = "alone" | "together" | "undo";

interface Waiter {
  readonly manner: Manner;
  start(): void;
  refuse(error: Error): void;
}

/** Keeps the statements of one transaction in the order that they were made. */
export class StatementQueue {
  #waiting: Waiter[] = [];
  #running = 0;
  #isShared = false;
  #stream: OpenStream | undefined;
  #watchdog: NodeJS.Timeout | undefined;

  constructor(private readonly transactionName: string) {}

  get isBusy(): boolean {
    return this.#running > 0;
  }

  /** `onError` runs before the next statement. */
  async run<T>(manner: Manner, statement: () => T | PromiseLike<T>, onError?: (error: unknown) => unknown): Promise<T> {
    if (!this.#waiting.length && this.#admits(manner)) this.#take(manner);
    else await new Promise<void>((start, refuse) => (this.#waiting.push({ manner, start, refuse }), this.#watch()));
    try {
      return await statement();
    } catch (error) {
      if (onError) await onError(error);
      throw error;
    } finally {
      this.#running--;
      this.#stream = undefined;
      clearInterval(this.#watchdog);
      this.#watchdog = undefined;
      this.#next();
    }
  }

  /** Says that the running statement lasts until `stream` has been read. */
  reading(stream: OpenStream): void {
    this.#stream = stream;
    this.#watch();
  }

  /** Refuses the statements that wait, and closes the stream that they wait for. */
  abandon(): void {
    this.#refuseAll(`Heddle: the transaction of ${this.transactionName} was rolled back before this statement's turn.`);
    this.#stream?.close();
  }

  #admits(manner: Manner): boolean {
    return !this.#running || (manner === "together" && this.#isShared);
  }

  #take(manner: Manner): void {
    this.#running++;
    this.#isShared = manner === "together";
  }

  #next(): void {
    for (let first = this.#waiting[0]; first && this.#admits(first.manner); first = this.#waiting[0]) {
      this.#waiting.shift();
      this.#take(first.manner);
      first.start();
    }
  }

  #watch(): void {
    const stream = this.#stream;
    if (!stream || !this.#waiting.length || this.#watchdog) return;
    let seen = stream.position();
    this.#watchdog = setInterval(() => {
      const before = seen;
      seen = stream.position();
      if (seen === undefined || seen !== before) return;
      clearInterval(this.#watchdog);
      this.#watchdog = undefined;
      this.#refuseAll(
        `Heddle: a stream holds the connection of ${this.transactionName}, and is not being read. Read it to its end ` +
          "before the next statement or the commit, read the rows in batches, or open it in withoutTransaction().",
      );
      if (this.#waiting.length) stream.close();
    }, STALL);
  }

  #refuseAll(message: string): void {
    const refused = this.#waiting.filter(({ manner }) => manner !== "undo");
    this.#waiting = this.#waiting.filter(({ manner }) => manner === "undo");
    for (const { refuse } of refused) refuse(new IllegalTransactionStateError(message));
  }
}
