import { PGlite } from "@electric-sql/pglite";
import { createClient } from "@libsql/client";
import { sql } from "drizzle-orm";
import { drizzle as onLibsql } from "drizzle-orm/libsql";
import { mysqlTable, text as mysqlText } from "drizzle-orm/mysql-core";
import { drizzle as onMysql } from "drizzle-orm/mysql2";
import { drizzle as onPg } from "drizzle-orm/node-postgres";
import { pgTable, text } from "drizzle-orm/pg-core";
import { drizzle as onPglite } from "drizzle-orm/pglite";
import { drizzle as onPostgresJs } from "drizzle-orm/postgres-js";
import { sqliteTable, text as sqliteText } from "drizzle-orm/sqlite-core";
import { Transactional } from "heddle/transactions";
import { DrizzleTransactionManager } from "heddle/transactions/drizzle";
import postgres from "postgres";
import { lentBy, mysqlPool, pgPool } from "./drivers.js";
import type { Database, Store } from "./service.js";

export const items = pgTable("items", { name: text().primaryKey() });

/** Each dialect has types of its own for the same calls, so all take PostgreSQL's here. */
type Db = ReturnType<typeof onPg>;
type Particulars = Pick<Store, "close"> & Partial<Store>;

function storeOn(given: object, table: object, particulars: (db: Db) => Particulars): Store {
  const original = given as Db;
  const rows = table as typeof items;
  const manager = new DrizzleTransactionManager(original);
  const { db } = manager;
  const prepared = (on: Db) =>
    on
      .insert(rows)
      .values({ name: sql.placeholder("name") })
      .prepare("add");
  const insert = prepared(db);

  class Lazy {
    @Transactional() add(name: string) {
      return db.insert(rows).values({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return db.insert(rows).values({ name });
    }
  }

  return {
    manager,
    add: (name) => insert.execute({ name }),
    addThroughOriginal: (name) => original.insert(rows).values({ name }).execute(),
    sql: async (text) => ((await db.execute(text)) as { rows: unknown[] }).rows,
    lazy: new Lazy(),
    own: (work) => db.transaction((tx) => work((name) => tx.insert(rows).values({ name }))),
    ...particulars(db),
  };
}

function withPg(url: string, options?: object): Store {
  const client = pgPool(url, options);
  return storeOn(onPg({ client, schema: { items } } as never), items, () => ({
    addThroughDriver: (name) => client.query("INSERT INTO items VALUES ($1)", [name]),
    lent: () => lentBy(client),
    close: () => client.end(),
  }));
}

function withPostgresJs(url: string): Store {
  const client = postgres(url, { max: 10, onnotice: () => undefined });
  return storeOn(onPostgresJs({ client }), items, (db) => ({
    sql: async (text) => [...((await db.execute(text)) as unknown as unknown[])],
    close: () => client.end({ timeout: 1 }),
  }));
}

function withMysql(url: string): Store {
  const pool = mysqlPool(url);
  const client = pool.promise();
  return storeOn(onMysql({ client }), mysqlTable("items", { name: mysqlText() }), (db) => ({
    addThroughDriver: (name) => client.query("INSERT INTO items VALUES (?)", [name]),
    sql: async (text) => ((await db.execute(text)) as unknown as [unknown[]])[0],
    async stream(text) {
      const query = db.select({ n: sql`n` }).from(sql.raw(`(${text}) numbers`));
      return (query as unknown as { iterator(): AsyncIterable<unknown> }).iterator();
    },
    lent: () => lentBy(pool),
    close: () => client.end(),
  }));
}

function withLibsql(url: string): Store {
  const client = createClient({ url: `file:${url}` });
  return storeOn(onLibsql({ client }), sqliteTable("items", { name: sqliteText() }), (db) => ({
    addThroughDriver: (name) => client.execute({ sql: "INSERT INTO items VALUES (?)", args: [name] }),
    sql: (text) => (db as unknown as ReturnType<typeof onLibsql>).all(text),
    close: async () => client.close(),
  }));
}

function withPglite(): Store {
  const client = new PGlite();
  return storeOn(onPglite({ client }), items, () => ({
    addThroughDriver: (name) => client.query("INSERT INTO items VALUES ($1)", [name]),
    close: () => client.close(),
  }));
}

export function open({ kind, url, driver, options }: Database): Store {
  if (driver === "postgres.js") return withPostgresJs(url);
  return { postgres: withPg, mysql: withMysql, sqlite: withLibsql, pglite: withPglite }[kind](url, options);
}
