// The manager for TypeORM. Repositories, entity managers and query builders all ask their DataSource for a query runner,
// so this one DataSource is given a `createQueryRunner` that lends the transaction's. That reaches the repositories which
// were taken from it earlier, as Nest's are.
import { FlowMap } from "../interceptors/flow-map.js";
import { aFunction, checkValue, withMethods } from "../interceptors/options.js";
import { shared } from "../shared.js";
import { warnOfFailure } from "./callbacks.js";
import type { TransactionDefinition } from "./manager.js";
import { isolationInWords, isolationNamed, type LibraryTransaction } from "./orm/library-transaction.js";
import { databaseNamed, OrmTransactionManager } from "./orm/manager.js";
import type { OnlyConnection } from "./orm/only-connection.js";
import { type OwnTransaction, Route } from "./orm/route.js";

type Work = (manager: EntityManager) => Promise<unknown>;

interface EntityManager {
  transaction(isolationOrWork: string | Work, work?: Work): Promise<unknown>;
}

interface QueryRunner {
  manager: EntityManager;
  broadcaster: object;
  readonly isTransactionActive: boolean;
  readonly isReleased: boolean;
  query(...args: unknown[]): Promise<unknown>;
  stream(...args: unknown[]): Promise<unknown>;
  startTransaction(isolation?: string): Promise<void>;
  commitTransaction(): Promise<void>;
  rollbackTransaction(): Promise<void>;
  release(): Promise<void>;
}

interface DataSource {
  readonly options: { readonly type: string };
  readonly manager: EntityManager;
  readonly subscribers: readonly { beforeQuery?: unknown; afterQuery?: unknown }[];
  createQueryRunner(mode?: string): QueryRunner;
  createEntityManager(runner?: QueryRunner): EntityManager;
}

/** `runner` with other members. Its entity manager, and the events that subscribers get, lead back to it. */
function derived(dataSource: DataSource, runner: QueryRunner, members: Partial<QueryRunner>): QueryRunner {
  const result = Object.create(runner, Object.getOwnPropertyDescriptors(members)) as QueryRunner;
  result.manager = dataSource.createEntityManager(result);
  result.broadcaster = new (runner.broadcaster.constructor as new (runner: QueryRunner) => object)(result);
  return result;
}

/** By runner, the query whose subscribers the running code belongs to. */
const heard = new FlowMap<QueryRunner, { isRunning: boolean }>("typeOrmQueries");

/** A query waits for its subscribers, so their own queries cannot wait for it. */
function sendQuery(
  { subscribers }: DataSource,
  route: Route<QueryRunner>,
  runner: QueryRunner,
  query: () => Promise<unknown>,
): Promise<unknown> {
  if (heard.get(runner)?.isRunning) return query();
  if (!subscribers.some((each) => each.beforeQuery ?? each.afterQuery)) return route.send(query);
  const state = { isRunning: true };
  return route.send(() => heard.with(runner, state, query).finally(() => (state.isRunning = false)));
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
    query: (...args) => sendQuery(dataSource, route(), runner, () => runner.query(...args)),
    stream: (...args) => route().send(() => runner.stream(...args)),
    async startTransaction(level) {
      const own = await route().begin("queryRunner.startTransaction()", { isolation: isolationNamed(level) });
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
function waiting(dataSource: DataSource, runner: QueryRunner, connection: OnlyConnection): QueryRunner {
  const loans: (() => void)[] = [];
  return derived(dataSource, runner, {
    get isTransactionActive() {
      return !connection.isHeld && runner.isTransactionActive;
    },
    async query(...args) {
      const giveBack = await connection.share();
      return runner.query(...args).finally(giveBack);
    },
    async startTransaction(level) {
      loans.push(await connection.share());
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

function routeTransactions(dataSource: DataSource, manager: EntityManager, route: () => Route<QueryRunner>): void {
  manager.transaction = async (first, second) => {
    const [level, work] = typeof first === "function" ? [undefined, first] : [first, second as Work];
    checkValue("the last argument of transaction()", work, aFunction);
    return route().transact("dataSource.transaction()", { isolation: isolationNamed(level) }, (inner) =>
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
    throw error;
  } finally {
    await runner.release();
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
  await runner.release();
}

const managers = shared("typeOrmManagers", () => new WeakMap<object, object>());

export class TypeOrmTransactionManager<Db extends object> extends OrmTransactionManager<QueryRunner> {
  /** The DataSource that was passed in. It and its repositories now join the caller's transaction. */
  readonly db!: Db;
  readonly #createRunner!: DataSource["createQueryRunner"];

  constructor(db: Db) {
    checkValue(
      "the DataSource of TypeOrmTransactionManager",
      db,
      withMethods("createQueryRunner", "createEntityManager"),
    );
    const dataSource = db as DataSource;
    const { type } = dataSource.options;
    if (type === "mongodb") throw new TypeError("Heddle: TypeORM has no transactions for MongoDB.");
    // A second manager would not see the transactions of the first.
    const first = managers.get(db);
    if (first) return first as this;
    super(databaseNamed(type));
    managers.set(db, this);
    this.db = db;
    this.#createRunner = dataSource.createQueryRunner.bind(dataSource);

    const route = new Route(this);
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
      return this.onlyConnection ? waiting(dataSource, runner, this.onlyConnection) : runner;
    };
  }

  protected override async open({ name, isolation }: TransactionDefinition): Promise<LibraryTransaction<QueryRunner>> {
    const runner = this.#createRunner("master");
    try {
      await runner.startTransaction(isolationInWords(isolation)?.toUpperCase());
    } catch (error) {
      await rollBack(runner).catch(() => undefined);
      throw error;
    }
    return {
      native: runner,
      execute: (sql) => runner.query(sql),
      commit: () => commit(runner, name),
      rollback: () => rollBack(runner),
    };
  }
}
