import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { PrismaPg } from "@prisma/adapter-pg";
import { Transactional } from "heddle/transactions";
import { PrismaTransactionManager } from "heddle/transactions/prisma";
import pg from "pg";
import { PrismaClient } from "./generated/client.js";
import type { Database, Store } from "./service.js";

export function open({ kind, url, options }: Database, transactionOptions = { maxWait: 10_000, timeout: 60_000 }) {
  const pool = new pg.Pool({ connectionString: url, max: 10, ...options }).on("error", () => undefined);
  const adapter =
    kind === "postgres"
      ? new PrismaPg(pool)
      : kind === "mysql"
        ? new PrismaMariaDb(`${url}?connectionLimit=10&acquireTimeout=60000`)
        : new PrismaLibSql({ url: `file:${url}` });
  const client = new PrismaClient({ adapter, transactionOptions });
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
    addThroughOriginal: (name) => client.item.create({ data: { name } }),
    sql: (text) => db.$queryRawUnsafe(text),
    lazy: new Lazy(),
    own: (work) => db.$transaction((tx) => work((name) => tx.item.create({ data: { name } }))),
    lent: () => pool.totalCount - pool.idleCount,
    close: () => db.$disconnect().then(() => pool.end()),
  };
  return { ...store, db, client };
}
