// What every manager needs to know of PostgreSQL.
import { LONGEST_TIMER } from "../interceptors/options.js";
import { UnexpectedRollbackError } from "./errors.js";

/** Its code for a statement that follows a failed one. Each library keeps it in another place. */
const IN_FAILED_TRANSACTION = /25P02|current transaction is aborted/;

export function followsFailedStatement(error: unknown): boolean {
  const { code, message, cause } = (error ?? {}) as Partial<Record<"code" | "message" | "cause", unknown>>;
  return IN_FAILED_TRANSACTION.test(`${String(code)} ${String(message)}`) || (!!cause && followsFailedStatement(cause));
}

export function statementFailed(work: string): UnexpectedRollbackError {
  return new UnexpectedRollbackError(
    `Heddle: PostgreSQL rolled back ${work}, because a statement failed in it. ` +
      "To carry on after a statement fails, run it in a NESTED method and catch the error outside that.",
  );
}

/** A rollback waits for the running statement, so the server has to end that. A stricter limit of the user's stays. */
export function limitStatements(timeout: number): string {
  // A little longer, so that the deadline has passed by the time that the statement fails.
  const limit = `'${Math.min(Math.ceil(timeout) + 10, LONGEST_TIMER)}ms'`;
  return (
    `SELECT set_config('statement_timeout', ${limit}, true) ` +
    `WHERE current_setting('statement_timeout')::interval NOT BETWEEN '1ms' AND ${limit}`
  );
}
