// The interceptor's rules, against a manager that records what it is asked to do.
import { expect } from "chai";
import { fail, gate, idle, importWoven, rejection, warningsOf } from "./woven.mjs";

const SOURCES = {
  "src/aspect.ts": `
    import { Advisor, Aspect } from "heddle";
    import { TransactionInterceptor, type TransactionInterceptorOptions, type TransactionManager } from "heddle/transactions";
    @Aspect()
    export class Transactions {
      @Advisor("@annotation(Transactional) || @within(Transactional) || execution(* Plain.*(..))") tx: TransactionInterceptor;
      constructor(options: TransactionManager | TransactionInterceptorOptions) { this.tx = new TransactionInterceptor(options); }
    }`,
  "src/main.ts": `
    import { Isolation, Propagation, Transactional, Transactional as Renamed } from "heddle/transactions";
    export * from "heddle/transactions";
    export { useAspect } from "heddle";
    export { Transactions } from "./aspect.js";
    type Work = () => unknown;
    export class Business extends Error {}
    export class Fraud extends Business {}
    export class Petty extends Fraud {}
    export class Service {
      @Transactional() async required(work: Work) { return await work(); }
      @Transactional({ propagation: Propagation.NESTED }) async nested(work: Work) { return await work(); }
      @Transactional({ propagation: "REQUIRES_NEW" }) async requiresNew(work: Work) { return await work(); }
      @Transactional({ isolation: Isolation.SERIALIZABLE }) async serializable(work: Work) { return await work(); }
      @Transactional({ rollbackFor: [Fraud], noRollbackFor: [Business, Petty] }) async ruled(work: Work) { return await work(); }
      @Transactional({ rollbackFor: [Fraud], noRollbackFor: [Fraud] }) async contradictory() {}
      @Transactional({ propagation: "SOMETIMES" as never }) async misspelt() {}
      @Transactional() promising(work: Work): Promise<unknown> { return Promise.resolve(work()); }
      @Transactional() sync(work: Work): number { work(); return 1; }
      @Transactional() vague(work: Work): unknown { return work(); }
      @Transactional() *rows(work: Work) { yield work(); yield work(); }
      @Transactional() async *stream(work: Work) { yield work(); await null; yield work(); }
    }
    @Transactional({ readOnly: true, isolation: "SERIALIZABLE" })
    export class Reports {
      async read() {}
      @Transactional({ isolation: "REPEATABLE_READ" }) async write() {}
    }
    export class Yearly extends Reports {
      async added() {}
      override async write() {}
    }
    export class Copy implements Reports {
      async read() {}
      @Renamed({ isolation: "READ_COMMITTED" }) async write() {}
    }
    export class Plain { async run() {} }`,
};

/** `deliver` makes it synchronous or not. */
function recordingManager(deliver) {
  let count = 0;
  const log = [];
  const record = (entry, value) => deliver(log.push(entry) && value);
  return {
    log,
    definitions: [],
    begin(definition) {
      this.definitions.push(definition);
      return record(`begin ${++count}`, count);
    },
    commit: (id) => record(`commit ${id}`),
    rollback: (id) => record(`rollback ${id}`),
    savepoint: () => record("savepoint", { release: () => record("release"), rollback: () => record("undo") }),
  };
}

