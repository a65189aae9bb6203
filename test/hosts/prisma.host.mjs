// Prisma's generated client on real databases. Its queries are lazy, fluent, and can be handed to $transaction.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { conformance } from "../stock/conformance/suite.mjs";
import { fail, gate, rejection } from "../stock/woven.mjs";
import { NATIVE_VERSION } from "../support/compiler.mjs";
import { databases } from "../support/databases.mjs";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder } from "./support/manual.mjs";

const PACKAGES = [
  `typescript@${NATIVE_VERSION}`,
  "prisma@7.10.0",
  "@prisma/client@7.10.0",
  "@prisma/adapter-pg@7.10.0",
  "@prisma/adapter-mariadb@7.10.0",
  "@prisma/adapter-libsql@7.10.0",
  "@prisma/orm-postgres@8.0.1",
  "pg@8.23.1",
  "@types/pg@8.23.1",
  "@types/node@20.19.43",
];

const SERVICE = { "src/service.ts": fs.readFileSync(new URL("../stock/conformance/src/service.ts", import.meta.url)) };
const PROVIDERS = { postgres: "postgresql", mysql: "mysql", sqlite: "sqlite" };
const lacks = ["manual", "stream", "addThroughDriver"];
const importMain = ({ folder }) => import(pathToFileURL(path.join(folder, "out/main.js")));

