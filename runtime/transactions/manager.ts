import type { Awaitable } from "../interceptors/steps.js";
import type { Isolation } from "./transactional.js";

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
  commit(transaction: Handle): Awaitable<unknown>;
  rollback(transaction: Handle): Awaitable<unknown>;
  /** True where no second connection can work beside a transaction, as with SQLite. */
  readonly hasOneConnection?: boolean;
  /** Needed only for NESTED. */
  savepoint?(transaction: Handle): Awaitable<Savepoint>;
}
