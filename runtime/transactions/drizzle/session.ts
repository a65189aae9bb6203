// Every query is prepared by a session. These methods take the place of a session's own.
import { chainOf } from "../../thenables.js";
import { IllegalTransactionStateError } from "../errors.js";
import { isolationNamed } from "../orm/library-transaction.js";
import type { Route } from "../orm/route.js";
import { call, type Callback, type Config, copyOf, type Drizzle, type Session } from "./shapes.js";

type Fields = Record<string, unknown>;

const PREPARING = ["prepareQuery", "prepareOneTimeQuery"];
const RUNNING = ["execute", "all", "run", "get", "values"];
/** They only make SQL, or read a result. */
const HELPER = /^(constructor$|extractRaw|get\w+SQL$)/;

/** Drizzle 0.45 leaves a stream paused when its reader stops early, and the connection would never answer again. */
async function* readToEnd(rows: AsyncIterator<unknown>): AsyncGenerator<unknown> {
  try {
    for (let row = await rows.next(); !row.done; row = await rows.next()) yield row.value;
  } finally {
    while (!(await rows.next()).done);
  }
}

/** A query may be prepared at start-up, so it is prepared again on the transaction that it runs in. */
function routedQuery(method: string, made: unknown[], pooled: Session, route: Route<Drizzle>): object {
  const prepare = (session: Session): Fields => call(session, method, made) as Fields;
  const asPrepared = prepare(pooled);
  const query = copyOf(asPrepared);
  const { sql } = made[0] as { sql?: string };
  let onPool: Fields | undefined;
  const on = (tx: Drizzle | undefined): object => {
    const running = tx ? prepare(tx.session) : (onPool ??= prepare(pooled));
    // What Drizzle has set on it since.
    for (const key of Object.keys(query))
      if (query[key] !== asPrepared[key] && typeof query[key] !== "function") running[key] = query[key];
    return running;
  };
  for (const name of RUNNING) {
    if (name in query) query[name] = (...args: unknown[]) => route.send(sql, (tx) => call(on(tx), name, args));
  }
  if ("iterator" in query) {
    query.iterator = (...args: unknown[]) =>
      route.iterate(sql, (tx) => {
        const rows = call(on(tx), "iterator", args) as AsyncIterableIterator<unknown>;
        return tx ? readToEnd(rows) : rows;
      });
  }
  return query;
}

function sqlOf({ dialect }: Drizzle, query: unknown): string | undefined {
  if (typeof query === "string") return query;
  return "queryChunks" in Object(query) ? dialect.sqlToQuery(query).sql : undefined;
}

function ownTransaction(route: Route<Drizzle>, callback: Callback, config: Config = {}): Promise<unknown> {
  const outer = config.snapshot === undefined || !route.isInside ? undefined : route.transaction();
  if (outer) {
    throw new IllegalTransactionStateError(
      `Heddle: db.transaction() cannot take another snapshot inside the transaction of ${outer.definition.name}. ` +
        "Call it in withoutTransaction().",
    );
  }
  const options = { isolation: isolationNamed(config.isolationLevel), readOnly: config.accessMode === "read only" };
  return route.transact("db.transaction()", { ...options, native: config }, (inner) => {
    const tx = inner.transaction()?.library.native as Drizzle;
    return callback(routed(tx, tx.session, inner));
  });
}

/** `pooled` is a session that keeps its own methods, for statements that are in no transaction. */
export function routedMethods(db: Drizzle, pooled: Session, route: Route<Drizzle>): Session {
  const send = (on: Route<Drizzle>, name: string, args: unknown[]): Promise<unknown> =>
    // Drizzle 0.45 would send a batch past libSQL's transaction.
    on.send(sqlOf(db, args[0]), (tx) =>
      call(tx ? copyOf(tx.session, { client: tx.session.tx ?? tx.session.client }) : pooled, name, args),
    );
  const method =
    (name: string) =>
    (...args: unknown[]): unknown => {
      if (PREPARING.includes(name)) return routedQuery(name, args, pooled, route);
      // A batch is all or nothing.
      if (name === "batch" && route.isInside)
        return route.transact("db.batch()", {}, (inner) => send(inner, name, args));
      return send(route, name, args);
    };
  const names = [...chainOf(Object.getPrototypeOf(pooled) as object)]
    .flatMap((link) => Object.entries(Object.getOwnPropertyDescriptors(link)))
    .filter(([name, { value }]) => typeof value === "function" && !HELPER.test(name));
  return {
    ...Object.fromEntries(names.map(([name]) => [name, method(name)])),
    transaction: async (callback, config) => await ownTransaction(route, callback, config),
  };
}

/** A copy of `original`, which is the database or one of its transactions. */
export function routed(original: Drizzle, pooled: Session, route: Route<Drizzle>): Drizzle {
  const session = copyOf(pooled, routedMethods(original, pooled, route));
  const query = Object.fromEntries(
    Object.entries(original.query).map(([table, each]) => [table, copyOf(each, { session })]),
  );
  return copyOf(original, { session, query, transaction: session.transaction, _: { ...original._, session } });
}
