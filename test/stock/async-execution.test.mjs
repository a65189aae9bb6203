import { AsyncLocalStorage } from "node:async_hooks";
import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { fail, idle, importSubject, rejection } from "./woven.mjs";

describeOnce("AsyncExecutionInterceptor", () => {
  const boom = new Error("boom");
  let app, tasks, handled;
  const onError = (error, call) => handled.push([call.signature.name, error]);
  const deferred = (options, ...inner) =>
    app.advised(
      new app.AsyncExecutionInterceptor({ executor: (task) => tasks.push(task), onError, ...options }),
      ...inner,
    );
  const runTasks = () => Promise.all(tasks.splice(0).map((task) => task())).then(idle);

  before(async () => (app = await importSubject()));
  beforeEach(() => ([tasks, handled] = [[], []]));

  it("runs the call later, by default after the caller's turn", async () => {
    const order = [];
    const subject = deferred({ executor: undefined });
    expect(subject.fire(() => order.push("fired"))).to.equal(undefined);
    const promised = subject.promised(() => order.push("promised"));
    order.push("caller");
    expect(await promised).to.equal(3);
    expect(order).to.deep.equal(["caller", "fired", "promised"]);
  });

  it("gives a void method's error to the handler, and a promise's to its caller", async () => {
    const subject = deferred({ executor: { execute: (task) => tasks.push(task) } });
    subject.fire(() => fail(boom));
    const rejected = rejection(subject.promising(() => fail(boom)));
    await idle();
    expect(handled).to.deep.equal([]);
    await runTasks();
    expect(await rejected).to.equal(boom);
    expect(handled).to.deep.equal([["fire", boom]]);
  });

  it("reports a task that the executor refuses in the same way", async () => {
    for (const executor of [() => fail(boom), () => Promise.reject(boom)]) {
      const subject = deferred({ executor });
      subject.fire(() => undefined);
      expect(await rejection(subject.promised(() => 1))).to.equal(boom);
      await idle();
      expect(handled.splice(0)).to.deep.equal([["fire", boom]]);
    }
  });

  it("prints the error where there is no handler, or the handler fails", async () => {
    const { error } = console;
    console.error = (line) => handled.push(line);
    try {
      deferred({ onError: undefined }).fire(() => fail(boom));
      deferred({ onError: () => fail(new Error("worse")) }).fire(() => fail(boom));
      await runTasks();
    } finally {
      console.error = error;
    }
    expect(handled[0]).to.contain("Subject.fire(..) failed in the background: Error: boom at ");
    expect(handled[1]).to.contain("Error: worse");
  });

  it("keeps the caller's context, but not its transaction", async () => {
    const request = new AsyncLocalStorage();
    let count = 0;
    const manager = { begin: () => ++count, commit() {}, rollback() {} };
    const transactions = new app.TransactionInterceptor(manager);
    let seen;
    app.advised(transactions).fire(() => {
      const subject = deferred({ executor: (task) => task() }, transactions);
      seen = subject.promised(() => app.currentTransaction(manager));
    });
    expect(await seen).to.equal(2);

    const mine = request.run("mine", () => deferred().promised(() => request.getStore()));
    await request.run("the executor's", runTasks);
    expect(await mine).to.equal("mine");
  });

  it("does not run on its caller's permit from a throttle", async () => {
    const throttle = new app.ConcurrencyThrottleInterceptor();
    let background;
    app.advised(throttle).fire(() => {
      background = deferred({ executor: (task) => task() }, throttle).promised(() => "ran");
      expect(throttle.waiting).to.equal(1);
    });
    expect(await background).to.equal("ran");
  });

  it("refuses a method whose result is needed at once", () => {
    const subject = deferred();
    expect(() => subject.login("a", "b")).to.throw(TypeError, "Subject.login(..) is not declared to return a promise");
    expect(() => subject.echo(1)).to.throw(TypeError, "not declared to return a promise");
    expect(() => [...subject.rows(idle)]).to.throw(TypeError, "cannot advise the generator");
    expect(tasks).to.deep.equal([]);
  });
});
