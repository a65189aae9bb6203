import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Project } from "../test/support/project.mjs";
import { callCases, LIBRARIES } from "./call-cases.mjs";

const TIMER = fileURLToPath(new URL("time-calls.mjs", import.meta.url));

/** Nanoseconds for a call, by scenario and then by implementation. Each is the best of `rounds` processes. */
export function measureCalls({ only, flavour, rounds }) {
  const results = {};
  for (const { scenario, implementation, files, advicesPerCall } of callCases()) {
    if (!only.test(`${scenario}: ${implementation}`)) continue;
    const options = { experimentalDecorators: true, types: [], noCheck: true };
    const project = new Project(files, { flavour, options }).mustBuild({ woven: implementation === "Heddle" });
    const time = () => Number(execFileSync(process.execPath, [TIMER, `${project.folder}/out/main.js`, advicesPerCall]));
    const best = Math.min(...Array.from({ length: rounds }, time));
    // A library that runs its advice the wrong number of times gets no figure. For any other case that is a failure.
    if (Number.isNaN(best) && !LIBRARIES.includes(implementation))
      throw new Error(`${scenario}: ${implementation} miscounted`);
    (results[scenario] ??= {})[implementation] = best;
    console.error(`${scenario}: ${implementation}: ${best.toFixed(2)} ns`);
  }
  return results;
}
