import { expect } from "chai";
import pg from "pg";
import { describeOnce } from "../support/compiler.mjs";
import { startPostgres } from "../support/postgres.mjs";
import { fail, gate, importWoven, rejection, warningsOf } from "./woven.mjs";

const PROPAGATIONS = ["REQUIRED", "REQUIRES_NEW", "NESTED", "SUPPORTS", "NOT_SUPPORTED", "MANDATORY", "NEVER"];
const method = (name, options) =>
  `@Transactional(${JSON.stringify(options)}) async ${name}(work: () => unknown) { return await work(); }`;

const sources = (url) => ({
  "src/db.ts": `
    import pg from "pg";
    import { PgTransactionManager } from "heddle/transactions";
    export const pool = new pg.Pool({ connectionString: ${JSON.stringify(url)}, max: 8, application_name: "bank" });
    export const db = new PgTransactionManager(pool);
    export const client = (): pg.PoolClient | undefined => db.client;`,
  "src/aspect.ts": `
    import { Advisor, Aspect } from "heddle";
    import { TransactionInterceptor } from "heddle/transactions";
    import { db } from "./db.js";
    @Aspect()
    export class Transactions {
      @Advisor("@annotation(Transactional) || @within(Transactional)") tx = new TransactionInterceptor(db);
    }`,
  "src/main.ts": `
    import { Transactional } from "heddle/transactions";
    import { db } from "./db.js";
    export * from "heddle/transactions";
    export * from "./db.js";
    export class Run {
      ${PROPAGATIONS.map((propagation) => method(propagation, { propagation })).join("\n")}
      ${method("readOnly", { readOnly: true })}
      ${method("repeatable", { isolation: "REPEATABLE_READ" })}
      ${method("serializable", { isolation: "SERIALIZABLE", readOnly: true })}
      @Transactional() sync() { return 1; }
    }
    @Transactional()
    export class Bank {
      async transfer(from: number, to: number, amount: number, between: () => unknown) {
        await db.query("SELECT FROM accounts WHERE id IN ($1, $2) ORDER BY id FOR UPDATE", [from, to]);
        await this.add(from, -amount);
        await between();
        await this.add(to, amount);
      }
      private async add(id: number, amount: number) {
        await db.query<never>("UPDATE accounts SET balance = balance + $2 WHERE id = $1", [id, amount]);
      }
    }`,
});

