import { drizzle } from "drizzle-orm/postgres-js";
import { Transactional } from "heddle/transactions";
import { DrizzleTransactionManager } from "heddle/transactions/drizzle";
import postgres from "postgres";
import { items } from "./drizzle.js";
import type { Store } from "./service.js";

export function open(url: string): Store {
  const client = postgres(url, { max: 10 });
  const manager = new DrizzleTransactionManager(drizzle(client));
  const { db } = manager;

  class Lazy {
    @Transactional() add(name: string) {
      return db.insert(items).values({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return db.insert(items).values({ name });
    }
  }

  return {
    manager,
    add: (name) => db.insert(items).values({ name }).execute(),
    sql: async (text) => [...(await db.execute(text))],
    lazy: new Lazy(),
    own: (work) => db.transaction((tx) => work((name) => tx.insert(items).values({ name }))),
    close: () => client.end({ timeout: 1 }),
  };
}
