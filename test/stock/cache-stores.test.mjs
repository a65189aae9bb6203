import { install } from "@sinonjs/fake-timers";
import { createCache } from "cache-manager";
import { expect } from "chai";
import { Keyv } from "keyv";
import { LRUCache } from "lru-cache";
import { describeOnce } from "../support/compiler.mjs";
import { CACHED_SHOP } from "./cached-shop.mjs";
import { fail, idle, importWoven, warningsOf } from "./woven.mjs";

describeOnce("a cache's store", () => {
  const down = new Error("down");
  let app, shop, version, clock;
  const found = async (id = 1) => (await shop.find(id)).version;

  /** Its `fault`, if it has one, stands in for each operation. */
  function faultyStore(entries = new Map()) {
    const store = {
      entries,
      get: async (key) => (store.fault ? store.fault("get", key) : entries.get(key)),
      set: async (key, entry) => (store.fault ? store.fault("set", key) : entries.set(key, entry)),
    };
    app.configure({ store });
    return store;
  }

  before(async () => (app = await importWoven(CACHED_SHOP)));
  beforeEach(() => {
    [version, shop] = [1, new app.Shop(() => version)];
    clock = install({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  });
  afterEach(() => clock.uninstall());

  for (const [name, make] of Object.entries({
    Map: () => new Map(),
    LRUCache: () => new LRUCache({ max: 10 }),
    Keyv: () => new Keyv(),
    "cache-manager": () => createCache(),
    "cache-manager over a Keyv": () => createCache({ stores: [new Keyv()], ttl: 1_000_000 }),
  })) {
    it(`may be a ${name}`, async () => {
      app.configure({ store: make() });
      await Promise.all([shop.find(1), shop.find(1), shop.find(2)]);
      version = 2;
      const hit = await shop.find(1);
      expect(hit)
        .to.be.instanceOf(app.User)
        .and.deep.include({ version: 1, hash: "secret", joined: new Date(0) });
      expect([JSON.stringify(hit), shop.loads]).to.deep.equal(['{"version":1}', 2]);
      await shop.change("1");
      expect([await found(1), await found(2)]).to.deep.equal([2, 1]);
      await shop.reload();
      expect(await found(2)).to.equal(2);
      version = 3;
      clock.tick(60_001);
      expect(await found(2)).to.equal(3);
    });
  }

  it("is told the ttl, and sees no argument", async () => {
    const [lru, keyv] = [new LRUCache({ max: 10 }), new Keyv()];
    for (const store of [lru, keyv]) {
      app.configure({ store });
      await shop.find("ann@example.org");
    }
    const key = [...lru.keys()].find((each) => each.includes("entry"));
    expect(lru.getRemainingTTL(key)).to.be.within(1, 60_002);
    expect((await keyv.getRaw(key)).expires).to.equal(Date.now() + 60_001);
    expect([...lru.keys()].join()).not.to.contain("ann@");
  });

  it("shows an eviction to a process that has a tier of its own in front", async () => {
    const common = new Keyv();
    const [here, there] = [1, 2].map(() => createCache({ stores: [new Keyv(), common] }));
    app.configure({ store: here });
    await found();
    app.configure({ store: there });
    await shop.change(1, () => version++);
    app.configure({ store: here });
    expect(await found()).to.equal(2);
  });

  it("may drop any key, or hold what cannot be read", async () => {
    const { entries } = faultyStore();
    await found();
    const damage = [undefined, "text", 7, { value: { old: true } }, { value: "v!!" }, { value: "j{" }, { value: "" }];
    for (const key of [...entries.keys()].filter((each) => each.includes("entry"))) {
      for (const stored of damage) {
        entries.set(key, stored?.value === undefined ? stored : { ...entries.get(key), ...stored });
        expect(await found(1, version++)).to.equal(version);
      }
    }
    await shop.change(1, () => version++);
    for (const key of entries.keys()) if (key.includes("generation")) entries.delete(key);
    expect(await found()).to.equal(version);
  });

  for (const [name, fault] of Object.entries({
    rejects: () => fail(down),
    "hides its errors, as Keyv does": () => undefined,
  })) {
    it(`that ${name} fails no call, warns once, and is not trusted until the whole name is evicted`, async () => {
      const store = faultyStore();
      await Promise.all([found(1), found(2)]);
      const warnings = await warningsOf(async () => {
        store.fault = fault;
        await shop.change(1, () => version++);
        expect([await found(1), await found(2)]).to.deep.equal([2, 2]);
        store.fault = undefined;
        expect([await found(1), await found(2), await found(2)]).to.deep.equal([2, 2, 2]);
      });
      expect([warnings.length, shop.loads]).to.deep.equal([1, 6]);
      expect(warnings[0]).to.contain("the store of a cache failed");
    });
  }

  it("that loses only the writes is found out, and the eviction is retried with no further call", async () => {
    const store = faultyStore();
    await found();
    store.fault = (operation, key) => (operation === "get" ? store.entries.get(key) : undefined);
    await warningsOf(() => shop.change(1, () => version++));
    await clock.tickAsync(3000);
    store.fault = undefined;
    await clock.tickAsync(1000);
    faultyStore(store.entries);
    expect(await found()).to.equal(2);
  });

  it("that does not answer delays only the first calls", async () => {
    const store = faultyStore();
    await found();
    version = 2;
    store.fault = () => new Promise(() => undefined);
    const [warning] = await warningsOf(() => Promise.all([found(), clock.tickAsync(1000)]));
    expect(warning).to.contain("It did not answer in 1000 ms");
    expect(await found()).to.equal(2);
    store.fault = undefined;
    clock.tick(1000);
    await found().then(idle);
    expect(await found()).to.equal(1);
  });

  it("is waited for after a synchronous method's eviction, but cannot serve a synchronous method", async () => {
    const { entries } = faultyStore();
    app.configure({
      store: { get: async (key) => entries.get(key), set: (...args) => idle().then(() => entries.set(...args)) },
    });
    await found();
    version = 2;
    shop.forget();
    expect(await found()).to.equal(2);
    expect(() => shop.count()).to.throw(TypeError, "cannot wait for its cache store");
    expect(() => app.configure({ store: {} })).to.throw(TypeError, "the methods get, set");
  });
});
