// The manager for TypeORM. Repositories, entity managers and query builders all ask their DataSource for a query runner,
// so this one DataSource is given a `createQueryRunner` that lends the transaction's. That reaches the repositories which
// were taken from it earlier, as Nest's are.
import type { Readable } from "node:stream";
import { FlowMap } from "../interceptors/flow-map.js";
import { aFunction, checkValue, type Rule, withMethods } from "../interceptors/options.js";
import { warnOfFailure } from "./callbacks.js";
import {
  closeConnection,
  isolationInWords,
  isolationNamed,
  leased,
  type LibraryTransaction,
  type OrmDefinition,
} from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import type { OnlyConnection } from "./orm/only-connection.js";
import { type OwnOptions, type OwnTransaction, Route } from "./orm/route.js";
import type { PoolLimits } from "./orm/second-connections.js";
import { databaseNamed } from "./orm/sql-effects.js";
import { watchReadable } from "./orm/streams.js";
import type { Slot } from "./orm/transaction.js";
import { limitsOf } from "./pg/pool.js";
import type { PgPool } from "./pg/shapes.js";
import { healthOf } from "./pg/wire.js";

type Work = (manager: EntityManager) => Promise<unknown>;

interface EntityManager {
  transaction(isolationOrWork: string | Work, work?: Work): Promise<unknown>;
}

interface QueryRunner {
  manager: EntityManager;
  broadcaster: object;
  readonly isTransactionActive: boolean;
  readonly isReleased: boolean;
  connect(): Promise<unknown>;
  query(sql: string, ...rest: unknown[]): Promise<unknown>;
  stream(sql: string, ...rest: unknown[]): Promise<Readable>;
  startTransaction(isolation?: string): Promise<void>;
  commitTransaction(): Promise<void>;
  rollbackTransaction(): Promise<void>;
  release(): Promise<void>;
}

interface DataSource {
  readonly options: { readonly type: string };
  readonly driver: { readonly master?: PgPool; readonly pool?: { readonly config?: { connectionLimit?: number } } };
  readonly manager: EntityManager;
  readonly subscribers: readonly { beforeQuery?: unknown; afterQuery?: unknown }[];
  createQueryRunner(mode?: string): QueryRunner;
  createEntityManager(runner?: QueryRunner): EntityManager;
}

const DATA_SOURCE: Rule = {
  expected: "a DataSource of TypeORM 0.3 or 1",
  accepts: (value) =>
    withMethods("createQueryRunner", "createEntityManager").accepts(value) &&
    withMethods("transaction").accepts((value as DataSource).manager) &&
    Array.isArray((value as DataSource).subscribers),
};

function limitsOfDriver({ driver: { master, pool } }: DataSource): PoolLimits {
  return master ? limitsOf(master) : { size: pool?.config?.connectionLimit || undefined };
}

function optionsFor(level: string | undefined): OwnOptions {
  return { isolation: isolationNamed(level), native: { level } };
}

/** `runner` with other members. Its entity manager, and the events that subscribers get, lead back to it. */
function derived(dataSource: DataSource, runner: QueryRunner, members: Partial<QueryRunner>): QueryRunner {
  const result = Object.create(runner, Object.getOwnPropertyDescriptors(members)) as QueryRunner;
  result.manager = dataSource.createEntityManager(result);
  result.broadcaster = new (runner.broadcaster.constructor as new (runner: QueryRunner) => object)(result);
  return result;
}

/** By runner, the query whose subscribers the running code belongs to. */
const heard = new FlowMap<QueryRunner, { slot: Slot<QueryRunner> | undefined }>("typeOrmQueries");

/** A query waits for its subscribers, so their own queries cannot wait for it. */
function sendQuery(
  { subscribers }: DataSource,
  route: Route<QueryRunner>,
  runner: QueryRunner,
  sql: string,
  query: () => Promise<unknown>,
): Promise<unknown> {
  const slot = heard.get(runner)?.slot;
  if (slot) return slot.checked(sql, query);
  if (!subscribers.some((each) => each.beforeQuery ?? each.afterQuery)) return route.send(sql, query);
  return route.inTurn((own) => {
    const state: { slot: typeof own | undefined } = { slot: own };
    return own.checked(sql, () => heard.with(runner, state, query)).finally(() => (state.slot = undefined));
  }, query);
}

