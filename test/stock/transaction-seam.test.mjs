// Where transactions meet the other interceptors, against managers that record what they are asked to do.
import { createRequire } from "node:module";
import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { fail, gate, idle, importWoven, rejection } from "./woven.mjs";

const require = createRequire(import.meta.url);
const { watchTransactions } = require("../../dist/runtime/transactions/context.js");
const { runSteps } = require("../../dist/runtime/interceptors/steps.js");

const SOURCE = `
  import { Advisor, Aspect, useAspect } from "heddle";
  import { Cacheable, CacheEvict, CacheInterceptor, RetryInterceptor } from "heddle/interceptors";
  import { Transactional, TransactionInterceptor, type TransactionInterceptorOptions } from "heddle/transactions";
  export * from "heddle/transactions";
  export { RecordingTransactionManager } from "heddle/testing";
  @Aspect() class Services {
    @Advisor("@annotation(Cacheable) || @annotation(CacheEvict)") cache = new CacheInterceptor();
    @Advisor("execution(* Shop.retried*(..))") retry = new RetryInterceptor();
    @Advisor("@annotation(Transactional) || @within(Transactional)") tx: TransactionInterceptor;
    constructor(manager: TransactionInterceptorOptions["manager"]) { this.tx = new TransactionInterceptor({ manager }); }
  }
  export function configure(manager: TransactionInterceptorOptions["manager"]) { useAspect(new Services(manager)); }
  type Work = () => unknown;
  export class Shop {
    value = 1;
    @Cacheable({ name: "prices" }) async price() { return this.value; }
    @CacheEvict({ name: "prices", all: true }) async evicting(work: Work) { return await work(); }
    @Transactional() async required(work: Work, tenant?: string) { return await work(); }
    @Transactional({ readOnly: true }) async readOnly(work: Work) { return await work(); }
    @Transactional({ isolation: "READ_COMMITTED" }) async readCommitted(work: Work) { return await work(); }
    @Transactional({ propagation: "REQUIRES_NEW" }) async requiresNew(work: Work) { return await work(); }
    @Transactional({ propagation: "NOT_SUPPORTED" }) async notSupported(work: Work) { return await work(); }
    @Transactional({ noRollbackFor: [RangeError] }) async lenient(work: Work) { return await work(); }
    async retried(work: Work) { return await work(); }
    retriedSync(work: Work): void { work(); }
    @Transactional() async retriedJoining(work: Work) { return await work(); }
    @Transactional({ readOnly: true }) async *reading() { yield 1; yield 2; }
  }
  @Transactional({ isolation: "SERIALIZABLE", timeout: 9000, readOnly: true })
  export class Ledger {
    @Transactional({ timeout: 5000 }) async hurried() {}
    @Transactional({ isolation: "DEFAULT", timeout: Infinity }) async plain() {}
    @Transactional() async bare() {}
  }`;

