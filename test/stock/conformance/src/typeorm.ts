import { Transactional } from "heddle/transactions";
import { TypeOrmTransactionManager } from "heddle/transactions/typeorm";
import { DataSource, type DataSourceOptions, EntitySchema } from "typeorm";
import { lentBy, Sqlite } from "./drivers.js";
import type { Database, Store } from "./service.js";

const Item = new EntitySchema<{ name: string }>({ name: "items", columns: { name: { type: "text", primary: true } } });

function optionsFor({ kind, url, driver, options }: Database): DataSourceOptions {
  if (kind === "postgres" || kind === "mysql") return { type: kind, url, poolSize: 10, extra: options };
  return driver === "sql.js" ? { type: "sqljs" } : { type: "better-sqlite3", database: url, driver: Sqlite };
}

export async function open(database: Database): Promise<Store & { earlyManager: object }> {
  const dataSource = await new DataSource({ ...optionsFor(database), entities: [Item] }).initialize();
  // Before there is a manager, as Nest takes it.
  const items = dataSource.getRepository(Item);
  const earlyManager = dataSource.createEntityManager();
  const manager = new TypeOrmTransactionManager(dataSource);
  const { db } = manager;
  const { master, pool = master } = db.driver as { master?: object; pool?: object };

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
    addThroughOriginal: (name) => dataSource.manager.insert(Item, { name }),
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
    stream: (text) => db.createQueryBuilder().select("*").from(`(${text})`, "numbers").stream(),
    earlyManager,
    isOriginal: true,
    lent: () => (pool ? lentBy(pool) : Number(manager.onlyConnection?.isHeld)),
    close: () => db.destroy(),
  };
}
