// The manager for node-postgres. It describes the pool by shape, so that neither `pg` nor its types are loaded.
import { checkValue, withMethods } from "../interceptors/options.js";
import { currentTransaction, withoutTransaction } from "./context.js";
import type { Savepoint, TransactionDefinition, TransactionManager } from "./manager.js";
import { PgStatements } from "./pg-statements.js";
import { followsFailedStatement, limitStatements, statementFailed } from "./postgres-rules.js";
import type { Isolation } from "./transactional.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Rows that are given no type are `any` in pg too.
type AnyRow = any;

export interface PgResult<Row = AnyRow> {
  command: string;
  rowCount: number | null;
  rows: Row[];
}

/** SQL, or pg's query config. */
export type PgQuery = string | { text: string; values?: unknown[]; name?: string; rowMode?: "array" };

interface Queryable {
  query(query: PgQuery, values?: unknown[]): Promise<PgResult>;
}

export interface PgClient extends Queryable {
  release(destroy?: boolean): void;
  on(event: "error", listener: (error: Error) => void): unknown;
  off(event: "error", listener: (error: Error) => void): unknown;
}

export interface PgPool<Client extends PgClient = PgClient> extends Queryable {
  connect(): Promise<Client>;
  // Overloads are paired from the last, so `Client` is inferred from a `pg.Pool` only if this one is here too.
  connect(callback: never): void;
}

const ISOLATION_SQL: Record<Isolation, string> = {
  DEFAULT: "",
  READ_UNCOMMITTED: " ISOLATION LEVEL READ UNCOMMITTED",
  READ_COMMITTED: " ISOLATION LEVEL READ COMMITTED",
  REPEATABLE_READ: " ISOLATION LEVEL REPEATABLE READ",
  SERIALIZABLE: " ISOLATION LEVEL SERIALIZABLE",
};

/** A client for as long as a transaction holds it. */
export class PgTransaction<Client extends PgClient> {
  savepoints = 0;
  readonly #client: Client;
  readonly #statements: PgStatements;
  // The pool does not listen to a client that it has lent, and an error event with no listener ends the process.
  readonly #onError = (error: Error): void => this.#statements.lose(error);

  constructor(
    readonly name: string,
    client: Client,
  ) {
    this.#client = client;
    this.#statements = new PgStatements(name, client);
    client.on("error", this.#onError);
  }

  get client(): Client {
    this.#statements.lend();
    return this.#client;
  }

  query(query: PgQuery, values?: unknown[]): Promise<PgResult> {
    return this.#statements.query(query, values) as Promise<PgResult>;
  }

  async end(statement: "COMMIT" | "ROLLBACK"): Promise<PgResult> {
    let result: PgResult | undefined;
    try {
      return (result = (await this.#statements.end(statement)) as PgResult);
    } finally {
      // After a failure nothing is known of the session, so the pool must not lend it again.
      this.release(!result);
    }
  }

  release(destroy: boolean): void {
    this.#statements.takeBack();
    this.#client.off("error", this.#onError);
    this.#client.release(destroy);
  }
}

export class PgTransactionManager<Client extends PgClient = PgClient> implements TransactionManager<
  PgTransaction<Client>
> {
  readonly #pool: PgPool<Client>;

  constructor(pool: PgPool<Client>) {
    checkValue("the pg.Pool of PgTransactionManager", pool, withMethods("connect", "query"));
    if (withMethods("escapeIdentifier").accepts(pool)) {
      throw new TypeError("Heddle: PgTransactionManager needs a pg.Pool, not a pg.Client.");
    }
    this.#pool = pool;
  }

  /** Runs a statement in the caller's transaction, or on the pool outside one. */
  async query<Row = AnyRow>(query: PgQuery, values?: readonly unknown[]): Promise<PgResult<Row>> {
    const queryable: Queryable = currentTransaction(this) ?? this.#pool;
    return await queryable.query(query, values as unknown[] | undefined);
  }

  /** The client of the caller's transaction, for cursors and query builders. Do not keep it or release it. */
  get client(): Client | undefined {
    return currentTransaction<PgTransaction<Client>>(this)?.client;
  }

  async begin({ name, isolation, readOnly, timeout }: TransactionDefinition): Promise<PgTransaction<Client>> {
    // A new socket keeps the context that it was opened in, long after the caller's transaction has ended.
    const transaction = new PgTransaction(name, await withoutTransaction(() => this.#pool.connect()));
    try {
      await transaction.query(`BEGIN${ISOLATION_SQL[isolation]}${readOnly ? " READ ONLY" : ""}`);
      if (timeout) await transaction.query(limitStatements(timeout));
    } catch (error) {
      transaction.release(true);
      throw error;
    }
    return transaction;
  }

  async commit(transaction: PgTransaction<Client>): Promise<void> {
    const { command } = await transaction.end("COMMIT");
    // PostgreSQL answers COMMIT with ROLLBACK, and no error, once a statement has failed.
    if (command === "ROLLBACK") throw statementFailed(`the transaction of ${transaction.name}`);
  }

  async rollback(transaction: PgTransaction<Client>): Promise<void> {
    await transaction.end("ROLLBACK");
  }

  async savepoint(transaction: PgTransaction<Client>): Promise<Savepoint> {
    const savepoint = `SAVEPOINT heddle_${++transaction.savepoints}`;
    await transaction.query(savepoint);
    return {
      release: () =>
        transaction.query(`RELEASE ${savepoint}`).catch((error: unknown) => {
          const isAborted = followsFailedStatement(error);
          throw isAborted ? statementFailed(`a NESTED call in the transaction of ${transaction.name}`) : error;
        }),
      rollback: () => transaction.query(`ROLLBACK TO ${savepoint}; RELEASE ${savepoint}`),
    };
  }
}
