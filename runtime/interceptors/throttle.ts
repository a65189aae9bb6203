import { shareClass } from "../shared.js";
import { ignore } from "../stand-ins.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "../types.js";
import { bracket, type LateWork, type Scope } from "./bracket.js";
import { checkOptions, integerFrom, milliseconds, type Rules } from "./options.js";
import { heldPermits, type Permit, Permits } from "./permits.js";
import { canWait } from "./refusals.js";

export interface ConcurrencyThrottleOptions {
  /** How many calls may run at once: 1 by default, -1 for any number, 0 for none. */
  readonly limit?: number;
  /** The longest that a call waits for its turn, in milliseconds. */
  readonly timeout?: number;
  /** The most calls that may be waiting. */
  readonly maxQueue?: number;
}

const RULES: Rules<ConcurrencyThrottleOptions> = {
  limit: integerFrom(-1),
  timeout: milliseconds,
  maxQueue: integerFrom(0),
};

const STARTS: LateWork = { kind: "start", interceptor: "ConcurrencyThrottleInterceptor" };

export type ThrottleReason = "closed" | "timeout" | "queueFull" | "cannotWait";

/** The throttle turned a call away, and the method did not run. */
export class ConcurrencyLimitError extends Error {
  override readonly name = "ConcurrencyLimitError";

  static {
    shareClass(this, "ConcurrencyLimitError");
  }

  constructor(
    message: string,
    readonly reason: ThrottleReason,
  ) {
    super(message);
  }
}

/** Limits how many of its join points run at once. The others wait, first in, first out. */
export class ConcurrencyThrottleInterceptor implements MethodInterceptor {
  readonly #limit: number;
  readonly #timeout: number | undefined;
  readonly #maxQueue: number;
  readonly #permits: Permits;

  constructor(options: ConcurrencyThrottleOptions = {}) {
    checkOptions("ConcurrencyThrottleInterceptor", options, RULES);
    this.#limit = options.limit ?? 1;
    this.#timeout = options.timeout;
    this.#maxQueue = options.maxQueue ?? Infinity;
    this.#permits = new Permits(this.#limit === -1 ? Infinity : this.#limit);
  }

  /** The permits in use. */
  get active(): number {
    return this.#permits.active;
  }

  get waiting(): number {
    return this.#permits.waiting;
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return bracket(call, () => this.#enter(call));
  }

  #enter(call: JoinPoint): Scope | Promise<Scope> {
    const refusal = (reason: ThrottleReason, why: string): ConcurrencyLimitError =>
      new ConcurrencyLimitError(`Heddle: ${call.signature.toShortString()} was not run, because ${why}.`, reason);
    if (this.#limit === 0) throw refusal("closed", "its concurrency limit is 0");

    const caller = heldPermits.get(this.#permits);
    const permit = this.#permits.take(caller);
    if (permit) return this.#holding(permit, call);

    const reached = `the concurrency limit of ${this.#limit} is reached`;
    if (!canWait(call)) throw refusal("cannotWait", `${reached} and a synchronous method cannot wait`);
    if (this.waiting >= this.#maxQueue) throw refusal("queueFull", `${reached} and the queue is full`);
    return new Promise((resolve, reject) => {
      const giveUp = this.#permits.wait(caller, (granted) => {
        clearTimeout(timer);
        resolve(this.#holding(granted, call));
      });
      const expire = (): void => {
        giveUp();
        reject(refusal("timeout", `it timed out after waiting ${this.#timeout} ms for its turn`));
      };
      const timer = this.#timeout === undefined ? undefined : setTimeout(expire, this.#timeout);
    });
  }

  #holding(permit: Permit, call: JoinPoint): Scope {
    // A builder made with a lent permit goes back to the lender, and asks again when it is awaited.
    const again = (mayWait: boolean): Scope | Promise<Scope> => (mayWait ? this.#enter(call) : { leave: ignore });
    return {
      lateWork: permit.lender ? { kind: "reenter", again } : STARTS,
      within: (step) => heldPermits.with(this.#permits, permit, step),
      leave: () => this.#permits.release(permit),
    };
  }
}
