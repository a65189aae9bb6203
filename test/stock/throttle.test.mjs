import { AsyncLocalStorage } from "node:async_hooks";
import { expect } from "chai";
import fc from "fast-check";
import { describeOnce } from "../support/compiler.mjs";
import { collect, fail, gate, idle, importSubject, rejection } from "./woven.mjs";

describeOnce("ConcurrencyThrottleInterceptor", () => {
  const boom = new Error("boom");
  let app, throttle;
  const throttled = (options) => app.advised((throttle = new app.ConcurrencyThrottleInterceptor(options)));

  before(async () => (app = await importSubject()));
  afterEach("no permit is lost", () => expect([throttle.active, throttle.waiting]).to.deep.equal([0, 0]));

  it("runs as many as its limit: 1 by default, and any number for -1", async () => {
    for (const [options, expected] of [
      [undefined, 1],
      [{ limit: 3 }, 3],
      [{ limit: -1 }, 10],
    ]) {
      const subject = throttled(options);
      const { open, opened } = gate();
      let started = 0;
      const calls = Array.from({ length: 10 }, () => subject.promised(() => (started++, opened)));
      await idle();
      expect([started, throttle.active, throttle.waiting]).to.deep.equal([expected, expected, 10 - expected]);
      open();
      await Promise.all(calls);
    }
  });

  it("rejects every call at limit 0", async () => {
    const subject = throttled({ limit: 0 });
    expect(await rejection(subject.promising(() => fail(boom)))).to.include({ reason: "closed" });
    expect(() => subject.echo(1)).to.throw(app.ConcurrencyLimitError, "limit is 0");
  });

  it("is first in, first out, with each call in its caller's context", async () => {
    const subject = throttled();
    const request = new AsyncLocalStorage();
    const order = [];
    const call = (id) => request.run(id, () => subject.promised(() => order.push(request.getStore())));
    await Promise.all([call(1).then(() => call(5)), call(2), call(3), call(4)]);
    expect(order).to.deep.equal([1, 2, 3, 4, 5]);
  });

  it("turns calls away when they time out or the queue is full", async () => {
    const subject = throttled({ timeout: 1, maxQueue: 1 });
    const { open, opened } = gate();
    const holder = subject.promised(() => opened);
    const refused = [1, 2].map(() => rejection(subject.promised(() => fail(boom))));
    expect((await Promise.all(refused)).map(({ reason }) => reason)).to.deep.equal(["timeout", "queueFull"]);
    const next = subject.promised(() => "ran");
    open();
    expect(await Promise.all([holder, next])).to.deep.equal([undefined, "ran"]);
  });

  it("keeps a synchronous method synchronous, and refuses it when it would have to wait", async () => {
    const subject = throttled();
    expect(subject.echo(1)).to.equal(1);
    expect(() => subject.fire(() => fail(boom))).to.throw(boom);
    expect(() => subject.promising(() => fail(boom))).to.throw(boom);
    const holder = subject.vague(idle);
    expect(() => subject.echo(1)).to.throw(app.ConcurrencyLimitError, "a synchronous method cannot wait");
    await holder;
  });

  it("holds a permit for a generator's run", async () => {
    const subject = throttled();
    const rows = subject.rows(() => 1);
    expect(throttle.active).to.equal(0);
    rows.next();
    const streamed = collect(subject.stream(() => 2));
    await idle();
    expect([throttle.active, throttle.waiting]).to.deep.equal([1, 1]);
    rows.return();
    expect(await streamed).to.deep.equal([2, 2]);
  });

  it("lets a call's own calls take turns on its permit", async () => {
    const subject = throttled();
    const order = [];
    const leaf = (id) => subject.promised(() => (order.push(id), idle().then(() => order.push(subject.echo(id)))));
    await Promise.all([subject.promised(() => Promise.all([leaf("a"), leaf("b")])), leaf("outsider")]);
    expect(order).to.deep.equal(["a", "a", "b", "b", "outsider", "outsider"]);
  });

  it("never exceeds its limit, hangs or loses a permit, for any tree of calls", async () => {
    const { call } = fc.letrec((tie) => ({
      call: fc.record({
        turns: fc.nat(3),
        fails: fc.boolean(),
        awaits: fc.boolean(),
        calls: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie("call"), { maxLength: 3 })),
      }),
    }));
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 3 }), fc.array(call), async (limit, roots) => {
      const subject = throttled({ limit });
      const started = [];
      let working = 0;
      let most = 0;
      const start = ({ turns, fails, awaits, calls }) => {
        const running = subject.promised(async () => {
          most = Math.max(most, ++working);
          for (let turn = 0; turn < turns; turn++) await idle();
          working--;
          const inner = Promise.all(calls.map(start));
          if (awaits) await inner;
          if (fails) throw boom;
        });
        started.push(running.catch((error) => expect(error).to.equal(boom)));
        return started.at(-1);
      };
      roots.forEach(start);
      while (started.length) await Promise.all(started.splice(0));
      expect(most).to.be.at.most(limit);
      expect([throttle.active, throttle.waiting]).to.deep.equal([0, 0]);
    });
    const { HEDDLE_SEED = 1, HEDDLE_FUZZ = 1 } = process.env;
    await fc.assert(property, { seed: Number(HEDDLE_SEED), numRuns: 200 * HEDDLE_FUZZ });
  });

  it("checks its options", () => {
    throttled();
    for (const options of [{ limit: -2 }, { limit: 1.5 }, { limit: "2" }, { timeout: 2 ** 31 }, { maxQueue: -1 }, 2]) {
      expect(() => new app.ConcurrencyThrottleInterceptor(options)).to.throw(TypeError, "must be");
    }
  });
});
