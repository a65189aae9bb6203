// Whole builds with TypeScript 6, where the weaver is a transformer.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { lowest, PROJECTS } from "./projects.mjs";

const TIMER = fileURLToPath(new URL("time-build.mjs", import.meta.url));

/** For each project, the best of plain and woven builds that take turns. */
export function measureBuilds({ only, rounds }) {
  const results = {};
  for (const [name, make] of Object.entries(PROJECTS).filter(
    ([each]) => only.test(each) && !/^(zod|TypeORM|effect)/.test(each),
  )) {
    const { folder } = make({});
    const time = (...args) => JSON.parse(execFileSync(process.execPath, ["--expose-gc", TIMER, folder, ...args]));
    const runs = Array.from({ length: rounds }, () => ({ plain: time(), woven: time("woven") }));
    results[name] = { plain: lowest(runs.map(({ plain }) => plain)), woven: lowest(runs.map(({ woven }) => woven)) };
    if (!results[name].woven.joinPoints) throw new Error(`Nothing was woven in ${name}`);
    console.error(name, JSON.stringify(results[name]));
  }
  return results;
}
