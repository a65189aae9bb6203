// Lets code put work off until its transaction ends. Outside a transaction every write is already committed.
import { aFunction, checkValue } from "../interceptors/options.js";
import { attempt, type Moment, warnOfFailure, type Work } from "./callbacks.js";
import { units } from "./context.js";

function register(moment: Moment, work: Work): void {
  checkValue(`the argument of ${moment}()`, work, aFunction);
  const entered = units.values().at(-1);
  const unit = moment === "beforeCommit" ? entered?.stillOpen() : entered;
  const warn = (error: unknown): void => warnOfFailure(`${moment}() work`, error);
  if (unit) unit.addCallback(moment, work);
  else if (moment === "afterCommit") attempt(work, warn);
  else if (moment === "beforeCommit") {
    const result = work();
    attempt(() => result, warn);
  }
}

/** Runs `work` in the transaction, just before it commits. If it fails, the transaction rolls back. */
export function beforeCommit(work: () => unknown): void {
  register("beforeCommit", work);
}

/** Runs `work` once the transaction has committed, or at once outside one. Its error never fails the method. */
export function afterCommit(work: () => unknown): void {
  register("afterCommit", work);
}

/** Runs `work` at the end of the transaction, if what the caller did in it was rolled back. */
export function afterRollback(work: () => unknown): void {
  register("afterRollback", work);
}
