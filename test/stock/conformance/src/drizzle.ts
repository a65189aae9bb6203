import { eq, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { pgTable, text } from "drizzle-orm/pg-core";
import { Transactional } from "heddle/transactions";
import { DrizzleTransactionManager } from "heddle/transactions/drizzle";
import pg from "pg";
import type { Store } from "./service.js";

export const items = pgTable("items", { name: text().primaryKey() });

export function open(connectionString: string) {
  const pool = new pg.Pool({ connectionString, max: 10 }).on("error", () => undefined);
  const manager = new DrizzleTransactionManager(drizzle(pool, { schema: { items } }));
  const { db } = manager;
  const insert = db
    .insert(items)
    .values({ name: sql.placeholder("name") })
    .prepare("add");
  const relational = db.query.items;

  class Lazy {
    @Transactional() add(name: string) {
      return db.insert(items).values({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return db.insert(items).values({ name });
    }
  }

  const store: Store = {
    manager,
    add: (name) => insert.execute({ name }),
    sql: async (text) => (await db.execute(text)).rows,
    lazy: new Lazy(),
    own: (work) => db.transaction((tx) => work((name) => tx.insert(items).values({ name }))),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => pool.end(),
  };
  return { ...store, db, find: (name: string) => relational.findFirst({ where: eq(items.name, name) }) };
}
