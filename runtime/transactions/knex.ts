// The manager for Knex. Every query runs through its client's `runner`, so `db` is a Knex with a client of our own.
import type { EventEmitter } from "node:events";
import { checkValue, withMethods } from "../interceptors/options.js";
import { isThenable } from "../thenables.js";
import type { TransactionDefinition } from "./manager.js";
import { isolationInWords, isolationNamed, type LibraryTransaction } from "./orm/library-transaction.js";
import { databaseNamed, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";

interface Config {
  readonly isolationLevel?: string | undefined;
  readonly readOnly?: boolean;
  readonly connection?: unknown;
  readonly userParams?: object;
  readonly doNotRejectOnRollback?: boolean;
}

interface Runner {
  client: Client;
  ensureConnection(work: unknown, parameters?: { readonly stream?: EventEmitter }): Promise<unknown>;
}

interface Client extends EventEmitter {
  readonly dialect: string;
  runner(builder: unknown): Runner;
  acquireConnection(): Promise<unknown>;
  releaseConnection(connection: unknown): Promise<unknown>;
  transaction(container: (trx: Knex) => unknown, config: Config, outer?: unknown): PromiseLike<unknown>;
}

interface Knex extends EventEmitter {
  client: Client;
  readonly userParams: object;
  withUserParams(params: object): Knex;
  raw(sql: string): PromiseLike<unknown>;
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

function routed(knex: Knex, route: Route<Native>, parent = knex.client, userParams = knex.userParams): Knex {
  const db = knex.withUserParams(userParams).removeAllListeners();
  db.client = Object.assign(Object.create(parent) as Client, {
    transacting: route.isPinned,
    emit: (event: string, ...args: unknown[]): boolean => (db.emit(event, ...args), parent.emit(event, ...args)),
    ...connections(knex.client, route),
    runner(this: Client, builder: unknown): Runner {
      return routedRunner(knex.client.runner.call(this, builder), route);
    },
    transaction(
      this: Client,
      container: (trx: Knex) => unknown,
      config: Config,
      outer?: unknown,
    ): PromiseLike<unknown> {
      // Knex itself asks for one on a given connection, to alter a table in SQLite.
      if (config.connection) return knex.client.transaction.call(this, container, config, outer);
      return ownTransaction(route, container, config, (inner) => routed(knex, inner, this, config.userParams));
    },
  });
  return db;
}

/** For code that talks to the driver itself, as for COPY. A transaction lends its connection, and keeps it. */
function connections(pool: Client, route: Route<Native>): Pick<Client, "acquireConnection" | "releaseConnection"> {
  const lent = new WeakSet<object>();
  return {
    async acquireConnection() {
      const native = route.transaction() && (await route.send((given) => given));
      const connection = (native ? native.connection : await pool.acquireConnection()) as object;
      if (native) lent.add(connection);
      else lent.delete(connection);
      return connection;
    },
    releaseConnection: async (connection) =>
      route.isPinned || lent.has(connection as object) ? undefined : pool.releaseConnection(connection),
  };
}

function routedRunner(runner: Runner, route: Route<Native>): Runner {
  const { client, ensureConnection } = runner;
  runner.ensureConnection = (work, parameters) => {
    // Knex's own promise never settles for a stream that is left early, and all later statements would wait for it.
    const closed = new Promise((resolve) => parameters?.stream?.once("close", resolve));
    return route.send((native) => {
      if (native) {
        runner.client = Object.assign(Object.create(client) as Client, {
          acquireConnection: async (): Promise<unknown> => native.connection,
          releaseConnection: async (): Promise<void> => undefined,
        });
      }
      const running = ensureConnection.call(runner, work, parameters);
      return parameters?.stream ? Promise.race([running, closed]) : running;
    });
  };
  return runner;
}

/** As in Knex, it ends when the container's promise does, or at `trx.commit()` or `trx.rollback()`. */
async function ownTransaction(
  route: Route<Native>,
  container: (trx: Knex) => unknown,
  { isolationLevel, readOnly, doNotRejectOnRollback }: Config,
  clientFor: (route: Route<Native>) => Knex,
): Promise<unknown> {
  const own = await route.begin("knex.transaction()", { isolation: isolationNamed(isolationLevel), readOnly });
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
  /** Use it in place of the Knex that was passed in. It joins the caller's transaction, or runs on the pool. */
  readonly db: Db;
  readonly #knex: Knex;

  constructor(knex: Db) {
    checkValue("the Knex of KnexTransactionManager", knex, withMethods("transaction", "withUserParams"));
    super(databaseNamed((knex as Knex).client.dialect));
    this.#knex = knex as Knex;
    this.db = routed(this.#knex, new Route(this)) as Db;
  }

  protected override async open({ isolation, readOnly }: TransactionDefinition): Promise<LibraryTransaction<Native>> {
    const trx = await this.#knex.transaction({ isolationLevel: isolationInWords(isolation), readOnly });
    // Knex reports a failed BEGIN, COMMIT or ROLLBACK only here.
    const { executionPromise } = trx;
    if (trx.isCompleted()) await executionPromise;
    return {
      native: { connection: await trx.client.acquireConnection() },
      execute: (sql) => trx.raw(sql),
      commit: () => trx.commit().then(() => executionPromise),
      rollback: () => trx.rollback().then(() => executionPromise),
    };
  }
}
