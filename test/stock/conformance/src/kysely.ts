import { createRequire } from "node:module";
import { Transactional } from "heddle/transactions";
import { KyselyTransactionManager } from "heddle/transactions/kysely";
import { Kysely, PostgresDialect, sql } from "kysely";
import pg from "pg";
import type { Store } from "./service.js";

const cursor = createRequire(import.meta.url)("pg-cursor");

class Database extends Kysely<{ items: { name: string } }> {
  add(name: string) {
    return this.insertInto("items").values({ name }).execute();
  }
}

export function open(connectionString: string): Store {
  const pool = new pg.Pool({ connectionString, max: 10 }).on("error", () => undefined);
  pool.on("connect", (client) => client.on("error", () => undefined));
  const manager = new KyselyTransactionManager(new Database({ dialect: new PostgresDialect({ pool, cursor }) }));
  const { db } = manager;
  const insert = db.withSchema("public").insertInto("items");

  class Lazy {
    @Transactional() add(name: string) {
      return db.add(name);
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return db.add(name);
    }
  }

  return {
    manager,
    add: (name) => insert.values({ name }).execute(),
    sql: async (text) => (await sql.raw(text).execute(db)).rows,
    lazy: new Lazy(),
    own: (work) =>
      db.transaction().execute((trx) => work((name) => trx.insertInto("items").values({ name }).execute())),
    async manual() {
      const trx = await db.startTransaction().execute();
      return {
        add: (name) => trx.insertInto("items").values({ name }).execute(),
        commit: () => trx.commit().execute(),
        rollback: () => trx.rollback().execute(),
      };
    },
    stream: async (text) =>
      db
        .selectFrom(sql`(${sql.raw(text)})`.as("rows"))
        .selectAll()
        .stream(10),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => db.destroy(),
  };
}
