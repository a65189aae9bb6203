// The CPU time of a transaction of two inserts, with Drizzle on a real PostgreSQL.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { startPostgres } from "../test/support/postgres.mjs";
import { Project } from "../test/support/project.mjs";
import { CLASSES } from "./call-cases.mjs";

const TIMER = fileURLToPath(new URL("time-transactions.mjs", import.meta.url));

const DATABASE = `import { drizzle } from "drizzle-orm/node-postgres";
  import { integer, pgTable } from "drizzle-orm/pg-core";
  import pg from "pg";
  export const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
  export const db = drizzle(pool);
  export const entries = pgTable("entries", { transfer: integer(), amount: integer() });`;

const inserts = (db) =>
  [-1, 1].map((amount) => `await ${db}.insert(entries).values({ transfer, amount: ${amount} });`).join(" ");

const main = (imports, method) => `import { db, entries } from "./database.js";
  export { pool } from "./database.js";
  ${imports}
  ${Array.from({ length: CLASSES }, (_, n) => `class Bank${n} { ${method} }`).join("\n")}
  export const banks = [${Array.from({ length: CLASSES }, (_, n) => `new Bank${n}()`)}];`;

const IMPLEMENTATIONS = {
  "by hand": {
    "src/main.ts": main(
      "",
      `async move(transfer: number) { await db.transaction(async (tx) => { ${inserts("tx")} }); }`,
    ),
  },
  reference: {
    "src/main.ts": main(
      `import "reflect-metadata";
      import { Module } from "@nestjs/common";
      import { NestFactory } from "@nestjs/core";
      import { ClsModule } from "nestjs-cls";
      import { ClsPluginTransactional, Transactional, TransactionHost } from "@nestjs-cls/transactional";
      import { TransactionalAdapterDrizzleOrm } from "@nestjs-cls/transactional-adapter-drizzle-orm";
      @Module({ providers: [{ provide: "db", useValue: db }], exports: ["db"] }) class Database {}
      const adapter = new TransactionalAdapterDrizzleOrm({ drizzleInstanceToken: "db" });
      const plugins = [new ClsPluginTransactional({ imports: [Database], adapter })];
      @Module({ imports: [ClsModule.forRoot({ plugins })] }) class Application {}
      const host = (await NestFactory.createApplicationContext(Application, { logger: false })).get(TransactionHost);`,
      `@Transactional() async move(transfer: number) { ${inserts("host.tx")} }`,
    ),
  },
  Heddle: {
    "src/main.ts": main(
      'import { Transactional } from "heddle/transactions";',
      `@Transactional() async move(transfer: number) { ${inserts("db")} }`,
    ),
    "src/aspect.ts": `import { Advisor, Aspect } from "heddle";
      import { TransactionInterceptor } from "heddle/transactions";
      import { DrizzleTransactionManager } from "heddle/transactions/drizzle";
      import { db } from "./database.js";
      const manager = new DrizzleTransactionManager(db);
      @Aspect() export class Database {
        @Advisor("@annotation(Transactional)") transactions = new TransactionInterceptor(manager);
      }`,
  },
};

/** For each of `nodes`, the nanoseconds by implementation. Each is the best of `rounds`. */
export async function measureTransactions({ rounds, nodes }) {
  const options = { experimentalDecorators: true, types: [], noCheck: true };
  const built = Object.entries(IMPLEMENTATIONS).map(([name, files]) => {
    const project = new Project({ ...files, "src/database.ts": DATABASE }, { options });
    return [name, `${project.mustBuild({ woven: name === "Heddle" }).folder}/out/main.js`];
  });
  const server = await startPostgres();
  const env = { ...process.env, DATABASE_URL: server.url };
  try {
    return nodes.map((node) => {
      const times = {};
      for (let round = 0; round < rounds; round++) {
        for (const [name, file] of built) {
          const time = Number(execFileSync(node, [TIMER, file], { env }));
          times[name] = Math.min(time, times[name] ?? time);
          console.error(`a transaction: ${name}: ${time.toFixed(0)} ns`);
        }
      }
      return times;
    });
  } finally {
    await server.stop();
  }
}
