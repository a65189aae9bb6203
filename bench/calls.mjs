import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Project } from "../test/support/project.mjs";

const TIMER = fileURLToPath(new URL("time-calls.mjs", import.meta.url));

/**
 * For each of `nodes`, the nanoseconds and microtasks for a call, by scenario and then by implementation. A time is the
 * best of `rounds`.
 */
export function measureCalls(cases, { only, flavour, rounds, nodes = [process.execPath] }) {
  const options = { experimentalDecorators: true, types: [], noCheck: true };
  const built = [...cases]
    .filter(({ scenario, implementation }) => only.test(`${scenario}: ${implementation}`))
    .map((each) => {
      const project = new Project(each.files, { flavour, options }).mustBuild({
        woven: each.implementation === "Heddle",
      });
      return { ...each, main: `${project.folder}/out/main.js` };
    });

  return nodes.map((node) => {
    const results = { times: {}, microtasks: {} };
    // Each round goes through every case, so that a slow spell of the machine cannot spoil all of one case's runs.
    for (let round = 0; round < rounds; round++) {
      for (const { scenario, implementation, main, counts } of built) {
        const { time, microtasks } = JSON.parse(execFileSync(node, [TIMER, main, counts.first, counts.later]));
        if (microtasks) (results.microtasks[scenario] ??= {})[implementation] = microtasks;
        const times = (results.times[scenario] ??= {});
        times[implementation] = Math.min(time, times[implementation] ?? time);
        console.error(`${scenario}: ${implementation}: ${time.toFixed(2)} ns`);
      }
    }
    return results;
  });
}
