// The manager for Knex. Every query runs through its client's `runner`, so `db` is a Knex with a client of our own.
import type { EventEmitter } from "node:events";
import type { Readable } from "node:stream";
import { checkValue, type Rule, withMethods } from "../interceptors/options.js";
import { ignore } from "../stand-ins.js";
import { isThenable } from "../thenables.js";
import { detached } from "./context.js";
import {
  closeConnection,
  isolationInWords,
  isolationNamed,
  leased,
  type LibraryTransaction,
  type OrmDefinition,
} from "./orm/library-transaction.js";
import { managers, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";
import { databaseNamed } from "./orm/sql-effects.js";
import { watchReadable } from "./orm/streams.js";
import type { Slot } from "./orm/transaction.js";
import { healthOf } from "./pg/wire.js";

interface Config {
  readonly isolationLevel?: string | undefined;
  readonly readOnly?: boolean;
  readonly connection?: unknown;
  readonly userParams?: object;
  readonly doNotRejectOnRollback?: boolean;
}

interface Runner {
  client: Client;
  readonly builder: { readonly _connection?: unknown };
  ensureConnection(work: unknown, parameters?: { readonly stream?: Readable }): Promise<unknown>;
}

type Statement = string | { readonly sql: string };

/** The methods of a client that ours take the place of. */
interface Routed {
  runner(builder: unknown): Runner;
  acquireConnection(): Promise<unknown>;
  releaseConnection(connection: unknown): Promise<unknown>;
  transaction(container: (trx: Knex) => unknown, config: Config, outer?: unknown): PromiseLike<unknown>;
}

interface Client extends EventEmitter, Routed {
  readonly dialect: string;
  readonly pool?: { readonly max?: number };
  readonly config: { readonly acquireConnectionTimeout?: number; readonly pool?: { acquireTimeoutMillis?: number } };
  query(connection: unknown, statement: Statement): Promise<{ readonly response?: unknown } | undefined>;
  stream(connection: unknown, statement: Statement, ...rest: unknown[]): Promise<unknown>;
  cancelQuery(connection: unknown): Promise<unknown>;
}

interface Knex extends EventEmitter {
  client: Client;
  readonly userParams: object;
  withUserParams(params: object): Knex;
  transaction(config: Config): Promise<Transactor>;
}

interface Transactor extends Knex {
  readonly executionPromise: Promise<unknown>;
  isCompleted(): boolean;
  commit(): Promise<unknown>;
  rollback(): Promise<unknown>;
}

/** The connection, in a box, since some drivers' are thenable. */
interface Native {
  readonly connection: unknown;
}

/** The Knex that was passed in, and its client's methods as they were. */
interface Source {
  readonly knex: Knex;
  readonly plain: Routed;
}

const KNEX: Rule = {
  expected: "what knex() returns, in Knex 3",
  accepts: (value) =>
    withMethods("transaction", "withUserParams").accepts(value) &&
    withMethods("runner", "acquireConnection", "releaseConnection", "transaction").accepts((value as Knex).client) &&
    withMethods("ensureConnection").accepts((value as Knex).client.runner({})),
};

function routeClient(client: Client, source: Source, route: Route<Native>): void {
  const { plain } = source;
  const members: Routed = {
    ...connections(source, route),
    runner(this: Client, builder) {
      return routedRunner(plain.runner.call(this, builder), source, route);
    },
    transaction(this: Client, container, config, outer) {
      // Knex itself asks for one on a given connection, to alter a table in SQLite.
      if (config.connection) return plain.transaction.call(this, container, config, outer);
      return ownTransaction(route, container, config, (inner) => routed(source, inner, this, config.userParams));
    },
  };
  Object.assign(client, members);
  Object.defineProperty(client, "transacting", { get: () => route.isPinned || route.isInside, configurable: true });
}

function routed(source: Source, route: Route<Native>, parent: Client, userParams = source.knex.userParams): Knex {
  const db = source.knex.withUserParams(userParams).removeAllListeners();
  db.client = Object.assign(Object.create(parent) as Client, {
    emit: (event: string, ...args: unknown[]): boolean => (db.emit(event, ...args), parent.emit(event, ...args)),
  });
  routeClient(db.client, source, route);
  return db;
}

/** For code that talks to the driver itself, as for COPY. A transaction lends its connection, and keeps it. */
function connections({ knex, plain }: Source, route: Route<Native>): Omit<Routed, "runner" | "transaction"> {
  const release = (connection: unknown): Promise<unknown> => plain.releaseConnection.call(knex.client, connection);
  const lent = new WeakSet<object>();
  return {
    async acquireConnection() {
      const native = route.transaction() && (await route.send(undefined, (given) => given));
      const take = (): Promise<unknown> => plain.acquireConnection.call(knex.client);
      const connection = (native ? native.connection : await route.acquire(take, release)) as object;
      if (native) lent.add(connection);
      else lent.delete(connection);
      return connection;
    },
    releaseConnection: async (connection) =>
      route.isPinned || lent.has(connection as object) ? undefined : release(connection),
  };
}

function clientIn(slot: Slot<Native>, client: Client, { knex }: Source): Client {
  const sqlOf = (statement: Statement): string => (typeof statement === "string" ? statement : statement.sql);
  const members: Partial<Client> = {
    acquireConnection: async () => slot.native.connection,
    releaseConnection: async () => undefined,
    query: (connection, statement) => slot.checked(sqlOf(statement), () => client.query(connection, statement)),
    stream: (connection, statement, stream, ...rest) =>
      slot
        .checked(sqlOf(statement), () => client.stream(connection, statement, stream, ...rest))
        .catch((error: Error) => ((stream as Readable).destroy(error), Promise.reject(error))),
    cancelQuery: (connection) => detached(() => knex.client.cancelQuery(connection)),
  };
  return Object.assign(Object.create(client) as Client, members);
}

function routedRunner(runner: Runner, source: Source, route: Route<Native>): Runner {
  const { client, ensureConnection } = runner;
  runner.ensureConnection = (work, parameters) => {
    const stream = parameters?.stream && watchReadable(parameters.stream);
    const run = (): Promise<unknown> => {
      const running = ensureConnection.call(runner, work, parameters);
      // Knex's own promise never settles for a stream that is left early, and all later statements would wait for it.
      return stream ? Promise.race([running, stream.ended]) : running;
    };
    // It was told which connection to use, as when Knex alters a table in SQLite while it has the turn.
    if (runner.builder._connection) return run();
    return route.inTurn((slot) => {
      runner.client = clientIn(slot, client, source);
      if (stream) slot.reading(stream);
      return run();
    }, run);
  };
  return runner;
}

/** As in Knex, it ends when the container's promise does, or at `trx.commit()` or `trx.rollback()`. */
async function ownTransaction(
  route: Route<Native>,
  container: (trx: Knex) => unknown,
  config: Config,
  clientFor: (route: Route<Native>) => Knex,
): Promise<unknown> {
  const { isolationLevel, readOnly, doNotRejectOnRollback } = config;
  const own = await route.begin("knex.transaction()", {
    isolation: isolationNamed(isolationLevel),
    readOnly,
    native: config,
  });
  let settle: (outcome: Promise<unknown>) => void;
  const executionPromise = new Promise<unknown>((resolve) => (settle = resolve));
  const commit = (value?: unknown): Promise<void> => {
    settle(own.commit().then(() => value));
    return own.commit();
  };
  const rollback = async (error?: unknown): Promise<void> => {
    const isQuiet = error === undefined && doNotRejectOnRollback;
    if (!own.hasEnded)
      settle(own.rollback().then(() => (isQuiet ? undefined : Promise.reject(error ?? new Error("Rolled back")))));
    await own.rollback();
  };
  const trx = clientFor(own.route);
  const isCompleted = (): boolean => own.hasEnded;
  Object.assign(trx, {
    isTransaction: true,
    executionPromise,
    commit,
    rollback,
    isCompleted,
    savepoint: trx.transaction,
  });

  const run = async (): Promise<void> => {
    const result = container(trx);
    if (isThenable(result)) await commit(await result);
    else own.leaveToCaller();
  };
  own.within(run).catch(rollback);
  return executionPromise;
}

export class KnexTransactionManager<Db extends object> extends OrmTransactionManager<Native> {
  /** It joins the caller's transaction, or runs on the pool. Unlike the original, it refuses code that outlives one. */
  readonly db!: Db;
  readonly #knex!: Knex;

  /** From now on `db` itself joins the caller's transaction too. */
  constructor(db: Db) {
    checkValue("the Knex of KnexTransactionManager", db, KNEX);
    const first = managers.get(db);
    if (first) return first as this;
    const knex = db as Knex;
    const { client } = knex;
    const hasTimeout = !!(client.config.acquireConnectionTimeout ?? client.config.pool?.acquireTimeoutMillis);
    super({ database: databaseNamed(client.dialect), limits: () => ({ size: client.pool?.max, hasTimeout }) });
    const { runner, acquireConnection, releaseConnection, transaction } = client;
    const source = { knex, plain: { runner, acquireConnection, releaseConnection, transaction } };
    this.#knex = knex;
    this.db = routed(source, new Route(this), client) as Db;
    managers.set(db, this).set(this.db, this);
    routeClient(client, source, Route.forOriginal(this));
  }

  protected override async open({ isolation, readOnly, native }: OrmDefinition): Promise<LibraryTransaction<Native>> {
    const { client } = this.#knex;
    const { database } = this.traits;
    const connection = (await client.acquireConnection()) as object;
    const execute = async (sql: string): Promise<unknown> => (await client.query(connection, sql))?.response;
    const discard = (): unknown => {
      // A COMMIT that SQLite refuses leaves the transaction open, and to close the connection may lose the database.
      if (database === "sqlite") return execute("ROLLBACK").catch(ignore);
      Reflect.set(connection, "__knex__disposed", "Heddle closed it, since its transaction did not end cleanly.");
      return closeConnection(connection);
    };
    const isHealthy = healthOf(connection);
    return await leased({ discard, isHealthy, release: () => client.releaseConnection(connection) }, async () => {
      const config = { isolationLevel: isolationInWords(isolation), readOnly, ...(native as Config | undefined) };
      // Knex leaves out the comma that MySQL needs between the two.
      const isApart = database === "mysql" && config.readOnly;
      if (isApart) await execute("SET TRANSACTION READ ONLY");
      const ours = { connection, doNotRejectOnRollback: true, ...(isApart && { readOnly: false }) };
      const trx = await this.#knex.transaction({ ...config, ...ours });
      // Knex reports a failed BEGIN, COMMIT or ROLLBACK only here.
      const { executionPromise } = trx;
      if (trx.isCompleted()) await executionPromise;
      return {
        native: { connection },
        execute,
        commit: () => trx.commit().then(() => executionPromise),
        rollback: () => trx.rollback().then(() => executionPromise),
      };
    });
  }
}
