// The manager for node-postgres.
import { checkValue, withMethods } from "../interceptors/options.js";
import { isolationInWords, leased, type LibraryTransaction, type OrmDefinition } from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import { statementFailed } from "./orm/postgres-rules.js";
import { Route } from "./orm/route.js";
import type { OrmTransaction } from "./orm/transaction.js";
import { type PgAccess, PgBorrower } from "./pg/borrower.js";
import { PgConnection } from "./pg/connection.js";
import type { Method } from "./pg/contexts.js";
import { joinPool, limitsOf } from "./pg/pool.js";
import type { AnyRow, PgClient, PgPool, PgQuery, PgResult } from "./pg/shapes.js";

export type { PgClient, PgPool, PgQuery, PgResult };
export type PgTransaction<Client extends PgClient> = OrmTransaction<PgConnection<Client>>;

export class PgTransactionManager<Client extends PgClient = PgClient> extends OrmTransactionManager<
  PgConnection<Client>
> {
  readonly #pool!: PgPool<Client>;
  readonly #access!: PgAccess<PgConnection<Client>>;

  /** From now on the pool itself joins the caller's transaction too. */
  constructor(pool: PgPool<Client>) {
    checkValue("the pg.Pool of PgTransactionManager", pool, withMethods("connect", "query"));
    if (withMethods("escapeIdentifier").accepts(pool)) {
      throw new TypeError("Heddle: PgTransactionManager needs a pg.Pool, not a pg.Client.");
    }
    const first = managers.get(pool);
    if (first) return first as this;
    super({ database: "postgres", limits: () => limitsOf(pool) });
    managers.set(pool, this);
    this.#pool = pool;
    const connectionOf = (connection: PgConnection<Client>): PgConnection => connection;
    this.#access = {
      route: new Route(this),
      connectionOf,
      outside: (args) => (pool.query as Method).apply(pool, args),
    };
    joinPool(pool, Route.forOriginal(this), connectionOf);
  }

  /** Runs a statement in the caller's transaction, or on the pool outside one. */
  async query<Row = AnyRow>(query: PgQuery, values?: readonly unknown[]): Promise<PgResult<Row>> {
    return (await new PgBorrower(this.#access, false).query(query, values)) as PgResult<Row>;
  }

  /** The client of the caller's transaction, for cursors and query builders. Do not keep it. */
  get client(): Client | undefined {
    const { route } = this.#access;
    return route.transaction()?.library.native.lend(() => {
      const { query, release } = new PgBorrower({ ...this.#access, route: route.pinnedToWhole() }, true);
      return { query, release };
    });
  }

  protected override async open({ name, isolation }: OrmDefinition): Promise<LibraryTransaction<PgConnection<Client>>> {
    const connection = new PgConnection(await this.#pool.connect());
    const execute = (sql: string): Promise<PgResult> => connection.query(sql) as Promise<PgResult>;
    const level = isolationInWords(isolation)?.toUpperCase();
    let wasRolledBack = false;
    const library = await leased(connection, async () => {
      await execute(level ? `BEGIN ISOLATION LEVEL ${level}` : "BEGIN");
      return {
        native: connection,
        reportsRollback: true,
        execute,
        commit: async () => (wasRolledBack = (await execute("COMMIT")).command === "ROLLBACK"),
        rollback: () => execute("ROLLBACK"),
      };
    });
    const commit = async (): Promise<void> => {
      await library.commit();
      if (wasRolledBack) throw statementFailed(`the transaction of ${name}`);
    };
    return Object.assign({}, library, { commit });
  }
}
