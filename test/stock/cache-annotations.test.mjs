import { expect } from "chai";
import { fail, gate, idle, importWoven, rejection } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { Advisor, Aspect, useAspect } from "heddle";
    import { Cacheable, CacheEvict, CacheInterceptor, type CacheOptions } from "heddle/interceptors";
    import { Transactional, TransactionInterceptor } from "heddle/transactions";
    export { afterCommit } from "heddle/transactions";
    const savepoint = () => ({ release() {}, rollback() {} });
    @Aspect() export class Services {
      @Advisor("@annotation(Cacheable) || @annotation(CacheEvict)") cache: CacheInterceptor;
      @Advisor("@annotation(Transactional)")
      tx = new TransactionInterceptor({ begin: async () => ({}), async commit() {}, async rollback() {}, savepoint });
      @Advisor("execution(* elsewhere(..))")
      other = new TransactionInterceptor({ begin: async () => ({}), async commit() {}, async rollback() {} });
      constructor(options?: CacheOptions) { this.cache = new CacheInterceptor(options); }
    }
    export function configure(options?: CacheOptions) { useAspect(new Services(options)); }
    type Work = () => unknown;
    export class Shop {
      value = 1;
      loads = 0;
      hold: unknown;
      @Cacheable({ name: "prices" }) async price(id: unknown) {
        const [value, hold] = [this.value, this.hold];
        this.loads++;
        await hold;
        return value;
      }
      @Cacheable({ name: "prices:old" }) old(id: number) { return this.value; }
      @Cacheable({ ttl: 1000 }) brief() { return this.value; }
      @CacheEvict({ name: "prices", key: (id: string) => id }) async change(id: string, work?: Work) { work?.(); this.value++; }
      @CacheEvict({ name: "prices" }) forget(id: unknown) { this.value++; }
      @CacheEvict({ name: "prices", all: true }) async clear() { this.value++; }
      @CacheEvict({ name: "prices", all: true }) @CacheEvict({ name: "prices:old", all: true }) clearBoth() { this.value++; }
      @Cacheable({ key: () => undefined as never }) keyless() { return 1; }
      @CacheEvict({ name: "prices", all: true }) @Transactional() async inOwn(work?: Work) { this.value++; work?.(); }
      @CacheEvict({ name: "prices", all: true }) @Transactional({ propagation: "REQUIRES_NEW" }) async apart() { this.value++; }
      @CacheEvict({ name: "prices", all: true }) @Transactional({ propagation: "NOT_SUPPORTED" }) async inNone() { this.value++; }
      @CacheEvict({ name: "prices", all: true }) @Transactional({ noRollbackFor: [RangeError] })
      async committing() { this.value++; throw new RangeError(); }
      @Cacheable({ name: "prices" }) @Transactional({ propagation: "NOT_SUPPORTED" }) async committed(id: string) { return "old"; }
      async elsewhere(work: Work) { return await work(); }
      @Transactional() async required(work: Work) { return await work(); }
      @Transactional({ propagation: "NESTED" }) async nested(work: Work) { return await work(); }
      @Transactional({ isolation: "REPEATABLE_READ" }) async snapshot(work: Work) { return await work(); }
    }`,
};

describe("@Cacheable and @CacheEvict", () => {
  const oops = new Error("oops");
  let woven, shop;
  const prices = (...ids) => Promise.all(ids.map((id) => shop.price(id)));

  before(async () => (woven = await importWoven(FILES)));
  beforeEach(() => (woven.configure(), (shop = new woven.Shop())));

  it("evict one key, from any object, and only if the method succeeds", async () => {
    await prices("a", "b", { id: 1 });
    shop.value = 2;
    await rejection(shop.change("b", () => fail(oops)));
    await new woven.Shop().change("a");
    expect(await prices("a", "b", { id: 1 })).to.deep.equal([2, 1, 2]);
    shop.forget("a");
    expect(await prices("b")).to.deep.equal([3]);
  });

  it("evict all of one name, or of several", async () => {
    const read = async () => [...(await prices("a", "b")), shop.old(1)];
    await read();
    await shop.clear();
    expect(await read()).to.deep.equal([2, 2, 1]);
    shop.clearBoth();
    expect(await read()).to.deep.equal([3, 3, 3]);
  });

  it("keep an entry for its ttl", () => {
    const { now } = Date;
    const at = (time) => ((Date.now = () => time), shop.value++, shop.brief());
    try {
      expect([0, 999, 1000, 1999].map(at)).to.deep.equal([2, 2, 4, 4]);
    } finally {
      Date.now = now;
    }
  });

  it("keep the 10,000 entries that were used last", () => {
    for (let id = 0; id <= 10_000; id++) shop.old(id);
    shop.value = 2;
    expect([shop.old(1), shop.old(10_000), shop.old(0)]).to.deep.equal([1, 1, 2]);
  });

  it("neither keep nor share a result that an eviction has overtaken", async () => {
    const { open, opened } = gate();
    shop.hold = opened;
    const slow = shop.price("a");
    shop.hold = undefined;
    await shop.change("a");
    expect(await shop.price("a")).to.equal(2);
    open();
    expect([await slow, await shop.price("a"), shop.loads]).to.deep.equal([1, 2, 2]);
  });

  it("refuse a key that is no string or number", () =>
    expect(() => shop.keyless()).to.throw("on Shop.keyless() must be a string or a number, not undefined"));

  describe("in a transaction", () => {
    it("store at the commit, and not what was rolled back", async () => {
      await rejection(shop.required(async () => (await prices("a"), shop.old(1), fail(oops))));
      await shop.required(
        async () => (await prices("b"), rejection(shop.nested(async () => (await prices("c"), fail(oops))))),
      );
      shop.value = 2;
      expect([...(await prices("a", "b", "c")), shop.old(1)]).to.deep.equal([2, 1, 2, 2]);
    });

    it("evict at the commit, ahead of afterCommit work, while the transaction sees its own change", async () => {
      await prices("a", "b");
      await rejection(shop.required(async () => (await shop.change("b"), fail(oops))));
      const [changed, ending] = [gate(), gate()];
      const seen = [];
      const changing = shop.required(async () => {
        woven.afterCommit(async () => seen.push(await shop.price("a")));
        await shop.change("a");
        seen.push(await shop.price("a"));
        changed.open();
        await ending.opened;
      });
      await changed.opened;
      expect(await prices("a", "b")).to.deep.equal([1, 1]);
      ending.open();
      await changing;
      expect([seen, shop.loads]).to.deep.equal([[3, 3], 4]);
    });

    for (const [name, change] of Object.entries({
      "REQUIRES_NEW, though the caller rolls back": () => shop.required(async () => (await shop.apart(), fail(oops))),
      "NOT_SUPPORTED, though the caller rolls back": () => shop.required(async () => (await shop.inNone(), fail(oops))),
      "an error that commits": () => shop.committing(),
      "an error that commits the caller's": () =>
        shop.required(() => shop.committing().catch(() => undefined)).then(() => fail(oops)),
      "another manager, though the caller rolls back": () =>
        shop.required(async () => (await shop.elsewhere(() => shop.clear()), fail(oops))),
    })) {
      it(`evict for a change that is committed by ${name}`, async () => {
        await prices("a");
        await rejection(change());
        expect(await prices("a")).to.deep.equal([2]);
      });
    }

    it("evict at the commit of the method's own transaction, and not at its rollback", async () => {
      await prices("a");
      await rejection(shop.inOwn(() => fail(oops)));
      const seen = await prices("a");
      await shop.inOwn(() => woven.afterCommit(async () => seen.push(await shop.price("a"))));
      expect(seen).to.deep.equal([1, 3]);
    });

    it("keep nothing that was read outside the transaction that evicts it", async () => {
      await shop.required(async () => (await shop.change("a"), shop.committed("a")));
      expect(await prices("a")).to.deep.equal([2]);
    });

    it("keep nothing unless the transactions of all managers commit", async () => {
      await rejection(shop.required(async () => (await shop.elsewhere(() => prices("a")), fail(oops))));
      await shop.required(() => rejection(shop.elsewhere(async () => (await prices("b"), fail(oops)))));
      await shop.required(() => shop.elsewhere(() => prices("c")));
      shop.value = 2;
      expect(await prices("a", "b", "c")).to.deep.equal([2, 2, 1]);
    });

    it("share no run with a caller outside", async () => {
      const { open, opened } = gate();
      shop.hold = opened;
      const inside = shop.required(() => shop.price("a"));
      await idle();
      Object.assign(shop, { value: 2, hold: undefined });
      expect(await shop.price("a")).to.equal(2);
      open();
      expect(await inside).to.equal(1);
    });

    it("do not store what was read before another's eviction, or from a snapshot that is older", async () => {
      const { open, opened } = gate();
      const readers = [
        shop.required(async () => (await prices("a"), opened)),
        shop.snapshot(async () => (await opened, prices("b"))),
      ];
      await idle();
      await shop.clear();
      open();
      await Promise.all(readers);
      shop.value = 9;
      expect(await prices("a", "b")).to.deep.equal([9, 9]);
    });
  });
});
