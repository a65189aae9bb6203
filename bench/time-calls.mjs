// Times one built case, in a process of its own: node time-calls.mjs MAIN FIRST LATER
// Those two are what a call must add to the tally, in the first run and in later ones.
// Prints, as JSON, the nanoseconds for a call and the microtasks that it takes.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { promiseHooks } from "node:v8";
import { Bench } from "tinybench";
import { CALLS_PER_CLASS, CLASSES } from "./call-cases.mjs";

const { run, tally } = await import(pathToFileURL(process.argv[2]).href);
const calls = CLASSES * CALLS_PER_CLASS;
const expectedTotal = CLASSES * (((CALLS_PER_CLASS * (CALLS_PER_CLASS - 1)) / 2) & 0xffff);

async function check(count) {
  tally.count = 0;
  assert.equal(await run(), expectedTotal, "the methods gave wrong results");
  assert.equal(tally.count, calls * Number(count), "the calls did not do the work that they should");
}

await check(process.argv[3]);
const bench = new Bench({ time: 300, iterations: 5, warmupTime: 300, warmupIterations: 2, throws: true });
// A count that outgrew a small integer would change the machine code half way through.
bench.add("calls", run, { beforeEach: () => void (tally.count = 0) });
const [task] = await bench.run();
await check(process.argv[4]);

// Last, since a promise hook slows every promise down.
let microtasks = 0;
const stop = promiseHooks.onBefore(() => void microtasks++);
await run();
stop();
console.log(
  JSON.stringify({ time: (task.result.latency.p50 * 1e6) / calls, microtasks: Math.round(microtasks / calls) }),
);