for (const flavour of ["esm", "cjs"]) {
  describe(`TransactionInterceptor (${flavour})`, () => {
    const boom = new Error("boom");
    const nothing = () => undefined;
    let app, service, manager;
    const current = () => app.currentTransaction(manager);
    const use = (next, options = next) => {
      manager = next;
      app.useAspect(new app.Transactions(options));
    };
    const useSynchronous = () => use(recordingManager((value) => value));

    before(async () => {
      app = await importWoven(SOURCES, { flavour });
      service = new app.Service();
    });
    beforeEach(() => use(recordingManager((value) => Promise.resolve(value))));

    it("takes the nearest annotation, through inheritance", async () => {
      await new app.Reports().read();
      await new app.Reports().write();
      await new app.Yearly().added();
      await new app.Yearly().write();
      await new app.Copy().read();
      await new app.Copy().write();
      expect(manager.definitions).to.deep.equal([
        { name: "Reports.read()", readOnly: true, isolation: "SERIALIZABLE" },
        { name: "Reports.write()", readOnly: false, isolation: "REPEATABLE_READ" },
        { name: "Yearly.added()", readOnly: true, isolation: "SERIALIZABLE" },
        { name: "Yearly.write()", readOnly: false, isolation: "REPEATABLE_READ" },
        { name: "Copy.read()", readOnly: true, isolation: "SERIALIZABLE" },
        { name: "Copy.write()", readOnly: false, isolation: "READ_COMMITTED" },
      ]);
    });

    it("fills in its own defaults, also where there is no annotation", async () => {
      use(manager, { manager, readOnly: true, isolation: "READ_COMMITTED" });
      await new app.Plain().run();
      await service.serializable(nothing);
      expect(manager.definitions).to.deep.equal([
        { name: "Plain.run()", readOnly: true, isolation: "READ_COMMITTED" },
        { name: "Service.serializable(..)", readOnly: true, isolation: "SERIALIZABLE" },
      ]);
    });

    it("lets the nearest error class decide, and rolls back for anything else", async () => {
      const table = [
        [new app.Business(), "commit"],
        [new app.Fraud(), "rollback"],
        [new (class extends app.Fraud {})(), "rollback"],
        [new app.Petty(), "commit"],
        [boom, "rollback"],
        ["text", "rollback"],
        [undefined, "rollback"],
      ];
      for (const [error, ending] of table) {
        expect(await rejection(service.ruled(() => fail(error)))).to.equal(error);
        expect(manager.log.at(-1)).to.contain(ending);
      }
    });

    it("keeps the transaction when a joined call throws an error that does not roll back", async () => {
      await service.required(() => rejection(service.ruled(() => fail(new app.Business()))));
      expect(manager.log).to.deep.equal(["begin 1", "commit 1"]);
    });

    it("rolls back when a plain function throws before it has a promise", async () => {
      expect(await rejection(service.promising(() => fail(boom)))).to.equal(boom);
      expect(manager.log).to.deep.equal(["begin 1", "rollback 1"]);
    });

    it("refuses to join a transaction of weaker isolation", async () => {
      const error = await rejection(service.required(() => service.serializable(nothing)));
      expect(error).to.be.instanceOf(app.IllegalTransactionStateError);
      expect(error.message).to.contain("needs isolation SERIALIZABLE");
      expect(await service.serializable(() => service.serializable(() => service.required(current)))).to.equal(2);
    });

    it("does not commit half of a joined call that was not awaited", async () => {
      const { open, opened } = gate();
      const error = await rejection(service.required(() => void service.promising(() => opened)));
      open();
      expect(error).to.be.instanceOf(app.UnexpectedRollbackError);
      expect(error.message).to.contain("Service.promising(..) was still running");
      expect(manager.log).to.deep.equal(["begin 1", "rollback 1"]);
    });

    it("leaves a savepoint alone once the outer transaction has rolled back", async () => {
      const [inside, finish] = [gate(), gate()];
      let calls;
      const outer = service.required(async () => {
        calls = [service.nested(() => (inside.open(), finish.opened)), rejection(service.nested(nothing))];
        await inside.opened;
        throw boom;
      });
      await rejection(outer);
      finish.open();
      expect((await Promise.all(calls))[1].message).to.contain("has rolled back");
      expect(manager.log).to.deep.equal(["begin 1", "savepoint", "rollback 1"]);
    });

    it("gives work that outlives a commit a new transaction, never the old one", async () => {
      const { open, opened } = gate();
      let late;
      await service.required(() => {
        late = [rejection(opened.then(current)), opened.then(() => service.required(current))];
        late.push(app.withoutTransaction(() => opened.then(current)));
      });
      open();
      const [error, ...handles] = await Promise.all(late);
      expect(error.message).to.contain("outlived the transaction of Service.required(..), which has committed");
      expect(handles).to.deep.equal([2, undefined]);
    });

    it("holds a call that arrives during a commit until that has succeeded or failed", async () => {
      async function callDuringCommit(verdict) {
        const [committing, answer] = [gate(), gate()];
        const log = [];
        manager.commit = (id) => {
          manager.commit = nothing;
          committing.open();
          return answer.opened.then(() => log.push("answered") && verdict(id));
        };
        let late;
        const first = service.required(() => {
          late = committing.opened.then(() => service.required(() => log.push("late")));
          late = late.catch((error) => log.push(error.name));
        });
        await committing.opened.then(idle).then(answer.open);
        await Promise.allSettled([first, late]);
        return log;
      }
      expect(await callDuringCommit(nothing)).to.deep.equal(["answered", "late"]);
      expect(await callDuringCommit(() => fail(boom))).to.deep.equal(["answered", "IllegalTransactionStateError"]);
    });

    it("keeps the transactions of two managers apart", async () => {
      const other = recordingManager((value) => value);
      expect(await service.required(() => [current(), app.currentTransaction(other)])).to.deep.equal([1, undefined]);
    });

    it("passes on a failure to begin or commit, but keeps the method's error over a failed rollback", async () => {
      const broken = () => Promise.reject(new Error("gone"));
      Object.assign(manager, { commit: broken, rollback: broken });
      expect((await rejection(service.required(nothing))).message).to.equal("gone");
      const warnings = await warningsOf(async () => {
        expect(await rejection(service.required(() => fail(boom)))).to.equal(boom);
      });
      expect(warnings).to.deep.equal(["Heddle: the rollback of Service.required(..) failed: gone"]);
      manager.begin = broken;
      expect((await rejection(service.required(() => fail(boom)))).message).to.equal("gone");
    });

    it("fails the outer commit when a savepoint cannot be rolled back", async () => {
      manager.savepoint = () => ({ release: nothing, rollback: () => fail(new Error("gone")) });
      await warningsOf(async () => {
        const error = await rejection(service.required(() => rejection(service.nested(() => fail(boom)))));
        expect(error.cause.message).to.equal("gone");
      });
      expect(manager.log).to.deep.equal(["begin 1", "rollback 1"]);
    });

    it("keeps a synchronous method synchronous, with a synchronous manager", () => {
      useSynchronous();
      expect(service.sync(() => expect(current()).to.equal(1))).to.equal(1);
      expect(() => service.sync(() => fail(boom))).to.throw(boom);
      expect(manager.log).to.deep.equal(["begin 1", "commit 1", "begin 2", "rollback 2"]);
    });

    it("waits for a promise that comes from a method of unknown type", async () => {
      useSynchronous();
      expect(await rejection(service.vague(() => Promise.reject(boom)))).to.equal(boom);
      expect(manager.log).to.deep.equal(["begin 1", "rollback 1"]);
    });

    it("lets a synchronous method join an asynchronous transaction, but not begin one", async () => {
      expect(await service.required(() => service.sync(nothing) + 1)).to.equal(2);
      expect(() => service.sync(() => fail(boom))).to.throw(TypeError, /Service.sync\(..\) .* cannot wait .* async/);
      await new Promise(setImmediate);
      expect(manager.log).to.deep.equal(["begin 1", "commit 1", "begin 2", "rollback 2"]);
    });

    it("holds a transaction for a generator's run, without lending it to the consumer", async () => {
      const seen = [];
      for await (const handle of service.stream(current)) seen.push(handle, current());
      const leaveEarly = async () => {
        for await (const handle of service.stream(current)) if (handle) break;
      };
      expect((await rejection(leaveEarly())).message).to.contain("the generator was closed before its end");
      expect(seen).to.deep.equal([1, undefined, 1, undefined]);
      expect(manager.log).to.deep.equal(["begin 1", "commit 1", "begin 2", "rollback 2"]);

      expect(() => [...service.rows(current)]).to.throw(TypeError, "cannot wait");
      useSynchronous();
      expect([...service.rows(current)]).to.deep.equal([1, 1]);
      expect(() => [...service.rows(() => fail(boom))]).to.throw(boom);
      expect(manager.log).to.deep.equal(["begin 1", "commit 1", "begin 2", "rollback 2"]);
    });

    it("names what is wrong with its options", async () => {
      const make = (options) => () => new app.TransactionInterceptor(options);
      expect(make()).to.throw(TypeError, "begin, commit, rollback, not undefined");
      expect(make({ manager: {} })).to.throw(TypeError, "begin, commit, rollback");
      expect(make({ manager, readonly: true })).to.throw(TypeError, 'no option "readonly"');
      expect(make({ manager, isolation: "SERIALIZABLE; DROP TABLE t" })).to.throw(TypeError, "must be one of");
      expect((await rejection(service.misspelt())).message).to.match(/Service.misspelt\(\) must be one of REQUIRED/);
      expect((await rejection(service.contradictory())).message).to.contain("Fraud is in both");
      expect(manager.log).to.deep.equal([]);
      delete manager.savepoint;
      expect((await rejection(service.required(() => service.nested(nothing)))).message).to.contain("no savepoint");
    });
  });
}
