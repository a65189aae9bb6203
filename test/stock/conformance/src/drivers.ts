import { createRequire } from "node:module";
import mysql from "mysql2";
import pg from "pg";

export const load = createRequire(import.meta.url);

/** It has better-sqlite3's interface, and needs no compiler to install. */
export const Sqlite = load("libsql");

/** The listener is for idle connections, and every user of pg needs it. */
export function pgPool(connectionString: string, options: pg.PoolConfig = {}): pg.Pool {
  return new pg.Pool({ connectionString, max: 10, ...options }).on("error", () => undefined);
}

export const mysqlPool = (uri: string): mysql.Pool => mysql.createPool({ uri, connectionLimit: 10 });

/** How many connections are out of a pool of pg or mysql2. */
export function lentBy(pool: object): number {
  const counts = pool as pg.Pool & Record<"_allConnections" | "_freeConnections", unknown[]>;
  return "totalCount" in pool
    ? counts.totalCount - counts.idleCount
    : counts._allConnections.length - counts._freeConnections.length;
}
