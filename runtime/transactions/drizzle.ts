// The manager for Drizzle. Every query is prepared by a session, so `db` is a copy of the database with one of our own.
import { checkValue, type Rule, withMethods } from "../interceptors/options.js";
import type { Savepoint, TransactionDefinition } from "./manager.js";
import { holdOpen, isolationInWords, isolationNamed, type LibraryTransaction } from "./orm/library-transaction.js";
import { databaseNamed, OrmTransactionManager } from "./orm/manager.js";
import { Route } from "./orm/route.js";
import type { PgPool } from "./pg.js";

type Callback = (tx: Drizzle) => Promise<unknown>;

interface Config {
  readonly isolationLevel?: string | undefined;
  readonly accessMode?: string | undefined;
  readonly deferrable?: boolean;
}

interface Session {
  client?: unknown;
  transaction(callback: Callback, config?: Config): Promise<unknown>;
}

interface Drizzle {
  readonly _: object;
  readonly dialect: object;
  readonly session: Session;
  readonly query: Record<string, object>;
  readonly resultKind?: "sync" | "async";
}

const PREPARING: readonly PropertyKey[] = ["prepareQuery", "prepareOneTimeQuery"];
const RUNNING = ["execute", "all", "run", "get", "values"];

const DATABASE: Rule = {
  expected: "what drizzle() returns",
  accepts: (value) => withMethods("prepareQuery", "transaction").accepts((value as Drizzle | undefined)?.session),
};

function call(target: object, method: PropertyKey, args: unknown[]): unknown {
  return Reflect.apply(Reflect.get(target, method) as () => unknown, target, args);
}

function copyOf<T extends object>(original: T, changes: object): T {
  return Object.assign(Object.create(Object.getPrototypeOf(original) as object) as T, original, changes);
}

/** A query may be prepared at start-up, so it is prepared again on the transaction that it runs in. */
function routedQuery(prepare: (session: Session) => object, pooled: Session, route: Route<Drizzle>): object {
  const query = Object.create(prepare(pooled)) as Record<string, unknown>;
  // What Drizzle has set on it since.
  const settings = (): object =>
    Object.fromEntries(Object.entries(query).filter(([, value]) => typeof value !== "function"));
  const on = (tx: Drizzle | undefined): object =>
    Object.assign(tx ? prepare(tx.session) : (Object.getPrototypeOf(query) as object), settings());
  for (const method of RUNNING) {
    if (method in query) query[method] = (...args: unknown[]) => route.send((tx) => call(on(tx), method, args));
  }
  if ("iterator" in query)
    query.iterator = (...args: unknown[]) => call(on(route.transaction()?.library.native), "iterator", args);
  return query;
}

/** A copy of `original`, which is the database or one of its transactions. */
function routed(original: Drizzle, route: Route<Drizzle>): Drizzle {
  const transaction = (
    callback: Callback,
    { isolationLevel, accessMode, deferrable }: Config = {},
  ): Promise<unknown> => {
    const options = { isolation: isolationNamed(isolationLevel), readOnly: accessMode === "read only" };
    return route.transact("db.transaction()", options, async (inner) => {
      const open = inner.transaction();
      if (deferrable && !open?.savepoints) await open?.execute("SET TRANSACTION DEFERRABLE");
      return callback(routed(open?.library.native as Drizzle, inner));
    });
  };
  const session = new Proxy(original.session, {
    get(pooled, key): unknown {
      const member: unknown = Reflect.get(pooled, key);
      if (typeof member !== "function" || key in Object.prototype || key === "client") return member;
      if (key === "transaction") return transaction;
      return (...args: unknown[]) =>
        PREPARING.includes(key)
          ? routedQuery((on) => call(on, key, args) as object, pooled, route)
          : route.send((tx) => call(tx?.session ?? pooled, key, args));
    },
  });
  const query = Object.fromEntries(
    Object.entries(original.query).map(([table, each]) => [table, copyOf(each, { session })]),
  );
  return copyOf(original, { session, query, transaction, _: { ...original._, session } });
}

/** Drizzle loses a client of pg's whose BEGIN fails, and lets one that breaks end the process. So we lend it one. */
async function transactOnPool(session: Session, pool: PgPool, callback: Callback, config?: Config): Promise<unknown> {
  const client = await pool.connect();
  let isBroken = false;
  const onError = (): boolean => (isBroken = true);
  client.on("error", onError);
  try {
    return await copyOf(session, { client }).transaction(callback, config);
  } catch (error) {
    // The pool may not yet have heard that the connection has gone.
    isBroken ||= await client.query("ROLLBACK").then(() => false, onError);
    throw error;
  } finally {
    client.off("error", onError);
    client.release(isBroken);
  }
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

function obstacleIn(db: Drizzle): string | undefined {
  if ("$primary" in db) return "one database, not withReplicas(). Give it the primary";
  if (db.resultKind === "sync") return "an asynchronous driver. For SQLite, use drizzle-orm/libsql";
  const isOneClient = withMethods("escapeIdentifier", "connect").accepts(db.session.client);
  return isOneClient ? "a database on a pg.Pool, not on a pg.Client" : undefined;
}

export class DrizzleTransactionManager<Db extends object> extends OrmTransactionManager<Drizzle> {
  /** Use it in place of the database that was passed in. It joins the caller's transaction, or runs on the pool. */
  readonly db: Db;
  readonly #session: Session;

  constructor(db: Db) {
    checkValue("the database of DrizzleTransactionManager", db, DATABASE);
    const drizzle = db as Drizzle;
    const obstacle = obstacleIn(drizzle);
    if (obstacle) throw new TypeError(`Heddle: DrizzleTransactionManager needs ${obstacle}.`);
    super(databaseNamed(String(Reflect.get(drizzle.dialect.constructor, Symbol.for("drizzle:entityKind")))));
    this.#session = drizzle.session;
    this.db = routed(drizzle, new Route(this)) as Db;
  }

  protected override async open({ isolation, readOnly }: TransactionDefinition): Promise<LibraryTransaction<Drizzle>> {
    const session = this.#session;
    const isolationLevel = isolationInWords(isolation);
    const config =
      isolationLevel || readOnly ? { isolationLevel, accessMode: readOnly ? "read only" : undefined } : undefined;
    const pool = "totalCount" in Object(session.client) ? (session.client as PgPool) : undefined;
    const held = await holdOpen<Drizzle>((callback) =>
      pool ? transactOnPool(session, pool, callback, config) : session.transaction(callback, config),
    );
    const method = this.hasOneConnection ? "run" : "execute";
    const own = held.native.session;
    return {
      ...held,
      execute: async (sql) => await call(held.native, method, [sql]),
      ...(withMethods("unsafe", "savepoint").accepts(own.client) && { savepoint: () => savepointOfPostgresJs(own) }),
    };
  }
}
