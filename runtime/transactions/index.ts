export { afterCommit, afterRollback, beforeCommit } from "./completion.js";
export { currentTransaction, isInTransaction, withoutTransaction } from "./context.js";
export {
  CommitUnknownError,
  IllegalTransactionStateError,
  TransactionTimeoutError,
  UnexpectedRollbackError,
} from "./errors.js";
export { type ManagerChoice, TransactionInterceptor, type TransactionInterceptorOptions } from "./interceptor.js";
export type { Savepoint, TransactionDefinition, TransactionManager } from "./manager.js";
export {
  type PgClient,
  type PgPool,
  type PgQuery,
  type PgResult,
  type PgTransaction,
  PgTransactionManager,
} from "./pg.js";
export { Isolation, Propagation, Transactional, type TransactionOptions } from "./transactional.js";
