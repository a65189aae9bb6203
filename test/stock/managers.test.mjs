// Each manager on a real database. Prisma's is in test/hosts/, since its client has to be generated.
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import { DataSource, EntityManager, Repository } from "typeorm";
import { startPostgres } from "../support/postgres.mjs";
import { readTree } from "../support/project.mjs";
import { conformance } from "./conformance/suite.mjs";
import { fail, importWoven, rejection, warningsOf } from "./woven.mjs";

const LIBRARIES = ["pg", "drizzle", "drizzle-postgres-js", "kysely", "knex", "typeorm"];
const oops = new Error("oops");
const typeOrmMembers = () =>
  [DataSource, EntityManager, Repository].map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype));
const UNTOUCHED_TYPEORM = typeOrmMembers();

describe("transaction managers", () => {
  let server, woven;

  before(async () => {
    const sources = Object.entries(readTree(fileURLToPath(new URL("conformance/src", import.meta.url))));
    const main = LIBRARIES.map((name) => `export * as "${name}" from "./${name}.js";`).join("\n");
    woven = await importWoven({
      ...Object.fromEntries(sources.map(([name, text]) => [`src/${name}`, text])),
      "src/main.ts": `export * from "./service.js";\n${main}`,
    });
    server = await startPostgres();
  });
  after(() => server?.stop());

  const on = (library) => async () => ({ woven, store: await woven[library].open(server.url), url: server.url });

  function streams(test) {
    const ROWS = "SELECT generate_series(1, 1000) AS n";

    it("goes on after a stream that is left early", async () => {
      const { add, stream } = test.store;
      await test.service.required(async () => {
        for await (const { n } of await stream(ROWS)) if (n === 2) break;
        await add("a");
      });
      expect(await test.kept()).to.deep.equal(["a"]);
    });

    it("times out a statement that waits for the stream which is being read", async () => {
      const { add, stream } = test.store;
      const copy = async () => {
        for await (const { n } of await stream(ROWS)) await add(`${n}`);
      };
      const error = await rejection(test.service.hurried(copy));
      expect([error.name, await test.kept()]).to.deep.equal(["TransactionTimeoutError", []]);
    });
  }

  describe("pg", () => void conformance(on("pg"), { lacks: ["own", "manual"] }));

  describe("Drizzle", () => {
    const test = conformance(on("drizzle"), { lacks: ["manual"] });

    it("relational queries, counts and joins see the transaction's rows", async () => {
      const { db, add, find } = test.store;
      const { items } = woven.drizzle;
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
      const { db, add } = test.store;
      await db.transaction(async (tx) => {
        await add("a");
        await rejection(tx.transaction(async (inner) => (await add("b"), inner.rollback())));
      });
      expect(await test.kept()).to.deep.equal(["a"]);
    });

    it("refuses what it cannot keep transactions apart on", () => {
      const Manager = test.store.manager.constructor;
      expect(() => new Manager(drizzle(new pg.Client(server.url)))).to.throw("not on a pg.Client");
      expect(() => new Manager({})).to.throw("must be what drizzle() returns");
    });
  });

  describe("Drizzle with postgres.js", () => void conformance(on("drizzle-postgres-js"), { lacks: ["manual"] }));

  describe("Kysely", () => {
    const test = conformance(on("kysely"));
    streams(test);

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

    it("a controlled transaction has its savepoints", async () => {
      const trx = await test.store.manager.db.startTransaction().execute();
      await trx.add("a");
      const after = await trx.savepoint('odd "name"').execute();
      await after.add("b");
      await after.rollbackToSavepoint('odd "name"').execute();
      await trx.commit().execute();
      expect([trx.isCommitted, await test.kept()]).to.deep.equal([true, ["a"]]);
    });
  });

  describe("Knex", () => {
    const test = conformance(on("knex"));
    streams(test);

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

    it("runs migrations", async () => {
      const migrationSource = {
        getMigrations: async () => ["one"],
        getMigrationName: (name) => name,
        getMigration: async () => ({ up: (knex) => knex("items").insert({ name: "a" }), down: async () => undefined }),
      };
      await test.store.manager.db.migrate.latest({ migrationSource });
      expect(await test.kept()).to.deep.equal(["a"]);
    });
  });

  describe("TypeORM", () => {
    const test = conformance(on("typeorm"));
    streams(test);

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

  describe("TypeORM on SQLite", () => {
    const test = conformance(async () => ({ woven, store: await woven.typeorm.open() }), { isSqlite: true });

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
