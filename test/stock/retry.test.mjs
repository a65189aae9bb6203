import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { collect, fail, importSubject, rejection } from "./woven.mjs";

describeOnce("RetryInterceptor", () => {
  let app, attempts;
  const retried = (options) => app.advised(new app.RetryInterceptor(options));
  const failing = (times, Type = Error) => {
    attempts = 0;
    return () => (++attempts > times ? "done" : fail(new Type(`attempt ${attempts}`)));
  };
  const later = (work) => async () => work();

  /** The delays that the interceptor asks for, none of which is really waited. */
  async function delaysOf(options) {
    const { setTimeout } = globalThis;
    const delays = [];
    globalThis.setTimeout = (resume, delay) => (delays.push(delay), queueMicrotask(resume));
    try {
      await retried({ maxAttempts: 5, ...options }).promising(failing(4));
    } finally {
      globalThis.setTimeout = setTimeout;
    }
    return delays;
  }

  before(async () => (app = await importSubject()));

  it("makes three attempts at a method of any shape, then throws the last error", async () => {
    const subject = retried();
    expect(subject.sync(failing(2))).to.deep.equal({ value: "done" });
    expect(subject.vague(failing(2))).to.equal("done");
    expect(() => subject.sync(failing(3))).to.throw("attempt 3");
    for (const name of ["promised", "promising", "vague"]) {
      expect(await subject[name](later(failing(2)))).to.equal("done");
      expect((await rejection(subject[name](later(failing(3))))).message).to.equal("attempt 3");
    }
  });

  it("does not wait for a thenable that is not a promise", () => {
    const builder = { then: () => fail(new Error("ran")) };
    expect(retried().echo(builder)).to.equal(builder);
  });

  it("retries only the errors that it is told to", () => {
    class Fatal extends RangeError {}
    const table = [
      [{ retryFor: [RangeError] }, RangeError, 3],
      [{ retryFor: [RangeError] }, TypeError, 1],
      [{ retryFor: [RangeError], noRetryFor: [Fatal] }, Fatal, 1],
      [{ retryFor: [Fatal], noRetryFor: [RangeError] }, Fatal, 3],
      [{ noRetryFor: [Fatal] }, TypeError, 3],
      [{ retryIf: (error, attempt) => error.message === "attempt 1" && attempt === 1 }, Error, 2],
      [{ maxAttempts: 1 }, Error, 1],
    ];
    for (const [options, Type, expected] of table) {
      expect(() => retried(options).sync(failing(9, Type))).to.throw(Type);
      expect(attempts).to.equal(expected);
    }
  });

  it("backs off", async () => {
    expect(await delaysOf({ delay: 10 })).to.deep.equal([10, 10, 10, 10]);
    expect(await delaysOf({ delay: 10, multiplier: 3, maxDelay: 100 })).to.deep.equal([10, 30, 90, 100]);
    for (const delay of await delaysOf({ delay: 10, jitter: true })) expect(delay).to.be.below(10);
  });

  it("refuses a delay on a synchronous method, and any generator", async () => {
    const subject = retried({ delay: 1 });
    expect(() => subject.sync(failing(0))).to.throw(TypeError, "cannot wait for a retry's delay");
    expect(() => subject.vague(failing(1))).to.throw(TypeError, "cannot wait for a retry's delay");
    expect(await subject.vague(later(failing(1)))).to.equal("done");
    expect((await rejection(collect(subject.stream(failing(0))))).message).to.contain("cannot advise the generator");
  });

  it("checks its options", () => {
    for (const options of [{ maxAttempts: 0 }, { delay: -1 }, { multiplier: 0.5 }, { retryFor: [() => true] }]) {
      expect(() => retried(options)).to.throw(TypeError, "must be");
    }
  });
});
