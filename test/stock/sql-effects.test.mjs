import { expect } from "chai";
import { effectOf } from "../../dist/runtime/transactions/orm/sql-effects.js";
import { describeOnce } from "../support/compiler.mjs";

const TABLE = [
  ["postgres", "SELECT 'a; COMMIT'; ", "read"],
  ["postgres", 'SELECT 1 AS "b; END" -- ; COMMIT', "read"],
  ["postgres", "INSERT INTO t VALUES (E'\\'; COMMIT; --');", "write"],
  ["postgres", "INSERT INTO t VALUES ('\\'); COMMIT", "control"],
  ["postgres", "WITH x AS (DELETE FROM t RETURNING *) SELECT * FROM x", "write"],
  ["postgres", "DO $body$ BEGIN PERFORM 1; END $body$", "other"],
  ["postgres", "CREATE TABLE t (n int)", "other"],
  ["postgres", "ROLLBACK TO SAVEPOINT a", "other"],
  ["postgres", "/* why */ commit and chain", "control"],
  ["mysql", "INSERT INTO t VALUES ('\\'; DROP TABLE t; ');", "write"],
  ["mysql", "# why\ntruncate t", "commits"],
  ["mysql", "/*!50000 ALTER TABLE t ADD n int */", "commits"],
  ["mysql", "SELECT 1; LOCK TABLES t WRITE", "commits"],
  ["mysql", "SET @@autocommit = 1", "commits"],
  ["mysql", "SET @autocommit = 1", "other"],
  ["mysql", "CREATE TEMPORARY TABLE t (n int)", "other"],
  ["mysql", "CALL tidy()", "mayCommit"],
  ["mysql", "START TRANSACTION", "control"],
  ["sqlite", "CREATE TRIGGER a AFTER INSERT ON t BEGIN DELETE FROM u; END;", "other"],
  ["sqlite", "END", "control"],
];

describeOnce("what a statement does to its transaction", () => {
  for (const [database, sql, effect] of TABLE)
    it(`${database}: ${JSON.stringify(sql)}`, () => expect(effectOf(sql, database)).to.equal(effect));
});
