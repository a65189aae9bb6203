// What every transaction manager must do. src/service.ts describes the store that it is given.
import { expect } from "chai";
import { fail, gate, idle, rejection } from "../woven.mjs";
import { faults } from "./faults.mjs";
import { streams } from "./streams.mjs";

const oops = new Error("oops");

const TABLES = {
  postgres: "items (name text PRIMARY KEY DEFERRABLE INITIALLY IMMEDIATE)",
  pglite: "items (name text PRIMARY KEY DEFERRABLE INITIALLY IMMEDIATE)",
  mysql: "items (name varchar(100) PRIMARY KEY)",
  sqlite: "items (name text PRIMARY KEY)",
};

/**
 * Declares the tests for a `kind` of database. `connect()` gives `{ woven, database, open }`: the woven sources, what
 * support/databases.mjs started, and a function that opens a store. `lacks` names the members of a store that the library
 * has no use for. `exhausting` are the methods to exhaust the pool with, which takes ten seconds where the manager does not
 * know the pool's size. The result holds `store`, `service` and `kept()` for further tests.
 */
export function conformance(kind, connect, { lacks = [], exhausting = ["requiresNew", "notSupported"] } = {}) {
  let woven, database, store, service, add;
  const hasOneConnection = kind === "sqlite" || kind === "pglite";
  const on = (...kinds) => (kinds.includes(kind) ? it : () => undefined);
  const onPostgres = on("postgres", "pglite");
  const NAMES = "SELECT name FROM items ORDER BY name";
  const observe = (sql) => (database.observe ?? store.sql)(sql);
  const seen = async () => (await store.sql(NAMES)).map(({ name }) => name);
  const kept = async () => (await observe(NAMES)).map(({ name }) => name);
  const addThenFail = (name) => async () => (await add(name), fail(oops));
  const setting = async (name) => (await store.sql(`SELECT current_setting('${name}') AS value`))[0].value;
  const context = { kind, kept, on };

  before(async () => {
    let open;
    ({ woven, database, open } = await connect());
    store = await open(database);
    ({ add } = store);
    service = new woven.Service(store);
    Object.assign(context, { woven, database, open, store, service });
    await observe(`CREATE TABLE IF NOT EXISTS ${TABLES[kind]}`);
  });
  beforeEach(() => observe("DELETE FROM items"));
  // The server learns of a closed socket a little later. A leak makes this time out.
  afterEach("no connection is leaked", async () => {
    do await idle();
    while (store.lent?.() || (await database.openTransactions?.())?.length);
  });
  after(() => store?.close());

  for (const member of ["addThroughOriginal", "addThroughDriver"].filter((name) => !lacks.includes(name))) {
    it(`${member} joins too, and has the pool again after a commit`, async () => {
      const { open, opened } = gate();
      const write = async (name) => await store[member](name);
      const late = [];
      await service.required(async () => {
        await write("a");
        await rejection(service.nested(async () => (await write("b"), fail(oops))));
        late.push(opened.then(() => write("after commit")));
      });
      const undone = async () => {
        late.push(rejection(opened.then(() => write("after rollback"))));
        await write("c");
        late.push(woven.withoutTransaction(() => write("outside")));
        fail(oops);
      };
      expect(await rejection(service.required(undone))).to.equal(oops);
      open();
      await Promise.all(late);
      expect(await kept()).to.deep.equal(["a", "after commit", "outside"]);
    });
  }

  it("refuses a client that lacks what it needs", () => {
    const lookalike = { transaction() {}, $transaction() {}, query() {} };
    expect(() => new store.manager.constructor(lookalike)).to.throw(TypeError, /of \w+TransactionManager must be/);
  });

  it("keeps the rows of one attempt of a retry", async () => {
    let attempts = 0;
    await service.required(async () => {
      await add("before");
      await service.retried(async () => (await add(`attempt ${++attempts}`), attempts < 3 && (await add("before"))));
    });
    expect(await kept()).to.deep.equal(["attempt 3", "before"]);
  });

  it("tells the consumer who closes a generator that has written, and not one that has read", async () => {
    const first = async (step) => {
      for await (const value of service.generated(step, seen)) return value;
    };
    expect(await first(seen)).to.deep.equal([]);
    expect([(await rejection(first(() => add("a")))).name, await kept()]).to.deep.equal([
      "UnexpectedRollbackError",
      [],
    ]);
  });

  it("refuses a statement that would end the transaction", async () => {
    const error = await rejection(service.required(async () => (await add("a"), store.sql("COMMIT"))));
    expect(`${error} ${error.cause}`).to.contain("would begin or end a transaction");
    expect(await kept()).to.deep.equal([]);
  });

  it("commits, rolls back, and runs on the pool outside a transaction", async () => {
    expect(await service.required(async () => (await add("a"), seen()))).to.deep.equal(["a"]);
    expect(await rejection(service.required(addThenFail("b")))).to.equal(oops);
    await add("c");
    expect(await kept()).to.deep.equal(["a", "c"]);
  });

  for (const method of ["required", "supports", "mandatory", "nested"]) {
    it(`${method} is undone with the transaction around it`, async () => {
      const error = await rejection(service.required(async () => (await service[method](() => add("a")), fail(oops))));
      expect([error, await kept()]).to.deep.equal([oops, []]);
    });
  }

  for (const method of ["requiresNew", "notSupported"]) {
    it(`${method} ${hasOneConnection ? "is refused in" : "outlasts"} the transaction around it`, async () => {
      const error = await rejection(
        service.required(async () => {
          await add("outer");
          await service[method](async () => (await add("inner"), expect(await seen()).to.deep.equal(["inner"])));
          await addThenFail("resumed")();
        }),
      );
      expect(error.message).to.contain(hasOneConnection ? "only connection" : "oops");
      expect(await kept()).to.deep.equal(hasOneConnection ? [] : ["inner"]);
    });
  }

  it("outside a transaction, each propagation begins one, runs without, or is refused", async () => {
    for (const method of ["required", "requiresNew", "nested", "supports", "notSupported", "never"])
      expect(await rejection(service[method](addThenFail(method)))).to.equal(oops);
    for (const refused of [() => service.mandatory(seen), () => service.required(() => service.never(seen))])
      expect(await rejection(refused())).to.be.instanceOf(woven.IllegalTransactionStateError);
    expect(await kept()).to.deep.equal(["never", "notSupported", "supports"]);
  });

  it("rolls back when the failure of a joined call was caught", async () => {
    const error = await rejection(service.required(() => rejection(service.required(addThenFail("a")))));
    expect([error.name, error.cause, await kept()]).to.deep.equal(["UnexpectedRollbackError", oops, []]);
  });

  it("a savepoint undoes its own work alone, at any depth, after a failed statement, and side by side", async () => {
    await service.required(async () => {
      await service.nested(async () => (await add("a"), rejection(service.nested(addThenFail("b")))));
      await rejection(service.nested(async () => (await add("c"), add("a"))));
      await Promise.allSettled(
        [addThenFail("d"), () => add("e"), addThenFail("f")].map((work) => service.nested(work)),
      );
    });
    expect(await kept()).to.deep.equal(["a", "e"]);
  });

  it("a read-only transaction refuses a write, and the next one does not", async () => {
    const error = await rejection(service.readOnly(() => add("a")));
    expect(`${error} ${error.cause}`).to.match(/read.?only/i);
    await service.required(() => add("b"));
    expect(await service.serializable(seen)).to.deep.equal(["b"]);
  });

  onPostgres("sets each isolation level, for that transaction alone", async () => {
    const levels = [];
    for (const method of ["readUncommitted", "readCommitted", "repeatableRead", "serializable", "required"])
      levels.push(await service[method](() => setting("transaction_isolation")));
    expect(levels.join()).to.equal("read uncommitted,read committed,repeatable read,serializable,read committed");
    expect(await service.serializable(() => setting("transaction_read_only"))).to.equal("on");
  });

  it("runs a lazy query from a method that is not async in that method's transaction", async () => {
    await store.lazy.add("a");
    await rejection(store.lazy.addReadOnly("b"));
    await rejection(service.required(async () => (await store.lazy.add("c"), fail(oops))));
    expect(await kept()).to.deep.equal(["a"]);
  });

  it("keeps 60 concurrent transactions, and statements outside them, apart", async () => {
    const transactionId = async () => (await store.sql("SELECT txid_current()::text AS id"))[0].id;
    const ids = new Set();
    const one = async (index) => {
      const id = kind === "postgres" ? await transactionId() : index;
      await Promise.all([add(`${index}-a`), add(`${index}-b`)]);
      if (kind === "postgres") expect(await transactionId()).to.equal(id);
      ids.add(id);
      if (index % 2) fail(oops);
    };
    const indexes = [...Array(60).keys()];
    const outside = async (index) => {
      for (let turn = 0; turn < index % 7; turn++) await idle();
      await add(`${index}-out`);
    };
    await Promise.all(
      indexes.flatMap((index) => [
        service.required(() => one(index)).catch((error) => expect(error).to.equal(oops)),
        outside(index),
      ]),
    );
    const names = (index) => (index % 2 ? ["out"] : ["a", "b", "out"]).map((part) => `${index}-${part}`);
    expect(await kept()).to.have.members(indexes.flatMap(names));
    expect(ids.size).to.equal(60);
  });

  it("refuses a statement from code that has outlived its transaction", async () => {
    for (const end of [() => fail(oops), ...(store.isOriginal ? [] : [() => undefined])]) {
      const { open, opened } = gate();
      let late;
      await service.required(() => ((late = opened.then(() => add("late"))), end())).catch(() => undefined);
      open();
      expect((await rejection(late)).message).to.contain("outlived");
    }
    expect(await kept()).to.deep.equal([]);
  });

  it("never lets a statement that was not awaited commit on its own", async () => {
    let strays;
    await rejection(service.required(() => ((strays = Promise.allSettled([..."abcde"].map(add))), fail(oops))));
    await strays;
    expect(await kept()).to.deep.equal([]);
  });

  onPostgres("does not report a commit when a failed statement was caught", async () => {
    const error = await rejection(service.required(async () => (await add("a"), rejection(add("a")))));
    expect([error.name, await kept()]).to.deep.equal(["UnexpectedRollbackError", []]);
  });

  onPostgres("undoes a savepoint under which a failed statement was caught, and goes on", async () => {
    await service.required(async () => {
      await add("a");
      await rejection(service.nested(async () => (await add("b"), rejection(add("a")))));
      await add("c");
    });
    expect(await kept()).to.deep.equal(["a", "c"]);
  });

  onPostgres("reports a commit that the database refuses", async () => {
    const events = [];
    const error = await rejection(
      service.required(async () => {
        woven.afterCommit(() => events.push("committed"));
        woven.afterRollback(() => events.push("rolled back"));
        await store.sql("SET CONSTRAINTS ALL DEFERRED");
        await add("a");
        await add("a");
        events.push("returned");
      }),
    );
    expect(`${error} ${error.cause}`).to.match(/unique/i);
    expect([events, await kept()]).to.deep.equal([["returned", "rolled back"], []]);
  });

  on("mysql", "sqlite")("goes on after a statement that failed alone", async () => {
    await service.required(async () => (await add("a"), await rejection(add("a")), add("b")));
    expect(await kept()).to.deep.equal(["a", "b"]);
  });

  on("mysql")("sets the isolation level, for that transaction alone", async () => {
    const seesNewRow = async (name) => {
      await seen();
      await observe(`INSERT INTO items VALUES ('${name}')`);
      return (await seen()).includes(name);
    };
    const answers = [];
    for (const method of ["readCommitted", "required"]) answers.push(await service[method](() => seesNewRow(method)));
    expect(answers).to.deep.equal([true, false]);
  });

  on("postgres")("takes no snapshot to set a timeout", async () => {
    const work = async () => (await observe("INSERT INTO items VALUES ('a')"), seen());
    expect(await service.repeatableAndLimited(work)).to.deep.equal(["a"]);
  });

  it("times out a method that is waiting, and refuses the rest of its work", async () => {
    const { open, opened } = gate();
    let rest;
    const work = async () => (await add("a"), await opened, add("b"));
    const error = await rejection(service.hurried(() => (rest = work())));
    open();
    await rejection(rest);
    expect([error.name, await kept()]).to.deep.equal(["TransactionTimeoutError", []]);
  });

  it("runs beforeCommit work in the transaction, and work after its end outside", async () => {
    await service.required(() => {
      woven.beforeCommit(() => add("before"));
      woven.afterCommit(() => add("after"));
    });
    await rejection(
      service.required(() => {
        woven.beforeCommit(addThenFail("undone"));
        woven.afterRollback(() => service.required(() => add("compensated")));
      }),
    );
    expect(await kept()).to.deep.equal(["after", "before", "compensated"]);
  });

  if (!lacks.includes("own")) {
    it("the library's own transaction nests in ours", async () => {
      await service.required(async () => {
        await store.own(async (addThere) => (await addThere("a"), add("b")));
        await rejection(store.own(async (addThere) => (await addThere("c"), addThenFail("d")())));
      });
      await rejection(service.required(async () => (await store.own(async (addThere) => addThere("e")), fail(oops))));
      expect(await kept()).to.deep.equal(["a", "b"]);
    });

    it("ours joins the library's own, whose client ends with it", async () => {
      let escaped;
      expect(await store.own(async (addThere) => (await (escaped = addThere)("a"), "result"))).to.equal("result");
      expect(await rejection(store.own(async () => (await service.mandatory(() => add("b")), fail(oops))))).to.equal(
        oops,
      );
      await rejection((async () => escaped("c"))());
      expect(await kept()).to.deep.equal(["a"]);
    });
  }

  if (!lacks.includes("manual")) {
    it("while one that is ended by hand is open, another is refused, and callbacks belong to it", async () => {
      const heard = [];
      await service.required(async () => {
        const transaction = await store.manual();
        for (const begin of [store.manual, () => store.own(async () => {}), () => service.nested(async () => {})])
          expect((await rejection(begin())).name).to.equal("IllegalTransactionStateError");
        woven.afterCommit(() => heard.push("undone"));
        await transaction.rollback();
        woven.afterCommit(() => heard.push("kept"));
        await service.nested(() => add("a"));
      });
      expect([heard, await kept()]).to.deep.equal([["kept"], ["a"]]);
    });

    it("a transaction that is ended by hand works alone, and nests in ours", async () => {
      const byHand = async (name, ending) => {
        const transaction = await store.manual();
        await transaction.add(name);
        await transaction[ending]();
      };
      await byHand("a", "commit");
      await byHand("b", "rollback");
      await service.required(async () => (await byHand("c", "commit"), byHand("d", "rollback")));
      await rejection(service.required(async () => (await byHand("e", "commit"), fail(oops))));
      expect(await kept()).to.deep.equal(["a", "c"]);
    });
  }

  if (!lacks.includes("stream")) streams(context);
  faults(context, exhausting);
  return context;
}
