import assert from "node:assert/strict";
import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { fail, idle, importWoven, rejection, warningsOf } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { Advisor, annotate, Aspect, useAspect } from "heddle";
    import { Cacheable, CacheEvict, CacheInterceptor, type CacheOptions } from "heddle/interceptors";
    @Aspect() export class Caching {
      @Advisor("within(Subject) || execution(* Subject.find*(..)) || within(Tenant+)") cache: CacheInterceptor;
      constructor(options?: CacheOptions) { this.cache = new CacheInterceptor(options); }
    }
    export function configure(options?: CacheOptions) { useAspect(new Caching(options)); }
    type Done = Promise<void>;
    export class Subject {
      runs = 0;
      work: () => unknown = () => this.runs;
      #run() { this.runs++; return this.work(); }
      @Cacheable() sync(...args: unknown[]): { value: unknown } { return { value: this.#run() }; }
      @Cacheable() async promised(...args: unknown[]) { return await this.#run(); }
      @Cacheable() promising(): Promise<unknown> { return Promise.resolve(this.#run()); }
      @Cacheable() vague(): unknown { return this.#run(); }
      @Cacheable({ key: (account: { id: number }) => account.id }) keyed(account: object) { return this.#run(); }
      @Cacheable({ copy: false, name: "handles" }) async handle() { return this.#run(); }
      @CacheEvict({ name: "handles" }) async close() {}
      find() { return this.#run(); }
      findAndForget(): void { this.#run(); }
      async findLater(): Done { this.#run(); }
      *findRows() { yield 1; }
      deposit() { return this.#run(); }
    }
    export class Tenant {
      constructor(readonly name: string) {}
      @Cacheable({ name: "users", shared: true }) user(id: number) { return this.name; }
    }
    export const subclass = () => class Same extends Tenant {};
    export const closure = (answer: string) => annotate(Cacheable(), (id: number) => answer);
    export function local(answer: string) {
      let runs = 0;
      return class { @Cacheable({ ttl: 60_000 }) find() { return answer + ++runs; } };
    }`,
};

class Private {
  #id;
  constructor(id) {
    this.#id = id;
  }
  get id() {
    return this.#id;
  }
}

const hidden = new WeakMap();
class Lowered {
  constructor(id) {
    hidden.set(this, id);
  }
  get id() {
    return hidden.get(this);
  }
}

describeOnce("CacheInterceptor", () => {
  const boom = new Error("boom");
  let app, subject;

  before(async () => (app = await importWoven(FILES)));
  beforeEach(() => (app.configure(), (subject = new app.Subject())));

  it("keeps results apart by method, by object and by closure", async () => {
    expect([subject.vague(), subject.vague(), await subject.promised(), await subject.promised()]).to.eql([1, 1, 2, 2]);
    expect(Object.assign(new app.Subject(), { runs: 7 }).vague()).to.equal(8);
    expect([app.closure("a")(1), app.closure("b")(1)]).to.deep.equal(["a", "b"]);
    const [first, second] = [new (app.local("a"))(), new (app.local("b"))()];
    expect([first.find(), second.find(), first.find()]).to.deep.equal(["a1", "b1", "a1"]);
  });

  it("shares a shared method's entries between the objects of one class, and no further", () => {
    const [Left, Right] = [app.subclass(), app.subclass()];
    const tenants = [new app.Tenant("a"), new app.Tenant("b"), new Left("c"), new Right("d"), new Right("e")];
    expect(tenants.map((each) => each.user(1))).to.deep.equal(["a", "a", "c", "d", "d"]);
  });

  it("has the scope and the interceptor's key in every key, beside the annotation's", () => {
    for (const option of ["scope", "key"]) {
      let user;
      app.configure({ [option]: () => user });
      subject.runs = 0;
      const as = (name, work) => ((user = name), work());
      const keyed = () => subject.keyed({ id: 1 });
      expect([as("ann", keyed), as("bob", keyed), as("ann", keyed)]).to.deep.equal([1, 2, 1]);
      expect([1, 2, 1].map((id) => subject.sync(id).value)).to.deep.equal([3, 4, 3]);
      expect(() => as(undefined, keyed)).to.throw(TypeError, `the option "${option}" of CacheInterceptor must be`);
    }
  });

  it("caches an unmarked method only if it is selected by its name and has a result", async () => {
    expect([subject.find(), subject.find(), subject.deposit(), subject.deposit()]).to.deep.equal([1, 1, 2, 3]);
    for (const name of ["findAndForget", "findAndForget", "findLater", "findLater"]) await subject[name]();
    expect(subject.runs).to.equal(7);
    expect(() => [...subject.findRows()]).to.throw(TypeError, "cannot advise the generator Subject.findRows()");
  });

  it("compares data by value, and never takes different arguments for the same", () => {
    class Query {
      page = 1;
    }
    class Other extends Query {}
    const byIdentity = [Symbol("s"), Symbol("s"), Query, Other];
    const lists = () => {
      const circular = {};
      circular.self = circular;
      let deep = null;
      for (let i = 0; i < 20_000; i++) deep = [deep];
      const values = [null, "null", NaN, 0, -0, 1, "1", 1n, true, "a,b", 'a"\n"b', "\ud800", "\ud801", {}, []];
      values.push({ a: 1 }, { a: 2 }, { a: undefined }, { a: { b: 1 } }, [1], [[1]], [[], 1], circular, deep);
      values.push(new Date(1), new Date(2), new Map([[1, 2]]), new Set([1, 2]), Buffer.from("a"), Buffer.from("b"));
      values.push(new Query(), new Other(), { page: 1 }, /a/, /b/, new URL("file:///a"), new URL("file:///b"));
      return [[], ["a", "b"], [undefined, 1], ...[...values, ...byIdentity].map((value) => [value])];
    };
    const results = () => lists().map((list) => subject.sync(...list).value);
    const expected = lists().map((_, index) => index + 1);
    expect(results()).to.deep.equal(expected);
    expect(results()).to.deep.equal(expected);
  });

  it("runs uncached for an argument whose state cannot be seen, and warns once, unless a key says otherwise", async () => {
    const getter = Object.defineProperty({}, "id", { get: () => 1 });
    const unseen = [
      new Private(1),
      { in: new Lowered(1) },
      () => 1,
      new Proxy({}, {}),
      new WeakMap(),
      getter,
      Object.create({ id: 1 }),
    ];
    const warnings = await warningsOf(() => [...unseen, ...unseen].forEach((each) => subject.sync(each)));
    expect(subject.runs).to.equal(2 * unseen.length);
    expect(warnings).to.deep.equal([
      "Heddle: Subject.sync(..) runs uncached, because an argument has an object of the class Private, whose state " +
        "is private. Give it a key function.",
    ]);
    subject.runs = 0;
    expect([1, 2, 1].map((id) => subject.keyed(new Private(id)))).to.deep.equal([1, 2, 1]);
    app.configure({ key: ({ args }) => args[0].id });
    expect([1, 2, 1].map((id) => subject.sync(new Private(id)).value)).to.deep.equal([3, 4, 3]);
  });

  it("gives each caller a copy with the classes and the types of the original", async () => {
    class User {
      joined = new Date(5);
      friends = new Map([[1n, new Set([this])]]);
    }
    class Page extends Array {
      total = 9;
    }
    const make = () => ({
      page: Page.of(new User(), undefined),
      bytes: [Buffer.from("ab"), new Uint16Array([300])],
      odd: [NaN, -0, /a/giu, "\ud800", new Date(NaN).getTime(), Object.assign(Object.create(null), { a: 1 })],
      ...JSON.parse('{ "__proto__": { "admin": true } }'),
    });
    subject.work = make;
    const [first, joiner] = await Promise.all([subject.promised(), subject.promised()]);
    first.page[0].joined.setTime(6);
    (await subject.promised()).bytes[0].fill(0);
    for (const copy of [joiner, await subject.promised()]) {
      assert.deepStrictEqual(copy, make());
      expect(copy.page[0].friends.get(1n).has(copy.page[0])).to.equal(true);
    }
    expect(subject.runs).to.equal(1);
  });

  it("keeps and shares no result whose state cannot be seen, unless copy is false", async () => {
    const unseen = [new Private(1), { run() {} }, [Promise.resolve()], { [Symbol("s")]: 1 }, new Error("kept")];
    const warnings = await warningsOf(async () => {
      for (const result of unseen) {
        subject.work = () => result;
        for (const given of await Promise.all([subject.promised(), subject.promised()])) expect(given).to.equal(result);
      }
    });
    expect([subject.runs, warnings.length]).to.deep.equal([2 * unseen.length, 1]);
    expect(warnings[0]).to.contain("copy: false");

    subject.work = () => new Private(subject.runs);
    const handle = await subject.handle();
    expect(await subject.handle()).to.equal(handle);
    await subject.close();
    expect(await subject.handle()).not.to.equal(handle);
  });

  it("shares one run among concurrent calls, and keeps no failure", async () => {
    for (const name of ["promised", "promising", "vague"]) {
      subject.runs = 0;
      subject.work = () => idle().then(() => (subject.runs === 1 ? fail(boom) : undefined));
      const twice = () => [subject[name](), subject[name]()];
      expect(await Promise.all(twice().map(rejection))).to.deep.equal([boom, boom]);
      expect(await Promise.all(twice())).to.deep.equal([undefined, undefined]);
      expect(await subject[name]().then(String)).to.equal("undefined");
      expect(subject.runs).to.equal(2);
    }
    subject.work = () => subject.runs === 3 && fail(boom);
    expect(() => subject.sync()).to.throw(boom);
    expect(subject.sync()).to.deep.equal({ value: false });
  });

  it("does not let a run wait for itself, when it calls again with its own key", async () => {
    for (const name of ["promised", "promising", "vague"]) {
      subject.runs = 0;
      subject.work = () => idle().then(() => (subject.runs < 3 ? subject[name]() : "done"));
      expect(await Promise.all([subject[name](), subject[name]()])).to.deep.equal(["done", "done"]);
      expect([await subject[name](), subject.runs]).to.deep.equal(["done", 3]);
    }
  });

  it("keeps no result under the key of an argument that has changed since", async () => {
    const entries = new Map();
    for (const store of [undefined, { get: async (key) => entries.get(key), set: (...args) => entries.set(...args) }]) {
      app.configure({ store });
      let query = { page: 1 };
      subject.work = () => query.page;
      const first = subject.promised(query);
      query.page = 2;
      await first;
      expect(await subject.promised((query = { page: 1 }))).to.equal(1);
    }
  });

  it("rejects, and does not throw, when the key of a method that returns a promise fails", async () => {
    app.configure({ key: () => fail(boom) });
    expect(await rejection(subject.promising())).to.equal(boom);
  });
});
