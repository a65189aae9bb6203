// What every manager needs to know of PostgreSQL.
import { LONGEST_TIMER } from "../../interceptors/options.js";
import { UnexpectedRollbackError } from "../errors.js";

const MILLISECONDS_IN: Record<string, number> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

export function statementFailed(work: string): UnexpectedRollbackError {
  return new UnexpectedRollbackError(
    `Heddle: PostgreSQL rolled back ${work}, because a statement failed in it. ` +
      "To carry on after a statement fails, run it in a NESTED method and catch the error outside that.",
  );
}

/**
 * A rollback waits for the running statement, so the server has to end that. A stricter limit of the user's stays.
 * It sends no SELECT, which would fix the transaction's snapshot ahead of the method's LOCK.
 */
export async function limitStatements(timeout: number, ask: (sql: string) => Promise<unknown>): Promise<void> {
  // A little longer, so that the deadline has passed by the time that the statement fails.
  const limit = Math.min(Math.ceil(timeout) + 10, LONGEST_TIMER);
  const [, count = "0", unit = ""] = /^(\d+)(\w*)$/.exec(String(await ask("SHOW statement_timeout"))) ?? [];
  const present = Number(count) * (MILLISECONDS_IN[unit] ?? 1);
  if (!present || present > limit) await ask(`SET LOCAL statement_timeout = ${limit}`);
}