describe("Prisma", () => {
  const start = databases();
  let server, home, project;

  function built(layers, files = {}, provider = "postgresql") {
    const result = new HostProject(layers, home).write(files);
    result.replace("prisma/schema.prisma", "postgresql", provider);
    Object.assign(result.env, {
      ...server.env,
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: "1",
    });
    result.run("prisma generate");
    result.run("heddle build");
    return result;
  }

  before(async () => {
    server = await start("postgres");
    // The scripts would download a schema engine, which `generate` looks for and never runs.
    home = install(["--ignore-scripts", ...PACKAGES]);
    project = built(["prisma"]);
  });

  const play = (scene) => project.run(`node out/main.js ${scene}`).trimEnd().split("\n");

  it("after advice waits until a query is awaited, and the query runs once", () => {
    expect(play("lazy")).to.deep.equal(["users: Ann", "returned Bob", "users: Ann,Bob"]);
  });

  it("after advice follows the fluent API", () => {
    expect(play("fluent")).to.deep.equal(["returned Hello", "users: Ann"]);
  });

  it("after advice follows a query into $transaction([…]), which stays atomic", () => {
    // Prisma gives each query of a batch its own outcome, even one that a later failure undoes.
    const outcomes = ["returned Bob", "returned Cy", "returned Dee", "threw"];
    expect(play("batch")).to.deep.equal([...outcomes, "users: Ann,Bob,Cy"]);
  });

  it("a transaction runs the query that a method returns", () => {
    expect(play("transactional")).to.deep.equal(["read-only", "users: Ann,Bob"]);
  });

  it("a transaction refuses to let its query be extended or batched, and does not run it", () => {
    const [fluent, batch, users] = play("refused");
    expect(fluent).to.contain("Guarded.add cannot be used through .posts");
    expect(batch).to.contain("Guarded.clear cannot go into $transaction([…])");
    expect(users).to.equal("users: Ann");
  });

  const suite = (kind) =>
    conformance(
      kind,
      async () => {
        const manual = asFile(blocksUnder("docs/tasks/orms.md", "Prisma 7", "ts ignore")[0]);
        const files = { ...manual, ...SERVICE, "src/aspects.ts": null };
        const woven = await importMain(built(["prisma", "prisma-manager"], files, PROVIDERS[kind]));
        return { woven, database: await start(kind), open: woven.open };
      },
      { lacks },
    );

  for (const kind of ["mysql", "sqlite"]) describe(`7 on ${kind}`, () => void suite(kind));

  describe("8 on postgres", () => {
    const test = conformance(
      "postgres",
      async () => {
        const manual = asFile(blocksUnder("docs/tasks/orms.md", "Prisma 8", "ts ignore")[0]);
        const eight = new HostProject(["prisma8"], home).write({ ...manual, ...SERVICE });
        eight.run("heddle build");
        const woven = await importMain(eight);
        return { woven, database: await start("postgres"), open: woven.open };
      },
      { lacks: [...lacks, "own"] },
    );

    it("its own transaction sets a savepoint in ours", async () => {
      const { own } = test.store;
      await test.service.required(async () => {
        await own((add) => add("a"));
        await rejection(own(async (add) => (await add("b"), fail(new Error("oops")))));
      });
      await rejection(test.service.required(async () => fail(await own((add) => add("c")))));
      expect(await test.kept()).to.deep.equal(["a"]);
    });

    it("reads the transaction's rows, side by side", async () => {
      const { Item } = test.store.db.orm.public;
      const work = async () => (await Item.create({ name: "a" }), fail(await Promise.all([Item.all(), Item.first()])));
      expect(await rejection(test.service.required(work))).to.deep.equal([[{ name: "a" }], { name: "a" }]);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("PrismaTransactionManager says which manager it needs", () => {
      const { PrismaTransactionManager } = createRequire(path.join(home, "package.json"))("heddle/transactions/prisma");
      expect(() => new PrismaTransactionManager(test.store.db)).to.throw("give that pool to PgTransactionManager");
    });
  });

  describe("7 on postgres", () => {
    const oops = new Error("oops");
    const test = suite("postgres");
    const create = (name, db = test.store.db) => db.item.create({ data: { name } });
    /** What `work` gives, in a transaction that then rolls back. */
    const undone = (work) => rejection(test.service.required(async () => fail(await work())));

    it("db keeps $on", () => expect(test.store.db.$on).to.be.a("function"));

    it("keeps the client's own limits", async () => {
      const store = test.open({ ...test.database, options: { max: 1 } }, { maxWait: 1000, timeout: 200 });
      const service = new test.woven.Service(store);
      const { open, opened } = gate();
      try {
        expect((await rejection(service.required(() => opened))).name).to.equal("TransactionTimeoutError");
        const began = gate();
        const holding = service.repeatableAndLimited(() => (began.open(), opened));
        await began.opened;
        expect((await rejection(service.required(() => undefined))).code).to.equal("P2028");
        open();
        await holding;
      } finally {
        new test.woven.Service(test.store);
        await store.close();
      }
    });

    it("$transaction([…]) is atomic, alone and in a transaction", async () => {
      const batch = (...names) => test.store.db.$transaction(names.map((name) => create(name)));
      expect(await batch("a", "b")).to.deep.equal([{ name: "a" }, { name: "b" }]);
      await rejection(batch("c", "a"));
      await test.service.required(async () => (await rejection(batch("d", "a")), batch("e")));
      expect(await undone(() => batch("f"))).to.deep.equal([{ name: "f" }]);
      expect(await test.kept()).to.deep.equal(["a", "b", "e"]);
    });

    it("a batch of the original client joins too", async () => {
      expect(await undone(() => test.store.client.$transaction([create("a")]))).to.deep.equal([{ name: "a" }]);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("nested writes, the fluent API and lookups that Prisma batches all join", async () => {
      const { db } = test.store;
      const found = await undone(async () => {
        await db.$executeRaw`CREATE TABLE "Note" (text text PRIMARY KEY, "itemName" text)`;
        await db.item.create({ data: { name: "a", notes: { create: { text: "hello" } } } });
        const find = (name) => db.item.findUnique({ where: { name } });
        return Promise.all([find("a").notes(), find("a"), find("b")]);
      });
      expect(found).to.deep.equal([[{ text: "hello", itemName: "a" }], { name: "a" }, null]);
      expect(await test.kept()).to.deep.equal([]);
    });

    it("takes a client that is already extended", async () => {
      const { client, manager } = test.store;
      const shouting = ({ args, query }) => query({ data: { name: args.data.name.toUpperCase() } });
      const { db } = new manager.constructor(client.$extends({ query: { item: { create: shouting } } }));
      await db.$transaction(async () => await create("a", db));
      await rejection(db.$transaction(async () => (await create("b", db), fail(oops))));
      expect(await test.kept()).to.deep.equal(["A"]);
    });

    it("an extension's own queries join, and $transaction keeps the extension", async () => {
      const { db } = test.store;
      const logging = async ({ args, query }) => (await create(`log of ${args.data.name}`), query(args));
      const extended = db.$extends({ query: { item: { create: logging } } });
      const count = await undone(() => extended.$transaction(async (tx) => (await create("a", tx), tx.item.count())));
      expect([count, await test.kept()]).to.deep.equal([2, []]);
      expect(await rejection(extended.$transaction(async (tx) => (await create("a", tx), fail(oops))))).to.equal(oops);
      expect(await test.kept()).to.deep.equal([]);
    });
  });
});
