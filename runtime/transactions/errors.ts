import { shareClass } from "../shared.js";

/** The call, or the statement, is not allowed in the transaction (or the lack of one) that it finds. */
export class IllegalTransactionStateError extends Error {
  override readonly name = "IllegalTransactionStateError";

  static {
    shareClass(this, "IllegalTransactionStateError");
  }
}

/** The method ended as if to commit, but its work was rolled back. */
export class UnexpectedRollbackError extends Error {
  override readonly name = "UnexpectedRollbackError";

  static {
    shareClass(this, "UnexpectedRollbackError");
  }
}

/** The transaction ran past its `timeout`, and was rolled back. */
export class TransactionTimeoutError extends Error {
  override readonly name = "TransactionTimeoutError";

  static {
    shareClass(this, "TransactionTimeoutError");
  }
}
