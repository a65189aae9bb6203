import { expect } from "chai";
import { LRUCache } from "lru-cache";
import { fail, idle, importSubject, rejection } from "./woven.mjs";

describe("CacheInterceptor", () => {
  const boom = new Error("boom");
  let app, runs;
  const cached = (options) => app.advised(new app.CacheInterceptor(options));
  const count = () => ++runs;

  before(async () => (app = await importSubject()));
  beforeEach(() => (runs = 0));

  it("keeps results apart by method and by target", async () => {
    const subject = cached();
    expect([subject.vague(count), subject.vague(count)]).to.deep.equal([1, 1]);
    expect([await subject.promised(count), await subject.promised(count)]).to.deep.equal([2, 2]);
    expect(new app.Subject().vague(count)).to.equal(3);
  });

  it("compares data by value, and never takes different arguments for the same", () => {
    class Private {
      #id;
      constructor(id) {
        this.#id = id;
      }
      get id() {
        return this.#id;
      }
    }
    const byIdentity = [new Private(1), new Private(2), Symbol("s"), Symbol("s"), () => 1, () => 1];
    const lists = () => {
      const circular = {};
      circular.self = circular;
      let deep = null;
      for (let i = 0; i < 20_000; i++) deep = [deep];
      const values = [undefined, null, "null", NaN, 0, -0, 1, "1", 1n, true, "a,b", "\ud800", "\ud801", {}, []];
      values.push({ a: 1 }, { a: 2 }, { a: undefined }, { a: { b: 1 } }, [1], [[1]], [[], 1], circular, deep);
      values.push(new Date(1), new Date(2), new Map([[1, 2]]), new Set([1, 2]), Buffer.from("a"), Buffer.from("b"));
      return [[], ["a", "b"], ...[...values, ...byIdentity].map((value) => [value])];
    };
    const subject = cached();
    const results = () => lists().map((list) => subject.sync(count, ...list).value);
    const expected = lists().map((_, index) => index + 1);
    expect(results()).to.deep.equal(expected);
    expect(results()).to.deep.equal(expected);
  });

  it("notices that an argument has changed", () => {
    const subject = cached();
    const query = new (class Query {
      page = 1;
    })();
    const url = new URL("file:///a");
    subject.sync(count, query, url);
    query.page = 2;
    subject.sync(count, query, url);
    url.pathname = "/b";
    expect(subject.sync(count, query, url).value).to.equal(3);
  });

  it("keeps undefined, in a real LRU cache that evicts", async () => {
    const subject = cached({ store: new LRUCache({ max: 2 }) });
    const nothing = () => void count();
    for (const id of [1, 1, 2, 1]) expect(await subject.promised(nothing, id)).to.equal(undefined);
    expect(runs).to.equal(2);
    for (const id of [3, 2]) await subject.promised(nothing, id);
    expect(runs).to.equal(4);
  });

  it("shares one run among concurrent calls, and keeps no failure", async () => {
    for (const name of ["promised", "promising", "vague"]) {
      runs = 0;
      const subject = cached();
      const flaky = () => idle().then(() => (count() === 1 ? fail(boom) : "done"));
      const twice = () => [subject[name](flaky), subject[name](flaky)];
      expect(await Promise.all(twice().map(rejection))).to.deep.equal([boom, boom]);
      expect(await Promise.all(twice())).to.deep.equal(["done", "done"]);
      expect(await subject[name](flaky).then(String)).to.equal("done");
      expect(runs).to.equal(2);
    }
    const subject = cached();
    const throwsOnce = () => count() === 3 && fail(boom);
    expect(() => subject.sync(throwsOnce)).to.throw(boom);
    expect(subject.sync(throwsOnce)).to.deep.equal({ value: false });
  });

  it("does not let a run wait for itself, when it calls again with its own key", async () => {
    for (const name of ["promised", "promising", "vague"]) {
      runs = 0;
      const subject = cached();
      const other = () => subject[name](again);
      const again = () => idle().then(() => (count() < 3 ? subject[name](count() === 2 ? other : again) : "done"));
      expect(await Promise.all([subject[name](again), subject[name](again)])).to.deep.equal(["done", "done"]);
      expect(await subject[name](again)).to.equal("done");
      expect(runs).to.equal(3);
    }
  });

  it("starts the method before its caller can change an argument", async () => {
    const subject = cached();
    const query = { page: 1 };
    const read = () => query.page;
    const first = subject.promised(read, query);
    query.page = 2;
    expect([await first, await subject.promised(read, { page: 1 })]).to.deep.equal([1, 1]);
  });

  it("rejects, and does not throw, when the key of a method that returns a promise fails", async () => {
    expect(await rejection(cached({ key: () => fail(boom) }).promising(count))).to.equal(boom);
  });

  it("takes a key function, whose entries can be evicted by name", () => {
    const store = new Map();
    const subject = cached({ store, key: (call) => call.args[1] });
    expect([subject.sync(count, 7), new app.Subject().sync(count, 7)]).to.deep.equal([{ value: 1 }, { value: 1 }]);
    store.delete("shop.Subject.sync:7");
    expect(subject.sync(count, 7).value).to.equal(2);
    expect(() => subject.sync(count, {})).to.throw(TypeError, "must be a string or a number");
  });

  it("uses an asynchronous store where the method can wait", async () => {
    const texts = new Map();
    const store = {
      get: async (key) => JSON.parse(texts.get(key) ?? "null"),
      set: async (key, entry) => texts.set(key, JSON.stringify(entry)),
    };
    const subject = cached({ store });
    expect([await subject.promised(count), await subject.promised(count)]).to.deep.equal([1, 1]);
    expect(() => subject.sync(count)).to.throw(TypeError, "cannot wait for its cache store");
  });

  it("refuses a generator, and a store that is not one", () => {
    expect(() => [...cached().rows(count)]).to.throw(TypeError, "cannot advise the generator Subject.rows(..)");
    expect(() => cached({ store: {} })).to.throw(TypeError, "the methods get, set");
    expect(() => cached({ store: { get: () => "text", set() {} } }).echo(1)).to.throw(TypeError, "the entry");
  });
});
