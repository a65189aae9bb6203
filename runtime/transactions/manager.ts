import type { Awaitable } from "../interceptors/steps.js";
import type { Isolation, Settings } from "./transactional.js";

export interface TransactionDefinition {
  /** The method that begins the transaction: "Bank.transfer(..)". */
  readonly name: string;
  readonly readOnly: boolean;
  readonly isolation: Isolation;
  /** In milliseconds, if there is one. The interceptor keeps it, but only the database can end a running statement. */
  readonly timeout?: number;
}

export interface Savepoint {
  release(): Awaitable<unknown>;
  /** Also called if `release` fails. */
  rollback(): Awaitable<unknown>;
}

/**
 * What a database has to supply; propagation is the interceptor's job. Each `begin` that succeeds is followed by
 * exactly one `commit` or `rollback`, which must free the connection even if it fails.
 */
export interface TransactionManager<Handle = unknown> {
  begin(definition: TransactionDefinition): Awaitable<Handle>;
  /** An error means that nothing was kept, unless it is a `CommitUnknownError` or tells of a lost connection. */
  commit(transaction: Handle): Awaitable<unknown>;
  rollback(transaction: Handle): Awaitable<unknown>;
  /** True where no second connection can work beside a transaction, as with SQLite. */
  readonly hasOneConnection?: boolean;
  /** The `timeout` of a transaction that sets none. */
  readonly defaultTimeout?: number | undefined;
  /** Needed for NESTED, and to retry inside a transaction. A retry sends its statement without waiting for the answer. */
  savepoint?(transaction: Handle): Awaitable<Savepoint>;
  /** Comes just before a rollback that cannot wait for the running statement, as after a timeout. */
  interrupt?(transaction: Handle): void;
  /** Whether a rollback would lose anything. Without it, every transaction that is not `readOnly` is taken to write. */
  hasWritten?(transaction: Handle): Awaitable<boolean>;
}

export function definitionOf(name: string, settings: Settings, manager: TransactionManager): TransactionDefinition {
  const { readOnly, isolation, timeout = manager.defaultTimeout ?? Infinity } = settings;
  return { name, readOnly, isolation, ...(timeout !== Infinity && { timeout }) };
}
