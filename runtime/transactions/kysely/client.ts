// Every query asks its executor for a connection, so a client of ours is a Kysely with another provider.
import { detached } from "../context.js";
import { isolationNamed } from "../orm/library-transaction.js";
import type { OwnOptions, OwnTransaction, Route } from "../orm/route.js";
import {
  type Builder,
  compile,
  type Connection,
  type ConnectionProvider,
  type Kysely,
  WITH_PLUGINS,
  type WithCallback,
} from "./shapes.js";

type Constructor<T> = new (argument: object) => T;
type Extras = (db: Kysely) => object;

/** What the clients of one manager have in common. */
export interface Source {
  readonly original: Kysely;
  /** A Kysely that joins nothing. */
  readonly plain: Kysely;
  take(options?: unknown): Promise<{ readonly connection: Connection; release(): unknown }>;
}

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

function builder<Execute>(execute: (options: OwnOptions) => Execute, options: OwnOptions = {}): Builder<Execute> {
  return {
    setIsolationLevel: (level) => builder(execute, { ...options, isolation: isolationNamed(level), native: { level } }),
    setAccessMode: (mode) => builder(execute, { ...options, readOnly: mode === "read only" }),
    execute: execute(options),
  };
}

/** A transaction's connection, on which each statement waits for its turn. */
function inTurns(connection: Connection, route: Route<Connection>, { plain }: Source): Connection {
  const result: Connection = {
    executeQuery: (query, ...rest) => route.send(query.sql, () => connection.executeQuery(query, ...rest)),
    streamQuery: (query, ...rest) => route.iterate(query.sql, () => connection.streamQuery(query, ...rest)),
  };
  // To abort a query takes another connection.
  const control: ConnectionProvider["provideConnection"] = (consumer) =>
    detached(() => plain.getExecutor().provideConnection(consumer));
  for (const name of ["collectSessionInfo", "cancelQuery", "killSession"]) {
    const method = Reflect.get(connection, name) as ((provider: unknown) => unknown) | undefined;
    if (method) Reflect.set(result, name, () => method.call(connection, control));
  }
  return result;
}

function providerFor(source: Source, route: Route<Connection>): ConnectionProvider {
  return {
    async provideConnection(consumer, options) {
      const transaction = route.transaction();
      if (transaction) return await consumer(inTurns(transaction.library.native, route.pinned(), source));
      return await route.send(undefined, async () => {
        const { connection, release } = await route.acquire(
          () => source.take(options),
          (late) => late.release(),
        );
        return await consumer(connection).finally(release);
      });
    },
  };
}

/** Kysely's own client, with the plugins of `db`. Only the original has a driver for its transactions. */
function onOneConnection(db: Kysely, { original }: Source, callback: Parameters<WithCallback>[0]): Promise<unknown> {
  const { connection } = Object.getPrototypeOf(original) as Kysely;
  const { plugins } = db.getExecutor();
  return connection
    .call(original)
    .execute((one) =>
      callback(plugins.reduce<Kysely>((each, plugin) => each.withPlugin(plugin), one.withoutPlugins())),
    );
}

function withMembers(db: Kysely, source: Source, route: Route<Connection>, extras?: Extras): Kysely {
  const own = Object.getPrototypeOf(db) as Kysely;
  const members = {
    isTransaction: route.isPinned,
    transaction: (): Builder<WithCallback> =>
      builder(
        (options) => (callback) =>
          route.transact("db.transaction()", options, (inner) => callback(routed(db, source, inner))),
      ),
    startTransaction: (): Builder<() => Promise<Kysely>> =>
      builder((options) => async () => controlled(db, source, await route.begin("db.startTransaction()", options))),
    connection: (): { execute: WithCallback } => ({
      execute: async (callback) =>
        route.transaction() ? callback(routed(db, source, route.pinned())) : onOneConnection(db, source, callback),
    }),
  };
  for (const name of DERIVING) {
    const derive = Reflect.get(own, name) as ((...args: unknown[]) => Kysely) | undefined;
    if (derive)
      Reflect.set(members, name, (...args: unknown[]) => routed(derive.apply(db, args), source, route, extras));
  }
  for (const [name, member] of Object.entries(
    Object.getOwnPropertyDescriptors(Object.assign(extras?.(db) ?? {}, members)),
  ))
    Object.defineProperty(db, name, { ...member, enumerable: false });
  return db;
}

/** A copy of `kysely`. `extras` gives the members that it and its copies have besides. */
export function routed(kysely: Kysely, source: Source, route: Route<Connection>, extras?: Extras): Kysely {
  const { plain } = source;
  // The classes are taken from the instance, since a program can hold both Kysely's CommonJS and its ES modules.
  const db = new (plain.constructor as Constructor<Kysely>)({
    executor: kysely.getExecutor().withConnectionProvider(providerFor(source, route)),
    config: {},
    driver: { destroy: () => plain.destroy() },
    dialect: { createIntrospector: (on: Kysely) => new (plain.introspection.constructor as Constructor<object>)(on) },
  });
  // A subclass keeps its members.
  Object.assign(Object.setPrototypeOf(db, Object.getPrototypeOf(kysely) as object), kysely);
  return withMembers(db, source, route, extras);
}

/** Changes `kysely` itself. Its builders share its executor, so those that were taken earlier join too. */
export function join(kysely: Kysely, source: Source, route: Route<Connection>): void {
  const executor = kysely.getExecutor();
  const joining = executor.withConnectionProvider(providerFor(source, route));
  for (const name of ["provideConnection", ...WITH_PLUGINS])
    Reflect.set(executor, name, (Reflect.get(joining, name) as () => unknown).bind(joining));
  withMembers(kysely, source, route);
}

/** What `startTransaction()` gives. */
function controlled(kysely: Kysely, source: Source, own: OwnTransaction<Connection>): Kysely {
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
  return routed(kysely, source, own.route, (db) => {
    const savepoint = (command: string) => (name: string) => ({
      execute: () => db.executeQuery(compile(db, `${command} `, name)).then(() => db),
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
