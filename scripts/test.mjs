// Runs the tests with TypeScript 6 and with TypeScript 7, side by side. Its arguments go to mocha.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { offline } from "../test/support/offline.mjs";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const COMPILERS = process.env.HEDDLE_TEST_TYPESCRIPT
  ? [process.env.HEDDLE_TEST_TYPESCRIPT]
  : ["typescript", "typescript7"];

const runs = COMPILERS.map((compiler, index) => {
  const isSecond = COMPILERS.length > 1 && compiler !== "typescript7";
  const env = { ...offline(), HEDDLE_TEST_TYPESCRIPT: compiler, ...(isSecond && { HEDDLE_TEST_SECOND_RUN: "1" }) };
  const args = ["node_modules/mocha/bin/mocha.js", ...process.argv.slice(2)];
  // The first prints as it goes, and the other after it.
  const mocha = spawn(process.execPath, args, { cwd, env, stdio: index ? "pipe" : "inherit" });
  const output = [`With ${compiler}:\n`];
  for (const stream of index ? [mocha.stdout, mocha.stderr] : []) stream.on("data", (text) => output.push(text));
  return once(mocha, "close").then(([status]) => ({ status, output: index ? output : [] }));
});

for (const { status, output } of await Promise.all(runs)) {
  for (const text of output) process.stdout.write(text);
  if (status !== 0) process.exitCode = 1;
}
