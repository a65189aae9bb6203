// What the managers for SQL databases share. Each subclass opens its library's transaction, and routes its statements.
import { shared } from "../../shared.js";
import { ignore } from "../../stand-ins.js";
import { detached } from "../context.js";
import type { Savepoint, TransactionDefinition, TransactionManager } from "../manager.js";
import { firstValue, type LibraryTransaction, type OrmDefinition } from "./library-transaction.js";
import { OnlyConnection } from "./only-connection.js";
import { limitStatements } from "./postgres-rules.js";
import { type PoolLimits, SecondConnections } from "./second-connections.js";
import type { Database } from "./sql-effects.js";
import { type Loan, OrmTransaction } from "./transaction.js";

/** How long a caller waits for the rollback of a statement that does not stop. It then goes on in the background. */
const ROLLBACK_GRACE = 1000;

/** A second manager of one client would not see the transactions of the first, so it is the first one again. */
export const managers = shared("ormManagers", () => new WeakMap<object, object>());

export interface Traits {
  readonly database: Database;
  /** As PGlite has. SQLite always does. */
  readonly hasOneConnection?: boolean;
  /** The library does not show whether a statement is waiting for a connection or running. */
  readonly hidesPool?: boolean;
  readonly limits?: () => PoolLimits;
}

export abstract class OrmTransactionManager<Native> implements TransactionManager<OrmTransaction<Native>> {
  /** Where a statement from outside a transaction would otherwise run inside it, or wait for it for ever. */
  readonly onlyConnection: OnlyConnection | undefined;
  readonly secondConnections: SecondConnections;

  protected constructor(readonly traits: Traits) {
    const hasOne = traits.hasOneConnection || traits.database === "sqlite";
    this.onlyConnection = hasOne ? new OnlyConnection() : undefined;
    this.secondConnections = new SecondConnections(this, () => (hasOne ? { size: 1 } : (traits.limits?.() ?? {})));
  }

  get hasOneConnection(): boolean {
    return !!this.onlyConnection;
  }

  protected abstract open(definition: OrmDefinition): Promise<LibraryTransaction<Native>>;

  async begin(definition: TransactionDefinition): Promise<OrmTransaction<Native>> {
    return await this.secondConnections.acquire(
      () => this.#begin(definition),
      (late) => this.rollback(late),
    );
  }

  commit(transaction: OrmTransaction<Native>): Promise<void> {
    return this.#end(transaction, (last) => transaction.commit(last));
  }

  async rollback(transaction: OrmTransaction<Native>): Promise<void> {
    const ending = this.#end(transaction, (last) => transaction.rollback(last));
    if (!transaction.loan.wasInterrupted && !transaction.isUnanswered) return await ending;
    let timer: NodeJS.Timeout | undefined;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, ROLLBACK_GRACE)));
    await Promise.race([ending, grace]).finally(() => clearTimeout(timer));
  }

  async savepoint(transaction: OrmTransaction<Native>): Promise<Savepoint> {
    return await transaction.savepoint();
  }

  interrupt(transaction: OrmTransaction<Native>): void {
    const { loan } = transaction;
    transaction.abandon();
    loan.wasInterrupted = true;
    if (loan.id && transaction.isBusy) detached(() => this.#kill(transaction, loan)).catch(ignore);
  }

  async hasWritten(transaction: OrmTransaction<Native>): Promise<boolean> {
    if (transaction.hasWritten || this.traits.database !== "postgres") return transaction.hasWritten;
    // A SELECT may have called a function that writes.
    return await transaction.ask("SELECT txid_current_if_assigned()::text").then(Boolean, () => true);
  }

  async #begin(definition: OrmDefinition): Promise<OrmTransaction<Native>> {
    const { database } = this.traits;
    const loan: Loan = { giveBack: this.onlyConnection && (await this.onlyConnection.hold(definition.name)) };
    // SQLite is always serializable, and not every library can ask for a read-only transaction.
    const asked: OrmDefinition = Object.assign({}, definition, {
      isolation: database === "sqlite" ? "DEFAULT" : definition.isolation,
      readOnly: database !== "sqlite" && database !== "postgres" && definition.readOnly,
    });
    let transaction: OrmTransaction<Native> | undefined;
    try {
      transaction = new OrmTransaction(definition, await this.open(asked), database, loan);
      if (definition.readOnly || definition.timeout) await this.#configure(transaction, loan);
      return transaction;
    } catch (error) {
      if (transaction) await this.rollback(transaction).catch(ignore);
      else loan.giveBack?.();
      throw error;
    }
  }

  async #configure(transaction: OrmTransaction<Native>, loan: Loan): Promise<void> {
    const { readOnly, timeout } = transaction.definition;
    const { database } = this.traits;
    if (database === "sqlite" && readOnly) await transaction.ask("PRAGMA query_only = ON");
    if (database === "mysql" && timeout) loan.id = Number(await transaction.ask("SELECT CONNECTION_ID()"));
    if (database === "postgres" && readOnly) await transaction.ask("SET TRANSACTION READ ONLY");
    if (database === "postgres" && timeout) await limitStatements(timeout, (sql) => transaction.ask(sql));
  }

  /** MySQL has no limit for a statement that writes, so another connection has to stop it. */
  async #kill(transaction: OrmTransaction<Native>, loan: Loan): Promise<void> {
    const other = await this.open({ name: transaction.definition.name, isolation: "DEFAULT", readOnly: false });
    try {
      if (loan.id) await (loan.killing = other.execute(`KILL QUERY ${loan.id}`).then(firstValue, ignore));
    } finally {
      await other.rollback();
    }
  }

  #end(transaction: OrmTransaction<Native>, finish: (last: () => unknown) => Promise<void>): Promise<void> {
    const { loan } = transaction;
    // It is a setting of the connection, and would outlast the transaction.
    const isQueryOnly = this.traits.database === "sqlite" && transaction.definition.readOnly;
    const tidy = async (): Promise<void> => {
      await loan.killing;
      if (isQueryOnly) await transaction.library.execute("PRAGMA query_only = OFF");
    };
    const last = (): unknown => {
      if (loan.id) loan.id = undefined;
      return (loan.killing ?? isQueryOnly) && tidy();
    };
    const ending = detached(() => finish(last));
    return loan.giveBack ? ending.finally(loan.giveBack) : ending;
  }
}
