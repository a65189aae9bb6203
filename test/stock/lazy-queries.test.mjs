// Advice and interceptors on what Drizzle, Knex, Bluebird and rxjs return.
import { context, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import Bluebird from "bluebird";
import { expect } from "chai";
import pg from "pg";
import { BehaviorSubject, defer } from "rxjs";
import { startPostgres } from "../support/postgres.mjs";
import { fail, gate, idle, importWoven, rejection } from "./woven.mjs";

/** A cache serves only the methods that are selected so. */
const BY_NAME = ["drizzle*", "knex", "promise*", "optional", "remove*", "bluebird", "observable"]
  .map((name) => `execution(* ${name}(..))`)
  .join(" || ");

const sources = (url) => ({
  "src/db.ts": `
    import { drizzle } from "drizzle-orm/node-postgres";
    import { integer, pgTable } from "drizzle-orm/pg-core";
    import { PgTransactionManager } from "heddle/transactions";
    import knex from "knex";
    import pg from "pg";
    export const pool = new pg.Pool({ connectionString: ${JSON.stringify(url)} });
    export const db = new PgTransactionManager(pool);
    export const events: string[] = [];
    export const hooks = { onQuery(): void {} };
    export class Probe { static query(): void { events.push(db.client ? "query in transaction" : "query"); hooks.onQuery(); } }
    export const items = pgTable("items", { id: integer() });
    export const orm = drizzle({ client: { query: async (...args: [string]) => (Probe.query(), db.query(...args)) } as never });
    export const sql = knex({ client: "pg" });
    sql.client.acquireConnection = async () => (Probe.query(), db.client ?? pool);
    sql.client.releaseConnection = async () => undefined;`,
  "src/queries.ts": `
    import type Bluebird from "bluebird";
    import { gt, sql as raw } from "drizzle-orm";
    import type { Observable } from "rxjs";
    import { items, orm, sql } from "./db.js";
    ${["Held", "Watched", "Awaiting", "Called", "Wrapped", "Flowing"]
      .map(
        (name) => `export class ${name} {
          drizzle() { return orm.select().from(items); }
          drizzleOmit() { return orm.select().from(items).where(gt(items.id, 0)); }
          knex() { return sql<{ id: number }>("items").select("id"); }
          promise(): Promise<unknown> { return orm.select().from(items); }
          promiseLike(): PromiseLike<unknown> { return sql("items").select("id"); }
          optional(wanted = true) { return wanted ? orm.select().from(items) : undefined; }
          failing() { return orm.select({ id: raw\`1 / 0\` }).from(items); }
          removeDrizzle() { return orm.delete(items); }
          removeKnex() { return sql("items").delete(); }
          bluebird(make: () => Bluebird<number>) { return make(); }
          observable(make: () => Observable<number>) { return make(); }
          vague(make: () => unknown) { return make(); }
          async run(work: () => unknown) { return work(); }
        }`,
      )
      .join("\n")}
    const called = new Called();
    export const caller = { drizzle: () => called.drizzle(), knex: () => called.knex(), awaiting: () => new Awaiting().drizzleOmit() };`,
  "src/aspects.ts": `
    import { Advisor, After, AfterReturning, AfterThrowing, Around, Aspect, Before, type MethodInterceptor, type ProceedingJoinPoint } from "heddle";
    import { events } from "./db.js";
    @Aspect()
    export class Ops {
      @Advisor("within(Held) || (within(Held) && (${BY_NAME}))") held: MethodInterceptor[];
      constructor(held: MethodInterceptor[]) { this.held = held; }
    }
    const WATCHED = "within(Watched) || call(* Called.*(..))";
    const AWAITING = "execution(* Awaiting.drizzle()) || execution(* Awaiting.knex()) || execution(* Awaiting.failing()) || call(* Awaiting.drizzleOmit())";
    @Aspect()
    export class Watch {
      @AfterReturning({ pointcut: WATCHED, returning: "rows" }) returned(rows: unknown) { events.push("returned " + JSON.stringify(rows)); }
      @AfterThrowing(WATCHED) threw() { events.push("threw"); }
      @After(WATCHED) ended() { events.push("ended"); }

      @AfterReturning({ pointcut: AWAITING, returning: "rows" }) async counted(rows: unknown[]) { await null; events.push("counted " + rows.length); }
      @AfterThrowing({ pointcut: AWAITING, throwing: "error" }) async failed(error: Error) { await new Promise(setImmediate); events.push("failed"); }
      @After(AWAITING) async closed() { await new Promise(setImmediate); events.push("closed"); }
      @Before("execution(* Awaiting.remove*())") async authorise() { await null; events.push("authorised"); }

      @Around("execution(* Wrapped.remove*())") async timed(pjp: ProceedingJoinPoint) { return await pjp.proceed(); }
      @Around("execution(* Wrapped.drizzle()) || execution(* Wrapped.knex())") passed(pjp: ProceedingJoinPoint) { return pjp.proceed(); }
      @Before("execution(* Probe.query()) && cflow(within(Flowing))") inFlow() { events.push("in flow"); }
    }`,
  "src/main.ts": `
    import { type MethodInterceptor, useAspect } from "heddle";
    import { Ops } from "./aspects.js";
    import { Held } from "./queries.js";
    export { eq } from "drizzle-orm";
    export * from "heddle/interceptors";
    export * from "heddle/opentelemetry";
    export * from "heddle/transactions";
    export * from "./db.js";
    export * from "./queries.js";
    export function advised(...held: MethodInterceptor[]) { useAspect(new Ops(held)); return new Held(); }`,
});

describe("lazy queries", () => {
  const QUERIES = ["drizzle", "drizzleOmit", "knex", "promise", "promiseLike"];
  const ROWS = [{ id: 1 }, { id: 2 }];
  const RETURNED = `returned ${JSON.stringify(ROWS)}`;
  const boom = new Error("boom");
  let server, observer, app;
  const events = () => app.events.splice(0);
  const stored = async () => (await observer.query("SELECT id FROM items ORDER BY id")).rows;
  const transactions = (options) => new app.TransactionInterceptor({ manager: app.db, ...options });
  const EXTENSIONS = {
    removeDrizzle: (query) => query.where(app.eq(app.items.id, 1)),
    removeKnex: (query) => query.where("id", 1),
  };

  before(async () => {
    server = await startPostgres();
    observer = new pg.Client(server.url);
    await observer.connect();
    await observer.query("CREATE TABLE items (id int)");
    app = await importWoven(sources(server.url));
  });
  beforeEach(async () => {
    await observer.query("TRUNCATE items; INSERT INTO items VALUES (1), (2)");
    app.hooks.onQuery = () => undefined;
    events();
  });
  after(async () => {
    await app?.pool.on("error", () => undefined).end();
    await observer?.end();
    await server?.stop();
  });

  /** Extending the query is refused, and it never runs without the extension. */
  async function refusesExtension(subject) {
    for (const [method, extend] of Object.entries(EXTENSIONS)) {
      const query = subject[method]();
      expect(() => extend(query)).to.throw(TypeError, `.${method} cannot be used through .where`);
      expect((await rejection(query)).message).to.contain("Finish the query inside the method");
    }
    expect(await stored()).to.deep.equal(ROWS);
  }

  describe("after advice", () => {
    for (const method of [...QUERIES, "optional"]) {
      it(`follows ${method}() once it is awaited, and runs it once`, async () => {
        const query = new app.Watched()[method]();
        await idle();
        expect(events()).to.deep.equal([]);
        const all = [query.then((rows) => rows), query.catch(fail), query.finally(() => 0), query, query];
        for (const rows of await Promise.all(all)) expect(rows).to.deep.equal(ROWS);
        expect(await query).to.deep.equal(ROWS);
        expect(events()).to.deep.equal(["query", RETURNED, "ended"]);
      });
    }

    it("sees a failure, and a result that is no query", async () => {
      expect((await rejection(new app.Watched().failing())).cause.code).to.equal("22012");
      expect(new app.Watched().optional(false)).to.equal(undefined);
      expect(events()).to.deep.equal(["query", "threw", "ended", "returned undefined", "ended"]);
    });

    it("follows a query that the caller extends, at an execution or a call", async () => {
      for (const subject of [new app.Watched(), app.caller]) {
        await subject.drizzle().where(app.eq(app.items.id, 2)).limit(1);
        await subject.knex().clone().where("id", 0).or.where("id", 2).limit(1);
        await subject.drizzle().where(app.eq(app.items.id, 2)).execute();
        const once = ["query", 'returned [{"id":2}]', "ended"];
        expect(events()).to.deep.equal([...once, ...once, ...once]);
      }
    });

    it("leaves a query fit to print, to nest, and to change and run again", async () => {
      const subject = new app.Watched();
      expect(subject.knex().toString()).to.equal('select "id" from "items"');
      expect(subject.drizzle().toSQL().sql).to.equal('select "id" from "items"');
      expect(await app.sql("items").whereIn("id", subject.knex().where("id", 1))).to.deep.equal([{ id: 1 }]);
      expect(await app.orm.select().from(subject.drizzle().as("inner"))).to.deep.equal(ROWS);
      const query = subject.knex();
      await query;
      query.where("id", 2);
      expect(await query).to.deep.equal([{ id: 2 }]);
      expect(events().filter((event) => event !== "query")).to.deep.equal([RETURNED, "ended"]);
    });

    it("does the same when it is async, or an advisor", async () => {
      for (const method of ["drizzle", "knex"]) {
        expect(await new app.Awaiting()[method]().limit(1)).to.have.length(1);
        const advisor = { afterReturning: (rows) => void app.events.push(`advised ${rows.length}`) };
        await app.advised(advisor)[method]().limit(1);
        expect(events()).to.deep.equal(["query", "counted 1", "closed", "query", "advised 1"]);
      }
      await app.caller.awaiting().limit(1);
      expect(events()).to.deep.equal(["query", "counted 1", "closed"]);
      await rejection(new app.Awaiting().failing().limit(1));
      expect(events()).to.deep.equal(["query", "failed", "closed"]);
    });
  });

  it("around advice that passes a builder on leaves it as it is", async () => {
    for (const method of ["drizzle", "knex"]) expect(await new app.Wrapped()[method]().limit(1)).to.have.length(1);
  });

  it("advice that has to await a builder refuses to have it extended", async () => {
    await refusesExtension(new app.Wrapped());
    await refusesExtension(new app.Awaiting());
    events();
    expect(await new app.Awaiting().removeKnex()).to.equal(2);
    expect(events()).to.deep.equal(["authorised", "query"]);
  });

  it("a query runs in the cflow of the method that made it", async () => {
    for (const method of [...QUERIES, "optional"]) await new app.Flowing()[method]().limit(1);
    await new app.Flowing().drizzle().execute();
    await app.orm.select().from(app.items);
    expect(events()).to.deep.equal([...Array(7).fill(["in flow", "query"]).flat(), "query"]);
  });

  describe("TransactionInterceptor", () => {
    for (const method of QUERIES) {
      it(`runs ${method}() once, in its transaction`, async () => {
        const query = app.advised(transactions())[method]();
        expect([await query, await query.catch(fail)]).to.deep.equal([ROWS, ROWS]);
        expect(events()).to.deep.equal(["query in transaction"]);
      });
    }

    it("rolls back for a query that has not started, wherever it is in the result", async () => {
      const subject = app.advised(transactions());
      class Page {
        rows = [{ id: 1 }];
      }
      for (const method of ["drizzle", "knex"]) {
        for (const wrap of [
          (query) => [query],
          (query) => ({ later: new Map([[1, { query }]]) }),
          (query) => Object.assign(new Page(), { query }),
        ]) {
          const error = await rejection(subject.run(() => wrap(subject[method]())));
          expect(error.message).to.contain("its result has a query that has not started");
        }
      }
      const harmless = {
        promise: Promise.resolve(),
        page: new Page(),
        get trap() {
          return fail(new Error("read"));
        },
      };
      expect(await subject.run(() => Object.assign(harmless, { harmless }))).to.equal(harmless);
    });

    it("applies its settings to the query", async () => {
      const subject = app.advised(transactions({ readOnly: true }));
      expect((await rejection(subject.removeKnex())).code).to.equal("25006");
      expect((await rejection(subject.removeDrizzle())).cause.code).to.equal("25006");
    });

    it("refuses to have the query extended, under other interceptors too", async () => {
      await refusesExtension(app.advised(transactions()));
      await refusesExtension(app.advised(new app.RetryInterceptor(), { afterThrowing() {} }, transactions()));
    });

    it("lets a caller in the same transaction extend the query", async () => {
      const subject = app.advised(transactions());
      await subject.run(async () => {
        for (const [method, extend] of Object.entries(EXTENSIONS)) await extend(subject[method]());
        expect(await subject.knex()).to.deep.equal([{ id: 2 }]);
        subject.drizzle();
      });
      expect(await stored()).to.deep.equal([{ id: 2 }]);
      expect(events()).to.deep.equal(Array(3).fill("query in transaction"));
    });

    it("rolls back when a joined query fails, though its caller carries on", async () => {
      const manager = { begin() {}, commit() {}, rollback() {} };
      const subject = app.advised(transactions({ manager }));
      const error = await rejection(subject.run(() => rejection(subject.failing().limit(1))));
      expect(error).to.be.instanceOf(app.UnexpectedRollbackError);
    });

    it("runs a NOT_SUPPORTED query outside the transaction of whoever awaits it", async () => {
      const outer = app.advised(transactions());
      await outer.run(() =>
        app
          .advised(transactions({ propagation: "NOT_SUPPORTED" }))
          .knex()
          .limit(1),
      );
      expect(events()).to.deep.equal(["query"]);
    });

    it("lets withoutTransaction cover the query that it is given", async () => {
      const query = () => app.sql("items").select("id");
      await app.advised(transactions()).run(async () => {
        await app.withoutTransaction(query).limit(1);
        await app.withoutTransaction(() => ({ then: (resolve) => query().then(resolve) }));
        await query();
      });
      expect(events()).to.deep.equal(["query", "query", "query in transaction"]);
    });

    it("follows a query in a union, and refuses one that the type hides", async () => {
      const note = (event) => () => void app.events.push(event);
      const manager = { begin: note("begin"), commit: note("commit"), rollback: note("rollback") };
      const subject = app.advised(transactions({ manager }));
      await subject.optional();
      expect(() => subject.vague(() => app.sql("items"))).to.throw(TypeError, "Declare it to return a Promise");
      await rejection(subject.vague(() => Bluebird.reject(boom)));
      expect(events()).to.deep.equal(["begin", "query", "commit", "begin", "rollback", "begin", "rollback"]);
    });
  });

  describe("the other interceptors", () => {
    const failOnce = () => (app.hooks.onQuery = () => ((app.hooks.onQuery = () => undefined), fail(boom)));

    for (const method of [...QUERIES, "optional"]) {
      it(`retry, cache and trace ${method}()`, async () => {
        failOnce();
        expect(await app.advised(new app.RetryInterceptor())[method]()).to.deep.equal(ROWS);
        expect(events()).to.deep.equal(["query", "query"]);

        const cached = app.advised(new app.CacheInterceptor());
        failOnce();
        await rejection(cached[method]());
        expect([await cached[method](), await cached[method]()]).to.deep.equal([ROWS, ROWS]);
        expect(events()).to.deep.equal(["query", "query"]);

        const logger = { trace: (line) => app.events.push(line) };
        const tracing = new app.CustomizableTraceInterceptor({
          logger,
          enterMessage: ">",
          exitMessage: "$[returnValue]",
        });
        await app.advised(tracing)[method]().limit(1);
        expect(events()).to.deep.equal([">", "query", "[ { id: 1 } ]"]);
      });
    }

    it("a throttle holds its permit while the query runs", async () => {
      const throttle = new app.ConcurrencyThrottleInterceptor();
      const subject = app.advised(throttle);
      const seen = [];
      app.hooks.onQuery = () => seen.push([throttle.active, throttle.waiting].join());
      await Promise.all([subject.drizzle(), subject.knex()]);
      expect(seen).to.deep.equal(["1,1", "1,0"]);
      await subject.run(() => {
        const running = [subject.knex(), subject.drizzle()].map((query) => query.limit(1).catch(fail));
        expect(throttle.waiting).to.equal(1);
        return Promise.all(running);
      });
      expect(throttle.active).to.equal(0);
    });

    it("a background query leaves its caller's transaction", async () => {
      for (const method of QUERIES) {
        const outer = app.advised(transactions());
        await outer.run(() => app.advised(new app.AsyncExecutionInterceptor())[method]());
        expect(events()).to.deep.equal(["query"]);
      }
    });

    it("a span is active while the query runs, and ends with it", async () => {
      const exporter = new InMemorySpanExporter();
      new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register({ propagator: null });
      try {
        const subject = app.advised(new app.OpenTelemetryInterceptor());
        const active = [];
        app.hooks.onQuery = () => active.push([trace.getActiveSpan().name, trace.getActiveSpan().isRecording()]);
        await subject.knex().limit(1);
        await rejection(subject.failing());
        expect(active).to.deep.equal([
          ["Held.knex", true],
          ["Held.failing", true],
        ]);
        expect(exporter.getFinishedSpans().map(({ status }) => status.code)).to.deep.equal([0, 2]);
      } finally {
        trace.disable();
        context.disable();
      }
    });

    for (const name of ["Retry", "Cache", "ConcurrencyThrottle", "AsyncExecution"]) {
      it(`${name}Interceptor refuses to have the query extended`, () =>
        refusesExtension(app.advised(new app[`${name}Interceptor`]())));
    }
  });

  describe("Bluebird", () => {
    it("is followed though nobody awaits it, and stays a Bluebird promise", async () => {
      const { open, opened } = gate();
      const promise = new app.Watched().bluebird(() => Bluebird.resolve(opened));
      expect(promise).to.be.instanceOf(Bluebird);
      expect(events()).to.deep.equal([]);
      open(7);
      while (promise.isPending()) await idle();
      expect([promise.value(), ...events()]).to.deep.equal([7, "returned 7", "ended"]);
      const failed = new app.Watched().bluebird(() => Bluebird.reject(new RangeError()));
      expect(await failed.catch(TypeError, () => "wrong").catch(RangeError, () => "right")).to.equal("right");
    });

    it("keeps its methods under interceptors that put off or skip the call", async () => {
      const insert = () => Bluebird.resolve(app.db.query("INSERT INTO items VALUES (3)")).throw(boom);
      const recovered = app.advised(transactions()).bluebird(insert).catchReturn(1);
      expect([await recovered.tap(() => 0), await stored()]).to.deep.equal([1, ROWS]);
      const make = () => Bluebird.resolve(1);
      for (const interceptor of [transactions(), new app.CacheInterceptor(), new app.RetryInterceptor()]) {
        const subject = app.advised(interceptor);
        expect([await subject.bluebird(make).return(2), await subject.bluebird(make).return(3)]).to.deep.equal([2, 3]);
      }
    });

    it("passes on a cancellation, which ends the join point", async () => {
      const Cancellable = Bluebird.getNewLibraryCopy();
      Cancellable.config({ cancellation: true });
      const make = () => new Cancellable((_, __, onCancel) => onCancel(() => app.events.push("cancelled")));
      new app.Watched().bluebird(make).cancel();
      while (!app.events.includes("ended")) await idle();
      expect(events()).to.have.members(["cancelled", "threw", "ended"]);

      app
        .advised(new app.RetryInterceptor())
        .bluebird(() => (app.events.push("attempt"), make()))
        .cancel();
      while (!app.events.includes("cancelled")) await idle();
      await idle();
      expect(events()).to.deep.equal(["attempt", "cancelled"]);
    });
  });

  describe("an Observable", () => {
    const cold = () => defer(() => fail(new Error("subscribed")));
    const manager = { begin() {}, commit: () => fail(new Error("committed")), rollback() {} };

    it("is refused by the interceptors that must cover the work", () => {
      const covering = ["Retry", "Cache", "ConcurrencyThrottle", "AsyncExecution"].map(
        (name) => new app[`${name}Interceptor`](),
      );
      for (const interceptor of [...covering, transactions(), transactions({ manager })]) {
        expect(() => app.advised(interceptor).observable(cold)).to.throw(TypeError, /Observable.*lastValueFrom/);
      }
      expect(() => app.advised(transactions({ manager })).vague(cold)).to.throw(TypeError, "returned an Observable");
    });

    it("is a plain value to tracing and in a joined call, as a subject is to all", async () => {
      const [observable, subject] = [cold(), new BehaviorSubject(1)];
      const traced = app.advised(new app.SimpleTraceInterceptor({ logger: { trace() {} } }));
      expect(traced.observable(() => observable)).to.equal(observable);
      expect(app.advised(new app.RetryInterceptor()).observable(() => subject)).to.equal(subject);
      const joined = app.advised(transactions());
      expect(await joined.run(() => joined.observable(() => observable) === observable)).to.equal(true);
    });

    it("is refused behind a promise, and inside a result", async () => {
      const subject = app.advised(transactions());
      for (const result of [cold(), { events: [cold()] }])
        expect((await rejection(subject.run(() => result))).message).to.contain("its result has an Observable");
    });
  });
});
