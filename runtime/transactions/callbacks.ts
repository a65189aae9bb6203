// The work that waits for the end of one transaction. Its savepoints share the list.
import { describe, describeStack, oneLine } from "../interceptors/log-text.js";
import { type Steps, wait } from "../interceptors/steps.js";
import { isThenable, outcomeOf } from "../thenables.js";

export type Work = () => unknown;
export type Moment = "beforeCommit" | "afterCommit" | "afterRollback" | "afterUnknown";

/** How work ended. It is `"unknown"` where the answer to the commit was lost. */
export type Fate = "committed" | "rolledBack" | "unknown";

const MOMENT_AFTER: Record<Fate, Moment> = {
  committed: "afterCommit",
  rolledBack: "afterRollback",
  unknown: "afterUnknown",
};

export interface Callback {
  readonly moment: Moment;
  readonly work: Work;
  /** That of the transaction, or of the savepoint under which it was registered. */
  fate(): Fate;
}

/** What the callbacks need of whoever began the transaction. */
export interface CallbackHost {
  readonly name: string;
  inside(work: Work): unknown;
  outside(work: Work): unknown;
  readonly onError?: ((error: unknown) => unknown) | undefined;
}

export class Callbacks {
  readonly #before: Callback[] = [];
  readonly #leading: Callback[] = [];
  readonly #after: Callback[] = [];
  #hasEnded = false;

  constructor(private readonly host: CallbackHost) {}

  /** One that `leads` runs ahead of the rest, so that they find a cache up to date. */
  add(callback: Callback, leads = false): void {
    if (this.#hasEnded) void this.#runIfDue(callback);
    else (callback.moment === "beforeCommit" ? this.#before : leads ? this.#leading : this.#after).push(callback);
  }

  /** A callback may add another, which runs too. */
  *runBefore(mayWait: boolean, expiry: Promise<never>): Steps {
    for (const { work, fate } of this.#before) {
      const running = fate() === "rolledBack" ? undefined : this.host.inside(() => started(work));
      if (!mayWait && isThenable(running)) {
        running.then(undefined, () => undefined);
        throw new TypeError(
          `Heddle: ${this.host.name} is not declared to return a promise, so it cannot wait for beforeCommit(). ` +
            "Make it async.",
        );
      }
      yield* wait(isThenable(running) ? Promise.race([running, expiry]) : running);
    }
  }

  /** Never throws: the transaction is over, and an error now would misreport how it ended. */
  *runAfter(mayWait: boolean): Steps {
    this.#hasEnded = true;
    this.#before.length = 0;
    for (const callback of [...this.#leading.splice(0), ...this.#after.splice(0)]) {
      const running = this.#runIfDue(callback);
      if (mayWait) yield* wait(running);
    }
  }

  #runIfDue({ moment, work, fate }: Callback): unknown {
    if (moment !== MOMENT_AFTER[fate()]) return undefined;
    const { host } = this;
    const warn = (error: unknown): void => warnOfFailure(`${moment}() work of ${host.name}`, error);
    return host.outside(() =>
      attempt(work, (error) => (host.onError ? attempt(() => host.onError?.(error), warn) : warn(error))),
    );
  }
}

/** A lazy query starts here, in the context that it was returned in. */
function started(work: Work): Promise<unknown> | undefined {
  const result = work();
  return isThenable(result) ? outcomeOf(result) : undefined;
}

/** Runs `work`, and gives its error, now or later, to `onError`. */
export function attempt(work: Work, onError: (error: unknown) => unknown): unknown {
  try {
    return started(work)?.then(undefined, onError);
  } catch (error) {
    return onError(error);
  }
}

export function warnOfFailure(subject: string, error: unknown): void {
  const reason = describe(error, 1000) + describeStack(error);
  process.emitWarning(`Heddle: ${oneLine(subject)} failed: ${reason}`, "HeddleWarning");
}
