import { Transactional } from "heddle/transactions";
import { KyselyTransactionManager } from "heddle/transactions/kysely";
import { type Dialect, Kysely, MysqlDialect, PostgresDialect, sql, SqliteDialect } from "kysely";
import { lentBy, load, mysqlPool, pgPool, Sqlite } from "./drivers.js";
import type { Database, Store } from "./service.js";

class Items extends Kysely<{ items: { name: string } }> {
  add(name: string) {
    return this.insertInto("items").values({ name }).execute();
  }
}

function connect({ kind, url, options }: Database): { dialect: Dialect; pool?: object } {
  if (kind === "sqlite") return { dialect: new SqliteDialect({ database: new Sqlite(url) }) };
  if (kind === "mysql") {
    const pool = mysqlPool(url);
    return { dialect: new MysqlDialect({ pool: pool as never }), pool };
  }
  const pool = pgPool(url, options);
  return { dialect: new PostgresDialect({ pool, cursor: load("pg-cursor") }), pool };
}

export function open(database: Database): Store {
  const { dialect, pool } = connect(database);
  const original = new Items({ dialect });
  const earlyInsert = original.insertInto("items");
  const manager = new KyselyTransactionManager(original);
  const { db } = manager;
  const insert = db.withoutPlugins().insertInto("items");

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
    addThroughOriginal: (name) => earlyInsert.values({ name }).execute(),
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
        .selectFrom(sql`(${sql.raw(text)})`.as("numbers"))
        .selectAll()
        .stream(10),
    lent: () => (pool ? lentBy(pool) : 0),
    close: () => db.destroy(),
  };
}
