import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { fail, gate, idle, importWoven, rejection, warningsOf } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { Advisor, Aspect, useAspect } from "heddle";
    import { Transactional, TransactionInterceptor, type TransactionInterceptorOptions } from "heddle/transactions";
    export * from "heddle/transactions";
    @Aspect() export class Transactions {
      @Advisor("@annotation(Transactional)") tx: TransactionInterceptor;
      constructor(options: TransactionInterceptorOptions) { this.tx = new TransactionInterceptor(options); }
    }
    type Work = () => unknown;
    export class Service {
      constructor(options: TransactionInterceptorOptions) { useAspect(new Transactions(options)); }
      @Transactional() async required(work: Work) { return await work(); }
      @Transactional({ propagation: "NESTED" }) async nested(work: Work) { return await work(); }
      @Transactional({ propagation: "REQUIRES_NEW" }) async apart(work: Work) { return await work(); }
      @Transactional() sync(work: Work): string { work(); return "done"; }
      @Transactional() async *rows() { yield 1; yield 2; }
    }`,
};

describeOnce("the end of a transaction", () => {
  const oops = new Error("oops");
  let woven, afterCommit, afterRollback, beforeCommit, service, manager, events;
  const log = (event) => () => void events.push(event);
  const slowly = (event) => () => idle().then(log(event));
  const untilRolledBack = async () => {
    while (!events.includes("rollback")) await idle();
  };

  before(async () => ({ afterCommit, afterRollback, beforeCommit } = woven = await importWoven(FILES)));
  beforeEach(() => {
    events = [];
    manager = { begin: () => ({}), commit: log("commit"), rollback: log("rollback") };
    manager.savepoint = () => ({ release: log("release"), rollback: log("rollback to") });
    service = new woven.Service({ manager });
  });

  describe("callbacks", () => {
    it("are not waited for past the timeout, before the commit", async () => {
      service = new woven.Service({ manager, timeout: 20 });
      const work = () => (afterRollback(log("undo")), beforeCommit(() => gate().opened));
      expect(await rejection(service.required(work))).to.be.instanceOf(woven.TransactionTimeoutError);
      expect(events).to.deep.equal(["rollback", "undo"]);
    });

    it("run in order at the outermost end, and the caller waits for them", async () => {
      await service.required(async () => {
        afterCommit(slowly("first"));
        await service.nested(() => (afterCommit(log("second")), afterRollback(log("never"))));
        beforeCommit(() => (beforeCommit(log("added")), slowly("before")()));
      });
      expect(events).to.deep.equal(["release", "before", "added", "commit", "first", "second"]);
    });

    it("count as rolled back under a savepoint that rolls back, with those of the savepoints in it", async () => {
      const register = () => (beforeCommit(log("before")), afterCommit(log("after")), afterRollback(log("undo")));
      await service.required(() => rejection(service.nested(async () => (await service.nested(register), fail(oops)))));
      expect(events).to.deep.equal(["release", "rollback to", "commit", "undo"]);
    });

    it("of REQUIRES_NEW run at its own end, in no transaction", async () => {
      const work = () => afterCommit(() => events.push(woven.currentTransaction(manager)));
      await rejection(service.required(async () => (await service.apart(work), fail(oops))));
      expect(events).to.deep.equal(["commit", undefined, "rollback"]);
    });

    it("an error before the commit rolls back", async () => {
      const work = () => (
        beforeCommit(() => Promise.reject(oops)),
        afterCommit(log("never")),
        afterRollback(log("undo"))
      );
      expect(await rejection(service.required(work))).to.equal(oops);
      expect(events).to.deep.equal(["rollback", "undo"]);
    });

    it("an error after the commit is a warning, and stops neither the result nor the other callbacks", async () => {
      const work = () => {
        for (const each of [() => fail(oops), () => Promise.reject(oops), log("last")]) afterCommit(each);
        afterRollback(log("never"));
        return 7;
      };
      const warnings = await warningsOf(async () => expect(await service.required(work)).to.equal(7));
      expect(warnings).to.have.length(2);
      expect(warnings[0]).to.contain("afterCommit() work of Service.required(..) failed: Error: oops");
      expect(events).to.deep.equal(["commit", "last"]);
    });

    it("an error after a rollback goes to onCallbackError, and does not replace the method's", async () => {
      service = new woven.Service({ manager, onCallbackError: (error) => events.push(error) });
      expect(await rejection(service.required(() => (afterRollback(() => fail("other")), fail(oops))))).to.equal(oops);
      expect(events).to.deep.equal(["rollback", "other"]);
    });

    it("a synchronous method leaves asynchronous work after the commit running, and refuses it before", async () => {
      expect(service.sync(() => afterCommit(slowly("later")))).to.equal("done");
      expect(() => service.sync(() => beforeCommit(async () => undefined))).to.throw("cannot wait for beforeCommit()");
      await idle();
      expect(events).to.deep.equal(["commit", "rollback", "later"]);
    });

    it("run at once outside a transaction, or when it has already ended that way", async () => {
      const register = () => (afterCommit(log("after")), afterRollback(log("undo")));
      beforeCommit(log("before"));
      register();
      const { open, opened } = gate();
      await rejection(service.required(() => (opened.then(register), fail(oops))));
      open();
      await idle();
      expect(events).to.deep.equal(["before", "after", "rollback", "undo"]);
      expect(() => afterCommit(Promise.resolve())).to.throw("the argument of afterCommit() must be a function");
    });
  });

  describe("a timeout", () => {
    beforeEach(() => (service = new woven.Service({ manager, timeout: 20 })));

    it("rolls back once, under a savepoint too, and tells the caller and the callbacks", async () => {
      const { open, opened } = gate();
      const error = await rejection(service.required(() => service.nested(() => (afterRollback(log("undo")), opened))));
      open();
      await idle();
      expect(error).to.be.instanceOf(woven.TransactionTimeoutError);
      expect(error.message).to.contain(
        "Service.required(..) was rolled back, because it ran past its timeout of 20 ms",
      );
      expect(events).to.deep.equal(["rollback", "undo"]);
    });

    it("holds for synchronous code, for beforeCommit work and for a generator", async () => {
      const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
      expect(() => service.sync(block)).to.throw(woven.TransactionTimeoutError);
      expect(events.splice(0)).to.deep.equal(["rollback"]);
      expect((await rejection(service.required(() => beforeCommit(untilRolledBack)))).name).to.equal(
        "TransactionTimeoutError",
      );
      expect(events.splice(0)).to.deep.equal(["rollback"]);
      const rows = service.rows();
      await rows.next();
      await untilRolledBack();
      await rows.next();
      expect((await rejection(rows.next())).name).to.equal("TransactionTimeoutError");
      expect(events).to.deep.equal(["rollback"]);
    });

    it("ends where the commit starts", async () => {
      manager.commit = () => new Promise((resolve) => setTimeout(resolve, 60)).then(log("commit"));
      expect(await new woven.Service({ manager, timeout: 50 }).required(() => 7)).to.equal(7);
      expect(events).to.deep.equal(["commit"]);
    });

    it("must be a time", () => {
      expect(() => new woven.Service({ manager, timeout: 0 })).to.throw('"timeout" of TransactionInterceptor must be');
    });
  });
});
