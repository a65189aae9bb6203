// Runs the loader's tests on each newer line of Node, and the cases on the newest. Any deprecation is an error.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { installNode, NEWER_NODES } from "../test/hosts/support/runtimes.mjs";
import { offline } from "../test/support/offline.mjs";

const MOCHA = ["node_modules/mocha/bin/mocha.js", "--no-config", "--timeout", "900000", "--reporter", "dot"];

const cwd = fileURLToPath(new URL("..", import.meta.url));
for (const line of NEWER_NODES) {
  const isNewest = line === NEWER_NODES.at(-1);
  // One compiler for each Node, since every pair would take twice as long.
  const compiler = process.env.HEDDLE_TEST_TYPESCRIPT ?? (isNewest ? "typescript7" : "typescript");
  console.log(`Node ${line}, with ${compiler}`);
  const bin = installNode(line);
  const PATH = bin + path.delimiter + process.env.PATH;
  const env = { ...process.env, PATH, NODE_OPTIONS: "--throw-deprecation", HEDDLE_TEST_TYPESCRIPT: compiler };
  const run = (suite, environment) => {
    const args = [...MOCHA, suite, ...process.argv.slice(2)];
    const { status } = spawnSync(path.join(bin, "node"), args, { cwd, env: environment, stdio: "inherit" });
    if (status !== 0) process.exitCode = 1;
  };
  run("test/hosts/register.host.mjs", env);
  if (isNewest) run("test/cases.test.mjs", offline(env));
}
