// After each fault the rows are all or nothing, the caller was told the truth, and the pool is whole.
import { expect } from "chai";
import { fail, gate, rejection, warningsOf } from "../woven.mjs";

const POOL = [..."0123456789"];
const caught = (promise) => Promise.resolve(promise).catch(() => undefined);

/** Gives a function whose promises all settle once it has been called `count` times. */
function meeting(count) {
  const { open, opened } = gate();
  return () => (--count || open(), opened);
}

export function faults(test, exhausting) {
  const { kind, kept, on } = test;
  const onServers = on("postgres", "mysql");
  const add = (name) => test.store.add(name);

  /** The error of `work` in a transaction, and which of its callbacks ran. */
  async function failure(work, service = test.service) {
    const heard = [];
    let error;
    const listening = () => {
      test.woven.afterCommit(() => heard.push("afterCommit"));
      test.woven.afterRollback(() => heard.push("afterRollback"));
      return work();
    };
    await warningsOf(async () => (error = await rejection(service.required(listening))));
    return { error, heard };
  }

  async function expectWholePool() {
    await test.database.observe("DELETE FROM items");
    const allHaveOne = meeting(POOL.length);
    await Promise.all(POOL.map((name) => test.service.required(async () => (await add(name), allHaveOne()))));
    expect(await kept()).to.deep.equal(POOL);
  }

  for (const [when, next] of [
    ["a statement", async () => (await caught(add("b")), caught(add("c")))],
    ["the commit", () => undefined],
  ]) {
    onServers(`rolls back when the server ends the connection before ${when}`, async () => {
      const { error, heard } = await failure(async () => {
        await add("a");
        const [{ id }] = await test.store.sql(
          `SELECT ${kind === "mysql" ? "connection_id" : "pg_backend_pid"}() AS id`,
        );
        // Until the library has heard, it would send the COMMIT, and then could not know the outcome.
        const hungUp = test.database.nextHangUp();
        await test.database.observe(kind === "mysql" ? `KILL ${id}` : `SELECT pg_terminate_backend(${id}, 60000)`);
        await hungUp;
        await next();
      });
      expect([error.name, heard, await kept()]).to.deep.equal(["UnexpectedRollbackError", ["afterRollback"], []]);
      await expectWholePool();
    });
  }

  for (const [moment, rows] of [
    ["unsent", []],
    ["sent", undefined],
    ["answered", ["a", "b"]],
  ]) {
    onServers(`does not guess when the connection is cut with the COMMIT ${moment}`, async () => {
      const { error, heard } = await failure(async () => {
        await add("a");
        await add("b");
        test.database.cutAtCommit(moment);
      });
      expect([error.name, heard]).to.deep.equal(["CommitUnknownError", []]);
      while ((await test.database.openTransactions()).length);
      expect((await kept()).join()).to.be.oneOf(rows ? [rows.join()] : ["", "a,b"]);
      await expectWholePool();
    });
  }

  onServers("fails the loser of a deadlock, though it caught the error", async () => {
    const bothHoldOne = meeting(2);
    await test.database.observe("INSERT INTO items VALUES ('x'), ('y')");
    const lock = (name) => test.store.sql(`SELECT name FROM items WHERE name = '${name}' FOR UPDATE`);
    const transfer = (first, second) =>
      test.service.required(async () => {
        await add(`debit ${first}`);
        await lock(first);
        await bothHoldOne();
        await caught(lock(second));
        await caught(add(`credit ${first}`));
        return first;
      });
    const outcomes = await Promise.allSettled([transfer("x", "y"), transfer("y", "x")]);
    const [{ value: winner }, { reason }] = outcomes.sort((a, b) => a.status.localeCompare(b.status));
    expect(reason.name).to.equal("UnexpectedRollbackError");
    expect(await kept()).to.deep.equal([`credit ${winner}`, `debit ${winner}`, "x", "y"]);
    await expectWholePool();
  });

  for (const method of exhausting) {
    onServers(`fails some of the ${method} callers who hold the whole pool, and keeps the rest`, async () => {
      const allHaveOne = meeting(POOL.length);
      const work = async (name) => {
        await add(name);
        await allHaveOne();
        await test.service[method](() => test.store.sql("SELECT 1"));
        return name;
      };
      const outcomes = await Promise.allSettled(POOL.map((name) => test.service.required(() => work(name))));
      const names = outcomes.flatMap(({ value }) => value ?? []);
      expect(names.length).to.be.below(POOL.length);
      expect(await kept()).to.deep.equal(names);
      await expectWholePool();
    });
  }

  onServers("times out a statement that is waiting for a lock", async () => {
    const { observe } = test.database;
    await observe("BEGIN");
    await observe("INSERT INTO items VALUES ('held')");
    let statement;
    try {
      const error = await rejection(
        test.service.hurried(async () => (await add("a"), (statement = caught(add("held"))))),
      );
      expect(error.name).to.equal("TransactionTimeoutError");
      await statement;
    } finally {
      await observe("ROLLBACK");
    }
    expect(await kept()).to.deep.equal([]);
    if (kind === "postgres")
      expect(await test.store.sql("SHOW statement_timeout")).to.deep.equal([{ statement_timeout: "0" }]);
  });

  on("mysql")("refuses DDL, which would commit", async () => {
    const { error } = await failure(async () => (await add("a"), test.store.sql("/* a */ CREATE TABLE other (n int)")));
    expect(`${error} ${error.cause}`).to.contain("MySQL would commit");
    expect([await kept(), await test.database.observe("SHOW TABLES LIKE 'other'")]).to.deep.equal([[], []]);
  });

  on("mysql")("says so when a procedure has committed, and sends nothing more", async () => {
    await test.database.observe("CREATE PROCEDURE IF NOT EXISTS commits() COMMIT");
    const { error, heard } = await failure(async () => {
      await add("a");
      await caught(test.store.sql("CALL commits()"));
      await caught(add("b"));
    });
    expect([error.name, heard, await kept()]).to.deep.equal(["CommitUnknownError", [], ["a"]]);
  });

  on("sqlite")("sends nothing more once OR ROLLBACK has ended the transaction", async () => {
    const { error, heard } = await failure(async () => {
      await add("a");
      await Promise.all([caught(test.store.sql("INSERT OR ROLLBACK INTO items VALUES ('a')")), caught(add("b"))]);
      await caught(add("c"));
    });
    expect([error.name, heard, await kept()]).to.deep.equal(["UnexpectedRollbackError", ["afterRollback"], []]);
    await test.service.required(() => add("d"));
    await failure(async () => (await add("e"), fail(new Error("oops"))));
    expect(await kept()).to.deep.equal(["d"]);
  });

  on("postgres")("leaves no transaction open when pg's query_timeout gives up on a statement", async () => {
    if (test.database.driver === "postgres.js") return;
    const store = await test.open({ ...test.database, options: { query_timeout: 500 } });
    const { observe, openTransactions } = test.database;
    try {
      await observe("SELECT pg_advisory_lock(1)");
      const blocked = async () => (await store.add("a"), store.sql("SELECT pg_advisory_xact_lock(1)::text"));
      await failure(blocked, new test.woven.Service(store)).finally(() => observe("SELECT pg_advisory_unlock(1)"));
      await store.add("b");
      while ((await openTransactions()).length || store.lent());
      expect(await kept()).to.deep.equal(["b"]);
    } finally {
      new test.woven.Service(test.store);
      await store.close();
    }
  });
}
