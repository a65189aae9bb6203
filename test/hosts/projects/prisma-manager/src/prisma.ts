import { PrismaPg } from "@prisma/adapter-pg";
import { Transactional } from "heddle/transactions";
import { PrismaTransactionManager } from "heddle/transactions/prisma";
import pg from "pg";
import { PrismaClient } from "./generated/client.js";
import type { Store } from "./service.js";

export function open(connectionString: string) {
  const pool = new pg.Pool({ connectionString, max: 10 }).on("error", () => undefined);
  const client = new PrismaClient({ adapter: new PrismaPg(pool) });
  const manager = new PrismaTransactionManager(client);
  const db: PrismaClient = manager.db;
  const { item } = db;

  class Lazy {
    @Transactional() add(name: string) {
      return item.create({ data: { name } });
    }
    @Transactional({ readOnly: true }) addReadOnly(name: string) {
      return item.create({ data: { name } });
    }
  }

  const store: Store = {
    manager,
    add: (name) => item.create({ data: { name } }),
    sql: (text) => db.$queryRawUnsafe(text),
    lazy: new Lazy(),
    own: (work) => db.$transaction((tx) => work((name) => tx.item.create({ data: { name } }))),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => db.$disconnect().then(() => pool.end()),
  };
  return { ...store, db, client };
}
