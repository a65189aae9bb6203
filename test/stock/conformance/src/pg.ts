import { PgTransactionManager, Transactional } from "heddle/transactions";
import pg from "pg";
import type { Store } from "./service.js";

export function open(connectionString: string): Store {
  const pool = new pg.Pool({ connectionString, max: 10 }).on("error", () => undefined);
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
    sql: async (text) => (await manager.query(text)).rows,
    lazy: new Lazy(),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => pool.end(),
  };
}
