// @Timeout, @Retryable, @CircuitBreaker, @ConcurrencyLimit, @Async and @Fallback, with no aspect and on fake timers.
import { install } from "@sinonjs/fake-timers";
import { expect } from "chai";
import { closeServers, FRAMEWORKS, serve } from "../web/frameworks.mjs";
import { fail, gate, idle, importWoven, rejection } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { Advisor, Aspect } from "heddle";
    import {
      Async, Cacheable, CacheEvict, CircuitBreaker, CircuitBreakerInterceptor, ConcurrencyLimit, Fallback,
      FallbackInterceptor, Retryable, RetryInterceptor, Timeout, TimeoutInterceptor, Validate,
    } from "heddle/interceptors";
    import { RecordingTransactionManager } from "heddle/testing";
    import { Transactional, TransactionInterceptor } from "heddle/transactions";
    import { z } from "zod";
    export * from "heddle/interceptors";
    export * from "heddle/testing";
    export * from "heddle/transactions";
    export const manager = new RecordingTransactionManager();
    @Aspect() export class Ops {
      @Advisor("execution(* overall(..))") overall = [new TimeoutInterceptor(100), new RetryInterceptor({ delay: 70 })];
      @Advisor("@annotation(Transactional)") tx = new TransactionInterceptor(manager);
      @Advisor("execution(* Service.patient(..))") defaults = new RetryInterceptor({ delay: 100, maxAttempts: 9 });
      @Advisor("within(ByPointcut)") all = [
        new FallbackInterceptor((error: Error) => error.name),
        new CircuitBreakerInterceptor({ failures: 1 }),
        new TimeoutInterceptor(10),
      ];
    }
    type Work = () => unknown;
    export class ByPointcut { async first(work: Work) { return await work(); } async second() { return "ran"; } }
    export class Service {
      readonly name = "service";
      @Timeout(100) async timed(work: Work) { return await work(); }
      @Timeout(1000) async longer(work: Work) { return await work(); }
      @Timeout(100) vague(work: Work) { return work(); }
      @Timeout(100) @Transactional() async timedTransaction(work: Work) { return await work(); }
      @Timeout(100) @Retryable() @Transactional() async everything(work: Work) { return await work(); }
      @Timeout(100) @ConcurrencyLimit(1) @Transactional() async scarce(work: Work) { return await work(); }
      @Transactional() async overall(work: Work) { return await work(); }
      @Transactional() async transaction(work: Work) { return await work(); }
      @Retryable({ maxAttempts: 9, delay: 40 }) async persistent(work: Work) { return await work(); }
      @Retryable() async retried(work: Work) { return await work(); }
      @Retryable({ maxAttempts: 2 }) async patient(work: Work) { return await work(); }
      @CircuitBreaker({ failures: 2, openFor: 500 }) async guarded(work: Work) { return await work(); }
      @CircuitBreaker({ failures: 1, for: [RangeError] }) picky(work: Work): { value: unknown } { return { value: work() }; }
      @CircuitBreaker({ failures: 1, name: "bank" }) async pay(work: Work) { return await work(); }
      @CircuitBreaker({ failures: 1, name: "bank" }) async refund() {}
      @CircuitBreaker({ failures: 1 }) @Timeout(100) async slow(work: Work) { return await work(); }
      @Async() fire(work: Work): void { work(); }
      @Async() async mail(work: Work) { await work(); }
      @Async() async compute(work: Work) { return [await work()]; }
      @Fallback(function (this: Service, error: Error, work: Work) { return this.name + error.name; }, { for: [RangeError] })
      @Fallback(() => "typed", { for: [TypeError] })
      answered(work: Work): string { return String(work()); }
      @Fallback(async () => "spare") @Transactional() async spared(work: Work) { return await work(); }
      @Cacheable({ name: "rates" }) async rate() { return await this.load(); }
      load: Work = () => 1;
      @CacheEvict({ name: "rates" }) @Timeout(100) async setRate(work: Work) { await work(); }
      @Validate(z.number()) async validated(amount: unknown) {}
    }`,
};

describe("the ready-made annotations", () => {
  const boom = new Error("boom");
  const never = () => new Promise(() => undefined);
  let app, service, clock;
  const nameOf = (promise) => rejection(promise).then(({ name }) => name);
  /** What `promise` gives once the clock has moved that far. */
  const after = async (milliseconds, promise) => {
    const outcome = promise.catch((error) => error.name);
    await idle().then(() => clock.tickAsync(milliseconds));
    return Promise.race([outcome, idle().then(() => "pending")]);
  };

  before(async () => (app = await importWoven(FILES)));
  beforeEach(() => {
    clock = install({ toFake: ["setTimeout", "clearTimeout", "Date"] });
    service = new app.Service();
  });
  afterEach(() => {
    clock.uninstall();
    app.manager.clear();
    delete app.manager.commit;
    app.restoreAspects();
    app.resetAnnotations();
  });

  describe("@Timeout", () => {
    it("rejects at its deadline, and aborts the signal with the same error", async () => {
      let signal;
      const call = service.timed(() => ((signal = app.currentSignal()), never()));
      expect([await after(99, call), signal.aborted, await after(1, call)]).to.eql(["pending", false, "TimeoutError"]);
      expect(await rejection(call))
        .to.equal(signal.reason)
        .and.be.instanceOf(app.TimeoutError);
      expect(signal.reason.message).to.equal("Heddle: Service.timed(..) timed out after 100 ms.");
      expect(app.currentSignal().aborted).to.equal(false);
    });

    it("leaves no timer behind, and a plain result plain", async () => {
      expect([await service.timed(() => 1), service.vague(() => 2)]).to.deep.equal([1, 2]);
      expect(await rejection(service.timed(() => fail(boom)))).to.equal(boom);
      expect(() => service.vague(() => fail(boom))).to.throw(boom);
      expect(clock.countTimers()).to.equal(0);
    });

    it("goes by the earliest deadline, where a retry inside it stops", async () => {
      let [inner, attempts] = [undefined, 0];
      expect(
        await after(
          100,
          service.timed(() => (inner = service.longer(never))),
        ),
      ).to.equal("TimeoutError");
      expect([await after(0, inner), clock.countTimers()]).to.deep.equal(["TimeoutError", 0]);
      expect(
        await after(
          100,
          service.longer(() => service.timed(never)),
        ),
      ).to.equal("TimeoutError");
      await after(
        5000,
        service.timed(() => service.persistent(() => fail(new Error(++attempts)))),
      );
      expect(attempts).to.equal(3);
    });

    it("rolls back a transaction that the call began, and refuses its later statements", async () => {
      for (const call of [
        (work) => service.timedTransaction(work),
        (work) => service.timed(() => service.transaction(work)),
      ]) {
        const [held, late, undone] = [gate(), gate(), gate()];
        const work = async () => {
          app.afterRollback(() => undone.open(service.transaction(() => app.currentSignal().aborted)));
          await held.opened;
          late.open(nameOf(Promise.resolve().then(() => app.currentTransaction(app.manager))));
        };
        expect(await after(100, call(work))).to.equal("TimeoutError");
        expect(app.manager.events.slice(0, 2)).to.deep.equal(["begin", "rollback"]);
        held.open();
        expect([await late.opened, await undone.opened]).to.deep.equal(["IllegalTransactionStateError", false]);
        expect(app.manager.transactions.splice(0).map(({ outcome }) => outcome)).to.eql(["rolledBack", "committed"]);
        app.manager.clear();
      }
    });

    it("stops a retry of transactions, where an array puts it outside", async () => {
      expect(
        await after(
          100,
          service.overall(() => fail(boom)),
        ),
      ).to.equal("TimeoutError");
      await clock.tickAsync(1000);
      expect(app.manager.events).to.deep.equal(["begin", "rollback", "begin", "rollback"]);
    });

    it("rolls back one that begins after the deadline", async () => {
      const { open, opened } = gate();
      await after(
        100,
        service.timed(() => opened.then(() => service.transaction(() => 1))),
      );
      await idle(open());
      expect(app.manager.events).to.deep.equal(["begin", "rollback"]);
    });

    it("waits for a commit that has begun", async () => {
      for (const call of [
        () => service.everything(() => "kept"),
        () => service.timed(() => service.transaction(() => "kept")),
      ]) {
        const { open, opened } = gate();
        app.manager.commit = () => opened;
        const calling = call();
        expect(await after(500, calling)).to.equal("pending");
        open();
        expect(await calling).to.equal("kept");
      }
      expect(app.manager.events).to.deep.equal(["begin", "begin"]);
    });

    it("keeps the permit, and still evicts, until the body has ended", async () => {
      const { open, opened } = gate();
      await service.rate();
      const calls = [service.scarce(() => opened), service.setRate(() => opened.then(() => (service.load = () => 2)))];
      const next = service.scarce(() => "ran");
      expect(await Promise.all(calls.map((each) => after(100, each)))).to.deep.equal(["TimeoutError", "TimeoutError"]);
      expect(await after(0, next)).to.equal("pending");
      open();
      expect([await after(0, next), await service.rate()]).to.deep.equal(["ran", 2]);
    });

    it("takes a caller whose deadline has passed out of a limit's queue", async () => {
      const { open, opened } = gate();
      void nameOf(service.scarce(() => opened));
      let hasRun = false;
      await after(
        100,
        service.timed(() => service.scarce(() => (hasRun = true))),
      );
      await idle(open());
      expect(hasRun).to.equal(false);
    });

    it("does not reach background work, or a load that callers share", async () => {
      const signals = [];
      const note = () => (signals.push(app.currentSignal()), never());
      service.load = note;
      await after(
        100,
        service.timed(() => (service.fire(note), service.rate())),
      );
      expect(signals.map(({ aborted }) => aborted)).to.deep.equal([false, false]);
    });
  });

  describe("@Retryable", () => {
    it("gives each attempt its own deadline and transaction", async () => {
      let attempts = 0;
      expect(
        await after(
          200,
          service.everything(() => (++attempts < 3 ? never() : "done")),
        ),
      ).to.equal("done");
      expect(app.manager.transactions.map(({ outcome }) => outcome)).to.eql(["rolledBack", "rolledBack", "committed"]);
    });

    it("retries no other refusal of Heddle's", async () => {
      await rejection(service.pay(() => fail(boom)));
      const unknown = () => fail(new app.CommitUnknownError("lost"));
      for (const refused of [() => service.refund(), () => service.validated("x"), unknown]) {
        let attempts = 0;
        await rejection(service.retried(() => (attempts++, refused())));
        expect(attempts).to.equal(1);
      }
    });

    it("takes its defaults from an advisor, which runs in its place", async () => {
      let attempts = 0;
      const call = service.patient(() => fail(new RangeError(++attempts)));
      expect([await after(99, call), await after(1, call), attempts]).to.deep.equal(["pending", "RangeError", 2]);
    });
  });

  describe("@CircuitBreaker", () => {
    const failing = (subject = service) => nameOf(subject.guarded(() => fail(boom)));

    it("opens after failures in a row on any object, and then lets one call try", async () => {
      await failing().then(() => service.guarded(() => 1));
      expect([await failing(), await failing(new app.Service()), await failing()]).to.eql([
        "Error",
        "Error",
        "CircuitOpenError",
      ]);
      clock.tick(499);
      expect(await failing()).to.equal("CircuitOpenError");
      clock.tick(1);
      expect([await failing(), await failing()]).to.deep.equal(["Error", "CircuitOpenError"]);
      clock.tick(500);
      const { open, opened } = gate();
      const trial = service.guarded(() => opened);
      expect(await failing()).to.equal("CircuitOpenError");
      await (open(), trial);
      expect([await failing(), await service.guarded(() => 1)]).to.deep.equal(["Error", 1]);
    });

    it("is not closed by a call from before it opened, nor kept open by a trial that never ends", async () => {
      const { open, opened } = gate();
      const early = service.guarded(() => opened);
      await Promise.all([failing(), failing()]);
      await (open(), early);
      expect(await failing()).to.equal("CircuitOpenError");
      clock.tick(500);
      void service.guarded(never);
      clock.tick(500);
      expect(await service.guarded(() => 1)).to.equal(1);
    });

    it("counts only the errors that it is for, and is shared only by name", async () => {
      for (const Type of [TypeError, RangeError]) expect(() => service.picky(() => fail(new Type()))).to.throw(Type);
      expect(() => service.picky(() => 1)).to.throw(app.CircuitOpenError, "Service.picky(..) was not run");
      await service.refund();
      await rejection(service.pay(() => fail(boom)));
      expect(await nameOf(service.refund())).to.equal("CircuitOpenError");
    });

    it("counts its method's timeout, and not its caller's", async () => {
      const aborted = () => new Promise((_, reject) => (app.currentSignal().onabort = () => reject(boom)));
      await after(
        100,
        service.timed(() => service.pay(aborted)),
      );
      await service.refund();
      await after(100, service.slow(never));
      expect(await nameOf(service.slow(never))).to.equal("CircuitOpenError");
    });
  });

  describe("@Async", () => {
    it("in a transaction returns at once, and starts after the commit and never after a rollback", async () => {
      const { events } = app.manager;
      const send = async () => {
        service.fire(() => events.push("fired"));
        await service.mail(() => events.push(`mailed in ${app.currentTransaction(app.manager)}`));
        await idle();
      };
      await rejection(service.transaction(() => send().then(() => fail(boom))));
      await service.transaction(send).then(idle);
      expect(events).to.deep.equal(["begin", "rollback", "begin", "commit", "fired", "mailed in undefined"]);
    });

    it("does not start for an attempt that was undone, and gives a result without waiting for the commit", async () => {
      const started = [];
      let attempts = 0;
      const attempt = () => {
        const mine = ++attempts;
        service.fire(() => started.push(mine));
        if (mine < 2) throw boom;
      };
      expect(await service.transaction(() => service.retried(attempt).then(() => service.compute(() => 7)))).to.eql([
        7,
      ]);
      await idle();
      expect(started).to.deep.equal([2]);
    });

    it("follows fake timers", () => {
      clock.uninstall();
      clock = install({ toFake: ["setImmediate"] });
      let hasRun = false;
      service.fire(() => (hasRun = true));
      expect([hasRun, clock.runAll(), hasRun]).to.deep.equal([false, 0, true]);
    });
  });

  describe("@Fallback", () => {
    it("answers for its errors, with the method's this", () => {
      const answerTo = (Type) => service.answered(() => fail(new Type()));
      expect([service.answered(() => 1), answerTo(RangeError), answerTo(TypeError)]).to.eql([
        "1",
        "serviceRangeError",
        "typed",
      ]);
      expect(() => answerTo(Error)).to.throw(Error);
    });

    it("undoes the failed work and lets the caller's transaction go on, but hides no unknown commit", async () => {
      const half = () => (app.currentTransaction(app.manager), fail(boom));
      expect(await service.transaction(() => service.spared(half))).to.equal("spare");
      expect(app.manager.events).to.deep.equal(["begin", "savepoint", "rollback to savepoint", "commit"]);
      app.manager.commit = () => fail(new app.CommitUnknownError("lost"));
      expect(await nameOf(service.spared(() => 1))).to.equal("CommitUnknownError");
    });
  });

  it("each have an interceptor, with one state for all its join points", async () => {
    const subject = new app.ByPointcut();
    expect([await after(10, subject.first(never)), await subject.second()]).to.eql([
      "TimeoutError",
      "CircuitOpenError",
    ]);
  });

  it("can each be switched off in a test, and back on", async () => {
    let attempts = 0;
    const count = () => rejection(service.retried(() => fail(++attempts)));
    const off = app.disableAspect(app.Retryable);
    expect([await count(), off.restore(), await count()]).to.deep.equal([1, undefined, 4]);

    for (const name of ["Timeout", "Async", "Fallback", "Validate", "Cacheable", "CircuitBreaker", "ConcurrencyLimit"])
      app.disableAspect(app[name]);
    expect(() => service.fire(() => fail(boom))).to.throw(boom);
    expect(() => service.answered(() => fail(new TypeError()))).to.throw(TypeError);
    await service.validated("x");
    await rejection(service.pay(() => fail(boom))).then(() => service.refund());
    await service.rate();
    service.load = () => 2;
    expect(await service.rate()).to.equal(2);
    expect([await after(500, service.scarce(never)), await service.scarce(() => 1)]).to.deep.equal(["pending", 1]);
    app.restoreAspects();
    expect(await nameOf(service.validated("x"))).to.equal("ValidationError");
  });

  for (const framework of FRAMEWORKS) {
    it(`abort the signal when the client of a route leaves, which is no failure, with ${framework.name}`, async () => {
      clock.uninstall();
      const [started, ended] = [gate(), gate()];
      const wait = () => new Promise((_, reject) => started.open((app.currentSignal().onabort = () => reject(boom))));
      let kept;
      const open = await serve(framework, (request) =>
        request.query.wait
          ? service.pay(() => service.longer(wait)).catch(ended.open)
          : ((kept = app.currentSignal()), "ok"),
      );
      const client = new AbortController();
      const leaving = rejection(open("/?wait=1", { signal: client.signal }));
      await started.opened.then(() => client.abort());
      expect(await Promise.all([ended.opened, leaving])).to.include(boom);
      await service.refund();
      await (await open("/")).text();
      closeServers();
      await idle();
      expect(kept.aborted).to.equal(false);
    });
  }
});
