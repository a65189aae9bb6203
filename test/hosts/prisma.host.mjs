// Prisma's generated client on a real PostgreSQL. Its queries are lazy, fluent, and can be handed to $transaction.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { conformance } from "../stock/conformance/suite.mjs";
import { fail, rejection } from "../stock/woven.mjs";
import { startPostgres } from "../support/postgres.mjs";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder } from "./support/manual.mjs";

const PACKAGES = [
  "typescript@6.0.3",
  "prisma@7.10.0",
  "@prisma/client@7.10.0",
  "@prisma/adapter-pg@7.10.0",
  "pg@8.23.1",
  "@types/pg@8.23.1",
  "@types/node@20.19.43",
];

describe("Prisma", () => {
  let server, home, project;

  function built(layers, files = {}) {
    const result = new HostProject(layers, home).write(files);
    Object.assign(result.env, {
      DATABASE_URL: server.url,
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: "1",
    });
    result.run("prisma generate");
    result.run("heddle build");
    return result;
  }

  before(async () => {
    server = await startPostgres();
    // The scripts would download a schema engine, which `generate` looks for and never runs.
    home = install(["--ignore-scripts", ...PACKAGES]);
    project = built(["prisma"]);
  });
  after(() => server?.stop());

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

  describe("PrismaTransactionManager", () => {
    const oops = new Error("oops");
    const test = conformance(
      async () => {
        const { folder } = built(["prisma", "prisma-manager"], {
          ...asFile(blocksUnder("docs/tasks/orms.md", "Prisma", "ts ignore")[0]),
          "src/aspects.ts": null,
          "src/service.ts": fs.readFileSync(new URL("../stock/conformance/src/service.ts", import.meta.url)),
        });
        const woven = await import(pathToFileURL(path.join(folder, "out/main.js")));
        return { woven, store: woven.open(server.url), url: server.url };
      },
      { lacks: ["manual"] },
    );
    const create = (name, db = test.store.db) => db.item.create({ data: { name } });
    /** What `work` gives, in a transaction that then rolls back. */
    const undone = (work) => rejection(test.service.required(async () => fail(await work())));

    it("db keeps $on", () => expect(test.store.db.$on).to.be.a("function"));

    it("outlasts Prisma's own limit of 5 seconds", async () => {
      await test.service.required(async () => (await create("a"), await sleep(5500), create("b")));
      expect(await test.kept()).to.deep.equal(["a", "b"]);
    });

    it("$transaction([…]) is atomic, alone and in a transaction", async () => {
      const batch = (...names) => test.store.db.$transaction(names.map((name) => create(name)));
      expect(await batch("a", "b")).to.deep.equal([{ name: "a" }, { name: "b" }]);
      await rejection(batch("c", "a"));
      await test.service.required(async () => (await rejection(batch("d", "a")), batch("e")));
      expect(await undone(() => batch("f"))).to.deep.equal([{ name: "f" }]);
      expect(await test.kept()).to.deep.equal(["a", "b", "e"]);
    });

    it("refuses a batch of the bare client, which would run on another connection", async () => {
      const error = await undone(() => test.store.client.$transaction([create("a")]));
      expect([error.name, await test.kept()]).to.deep.equal(["IllegalTransactionStateError", []]);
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
