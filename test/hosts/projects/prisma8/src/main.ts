import postgres from "@prisma/orm-postgres/runtime";
import { PgTransactionManager, Transactional } from "heddle/transactions";
import pg from "pg";
import { contract } from "./contract.js";
import type { Database, Store } from "./service.js";

export * from "./service.js";

export function open({ url, options }: Database) {
  const pool = new pg.Pool({ connectionString: url, max: 10, ...options }).on("error", () => undefined);
  const manager = new PgTransactionManager(pool);
  const db = postgres({ contract, pg: pool, verifyContractSignature: false });
  const { Item } = db.orm.public;

  class Lazy {
    @Transactional() add(name: string) {
      return Item.create({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return Item.create({ name });
    }
  }

  const store: Store = {
    manager,
    add: (name) => Item.create({ name }),
    addThroughOriginal: (name) => Item.create({ name }),
    isOriginal: true,
    sql: async (text) => (await pool.query(text)).rows,
    lazy: new Lazy(),
    own: (work) => db.transaction((tx) => work((name) => tx.orm.public.Item.create({ name }))),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => db.close().then(() => pool.end()),
  };
  return { ...store, db };
}
