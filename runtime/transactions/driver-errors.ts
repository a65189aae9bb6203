// What an error says of the connection. Each library wraps its driver's error in another way.

type Link = Readonly<Record<string, unknown>>;

const LOST_CODE =
  /^(ECONN\w+|UND_ERR_\w+|EPIPE|ETIMEDOUT|CONNECTION_\w+|PROTOCOL_\w+|ER_SOCKET\w*|P1017|P1008|08...|57P0.)$/;
const LOST_MESSAGE =
  /^(Connection terminated|Connection lost|Client (has encountered a connection error|was closed))|in closed state|socket has unexpectedly been closed/;
const GAVE_UP = /^Query read timeout|Defined query timeout of \d+ms exceeded/;

/** The classes of SQLSTATE with which a server says that it has rolled back: a constraint, a conflict, a trigger. */
const REFUSED_STATE = /^(?!08|5[378]|70|HY|XX|40003)(\d[0-9A-Z]|P0)[0-9A-Z]{3}$/;

/** `error`, and those that it wraps. */
export function causesOf(error: unknown): Link[] {
  const found = new Set<unknown>([error]);
  const links: Link[] = [];
  for (const each of found) {
    if (typeof each !== "object" || each === null) continue;
    const link = each as Link;
    links.push(link);
    for (const key of ["cause", "driverError", "originalError", "meta", "driverAdapterError"]) found.add(link[key]);
  }
  return links;
}

function has(error: unknown, keys: readonly string[], pattern: RegExp): boolean {
  return causesOf(error).some((link) => keys.some((key) => typeof link[key] === "string" && pattern.test(link[key])));
}

export function mentions(error: unknown, pattern: RegExp): boolean {
  return has(error, ["message", "originalMessage"], pattern);
}

/** The client has stopped waiting for a statement that the server may still be running. */
export function gaveUpWaiting(error: unknown): boolean {
  return mentions(error, GAVE_UP);
}

/** No answer came, so nothing is known of what the statement did. */
export function isUnanswered(error: unknown): boolean {
  return (
    gaveUpWaiting(error) ||
    has(error, ["code", "originalCode", "sqlState"], LOST_CODE) ||
    mentions(error, LOST_MESSAGE) ||
    has(error, ["kind"], /^(ConnectionClosed|SocketTimeout)$/)
  );
}

/** The server answered a commit, and the answer was no. */
export function isRefusal(error: unknown): boolean {
  if (isUnanswered(error)) return false;
  return (
    has(error, ["code", "originalCode", "sqlState", "state"], REFUSED_STATE) ||
    has(error, ["kind"], /ConstraintViolation$|^TransactionWriteConflict$/)
  );
}

/** PostgreSQL's answer to a statement that follows a failed one. */
export function followsFailedStatement(error: unknown): boolean {
  return has(error, ["code", "originalCode", "message"], /25P02|current transaction is aborted/);
}

/** MySQL has then rolled the whole transaction back. */
export function isDeadlock(error: unknown): boolean {
  return has(error, ["code", "originalCode"], /^(ER_LOCK_DEADLOCK|1213)$/);
}
