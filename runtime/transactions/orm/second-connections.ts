// Code that asks for a connection while its caller's transaction holds one can wait for ever, once all callers do so.
import { promised } from "../../interceptors/steps.js";
import { detached, type Suspension, suspensionsOf } from "../context.js";
import { IllegalTransactionStateError } from "../errors.js";
import type { TransactionManager } from "../manager.js";
import { PATIENCE } from "../turns.js";

/** What is known of a pool. */
export interface PoolLimits {
  readonly size?: number | undefined;
  /** Whether the user has told it how long to wait for a connection. */
  readonly hasTimeout?: boolean;
}

/** A transaction need not await what it has started, so it gets this many milliseconds to show that it goes on. */
const GRACE = 1000;
const TICK = 50;

export class SecondConnections {
  readonly #waiters = new Set<readonly Suspension[]>();
  /** When callers were last found to wait for each other. Those that follow close on them get no grace. */
  #lastDeadlock = -Infinity;

  constructor(
    private readonly manager: TransactionManager,
    private readonly limits: () => PoolLimits,
  ) {}

  /** Whether the caller's transaction holds a connection that the running code cannot use. */
  get isNeeded(): boolean {
    return suspensionsOf(this.manager).length > 0;
  }

  /** `giveBack` gets a connection that comes after the wait has been given up. */
  acquire<T>(take: () => PromiseLike<T>, giveBack: (late: T) => unknown): Promise<T> {
    const held = suspensionsOf(this.manager);
    const taking = promised(() => detached(take));
    return held.length ? this.#unlessStuck(taking, held, giveBack) : taking;
  }

  async #unlessStuck<T>(taking: Promise<T>, held: readonly Suspension[], giveBack: (late: T) => unknown): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const givenUp = new Promise<never>((_resolve, reject) => {
      const check = this.#checker(held);
      timer = setInterval(() => {
        const problem = check();
        if (!problem) return;
        this.#waiters.delete(held);
        void detached(() => taking.then(giveBack).catch(() => undefined));
        reject(new IllegalTransactionStateError(problem));
      }, TICK);
    });
    this.#waiters.add(held);
    try {
      return await Promise.race([taking, givenUp]);
    } finally {
      clearInterval(timer);
      this.#waiters.delete(held);
    }
  }

  /** Gives a function that says why to give up, if the time has come. */
  #checker(held: readonly Suspension[]): () => string | undefined {
    const began = performance.now();
    let stuckSince = began;
    return () => {
      const now = performance.now();
      const holder = held.find(({ unit }) => unit.holdsConnection);
      if (!holder) return undefined;
      const { size, hasTimeout } = this.limits();
      const subject = `Heddle: a call in ${holder.unit.root.name} needs a second connection`;
      const remedy = "Make the pool larger than the number of such callers, use NESTED, or call it in afterCommit().";
      if (holder.isBackground || this.#stuckConnections() < (size ?? Infinity)) stuckSince = now;
      else if (now - stuckSince >= GRACE || now - this.#lastDeadlock < GRACE) {
        this.#lastDeadlock = now;
        return `${subject}, but each of the pool's ${size} is held by a transaction that waits for another. ${remedy}`;
      }
      if (hasTimeout || now - began < PATIENCE) return undefined;
      return `${subject}, and got none in ${PATIENCE / 1000} seconds. ${remedy}`;
    };
  }

  #stuckConnections(): number {
    const stuck = [...this.#waiters]
      .flat()
      .filter(({ unit, isBackground }) => !isBackground && unit.holdsConnection && !unit.whole.activity.running);
    return new Set(stuck.map(({ unit }) => unit.whole)).size;
  }
}
