// Each manager on a real database. Prisma's is in test/hosts/, since its client has to be generated.
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import { expect } from "chai";
import { eq, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { drizzle as onMysql } from "drizzle-orm/mysql2";
import { KyselyTransactionManager } from "heddle/transactions/kysely";
import { Kysely, PGliteDialect, PostgresDialect } from "kysely29";
import mysql from "mysql2/promise";
import pg from "pg";
import { DataSource, EntityManager, Repository } from "typeorm";
import { describeOnce } from "../support/compiler.mjs";
import { databases } from "../support/databases.mjs";
import { readTree } from "../support/project.mjs";
import { MIGRATIONS } from "./conformance/migrations.mjs";
import { conformance } from "./conformance/suite.mjs";
import { fail, importWoven, rejection, warningsOf } from "./woven.mjs";

/** Each is src/NAME.ts, or a copy of that which imports another version of the library. */
const LIBRARIES = ["pg", "drizzle", "drizzle1", "kysely", "kysely29", "knex", "typeorm"];
const oops = new Error("oops");
const typeOrmMembers = () =>
  [DataSource, EntityManager, Repository].map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype));
const UNTOUCHED_TYPEORM = typeOrmMembers();

function namedSavepoints(test) {
  it("a controlled transaction has its savepoints", async () => {
    const trx = await test.store.manager.db.startTransaction().execute();
    await trx.add("a");
    const after = await trx.savepoint('odd "name`').execute();
    await after.add("b");
    await after.rollbackToSavepoint('odd "name`').execute();
    await trx.commit().execute();
    expect([trx.isCommitted, await test.kept()]).to.deep.equal([true, ["a"]]);
  });
}

