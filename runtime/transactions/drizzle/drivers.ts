// What differs between the drivers under Drizzle.
import { withMethods } from "../../interceptors/options.js";
import { IllegalTransactionStateError } from "../errors.js";
import type { Savepoint } from "../manager.js";
import { closeConnection, holdOpen, type Lease } from "../orm/library-transaction.js";
import type { Traits } from "../orm/manager.js";
import type { Route } from "../orm/route.js";
import { PgConnection } from "../pg/connection.js";
import { joinPool, limitsOf } from "../pg/pool.js";
import type { PgPool } from "../pg/shapes.js";
import { call, type Drizzle, kindOf, type Session } from "./shapes.js";

export interface Driver extends Omit<Traits, "database"> {
  /** Drizzle loses a connection whose BEGIN fails, and gives back one that is broken. So we lend it one. */
  lease?(): Promise<{ readonly client: object; readonly lease: Lease }>;
  /** Makes `db.$client` join the caller's transaction. */
  join?(route: Route<Drizzle>): void;
  savepoint?(session: Session): Promise<Savepoint>;
}

type Connected = (error: unknown, connection?: Lease) => void;

interface MysqlPool {
  getConnection(): Promise<Lease>;
  /** The one with callbacks, under that with promises. */
  readonly pool: { readonly config: { readonly connectionLimit: number }; getConnection(callback: Connected): void };
}

function onPg(pool: PgPool): Driver {
  const connections = new WeakMap<object, PgConnection>();
  return {
    limits: () => limitsOf(pool),
    async lease() {
      const lease = new PgConnection(await pool.connect());
      connections.set(lease.client, lease);
      return { client: lease.client, lease };
    },
    join: (route) => joinPool(pool, route, (tx) => connections.get(tx.session.client as object) as PgConnection),
  };
}

function ownConnection(method: string): Error {
  return new IllegalTransactionStateError(
    `Heddle: the driver's ${method}() would work outside the caller's transaction. ` +
      "Use Drizzle's db, or call it in withoutTransaction().",
  );
}

/** The client of a transaction has the same `joining` methods. `refused` ones would take another connection. */
function joinClient(client: object, route: Route<Drizzle>, joining: string[], refused: string[]): void {
  for (const name of [...joining, ...refused]) {
    const method = Reflect.get(client, name) as (...args: unknown[]) => unknown;
    Reflect.set(client, name, async (...args: unknown[]) => {
      if (refused.includes(name)) {
        if (route.transaction()) throw ownConnection(name);
        return await method.apply(client, args);
      }
      const sql: unknown = (args[0] as { sql?: unknown } | undefined)?.sql ?? args[0];
      return await route.send(typeof sql === "string" ? sql : undefined, (tx) =>
        tx ? call((tx.session.tx ?? tx.session.client) as object, name, args) : method.apply(client, args),
      );
    });
  }
}

function onMysql(client: MysqlPool): Driver {
  const { pool } = client;
  const getConnection = pool.getConnection.bind(pool);
  const take = (): Promise<Lease | undefined> =>
    new Promise((resolve, reject) => getConnection((error, made) => (error ? reject(error) : resolve(made))));
  return {
    limits: () => ({ size: pool.config.connectionLimit || undefined }),
    async lease() {
      const connection = await client.getConnection();
      const lease = { discard: () => closeConnection(connection), release: () => connection.release() };
      return { client: connection, lease };
    },
    join(route) {
      joinClient(client, route, ["query", "execute"], []);
      const connect = async (): Promise<Lease | undefined> => {
        if (route.transaction()) throw ownConnection("getConnection");
        return await route.acquire(take, (late) => late?.release());
      };
      pool.getConnection = (callback) => void connect().then((made) => callback(null, made), callback);
    },
  };
}

/** postgres.js fails a transaction for any query that failed in it, unless that was under a savepoint of its own making. */
async function savepointOfPostgresJs(session: Session): Promise<Savepoint> {
  const outer = session.client as object;
  const held = await holdOpen<unknown>((callback) => call(outer, "savepoint", [callback]) as Promise<unknown>);
  session.client = held.native;
  const leave = (): unknown => (session.client = outer);
  return {
    release: () => held.commit().finally(leave),
    // After a release that failed, it has rolled back already.
    rollback: () => (session.client === outer ? undefined : held.rollback().finally(leave)),
  };
}

/** Gives what the manager needs in its place, for a driver on which transactions cannot be kept apart. */
export function driverOf(db: Drizzle): Driver | string {
  const client = Object(db.session.client) as object;
  const has = (...methods: string[]): boolean => withMethods(...methods).accepts(client);
  if ("$primary" in db) return "one database, not withReplicas(). Give it the primary";
  if (db.resultKind === "sync") return "an asynchronous driver. For SQLite, use drizzle-orm/libsql";
  if (has("escapeIdentifier", "connect")) return "a database on a pg.Pool, not on a pg.Client";
  if (has("beginTransaction", "escapeId")) return "a database on mysql2's createPool(), not on one connection";
  if ("totalCount" in client) return onPg(client as unknown as PgPool);
  if (has("getConnection") && "pool" in client) return onMysql(client as MysqlPool);
  if (has("unsafe", "begin")) {
    const { options } = client as { options?: { max?: number } };
    return { hidesPool: true, limits: () => ({ size: options?.max }), savepoint: savepointOfPostgresJs };
  }
  if (kindOf(db.session) === "PgliteSession")
    return {
      hasOneConnection: true,
      join: (route) => joinClient(client, route, ["query", "exec", "sql"], ["transaction"]),
    };
  if (kindOf(db.session) === "LibSQLSession")
    return { join: (route) => joinClient(client, route, ["execute", "batch", "executeMultiple"], ["transaction"]) };
  return { hidesPool: true };
}