describeOnce("transactions and the other interceptors", () => {
  const oops = new Error("oops");
  const nothing = () => undefined;
  let app, shop, manager;
  const use = () => app.currentTransaction(manager);
  const events = () => manager.events.join();
  const failing = (times, work) => () => (work(), times-- > 0 ? fail(oops) : "done");

  before(async () => (app = await importWoven({ "src/main.ts": SOURCE })));
  beforeEach(() => {
    app.configure((manager = new app.RecordingTransactionManager()));
    shop = new app.Shop();
  });

  describe("a retry in a transaction", () => {
    for (const method of ["retried", "retriedJoining", "retriedSync"]) {
      it(`undoes each attempt of ${method}() that fails`, async () => {
        await shop.required(() => shop[method](failing(2, use)));
        const undone = "savepoint,rollback to savepoint";
        expect(events()).to.equal(`begin,${undone},${undone},savepoint,release,commit`);
      });
    }

    it("sets no savepoint for an attempt that leaves the connection alone, but drops its callbacks", async () => {
      let mails = 0;
      await shop.required(() => shop.retried(failing(2, () => app.afterCommit(() => mails++))));
      expect([events(), mails]).to.deep.equal(["begin,commit", 1]);
    });

    it("may outlive the transaction if it leaves the connection alone", async () => {
      const { open, opened } = gate();
      let late;
      await shop.required(() => void (late = shop.retried(() => opened.then(() => shop.required(use)))));
      open();
      expect(await late).to.equal(manager.transactions[1]);
    });

    it("gives a retry inside a retry its own savepoint", async () => {
      await shop.required(() => shop.retried(() => shop.retried(failing(1, use))));
      expect(events()).to.equal("begin,savepoint,savepoint,rollback to savepoint,savepoint,release,release,commit");
    });

    it("leaves the last error to the rules of the methods that it passes", async () => {
      const caught = (method) => shop.required(() => rejection(shop[method](failing(3, use))));
      await caught("retried");
      expect(await rejection(caught("retriedJoining"))).to.include({ name: "UnexpectedRollbackError", cause: oops });
      const declined = () => (use(), fail(new RangeError()));
      for (const call of [
        () => rejection(shop.lenient(() => shop.retried(declined))),
        () => shop.required(() => rejection(shop.retried(() => shop.lenient(declined)))),
      ]) {
        await call();
        expect(manager.events.slice(-4).join()).to.equal("rollback to savepoint,savepoint,release,commit");
      }
    });

    it("does not repeat what it cannot undo", async () => {
      manager.savepoint = undefined;
      expect(await rejection(shop.required(() => shop.retried(failing(1, use))))).to.equal(oops);
      expect(await shop.required(() => shop.retried(failing(1, nothing)))).to.equal("done");
    });
  });

  describe("a commit whose answer was lost", () => {
    const lost = Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" });
    beforeEach(() => (manager.commit = () => fail(lost)));

    it("is not retried, and runs no callback", async () => {
      const heard = [];
      const work = () => (app.afterCommit(() => heard.push("kept")), app.afterRollback(() => heard.push("undone")));
      const error = await rejection(shop.retriedJoining(work));
      expect(error).to.be.instanceOf(app.CommitUnknownError).and.include({ cause: lost });
      const wrapping = () => shop.required(work).catch((cause) => fail(new Error("wrapped", { cause })));
      await rejection(shop.retried(wrapping));
      expect([events(), heard]).to.deep.equal(["begin,begin", []]);
    });

    it("makes the cache evict, and keep nothing", async () => {
      await rejection(shop.required(() => shop.price()));
      shop.value = 2;
      expect(await shop.price()).to.equal(2);
      await rejection(shop.required(() => shop.evicting(() => shop.value++)));
      expect(await shop.price()).to.equal(3);
      await rejection(shop.evicting(() => shop.required(() => shop.value++)));
      expect(await shop.price()).to.equal(4);
    });
  });

  describe("the cache", () => {
    for (const [name, apart] of Object.entries({
      REQUIRES_NEW: (work) => shop.requiresNew(work),
      NOT_SUPPORTED: (work) => shop.notSupported(work),
      "withoutTransaction()": (work) => app.withoutTransaction(work),
    })) {
      it(`evicts for a write in ${name} that the method calls, though its transaction rolls back`, async () => {
        await shop.price();
        await rejection(shop.required(() => shop.evicting(async () => (await apart(() => shop.value++), fail(oops)))));
        expect(await shop.price()).to.equal(2);
      });
    }

    it("takes the default isolation for one that may read an old snapshot", async () => {
      for (const [method, kept] of Object.entries({ required: 2, readCommitted: 1 })) {
        const { open, opened } = gate();
        shop.value = 1;
        const reading = shop[method](() => opened.then(() => shop.price()));
        await shop.evicting(idle);
        open();
        await reading;
        shop.value = 2;
        expect(await shop.price()).to.equal(kept);
      }
    });
  });

  describe("a rollback from outside", () => {
    function watched(work) {
      let unit;
      const call = watchTransactions({ began: (begun) => (unit = begun) }, () => shop.required(work));
      return { call, abort: () => runSteps(unit.abort(oops)) };
    }

    it("fails the method at once, and refuses its later statements", async () => {
      const { open, opened } = gate();
      let rest;
      const { call, abort } = watched(() => (rest = opened.then(use)));
      expect([await abort(), await rejection(call), events()]).to.deep.equal(["rolledBack", oops, "begin,rollback"]);
      open();
      expect((await rejection(rest)).message).to.contain("has rolled back");
    });

    it("waits for a commit that has begun", async () => {
      const { open, opened } = gate();
      manager.commit = () => opened;
      const { call, abort } = watched(() => "done");
      await idle();
      const fate = abort();
      open();
      expect([await fate, await call, events()]).to.deep.equal(["committed", "done", "begin"]);
    });
  });

  it("a method has its class's isolation and timeout, and none of its other options", async () => {
    for (const method of ["hurried", "plain", "bare"]) await new app.Ledger()[method]();
    expect(manager.transactions.map(({ isolation, timeout, readOnly }) => [isolation, timeout, readOnly])).to.eql([
      ["SERIALIZABLE", 5000, false],
      ["DEFAULT", undefined, false],
      ["SERIALIZABLE", 9000, false],
    ]);
  });

  it("a generator that only reads may be left early", async () => {
    for await (const row of shop.reading()) if (row) break;
    expect(events()).to.equal("begin,rollback");
  });

  it("the manager may be chosen for each call", async () => {
    const [replica, other] = [new app.RecordingTransactionManager(), new app.RecordingTransactionManager()];
    const tenants = { ann: manager, bob: other };
    app.configure(async ({ args }, { readOnly }) => (readOnly ? replica : tenants[args[1]]));
    const where = () => [manager, other, replica].map(app.isInTransaction).join();
    expect(await shop.required(() => shop.required(where, "bob"), "ann")).to.equal("true,true,false");
    expect(await shop.readOnly(where)).to.equal("false,false,true");
    expect((await rejection(shop.required(nothing, "cy"))).message).to.contain("chosen for Shop.required(..) must be");
  });
});
