import { Transactional } from "heddle/transactions";
import { KnexTransactionManager } from "heddle/transactions/knex";
import knex, { type Knex } from "knex";
import { load, Sqlite } from "./drivers.js";
import type { Database, Store } from "./service.js";

function configFor({ kind, url, options }: Database): Knex.Config {
  const pool = { min: 0, max: 10 };
  if (kind === "mysql") return { client: "mysql2", connection: url, pool };
  if (kind === "postgres") return { client: "pg", connection: { connectionString: url, ...options }, pool };
  class OnSqlite extends load("knex/lib/dialects/better-sqlite3") {
    _driver() {
      return Sqlite;
    }
  }
  return { client: OnSqlite as never, connection: { filename: url }, useNullAsDefault: true };
}

export function open(database: Database): Store {
  const { kind } = database;
  const base = knex({ ...configFor(database), log: { warn: () => undefined } });
  const manager = new KnexTransactionManager(base);
  const { db } = manager;
  const items = db("items");

  class Lazy {
    @Transactional() add(name: string) {
      return db("items").insert({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return db("items").insert({ name });
    }
  }

  return {
    manager,
    add: (name) => items.clone().insert({ name }),
    addThroughOriginal: (name) => base("items").insert({ name }),
    async sql(text) {
      const result = await db.raw(text);
      return kind === "mysql" ? result[0] : (result.rows ?? result);
    },
    lazy: new Lazy(),
    own: (work) => db.transaction((trx) => work((name) => trx("items").insert({ name }))),
    async manual() {
      const trx = await db.transaction();
      return {
        add: (name) => db("items").insert({ name }).transacting(trx),
        commit: async () => await trx.commit(),
        rollback: async () => await trx.rollback(),
      };
    },
    stream: async (text) => db.raw(text).stream(),
    lent: () => base.client.pool.numUsed(),
    close: () => db.destroy(),
  };
}