function sendStream(route: Route<QueryRunner>, sql: string, open: () => Promise<Readable>): Promise<Readable> {
  return new Promise((opened, failed) => {
    const read = async (slot: Slot<QueryRunner>): Promise<unknown> => {
      const stream = await open();
      const watched = watchReadable(stream);
      slot.reading(watched);
      opened(stream);
      return await watched.ended;
    };
    route
      .inTurn(
        (slot) => slot.checked(sql, () => read(slot)),
        () => open().then(opened),
      )
      .catch(failed);
  });
}

/** A runner on the transaction of `pinned`. What it starts are savepoints, and releasing it frees nothing. */
function lent(dataSource: DataSource, pinned: Route<QueryRunner>): QueryRunner {
  const runner = pinned.transaction()?.library.native as QueryRunner;
  const started: OwnTransaction<QueryRunner>[] = [];
  const route = (): Route<QueryRunner> => started.at(-1)?.route ?? pinned;
  const innermost = (): OwnTransaction<QueryRunner> => {
    const own = started.at(-1);
    if (own) return own;
    throw new Error("Heddle: this query runner has started no transaction. The one around it ends with its method.");
  };
  let hasStarted = false;
  const result = derived(dataSource, runner, {
    // Once its own has ended, a guarded rollback must find none.
    get isTransactionActive() {
      return hasStarted ? started.length > 0 : runner.isTransactionActive;
    },
    // An entity keeps its runner for lazy relations, until that is released. SQLite's never is.
    get isReleased() {
      return pinned.hasEnded;
    },
    query: (sql, ...rest) => sendQuery(dataSource, route(), runner, sql, () => runner.query(sql, ...rest)),
    stream: (sql, ...rest) => sendStream(route(), sql, () => runner.stream(sql, ...rest)),
    async startTransaction(level) {
      const own = await route().begin("queryRunner.startTransaction()", optionsFor(level));
      own.leaveToCaller();
      started.push(own);
      hasStarted = true;
    },
    // After a commit that fails, the caller still rolls back.
    commitTransaction: async () =>
      innermost()
        .commit()
        .then(() => void started.pop()),
    rollbackTransaction: async () =>
      innermost()
        .rollback()
        .then(() => void started.pop()),
    async release() {
      while (started.length) await started.pop()?.rollback();
    },
  });
  routeTransactions(dataSource, result.manager, route);
  return result;
}

/** SQLite has one runner for all callers. This one waits while a transaction of ours has it. */
function waiting(
  dataSource: DataSource,
  runner: QueryRunner,
  connection: OnlyConnection,
  route: Route<QueryRunner>,
): QueryRunner {
  const share = (): Promise<() => void> =>
    route.acquire(
      () => connection.share(),
      (late) => late(),
    );
  const loans: (() => void)[] = [];
  return derived(dataSource, runner, {
    get isTransactionActive() {
      return !connection.isHeld && runner.isTransactionActive;
    },
    async query(...args) {
      const giveBack = await share();
      return runner.query(...args).finally(giveBack);
    },
    async startTransaction(level) {
      loans.push(await share());
      await runner.startTransaction(level);
    },
    commitTransaction: () => runner.commitTransaction().then(() => loans.pop()?.()),
    rollbackTransaction: () => runner.rollbackTransaction().finally(() => loans.pop()?.()),
    async release() {
      for (const giveBack of loans.splice(0)) giveBack();
      // sql.js saves its file here, which would end the transaction.
      if (!connection.isHeld) await runner.release();
    },
  });
}

/** A runner that is in no transaction of ours. It does not wait for ever for a connection that its caller keeps. */
function limited(runner: QueryRunner, route: Route<QueryRunner>): QueryRunner {
  const connect = runner.connect.bind(runner);
  let connecting: Promise<unknown> | undefined;
  // It has been released by the time that a late connection comes, and would ignore a second call.
  const giveBack = (): unknown => Object.assign(runner, { isReleased: false }).release();
  runner.connect = () => (connecting ??= route.acquire(connect, giveBack));
  return runner;
}

