import { Transactional } from "heddle/transactions";
import { TypeOrmTransactionManager } from "heddle/transactions/typeorm";
import type pg from "pg";
import { DataSource, EntitySchema } from "typeorm";
import type { Store } from "./service.js";

const Item = new EntitySchema<{ name: string }>({ name: "items", columns: { name: { type: "text", primary: true } } });

/** With no `url`, on SQLite. */
export async function open(url?: string): Promise<Store & { earlyManager: object }> {
  const where = url
    ? ({ type: "postgres", url, poolSize: 10 } as const)
    : ({ type: "sqljs", synchronize: true } as const);
  const dataSource = await new DataSource({ ...where, entities: [Item] }).initialize();
  // Before there is a manager, as Nest takes it.
  const items = dataSource.getRepository(Item);
  const earlyManager = dataSource.createEntityManager();
  const manager = new TypeOrmTransactionManager(dataSource);
  const { db } = manager;
  const pool = (db.driver as { master?: pg.Pool }).master;

  class Lazy {
    @Transactional() add(name: string) {
      return items.save({ name });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return items.save({ name });
    }
  }

  return {
    manager,
    add: (name) => items.insert({ name }),
    sql: (text) => db.query(text),
    lazy: new Lazy(),
    own: (work) => db.transaction((tx) => work((name) => tx.getRepository(Item).insert({ name }))),
    async manual() {
      const runner = db.createQueryRunner();
      await runner.startTransaction();
      return {
        add: (name) => runner.manager.save(Item, { name }),
        commit: () => runner.commitTransaction().finally(() => runner.release()),
        rollback: () => runner.rollbackTransaction().finally(() => runner.release()),
      };
    },
    stream: (text) => db.createQueryBuilder().select("*").from(`(${text})`, "rows").stream(),
    earlyManager,
    lent: () => (pool ? pool.totalCount - pool.idleCount : Number(manager.onlyConnection?.isHeld)),
    close: () => db.destroy(),
  };
}