describeOnce("transaction managers", () => {
  const start = databases();
  let woven;

  before(async () => {
    const sources = readTree(fileURLToPath(new URL("conformance/src", import.meta.url)));
    sources["drizzle1.ts"] = sources["drizzle.ts"].replaceAll('"drizzle-orm', '"drizzle-orm1');
    sources["kysely29.ts"] = sources["kysely.ts"].replaceAll('"kysely"', '"kysely29"');
    const main = LIBRARIES.map((name) => `export * as "${name}" from "./${name}.js";`).join("\n");
    woven = await importWoven({
      ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}`, text])),
      "src/main.ts": `export * from "./service.js";\n${main}`,
    });
  });

  function suite(library, kind, driver) {
    const isDrizzle = library.startsWith("drizzle");
    const lacks = isDrizzle ? ["manual"] : ["addThroughDriver", ...(library === "pg" ? ["own", "manual"] : [])];
    if (driver === "postgres.js") lacks.push("addThroughDriver");
    if (isDrizzle ? kind !== "mysql" : kind === "sqlite" && !library.startsWith("kysely")) lacks.push("stream");
    const connect = async () => ({ woven, database: { ...(await start(kind)), driver }, open: woven[library].open });
    const exhausting = { kysely: ["requiresNew"], kysely29: ["notSupported"] }[library];
    const test = conformance(kind, connect, { lacks, exhausting });
    if (MIGRATIONS[library]) {
      it("runs the library's migrations", async () => {
        const table = `made_by_${library}_${driver?.replace(".", "") ?? kind}`;
        await MIGRATIONS[library](test.store.manager.db, table, `CREATE TABLE ${table} (n int)`);
        expect(await test.store.sql(`SELECT n FROM ${table}`)).to.deep.equal([]);
        expect(await test.kept()).to.deep.equal(["a"]);
      });
    }
    return test;
  }

  for (const [library, kind, driver] of [
    ["pg", "postgres"],
    ["drizzle", "postgres", "postgres.js"],
    ["drizzle", "mysql"],
    ["drizzle", "sqlite"],
    ["drizzle", "pglite"],
    ["drizzle1", "mysql"],
    ["drizzle1", "sqlite"],
    ["kysely29", "postgres"],
    ["kysely29", "mysql"],
    ["kysely29", "sqlite"],
    ["kysely", "sqlite"],
    ["knex", "mysql"],
    ["knex", "sqlite"],
    ["typeorm", "mysql"],
    ["typeorm", "sqlite"],
  ])
    describe(`${library} on ${driver ?? kind}`, () => void suite(library, kind, driver));

  describe("drizzle on postgres", () => {
    const test = suite("drizzle", "postgres");

    it("relational queries, counts and joins see the transaction's rows", async () => {
      const { add, manager } = test.store;
      const { db } = manager;
      const { items } = woven.drizzle;
      const find = (name) => db.query.items.findFirst({ where: eq(items.name, name) });
      const joined = () =>
        db
          .select()
          .from(items)
          .leftJoin(sql`(SELECT 1) one`, sql`true`);
      const answers = await test.service.required(
        async () => (await add("a"), Promise.all([find("a"), db.$count(items), joined()])),
      );
      expect(answers).to.deep.equal([{ name: "a" }, 1, await joined()]);
    });

    it("tx.rollback() and tx.transaction() undo only their own part", async () => {
      const { add } = test.store;
      const { db } = test.store.manager;
      await db.transaction(async (tx) => {
        await add("a");
        await rejection(tx.transaction(async (inner) => (await add("b"), inner.rollback())));
      });
      expect(await test.kept()).to.deep.equal(["a"]);
    });

    it("refuses what it cannot keep transactions apart on", async () => {
      const Manager = test.store.manager.constructor;
      expect(() => new Manager(drizzle(new pg.Client(test.database.url)))).to.throw("not on a pg.Client");
      const connection = await mysql.createConnection((await start("mysql")).url);
      for (const client of [connection, connection.connection])
        expect(() => new Manager(onMysql({ client }))).to.throw("not on one connection");
      await connection.end();
      expect(() => new Manager({})).to.throw("must be what drizzle() returns");
    });
  });

  describe("drizzle1 on postgres", () => {
    const test = suite("drizzle1", "postgres");

    it("a transaction takes the snapshot that it is given", async () => {
      const { observe } = test.database;
      await observe("BEGIN ISOLATION LEVEL REPEATABLE READ");
      const [{ snapshot }] = await observe("SELECT pg_export_snapshot() AS snapshot");
      await test.store.add("later");
      const config = { isolationLevel: "repeatable read", snapshot };
      const reading = test.store.manager.db.transaction(() => test.store.sql("SELECT name FROM items"), config);
      expect(await reading.finally(() => observe("COMMIT"))).to.deep.equal([]);
    });
  });

  it("Kysely works on PGlite, which has one connection, and on a pool that is not pg's", async () => {
    const pglite = new PGlite();
    const pool = { connect: async () => ({ query: (...args) => pglite.query(...args), release() {} }) };
    let service;
    for (const dialect of [new PostgresDialect({ pool }), new PGliteDialect({ pglite })]) {
      const db = new Kysely({ dialect });
      service = new woven.Service({ manager: new KyselyTransactionManager(db) });
      const one = async () => (await db.selectNoFrom((build) => build.lit(1).as("n")).execute())[0].n;
      expect([await one(), await service.required(one)]).to.deep.equal([1, 1]);
    }
    expect((await rejection(service.required(() => service.requiresNew(fail)))).message).to.contain("only connection");
    await pglite.close();
  });

  describe("kysely on mysql", () => namedSavepoints(suite("kysely", "mysql")));

  describe("kysely on postgres", () => {
    const test = suite("kysely", "postgres");
    namedSavepoints(test);

    it("connection() and introspection stay in the transaction", async () => {
      const { db } = test.store.manager;
      const work = async () => {
        await db.connection().execute((one) => one.add("a"));
        await db.schema.createTable("passing").addColumn("id", "integer").execute();
        fail((await db.introspection.getTables()).map(({ name }) => name));
      };
      expect(await rejection(test.service.required(work))).to.include("passing");
      expect(await test.kept()).to.deep.equal([]);
    });

    it("a controlled transaction that has ended cannot end again", async () => {
      const begin = () => test.store.manager.db.startTransaction().execute();
      const [undone, kept] = [await begin(), await begin()];
      await undone.rollback().execute();
      await kept.commit().execute();
      expect((await rejection(undone.commit().execute())).message).to.equal("Transaction is already rolled back");
      expect((await rejection(kept.rollback().execute())).message).to.equal("Transaction is already committed");
      expect([undone.isCommitted, undone.isRolledBack, kept.isRolledBack]).to.deep.equal([false, true, false]);
    });
  });

  describe("knex on postgres", () => {
    const test = suite("knex", "postgres");

    it("batchInsert and the schema builder join, and listeners hear of each query once", async () => {
      const { db } = test.store.manager;
      const heard = [];
      db.on("query", ({ sql }) => heard.push(sql.split(" ")[0]));
      const work = async () => {
        await db.batchInsert("items", [{ name: "a" }, { name: "b" }], 1);
        await db.schema.createTable("passing", (table) => table.integer("id"));
        fail(oops);
      };
      expect(await rejection(test.service.required(work))).to.equal(oops);
      expect(heard).to.deep.equal(["insert", "insert", "create"]);
      expect([await test.kept(), await db.schema.hasTable("passing")]).to.deep.equal([[], false]);
    });

    it("lends the transaction's connection to code that talks to the driver", async () => {
      const { db } = test.store.manager;
      const direct = async ({ client }, name, releases = true) => {
        const connection = await client.acquireConnection();
        await connection.query("INSERT INTO items VALUES ($1)", [name]);
        if (releases) await client.releaseConnection(connection);
      };
      await rejection(db.transaction(async (trx) => (await direct(trx, "a", false), fail(oops))));
      await rejection(test.service.required(async () => (await direct(db, "b", false), fail(oops))));
      await test.service.required(async () => (await direct(db, "c"), expect(test.store.lent()).to.equal(1)));
      await direct(db, "d");
      expect(await test.kept()).to.deep.equal(["c", "d"]);
    });

    it("does not report a commit behind a failing statement of that code's", async () => {
      const { db } = test.store.manager;
      const work = async () => {
        await db("items").insert({ name: "a" });
        (await db.client.acquireConnection()).query("SELECT 1 / 0").catch(String);
      };
      expect((await rejection(test.service.required(work))).name).to.equal("UnexpectedRollbackError");
      expect(await test.kept()).to.deep.equal([]);
    });
  });

  describe("typeorm on postgres", () => {
    const test = suite("typeorm", "postgres");

    async function subscribed(subscriber, work) {
      const { subscribers } = test.store.manager.db;
      subscribers.push(subscriber);
      return work().finally(() => subscribers.pop());
    }

    it("a subscriber's writes are in the transaction", async () => {
      const afterInsert = ({ manager }) => manager.query("INSERT INTO items VALUES ('logged')");
      const work = async () => (await test.store.lazy.add("a"), fail(await test.store.sql("SELECT * FROM items")));
      expect(await subscribed({ afterInsert }, () => rejection(test.service.required(work)))).to.have.length(2);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("a subscriber to queries can make its own through a repository", async () => {
      const { add, sql: run } = test.store;
      const log = (name) => (event) => event.query.includes("'a'") && add(name);
      const work = async () => (await run("INSERT INTO items VALUES ('a')"), fail(await run("SELECT * FROM items")));
      const subscriber = { beforeQuery: log("before"), afterQuery: log("after") };
      expect(await subscribed(subscriber, () => rejection(test.service.required(work)))).to.have.length(3);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("a custom repository's own transaction takes in all that runs in it", async () => {
      const { manager, add, lazy } = test.store;
      const work = async (own) => (
        await own.insert("items", { name: "a" }),
        await add("b"),
        await lazy.add("c"),
        fail(oops)
      );
      expect(await rejection(manager.db.createEntityManager().transaction(work))).to.equal(oops);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("an entity manager that is older than Heddle's joins, and its own transaction nests", async () => {
      const { earlyManager, add } = test.store;
      const inner = async (own) => (await own.insert("items", { name: "b" }), fail(oops));
      await test.service.required(async () => {
        await earlyManager.insert("items", { name: "a" });
        expect(await rejection(earlyManager.transaction(inner))).to.equal(oops);
        await add("c");
      });
      const undone = async () => (await earlyManager.insert("items", { name: "d" }), fail(oops));
      expect(await rejection(test.service.required(undone))).to.equal(oops);
      expect(await test.kept()).to.deep.equal(["a", "c"]);
    });

    it("leaves TypeORM's classes as they were", () => {
      expect(test.store.earlyManager).to.be.instanceOf(EntityManager);
      expect(typeOrmMembers()).to.deep.equal(UNTOUCHED_TYPEORM);
    });

    it("a second manager on the DataSource lets no transaction escape the first's", async () => {
      const { manager, own } = test.store;
      new manager.constructor(manager.db);
      await rejection(test.service.required(async () => (await own((add) => add("a")), fail(oops))));
      expect(await test.kept()).to.deep.equal([]);
    });

    it("a runner has no transaction to roll back once it has committed its own", async () => {
      await test.service.required(async () => {
        const runner = test.store.manager.db.createQueryRunner();
        await runner.startTransaction();
        await runner.manager.insert("items", { name: "a" });
        await runner.commitTransaction();
        if (runner.isTransactionActive) await runner.rollbackTransaction();
      });
      expect(await test.kept()).to.deep.equal(["a"]);
    });

    it("a subscriber that fails after the commit does not fail the method", async () => {
      const subscriber = { afterTransactionCommit: () => fail(oops) };
      const warnings = await warningsOf(() => subscribed(subscriber, () => test.store.lazy.add("a")));
      expect(warnings.join()).to.contain("oops");
      expect(await test.kept()).to.deep.equal(["a"]);
    });
  });

  describe("typeorm on sql.js", () => {
    const test = suite("typeorm", "sqlite", "sql.js");

    it("releases the runner that entities keep for their lazy relations", async () => {
      const states = [];
      const runner = await test.store.manager.db.transaction(
        async ({ queryRunner }) => (states.push(queryRunner.isReleased), queryRunner),
      );
      expect([...states, runner.isReleased]).to.deep.equal([false, true]);
    });

    it("save() outside a transaction is not undone by one that is running", async () => {
      const items = test.store.manager.db.getRepository("items");
      const failing = () =>
        rejection(test.service.required(async () => (await items.save({ name: "undone" }), fail(oops))));
      await Promise.all([failing(), items.save({ name: "a" }), failing()]);
      expect(await test.kept()).to.deep.equal(["a"]);
    });
  });
});
