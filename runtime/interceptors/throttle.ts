import { shareClass } from "../shared.js";
import { ignore } from "../stand-ins.js";
import type { Annotation, JoinPoint, Signature } from "../types.js";
import { watchBody } from "./abandoned.js";
import { bracket, type LateWork, type Scope } from "./bracket.js";
import { currentCancellation } from "./cancellation.js";
import { enableLending, holding, lenderFor } from "./holdings.js";
import { aName, checkOptions, integerFrom, milliseconds, type Rules } from "./options.js";
import { type Permit, Permits } from "./permits.js";
import {
  type Handler,
  named,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "./ready-made.js";
import { canWait } from "./refusals.js";

export interface ConcurrencyThrottleOptions {
  /** How many calls may run at once: 1 by default, -1 for any number, 0 for none. */
  readonly limit?: number;
  /** The longest that a call waits for its turn, in milliseconds. */
  readonly timeout?: number;
  /** The most calls that may be waiting; 1,000 by default. */
  readonly maxQueue?: number;
  /** All who give one name share one limit. */
  readonly name?: string;
}

const MOST_WAITING = 1000;

const RULES: Rules<ConcurrencyThrottleOptions> = {
  limit: integerFrom(-1),
  timeout: milliseconds,
  maxQueue: integerFrom(0),
  name: aName,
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

/** Limits how many calls of a method run at once, across all objects. */
export const ConcurrencyLimit: ReadyMadeAnnotation<[limit: number | ConcurrencyThrottleOptions]> =
  readyMade("ConcurrencyLimit");

/** Limits how many of its join points run at once. The others wait, first in, first out. */
export class ConcurrencyThrottleInterceptor extends ReadyMadeInterceptor {
  readonly #defaults: ConcurrencyThrottleOptions;
  readonly #throttle: Throttle;

  constructor(options: ConcurrencyThrottleOptions = {}) {
    super("limit", "ConcurrencyLimit");
    checkOptions("ConcurrencyThrottleInterceptor", options, RULES);
    this.#defaults = { ...options, name: undefined };
    this.#throttle = new Throttle("ConcurrencyThrottleInterceptor", options);
    enableLending();
  }

  /** The permits in use. */
  get active(): number {
    return this.#throttle.permits.active;
  }

  get waiting(): number {
    return this.#throttle.permits.waiting;
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    let throttle = this.#throttle;
    if (use) {
      const owner = ownerOf(use, signature);
      const given = (typeof use.value === "number" ? { limit: use.value } : use.value) as ConcurrencyThrottleOptions;
      checkOptions(owner, given, RULES);
      throttle = new Throttle(owner, withDefaults(given, this.#defaults));
    }
    return (call) => bracket(call, () => throttle.enter(call, lenderFor(throttle.permits, call.signature)));
  }
}

class Throttle {
  readonly permits: Permits;
  readonly #limit: number;
  readonly #timeout: number | undefined;
  readonly #maxQueue: number;

  constructor(owner: string, { limit = 1, timeout, maxQueue = MOST_WAITING, name }: ConcurrencyThrottleOptions) {
    const make = (): Permits => new Permits(limit === -1 ? Infinity : limit);
    this.permits = name ? named(owner, "concurrency limit", name, `a limit of ${limit}`, make) : make();
    this.#limit = limit;
    this.#timeout = timeout;
    this.#maxQueue = maxQueue;
  }

  enter(call: JoinPoint, lender: Permit | undefined): Scope | Promise<Scope> {
    const refusal = (reason: ThrottleReason, why: string): ConcurrencyLimitError =>
      new ConcurrencyLimitError(`Heddle: ${call.signature.toShortString()} was not run, because ${why}.`, reason);
    if (this.#limit === 0) throw refusal("closed", "its concurrency limit is 0");
    const permit = this.permits.take(lender);
    if (permit) return this.#holding(permit, call);

    const reached = `the concurrency limit of ${this.#limit} is reached`;
    if (!canWait(call)) throw refusal("cannotWait", `${reached} and a synchronous method cannot wait`);
    if (this.permits.waiting >= this.#maxQueue)
      throw refusal("queueFull", `${reached} and the queue is full (maxQueue is ${this.#maxQueue})`);
    const cancellation = currentCancellation();
    if (cancellation?.cause?.deadlineOf) throw cancellation.cause.reason;
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        clearTimeout(timer);
        unlisten?.();
      };
      const leaveQueue = this.permits.wait(lender, (granted) => {
        stopWaiting();
        resolve(this.#holding(granted, call));
      });
      const giveUp = (error: Error): void => {
        stopWaiting();
        leaveQueue();
        reject(error);
      };
      const expire = (): void =>
        giveUp(refusal("timeout", `it timed out after waiting ${this.#timeout} ms for its turn`));
      const timer = this.#timeout === undefined ? undefined : setTimeout(expire, this.#timeout);
      const unlisten = cancellation?.listen(({ reason, deadlineOf }) => deadlineOf && giveUp(reason));
    });
  }

  #holding(permit: Permit, call: JoinPoint): Scope {
    const { permits } = this;
    const { signature } = call;
    const { lender } = permit;
    // The call holds the permit, and so does each body that a timeout has left running.
    let holders = 1;
    const leave = (): void => {
      if (--holders === 0) permits.release(permit);
    };
    const listener = (body: Promise<unknown>): void => {
      if (holders === 0) return;
      holders++;
      body.then(leave, leave);
    };
    // A builder made with a lent permit goes back to the lender, and asks again when it is awaited.
    const again = (mayWait: boolean): Scope | Promise<Scope> =>
      mayWait ? this.enter(call, lender) : { leave: ignore };
    return {
      lateWork: lender ? { kind: "reenter", again } : STARTS,
      within: (step) => holding(permits, permit, signature, () => watchBody(permits, { signature, listener }, step)),
      leave,
    };
  }
}
