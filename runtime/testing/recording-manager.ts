import type { Savepoint, TransactionDefinition, TransactionManager } from "../transactions/manager.js";

export type TransactionEvent = "begin" | "commit" | "rollback" | "savepoint" | "release" | "rollback to savepoint";

export interface RecordedTransaction extends TransactionDefinition {
  outcome: "open" | "committed" | "rolledBack";
}

/** A manager with no database, which keeps a record of what it was asked. */
export class RecordingTransactionManager implements TransactionManager<RecordedTransaction> {
  /** In the order that they began. */
  readonly transactions: RecordedTransaction[] = [];
  readonly events: TransactionEvent[] = [];

  begin(definition: TransactionDefinition): RecordedTransaction {
    const transaction: RecordedTransaction = { ...definition, outcome: "open" };
    this.transactions.push(transaction);
    this.events.push("begin");
    return transaction;
  }

  commit(transaction: RecordedTransaction): void {
    transaction.outcome = "committed";
    this.events.push("commit");
  }

  rollback(transaction: RecordedTransaction): void {
    transaction.outcome = "rolledBack";
    this.events.push("rollback");
  }

  savepoint(): Savepoint {
    this.events.push("savepoint");
    return { release: () => this.events.push("release"), rollback: () => this.events.push("rollback to savepoint") };
  }

  /** Forgets the record. */
  clear(): void {
    this.transactions.length = this.events.length = 0;
  }
}
