/** The call, or the statement, is not allowed in the transaction (or the lack of one) that it finds. */
export class IllegalTransactionStateError extends Error {
  override readonly name = "IllegalTransactionStateError";
}

/** The method ended as if to commit, but its work was rolled back. */
export class UnexpectedRollbackError extends Error {
  override readonly name = "UnexpectedRollbackError";
}
