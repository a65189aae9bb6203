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

/** The database may or may not have kept the transaction's work, as when the answer to its commit was lost. */
export class CommitUnknownError extends Error {
  override readonly name = "CommitUnknownError";

  static {
    shareClass(this, "CommitUnknownError");
  }
}

export function commitUnknown(transactionName: string, cause: unknown): CommitUnknownError {
  return new CommitUnknownError(
    `Heddle: the database did not confirm the commit of ${transactionName}, so its work may or may not have been kept. ` +
      "Look at the data before you repeat it.",
    { cause },
  );
}
