// The manager for Kysely. Every query asks its executor for a connection, so `db` is a Kysely with a provider of our own.
import { checkValue, withMethods } from "../interceptors/options.js";
import type { TransactionDefinition } from "./manager.js";
import { holdOpen, isolationInWords, isolationNamed, type LibraryTransaction } from "./orm/library-transaction.js";
import { type Database, OrmTransactionManager } from "./orm/manager.js";
import { type OwnOptions, type OwnTransaction, Route } from "./orm/route.js";

interface ConnectionProvider {
  provideConnection(...args: unknown[]): Promise<unknown>;
}

interface Executor extends ConnectionProvider {
  readonly adapter: object;
  withConnectionProvider(provider: ConnectionProvider): Executor;
}

interface Builder<Execute> {
  setIsolationLevel(level: string): Builder<Execute>;
  setAccessMode(mode: string): Builder<Execute>;
  execute: Execute;
}

type WithCallback = (callback: (db: Kysely) => Promise<unknown>) => Promise<unknown>;

interface Kysely {
  readonly introspection: object;
  getExecutor(): Executor;
  withoutPlugins(): Kysely;
  executeQuery(query: object): Promise<unknown>;
  transaction(): Builder<WithCallback>;
  connection(): { execute: WithCallback };
  destroy(): Promise<void>;
}

type Constructor<T> = new (argument: object) => T;

/** The methods that give another Kysely, in one version or another. */
const DERIVING = [
  "withPlugin",
  "withoutPlugins",
  "withSchema",
  "withTables",
  "$extendTables",
  "$omitTables",
  "$pickTables",
];

function raw(sql: string): object {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] };
  return { sql, query, parameters: [], queryId: { queryId: "heddle" } };
}

function builder<Execute>(execute: (options: OwnOptions) => Execute, options: OwnOptions = {}): Builder<Execute> {
  return {
    setIsolationLevel: (level) => builder(execute, { ...options, isolation: isolationNamed(level) }),
    setAccessMode: (mode) => builder(execute, { ...options, readOnly: mode === "read only" }),
    execute: execute(options),
  };
}

/** `extras` gives the members that it and its copies have besides. */
function routed(kysely: Kysely, route: Route<Kysely>, extras?: (db: Kysely) => object): Kysely {
  const executor = kysely.getExecutor().withConnectionProvider({
    provideConnection: (...args) => route.send((trx) => (trx ?? kysely).getExecutor().provideConnection(...args)),
  });
  // The class is taken from the instance, since a program can hold both Kysely's CommonJS and its ES modules.
  const db: Kysely = new (kysely.withoutPlugins().constructor as Constructor<Kysely>)({
    executor,
    config: {},
    driver: { destroy: () => kysely.destroy() },
    dialect: { createIntrospector: (on: Kysely) => new (kysely.introspection.constructor as Constructor<object>)(on) },
  });
  // A subclass keeps its members.
  Object.assign(Object.setPrototypeOf(db, Object.getPrototypeOf(kysely) as object), kysely);

  const members = {
    isTransaction: route.isPinned,
    transaction: (): Builder<WithCallback> =>
      builder(
        (options) => (callback) =>
          route.transact("db.transaction()", options, (inner) => callback(routed(kysely, inner))),
      ),
    startTransaction: (): Builder<() => Promise<Kysely>> =>
      builder((options) => async () => controlled(kysely, await route.begin("db.startTransaction()", options))),
    connection: (): { execute: WithCallback } => ({
      execute: async (callback) =>
        route.transaction() ? callback(routed(kysely, route.pinned())) : kysely.connection().execute(callback),
    }),
  };
  for (const name of DERIVING) {
    const derive = Reflect.get(kysely, name) as ((...args: unknown[]) => Kysely) | undefined;
    if (derive) Reflect.set(members, name, (...args: unknown[]) => routed(derive.apply(kysely, args), route, extras));
  }
  for (const each of [members, extras?.(db) ?? {}]) Object.defineProperties(db, Object.getOwnPropertyDescriptors(each));
  return db;
}

/** What `startTransaction()` gives. */
function controlled(kysely: Kysely, own: OwnTransaction<Kysely>): Kysely {
  own.leaveToCaller();
  let wasEnded: "committed" | "rolled back" | undefined;
  // A commit that fails leaves the caller to roll back.
  const ending = (outcome: typeof wasEnded, end: () => Promise<void>) => (): { execute(): Promise<void> } => ({
    async execute() {
      if (wasEnded) throw new Error(`Transaction is already ${wasEnded}`);
      await end();
      wasEnded = outcome;
    },
  });
  return routed(kysely, own.route, (db) => {
    const savepoint = (command: string) => (name: string) => ({
      execute: () => db.executeQuery(raw(`${command} "${name.replaceAll('"', '""')}"`)).then(() => db),
    });
    return {
      get isCommitted(): boolean {
        return wasEnded === "committed";
      },
      get isRolledBack(): boolean {
        return own.hasEnded && wasEnded !== "committed";
      },
      commit: ending("committed", own.commit),
      rollback: ending("rolled back", own.rollback),
      savepoint: savepoint("SAVEPOINT"),
      rollbackToSavepoint: savepoint("ROLLBACK TO SAVEPOINT"),
      releaseSavepoint: savepoint("RELEASE SAVEPOINT"),
    };
  });
}

/** By what its adapter can do, since a bundler may have changed the names of its classes. */
function databaseOf(kysely: Kysely): Database {
  const { supportsReturning, supportsTransactionalDdl } = kysely.getExecutor().adapter as Record<string, unknown>;
  if (!supportsReturning) return "other";
  return supportsTransactionalDdl ? "postgres" : "sqlite";
}

export class KyselyTransactionManager<Db extends object> extends OrmTransactionManager<Kysely> {
  /** Use it in place of the Kysely that was passed in. It joins the caller's transaction, or runs on the pool. */
  readonly db: Db;
  readonly #kysely: Kysely;

  constructor(kysely: Db) {
    checkValue("the Kysely of KyselyTransactionManager", kysely, withMethods("transaction", "getExecutor"));
    super(databaseOf(kysely as Kysely));
    this.#kysely = kysely as Kysely;
    this.db = routed(this.#kysely, new Route(this)) as Db;
  }

  protected override async open({ isolation, readOnly }: TransactionDefinition): Promise<LibraryTransaction<Kysely>> {
    const level = isolationInWords(isolation);
    let transaction = this.#kysely.withoutPlugins().transaction();
    if (level) transaction = transaction.setIsolationLevel(level);
    if (readOnly) transaction = transaction.setAccessMode("read only");
    const held = await holdOpen<Kysely>((callback) => transaction.execute(callback));
    return { ...held, execute: (sql) => held.native.executeQuery(raw(sql)) };
  }
}
