import { Transactional } from "heddle/transactions";
import { KnexTransactionManager } from "heddle/transactions/knex";
import knex from "knex";
import type { Store } from "./service.js";

export function open(connection: string): Store {
  const base = knex({ client: "pg", connection, pool: { min: 0, max: 10 }, log: { warn: () => undefined } });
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
    sql: async (text) => (await db.raw(text)).rows,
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
