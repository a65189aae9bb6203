import { PgTransactionManager, Transactional } from "heddle/transactions";
import { lentBy, load, pgPool } from "./drivers.js";
import type { Database, Store } from "./service.js";

const QueryStream = load("pg-query-stream");

export function open({ url, options }: Database): Store {
  const pool = pgPool(url, options);
  const manager = new PgTransactionManager(pool);
  const add = (name: string) => manager.query("INSERT INTO items VALUES ($1)", [name]);

  class Lazy {
    @Transactional() add(name: string) {
      return add(name);
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return add(name);
    }
  }

  return {
    manager,
    add,
    addThroughOriginal: (name) => pool.query("INSERT INTO items VALUES ($1)", [name]),
    sql: async (text) => (await manager.query(text)).rows,
    lazy: new Lazy(),
    stream: async (text) => manager.client?.query(new QueryStream(text)) as never,
    lent: () => lentBy(pool),
    close: () => pool.end(),
  };
}