describeOnce("transactions on PostgreSQL", () => {
  const boom = new Error("boom");
  let server, observer, app, run;
  const note = (text) => app.db.query("INSERT INTO notes VALUES ($1)", [text]);
  const noteThenFail = (text) => note(text).then(() => fail(boom));
  const column = async (sql, on = observer) => (await on.query({ text: sql, rowMode: "array" })).rows.flat();
  const committed = () => column("SELECT text FROM notes ORDER BY text");

  before(async () => {
    server = await startPostgres();
    observer = new pg.Client(server.url);
    await observer.connect();
    await observer.query("CREATE TABLE notes (text text UNIQUE DEFERRABLE INITIALLY DEFERRED)");
    app = await importWoven(sources(server.url));
    run = new app.Run();
  });
  beforeEach(() => observer.query("TRUNCATE notes"));
  afterEach("no connection is leaked", async () => {
    expect(app.pool.totalCount - app.pool.idleCount + app.pool.waitingCount).to.equal(0);
    const open = "SELECT pid FROM pg_stat_activity WHERE application_name = 'bank' AND state LIKE 'idle in trans%'";
    expect(await column(open)).to.deep.equal([]);
  });
  after(async () => {
    // The pool's end() does not wait for its sockets to close, so the server's farewell may still reach them.
    await app?.pool.on("error", () => undefined).end();
    await observer?.end();
    await server?.stop();
  });

  // What is committed when the method fails alone, when only it fails in a transaction, and when only the outer fails.
  const TABLE = {
    REQUIRED: [[], [], []],
    REQUIRES_NEW: [[], ["after", "before"], ["inner"]],
    NESTED: [[], ["after", "before"], []],
    SUPPORTS: [["inner"], [], []],
    NOT_SUPPORTED: [["inner"], ["after", "before", "inner"], ["inner"]],
    MANDATORY: [[], [], []],
    NEVER: [["inner"], ["after", "before"], []],
  };
  for (const [propagation, [alone, innerFails, outerFails]] of Object.entries(TABLE)) {
    describe(propagation, () => {
      const inner = (work) => run[propagation](work);
      const refusedIf = (refusing, error) =>
        propagation === refusing
          ? expect(error).to.be.instanceOf(app.IllegalTransactionStateError)
          : expect(error).to.equal(boom);

      it("fails outside a transaction", async () => {
        refusedIf("MANDATORY", await rejection(inner(() => noteThenFail("inner"))));
        expect(await committed()).to.deep.equal(alone);
      });

      it("fails in a transaction that carries on", async () => {
        const outer = run.REQUIRED(async () => {
          await note("before");
          refusedIf("NEVER", await rejection(inner(() => noteThenFail("inner"))));
          await note("after");
        });
        if (innerFails.length) await outer;
        else expect(await rejection(outer)).to.include({ name: "UnexpectedRollbackError", cause: boom });
        expect(await committed()).to.deep.equal(innerFails);
      });

      it("is called by a transaction that then fails", async () => {
        const outer = run.REQUIRED(() => inner(() => note("inner")).then(() => noteThenFail("after")));
        refusedIf("NEVER", await rejection(outer));
        expect(await committed()).to.deep.equal(outerFails);
      });

      it("commits", async () => {
        const work = () => inner(() => note("inner"));
        await (propagation === "NEVER" ? work() : run.REQUIRED(work));
        expect(await committed()).to.deep.equal(["inner"]);
      });
    });
  }

  it("sets isolation and readOnly for one transaction only", async () => {
    const modes = () =>
      column("SELECT current_setting('transaction_isolation'), current_setting('transaction_read_only')", app.db);
    expect(await run.serializable(modes)).to.deep.equal(["serializable", "on"]);
    expect(await run.repeatable(modes)).to.deep.equal(["repeatable read", "off"]);
    expect(await run.REQUIRED(modes)).to.deep.equal(["read committed", "off"]);
    expect((await rejection(run.readOnly(() => note("x")))).message).to.contain("read-only transaction");
  });

  it("lends the transaction's own client", async () => {
    expect(app.client()).to.equal(undefined);
    await run.REQUIRED(async () => {
      await note("mine");
      expect(await column("SELECT text FROM notes", app.client())).to.deep.equal(["mine"]);
      expect(await committed()).to.deep.equal([]);
    });
  });

  const NOTICE = "DO $$ BEGIN RAISE NOTICE 'hello'; END $$";
  const CALLBACKS = {
    "a callback": (client, then) => client.query("SELECT 1", then),
    "a callback after values": (client, then) => client.query("SELECT $1::int", [1], then),
    "a callback in the config": (client, then) => client.query({ text: "SELECT $1::int", callback: then }, [1]),
    "the callback of a Query": (client, then) => client.query(new pg.Query("SELECT 1"), then),
    "a row event": (client, then) => client.query(new pg.Query("SELECT 1")).on("row", then),
    "an end event": (client, then) => client.query(new pg.Query("SELECT 1")).on("end", then),
    "a notice": (client, then) => client.once("notice", then).query(NOTICE),
    "a notice of the manager's statement": (client, then) => client.once("notice", then) && app.db.query(NOTICE),
  };
  for (const [name, callBack] of Object.entries(CALLBACKS)) {
    it(`keeps a statement made in ${name} of the client in its transaction`, async () => {
      const write = (text) => new Promise((resolve) => callBack(app.client(), () => resolve(note(text))));
      expect(await rejection(run.REQUIRED(() => write("undone").then(() => fail(boom))))).to.equal(boom);
      await run.REQUIRED(async () => {
        await write("kept");
        expect(await rejection(run.NESTED(() => write("nested").then(() => fail(boom))))).to.equal(boom);
      });
      expect(await committed()).to.deep.equal(["kept"]);
    });
  }

  it("runs the statements of the manager and of the client in the order that they were made", async () => {
    const append = (digit) => `UPDATE notes SET text = text || '${digit}'`;
    await run.REQUIRED(() => {
      const client = app.client();
      void note("0");
      void client.query(append(1));
      void app.db.query(append(2));
      client.query(append(3), () => undefined);
      void app.db.query(append(4));
      client.query(new pg.Query(append(5)));
      void app.db.query(append(6));
      void client.query(append(7));
    });
    expect(await committed()).to.deep.equal(["01234567"]);
  });

  it("refuses a statement of the client that would follow the commit, in each of its forms", async () => {
    const insert = "INSERT INTO notes VALUES ('late')";
    let late;
    await run.REQUIRED(() => {
      const client = app.client();
      late = client
        .query("SELECT 1")
        .then(() =>
          Promise.all([
            rejection(client.query(insert)),
            new Promise((resolve) => client.query(insert, resolve)),
            new Promise((resolve) => client.query(new pg.Query(insert)).on("error", resolve)),
          ]),
        );
    });
    for (const error of await late) expect(error).to.be.instanceOf(app.IllegalTransactionStateError);
    expect(await committed()).to.deep.equal([]);
  });

  it("a BEGIN on a client of the pool sets a savepoint, and its COMMIT ends only that", async () => {
    const byHand = async (text, ending) => {
      const client = await app.pool.connect();
      for (const sql of ["BEGIN", `INSERT INTO notes VALUES ('${text}')`, ending]) await client.query(sql);
      client.release();
    };
    await run.REQUIRED(async () => (await byHand("a", "COMMIT"), await byHand("b", "ROLLBACK"), note("c")));
    await rejection(run.REQUIRED(async () => (await byHand("d", "COMMIT"), noteThenFail("e"))));
    await byHand("f", "COMMIT");
    expect(await committed()).to.deep.equal(["a", "c", "f"]);
  });

  it("gives the client back to the pool as it was", async () => {
    const client = await run.REQUIRED(() => app.client());
    expect(client).to.be.instanceOf(pg.Client).and.not.have.own.property("query");
    expect(client).not.to.have.own.property("emit");
  });

  it("does not report a commit that PostgreSQL turned into a rollback", async () => {
    const outer = run.REQUIRED(() => note("lost").then(() => rejection(app.db.query("SELECT 1 / 0"))));
    expect(await rejection(outer)).to.be.instanceOf(app.UnexpectedRollbackError);
  });

  it("passes on an error from COMMIT itself", async () => {
    expect((await rejection(run.REQUIRED(() => Promise.all([note("twice"), note("twice")])))).code).to.equal("23505");
  });

  it("recovers from a failed statement in a NESTED call, even one that hid it", async () => {
    await run.REQUIRED(async () => {
      await rejection(run.NESTED(() => app.db.query("SELECT 1 / 0")));
      const hidden = await rejection(run.NESTED(() => rejection(app.db.query("SELECT 1 / 0"))));
      expect(hidden).to.be.an.instanceOf(app.UnexpectedRollbackError);
      await rejection(run.NESTED(() => rejection(run.REQUIRED(() => noteThenFail("joined")))));
      await run.NESTED(() => note("kept").then(() => rejection(run.NESTED(() => noteThenFail("deeper")))));
    });
    expect(await committed()).to.deep.equal(["kept"]);
  });

  it("runs concurrent NESTED calls in turn, and keeps the outer work out of their savepoints", async () => {
    await run.REQUIRED(async () => {
      const calls = ["a", "b", "c", "d"].map((text, i) => run.NESTED(() => (i % 2 ? note : noteThenFail)(text)));
      const all = Promise.allSettled(calls);
      expect((await rejection(note("outer"))).message).to.contain("while the NESTED Run.NESTED(..) runs");
      await all;
    });
    expect(await committed()).to.deep.equal(["b", "d"]);
  });

  it("stops a branch that goes on after its sibling has rolled the transaction back", async () => {
    const { open, opened } = gate();
    let branches;
    const outer = run.REQUIRED(() => {
      branches = [opened.then(() => note("plain")), opened.then(() => run.REQUIRED(() => note("joined")))];
      return Promise.all([...branches, noteThenFail("first")]);
    });
    await rejection(outer);
    open();
    for (const branch of branches) expect((await rejection(branch)).message).to.contain("has rolled back");
    expect(await committed()).to.deep.equal([]);
  });

  it("survives losing the connection in the middle of a transaction", async () => {
    const outer = run.REQUIRED(async () => {
      await note("lost");
      const [pid] = await column("SELECT pg_backend_pid()", app.db);
      // Not once(), whose own error listener would hide the lack of one.
      const ended = new Promise((resolve) => app.client().once("end", resolve));
      await observer.query("SELECT pg_terminate_backend($1)", [pid]);
      await ended;
      await note("too late");
    });
    const warnings = await warningsOf(async () => expect((await rejection(outer)).cause.code).to.equal("57P01"));
    expect(warnings).to.have.length(1);
    await run.REQUIRED(() => note("next"));
    expect(await committed()).to.deep.equal(["next"]);
  });

  it("takes no connection for a synchronous method, which cannot begin a transaction", () => {
    expect(() => run.sync()).to.throw(TypeError, "Run.sync() is not declared to return a promise");
  });

  it("asks for a pool", () => {
    expect(() => new app.PgTransactionManager(observer)).to.throw(TypeError, "not a pg.Client");
    expect(() => new app.PgTransactionManager("postgres://")).to.throw(TypeError, "connect, query");
  });

  it("conserves the total over 200 concurrent transfers with injected failures", async () => {
    await observer.query("CREATE TABLE accounts AS SELECT id, 1000 AS balance FROM generate_series(0, 9) id");
    const faults = [
      () => fail(boom),
      () => app.db.query("SELECT 1 / 0"),
      () => rejection(app.db.query("SELECT 1 / 0")),
      () => rejection(run.REQUIRED(() => fail(boom))),
    ];
    const harmless = [() => undefined, () => rejection(run.NESTED(() => noteThenFail("undone")))];
    const transfers = Array.from({ length: 200 }, (_, i) => ({
      from: i % 10,
      to: (i + 1 + (i % 7)) % 10,
      amount: i + 1,
      fault: i % 3 === 0 ? faults[i % 4] : undefined,
    }));
    const bank = new app.Bank();
    const results = await Promise.allSettled(
      transfers.map(({ from, to, amount, fault }, i) => bank.transfer(from, to, amount, fault ?? harmless[i % 2])),
    );

    expect(results.map(({ status }) => status === "rejected")).to.deep.equal(transfers.map(({ fault }) => !!fault));
    const expected = Array(10).fill(1000);
    for (const { from, to, amount } of transfers.filter(({ fault }) => !fault)) {
      expected[from] -= amount;
      expected[to] += amount;
    }
    expect(await column("SELECT balance FROM accounts ORDER BY id")).to.deep.equal(expected);
    expect(await column("SELECT sum(balance)::int FROM accounts")).to.deep.equal([10_000]);
    expect(await committed()).to.deep.equal([]);
  });
});
