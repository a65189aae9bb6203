// Times one built case, in a process of its own: node time-transactions.mjs MAIN
// Prints the nanoseconds of this process's CPU time for one transaction.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";

const CALLERS = 10;
const BATCH = 1000;
const [WARM_UPS, BATCHES] = [5, 5];

const { banks, pool } = await import(pathToFileURL(process.argv[2]).href);
await pool.query("DROP TABLE IF EXISTS entries; CREATE UNLOGGED TABLE entries (transfer integer, amount integer)");

let transfers = 0;
async function batch() {
  const last = transfers + BATCH;
  const caller = async () => {
    while (transfers < last) await banks[transfers % banks.length].move(transfers++);
  };
  const before = process.cpuUsage();
  await Promise.all(Array.from({ length: CALLERS }, caller));
  const { user, system } = process.cpuUsage(before);
  return ((user + system) * 1000) / BATCH;
}

const times = [];
while (times.length < WARM_UPS + BATCHES) times.push(await batch());

// `xmin` is the transaction that wrote a row.
const { rows } = await pool.query(`SELECT count(*)::int AS whole, count(DISTINCT id)::int AS apart FROM (
  SELECT min(xmin::text) AS id FROM entries GROUP BY transfer HAVING count(*) = 2 AND count(DISTINCT xmin::text) = 1
) AS transfers`);
assert.deepEqual(rows, [{ whole: transfers, apart: transfers }], "a transfer was not two rows in one transaction");
await pool.end();
console.log(times.slice(WARM_UPS).sort((left, right) => left - right)[BATCHES >> 1]);