function routeTransactions(dataSource: DataSource, manager: EntityManager, route: () => Route<QueryRunner>): void {
  manager.transaction = async (first, second) => {
    const [level, work] = typeof first === "function" ? [undefined, first] : [first, second as Work];
    checkValue("the last argument of transaction()", work, aFunction);
    return route().transact("dataSource.transaction()", optionsFor(level), (inner) =>
      work(lent(dataSource, inner).manager),
    );
  };
}

async function rollBack(runner: QueryRunner): Promise<void> {
  try {
    await runner.rollbackTransaction();
  } catch (error) {
    // A subscriber that throws keeps TypeORM from sending it.
    if (runner.isTransactionActive) await runner.query("ROLLBACK").catch(() => undefined);
    // SQLite's runner lives on, and would take the next transaction for a nested one.
    Object.assign(runner, { isTransactionActive: false, transactionDepth: 0 });
    throw error;
  }
}

async function commit(runner: QueryRunner, name: string): Promise<void> {
  try {
    await runner.commitTransaction();
  } catch (error) {
    if (runner.isTransactionActive) {
      await rollBack(runner).catch(() => undefined);
      throw error;
    }
    warnOfFailure(`a subscriber to the commit of ${name}`, error);
  }
}

export class TypeOrmTransactionManager<Db extends object> extends OrmTransactionManager<QueryRunner> {
  /** The DataSource that was passed in. It and its repositories now join the caller's transaction. */
  readonly db!: Db;
  readonly #createRunner!: DataSource["createQueryRunner"];

  constructor(db: Db) {
    checkValue("the DataSource of TypeOrmTransactionManager", db, DATA_SOURCE);
    const dataSource = db as DataSource;
    const { type } = dataSource.options;
    if (type === "mongodb") throw new TypeError("Heddle: TypeORM has no transactions for MongoDB.");
    const first = managers.get(db);
    if (first) return first as this;
    super({ database: databaseNamed(type), limits: () => limitsOfDriver(dataSource) });
    managers.set(db, this);
    this.db = db;
    this.#createRunner = dataSource.createQueryRunner.bind(dataSource);

    const route = Route.forOriginal(this);
    routeTransactions(dataSource, dataSource.manager, () => route);
    const createEntityManager = dataSource.createEntityManager.bind(dataSource);
    dataSource.createEntityManager = (runner) => {
      const made = createEntityManager(runner);
      // As for a custom repository.
      if (!runner) routeTransactions(dataSource, made, () => route);
      return made;
    };
    dataSource.createQueryRunner = (mode) => {
      if (route.transaction()) return lent(dataSource, route.pinned());
      const runner = this.#createRunner(mode);
      return this.onlyConnection ? waiting(dataSource, runner, this.onlyConnection, route) : limited(runner, route);
    };
  }

  protected override async open(definition: OrmDefinition): Promise<LibraryTransaction<QueryRunner>> {
    const { name, isolation, readOnly, native = {} } = definition;
    const { level = isolationInWords(isolation)?.toUpperCase() } = native as { level?: string };
    const { database } = this.traits;
    const runner = this.#createRunner("master");
    const connection = await runner.connect();
    const discard = database === "postgres" || database === "mysql" ? () => closeConnection(connection) : undefined;
    const isHealthy = healthOf(connection);
    return await leased({ discard, isHealthy, release: () => runner.release() }, async () => {
      try {
        if (readOnly && database === "mysql") await runner.query("SET TRANSACTION READ ONLY");
        await runner.startTransaction(level);
      } catch (error) {
        await rollBack(runner).catch(() => undefined);
        throw error;
      }
      return {
        native: runner,
        execute: (sql) => runner.query(sql),
        commit: () => commit(runner, name),
        rollback: () => rollBack(runner),
        // It is a subscriber's. TypeORM gives each error of the database its statement.
        precedesCommit: (error) =>
          database !== "other" && (error as { query?: unknown } | undefined)?.query !== "COMMIT",
      };
    });
  }
}
