// The manager for Kysely.
import { checkValue } from "../interceptors/options.js";
import { join, routed, type Source } from "./kysely/client.js";
import { closeSocket, guardSocket, healthOfSocket } from "./kysely/pg-socket.js";
import { compile, type Connection, databaseOf, type Kysely, KYSELY } from "./kysely/shapes.js";
import {
  holdOpen,
  isolationInWords,
  leased,
  type LibraryTransaction,
  type OrmDefinition,
} from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";

export class KyselyTransactionManager<Db extends object> extends OrmTransactionManager<Connection> {
  /** It joins the caller's transaction, or runs on the pool. Unlike the original, it refuses code that outlives one. */
  readonly db!: Db;
  readonly #plain!: Kysely;

  /** From now on `db` itself joins the caller's transaction too. */
  constructor(db: Db) {
    checkValue("the Kysely of KyselyTransactionManager", db, KYSELY);
    const kysely = db as Kysely;
    const first = managers.get(db);
    if (first) return first as this;
    const hasOneConnection = kysely.getExecutor().adapter.supportsMultipleConnections === false;
    super({ database: databaseOf(kysely), hasOneConnection });
    const plain = (this.#plain = kysely.withoutPlugins());
    const source: Source = { original: kysely, plain, take: (options) => this.#take(options) };
    this.db = routed(kysely, source, new Route(this)) as Db;
    managers.set(db, this).set(this.db, this);
    join(kysely, source, Route.forOriginal(this));
  }

  protected override async open(definition: OrmDefinition): Promise<LibraryTransaction<Connection>> {
    const plain = this.#plain;
    const loan = await holdOpen<Kysely>((callback) => plain.connection().execute(callback));
    const connection = await loan.native.getExecutor().provideConnection(async (given) => given);
    const execute = (sql: string): Promise<unknown> => connection.executeQuery(compile(plain, sql));
    await this.#guard(connection);
    const discard = this.traits.database === "postgres" ? () => closeSocket(connection) : undefined;
    return await leased({ discard, isHealthy: healthOfSocket(connection), release: loan.commit }, async () => {
      const { level = isolationInWords(definition.isolation) } = (definition.native ?? {}) as { level?: string };
      let transaction = loan.native.transaction();
      if (level) transaction = transaction.setIsolationLevel(level);
      if (definition.readOnly) transaction = transaction.setAccessMode("read only");
      const { commit, rollback } = await holdOpen<Kysely>((callback) => transaction.execute(callback));
      return { native: connection, execute, commit, rollback };
    });
  }

  async #take(options: unknown): ReturnType<Source["take"]> {
    const loan = await holdOpen<Connection>((callback) =>
      this.#plain.getExecutor().provideConnection(callback, options),
    );
    await this.#guard(loan.native);
    return { connection: loan.native, release: loan.commit };
  }

  async #guard(connection: Connection): Promise<void> {
    if (this.traits.database === "postgres") await guardSocket(connection);
  }
}
