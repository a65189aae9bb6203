// What the managers for ORMs share. Each subclass opens its library's transaction, and routes its client's statements.
import { withoutTransaction } from "../context.js";
import type { Savepoint, TransactionDefinition, TransactionManager } from "../manager.js";
import { followsFailedStatement, limitStatements, statementFailed } from "../postgres-rules.js";
import type { LibraryTransaction } from "./library-transaction.js";
import { OnlyConnection } from "./only-connection.js";
import { StatementQueue } from "./statement-queue.js";

export type Database = "postgres" | "sqlite" | "other";

/** By what a library calls its driver, dialect or provider. */
export function databaseNamed(name: string): Database {
  if (/postgres|^pg/i.test(name)) return "postgres";
  return /sqlite|sqljs|libsql/i.test(name) ? "sqlite" : "other";
}

async function savepointInSql(library: LibraryTransaction<unknown>, name: string): Promise<Savepoint> {
  const release = (): PromiseLike<unknown> => library.execute(`RELEASE SAVEPOINT ${name}`);
  await library.execute(`SAVEPOINT ${name}`);
  return { release, rollback: () => library.execute(`ROLLBACK TO SAVEPOINT ${name}`).then(release) };
}

export class OrmTransaction<Native> {
  savepoints = 0;
  readonly began = performance.now();
  readonly statements: StatementQueue;

  constructor(
    readonly definition: TransactionDefinition,
    readonly library: LibraryTransaction<Native>,
    readonly onEnded?: () => void,
  ) {
    this.statements = new StatementQueue(definition.name);
  }

  execute(sql: string): Promise<unknown> {
    return this.statements.alone(() => this.library.execute(sql));
  }
}

export abstract class OrmTransactionManager<Native> implements TransactionManager<OrmTransaction<Native>> {
  readonly #database: Database;
  /** Only for SQLite, where a statement from outside a transaction would otherwise run inside it. */
  readonly onlyConnection: OnlyConnection | undefined;

  protected constructor(database: Database) {
    this.#database = database;
    this.onlyConnection = database === "sqlite" ? new OnlyConnection() : undefined;
  }

  get hasOneConnection(): boolean {
    return !!this.onlyConnection;
  }

  protected abstract open(definition: TransactionDefinition): Promise<LibraryTransaction<Native>>;

  async begin(definition: TransactionDefinition): Promise<OrmTransaction<Native>> {
    const giveBack = await this.onlyConnection?.hold(definition.name);
    // SQLite is always serializable, and not every library can ask for a read-only transaction.
    const asked: TransactionDefinition = {
      ...definition,
      isolation: this.#database === "sqlite" ? "DEFAULT" : definition.isolation,
      readOnly: this.#database === "other" && definition.readOnly,
    };
    let transaction: OrmTransaction<Native> | undefined;
    try {
      // A new socket keeps the context that it was opened in, long after the caller's transaction has ended.
      transaction = new OrmTransaction(definition, await withoutTransaction(() => this.open(asked)), giveBack);
      for (const sql of this.#settings(definition)) await transaction.execute(sql);
      return transaction;
    } catch (error) {
      if (transaction) await this.rollback(transaction).catch(() => undefined);
      else giveBack?.();
      throw error;
    }
  }

  commit(transaction: OrmTransaction<Native>): Promise<void> {
    const { library, definition } = transaction;
    return this.#end(transaction, async () => {
      // Once a statement has failed, PostgreSQL answers COMMIT with a rollback, and most libraries take that for success.
      if (this.#database === "postgres") {
        try {
          await library.execute("SELECT 1");
        } catch (error) {
          await library.rollback().catch(() => undefined);
          throw followsFailedStatement(error) ? statementFailed(`the transaction of ${definition.name}`) : error;
        }
      }
      await library.commit();
    });
  }

  rollback(transaction: OrmTransaction<Native>): Promise<void> {
    const { statements, library, definition, began } = transaction;
    const { timeout } = definition;
    const timer = timeout && setTimeout(() => statements.abandon(), Math.max(0, began + timeout - performance.now()));
    return this.#end(transaction, () => library.rollback()).finally(() => clearTimeout(timer));
  }

  async savepoint(transaction: OrmTransaction<Native>): Promise<Savepoint> {
    const { statements, library, definition } = transaction;
    const name = `heddle_${++transaction.savepoints}`;
    const savepoint = await statements.alone(() => library.savepoint?.() ?? savepointInSql(library, name));
    return {
      release: () =>
        statements.alone(savepoint.release).catch((error: unknown) => {
          const work = `a NESTED call in the transaction of ${definition.name}`;
          throw followsFailedStatement(error) ? statementFailed(work) : error;
        }),
      rollback: () => statements.alone(savepoint.rollback),
    };
  }

  *#settings({ readOnly, timeout }: TransactionDefinition): Generator<string> {
    if (this.#database === "sqlite" && readOnly) yield "PRAGMA query_only = ON";
    if (this.#database !== "postgres") return;
    if (readOnly) yield "SET TRANSACTION READ ONLY";
    if (timeout) yield limitStatements(timeout);
  }

  #end(transaction: OrmTransaction<Native>, finish: () => Promise<unknown>): Promise<void> {
    const { statements, library, definition, onEnded } = transaction;
    const ending = async (): Promise<void> => {
      try {
        // It is a setting of the connection, and would outlast the transaction.
        if (this.#database === "sqlite" && definition.readOnly) await library.execute("PRAGMA query_only = OFF");
      } finally {
        await finish().finally(onEnded);
      }
    };
    return withoutTransaction(() => statements.last(ending));
  }
}
