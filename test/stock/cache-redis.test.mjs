// This process and another share a real Redis through Keyv.
import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import KeyvRedis from "@keyv/redis";
import { createCache } from "cache-manager";
import { expect } from "chai";
import { Keyv } from "keyv";
import { readBuilds, runCase } from "../support/cases.mjs";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { startRedis } from "../support/redis.mjs";
import { eventually } from "../web/server.mjs";
import { CACHED_SHOP } from "./cached-shop.mjs";
import { gate, warningsOf } from "./woven.mjs";

/** It answers each message with the outcome of that call. It has loaded a User, and so knows the class. */
const OTHER = `
  import KeyvRedis from "@keyv/redis";
  import { Keyv } from "keyv";
  import { configure, Shop, User } from "./out/main.js";
  const socket = { path: process.argv[2], reconnectStrategy: 20 };
  configure({ store: new Keyv(new KeyvRedis({ socket })), storeTimeout: 30_000 });
  const shop = new Shop(() => "loaded by the other");
  await shop.find("first");
  process.on("message", async ([method, id]) => {
    const result = await shop[method](id);
    process.send(result instanceof User && result.joined instanceof Date ? result.version : "done");
  });
  process.on("disconnect", () => process.exit());
  process.send("ready");`;

describeOnce("a cache on Redis", () => {
  let redis, app, adapter, child, shop, version;
  const found = async (id) => (await shop.find(id)).version;
  const other = async (...call) => (child.send(call), (await once(child, "message"))[0]);
  const configure = (store = new Keyv(adapter), storeTimeout = 30_000) => app.configure({ store, storeTimeout });

  before(async () => {
    redis = await startRedis();
    const { folder } = new Project({ ...CACHED_SHOP, "other.js": OTHER }).mustBuild();
    app = await import(pathToFileURL(path.join(folder, "out/main.js")));
    adapter = new KeyvRedis({ socket: { path: redis.socket, reconnectStrategy: 20 } });
    child = fork("other.js", [redis.socket], { cwd: folder, execArgv: [] });
    await once(child, "message");
  });
  beforeEach(async () => {
    [version, shop] = [1, new app.Shop(() => version)];
    configure();
    await shop.reload();
  });
  after(async () => {
    child?.kill();
    await adapter?.disconnect(true);
    redis?.discard();
  });

  for (const [name, store] of [
    ["Keyv", () => new Keyv(adapter)],
    ["Nest's cache-manager", () => createCache({ stores: [new Keyv(adapter)] })],
  ]) {
    it(`shares entries and evictions between processes, through ${name}`, async () => {
      configure(store());
      await Promise.all([found(1), found(2)]);
      expect([await other("find", 1), await other("find", 3), await found(3)]).to.deep.equal([
        1,
        ...Array(2).fill("loaded by the other"),
      ]);
      version = 2;
      await other("change", "1");
      expect([await found(1), await found(2)]).to.deep.equal([2, 1]);
      await other("reload");
      expect(await found(2)).to.equal(2);
    });
  }

  it("gives the server the ttl", async () => {
    await found(1);
    const client = await adapter.getClient();
    const lives = await Promise.all((await client.keys("*entry*")).map((key) => client.pTTL(key)));
    expect(lives).not.to.deep.equal([]);
    for (const life of lives) expect(life).to.be.within(1, 60_001);
  });

  it("runs ready-cache-redis.txt", () => {
    process.env.REDIS_SOCKET = redis.socket;
    try {
      runCase(readBuilds(fs.readFileSync(new URL("ready-cache-redis.txt", import.meta.url), "utf8")), "esm");
    } finally {
      delete process.env.REDIS_SOCKET;
    }
  });

  it("lets no slow load outlive another process's eviction", async () => {
    const [started, held] = [gate(), gate()];
    shop.read = () => (started.open(), held.opened);
    const slow = found(1);
    await started.opened;
    await other("change", 1);
    shop.read = () => "new";
    expect(await found(1)).to.equal("new");
    held.open("old");
    expect(await slow).to.equal("old");
    expect(await other("find", 1)).not.to.equal("old");
    expect(await found(1)).not.to.equal("old");
  });

  it("fails no call and serves nothing stale while the server stops and starts under load", async () => {
    configure(undefined, 100);
    let [evicted, rounds, isOver] = [version, 0, false];
    const turns = (count) => ((count += rounds), eventually(() => rounds >= count));
    const repeat = async (work) => {
      while (!isOver) await work().then(() => new Promise((resolve) => setTimeout(resolve, 1)));
    };
    const warnings = await warningsOf(async () => {
      await found("quiet");
      const read = (id) => async () => {
        const least = evicted;
        expect(await found(id)).to.be.at.least(least);
      };
      const write = () => shop.change(1, () => version++).then(() => ((evicted = version), rounds++));
      const load = Promise.all([write, read(1), read("1"), read(1)].map(repeat));
      const outage = async () => {
        await turns(20).then(redis.stop);
        await turns(20);
        await shop.change("quiet");
        await redis.start().then(() => turns(20));
      };
      await Promise.race([load, outage()]).finally(() => (isOver = true));
      await load;
    });
    expect(warnings).to.have.length(1);
    // The server has its old entries again, so only the retried eviction keeps the other process from them.
    await eventually(async () => (await other("find", "quiet")) !== 1);
    await eventually(async () => {
      const loads = await found(1).then(() => shop.loads);
      return found(1).then(() => shop.loads === loads);
    });
  });
});
