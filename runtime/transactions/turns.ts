import { type Steps, wait } from "../interceptors/steps.js";
import { IllegalTransactionStateError } from "./errors.js";

/** How long to wait for something that may be waiting for us, in milliseconds. */
export const PATIENCE = 10_000;

export interface Turn {
  readonly name: string;
  /** An attempt of a retry. Unlike a NESTED call, its caller did not ask for a savepoint, so others wait for it. */
  readonly isAttempt: boolean;
  readonly ended: Promise<void>;
}

/** Tells whether a transaction is getting anywhere. */
export interface Activity {
  /** The statements that are under way. */
  running: number;
  /** Grows with each statement and savepoint. */
  count: number;
}

/** The savepoints of one unit take turns, since those on one connection form a stack. */
export class Turns {
  /** The newest that has not ended. */
  last: Turn | undefined;

  constructor(private readonly activity: Activity) {}

  /** Gives the function that ends the turn. */
  *take(name: string, isAttempt: boolean): Steps<() => void> {
    const previous = this.last;
    let pass = (): void => undefined;
    const turn = { name, isAttempt, ended: new Promise<void>((resolve) => (pass = resolve)) };
    this.last = turn;
    const end = (): void => {
      if (this.last === turn) this.last = undefined;
      this.activity.count++;
      pass();
    };
    try {
      if (previous) yield* wait(isAttempt || previous.isAttempt ? this.after(previous, name) : previous.ended);
    } catch (error) {
      void previous?.ended.then(end);
      throw error;
    }
    return end;
  }

  /** Gives up once the transaction has stood still for long, as it does when `turn` awaits the waiter. */
  after(turn: Turn, waiter: string): Promise<void> {
    const { activity } = this;
    return new Promise((resolve, reject) => {
      let seen = activity.count;
      const timer = setInterval(() => {
        if (activity.running || activity.count !== seen) return void (seen = activity.count);
        clearInterval(timer);
        reject(
          new IllegalTransactionStateError(
            `Heddle: ${waiter} waited ${PATIENCE / 1000} seconds for ${turn.name}, which has a savepoint in the same ` +
              "transaction and has sent nothing since. Await one before you start the other.",
          ),
        );
      }, PATIENCE);
      void turn.ended.then(() => (clearInterval(timer), resolve()));
    });
  }
}
