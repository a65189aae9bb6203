export { afterCommit, afterRollback, beforeCommit } from "./completion.js";
export { currentTransaction, withoutTransaction } from "./context.js";
export { IllegalTransactionStateError, TransactionTimeoutError, UnexpectedRollbackError } from "./errors.js";
export { TransactionInterceptor, type TransactionInterceptorOptions } from "./interceptor.js";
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
