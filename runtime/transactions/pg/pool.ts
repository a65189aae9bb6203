// Makes one pg.Pool join the caller's transaction.
import type { EventEmitter } from "node:events";
import type { Route } from "../orm/route.js";
import type { PoolLimits } from "../orm/second-connections.js";
import { type PgAccess, PgBorrower } from "./borrower.js";
import type { PgConnection } from "./connection.js";
import { currentContext, inContext, isMethod, type Method, wrapMethod } from "./contexts.js";
import type { PgClient, PgPool } from "./shapes.js";

export function limitsOf({ options }: PgPool): PoolLimits {
  return { size: options?.max, hasTimeout: !!options?.connectionTimeoutMillis };
}

/** What `pool.connect()` gives in a transaction. Unlike the client itself, it is of no use once that has ended. */
function borrowed<Native>(access: PgAccess<Native>, connection: PgConnection): PgClient {
  const { query, release } = new PgBorrower(access, true);
  const client = connection.client as PgClient & EventEmitter;
  const facade = Object.assign(Object.create(client) as PgClient, { query, release, end: async () => release() });
  const listening: (() => void)[] = [];
  const forget = (): void => listening.splice(0).forEach((remove) => remove());
  for (const name of ["on", "addListener", "once", "prependListener", "off", "removeListener"] as const) {
    Reflect.set(facade, name, (event: string, listener: Method) => {
      client[name](event, listener);
      listening.push(() => client.off(event, listener));
      return facade;
    });
  }
  facade.release = () => (forget(), release());
  connection.showEvents();
  connection.atRelease(forget);
  return facade;
}

/** Prisma 8 learns from the pool's events when a client was last used, and closes one that it has never heard of. */
function announced(pool: PgPool, client: PgClient): PgClient {
  const events = pool as Partial<EventEmitter>;
  events.emit?.("acquire", client);
  events.emit?.("release", undefined, client);
  return client;
}

export function joinPool<Native>(
  pool: PgPool,
  route: Route<Native>,
  connectionOf: PgAccess<Native>["connectionOf"],
): void {
  const [query, connect] = [pool.query as Method, pool.connect as () => Promise<PgClient>];
  const isShared = Object.hasOwn(pool, "connect");
  const access: PgAccess<Native> = { route, connectionOf, outside: (args) => query.apply(pool, args) };
  const joined = new PgBorrower(access, false);

  const client = async (): Promise<PgClient> => {
    const transaction = route.transaction();
    if (transaction) {
      const facade = borrowed({ ...access, route: route.pinned() }, connectionOf(transaction.library.native));
      return announced(pool, facade);
    }
    // Another manager of this pool may have a transaction.
    const take = inContext(currentContext(), connect).bind(pool) as typeof connect;
    return await route.acquire(isShared ? take : () => connect.call(pool), (late) => late.release());
  };

  wrapMethod(
    pool,
    "query",
    () =>
      (...args) =>
        route.isInside ? joined.query(...args) : query.apply(pool, args),
  );
  wrapMethod(pool, "connect", () => (callback) => {
    if (!isMethod(callback)) return client();
    client().then(
      (made) => queueMicrotask(() => callback(undefined, made, made.release)),
      (error: unknown) => queueMicrotask(() => callback(error, undefined, () => undefined)),
    );
    return undefined;
  });
}
