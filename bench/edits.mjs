// One edit to a function's body under `heddle build --watch`, against tsc's watch, with each compiler.
import { setTimeout as sleep } from "node:timers/promises";
import { MAIN } from "../test/cli/command.mjs";
import { COMPILER } from "../test/support/compiler.mjs";
import { ROOT } from "../test/support/project.mjs";
import { Watcher } from "../test/support/watcher.mjs";
import { PROJECTS } from "./projects.mjs";

const NAME = "TypeORM, three typical aspects";
/** TypeScript 7's launcher would leave the compiler running when it is stopped. */
const TSC = {
  6: [process.execPath, `${COMPILER}/bin/tsc`],
  7: [`${ROOT}/node_modules/@typescript/typescript-${process.platform}-${process.arch}/lib/tsc`],
};
const EDITED = { "a file with no advice": "lib/util/PathUtils", "a woven file": "lib/repository/Repository" };
const FIRST_FUNCTION = /^(export function .*| {4}\w+\(.*\).*) \{$/m;

async function secondsForEdit(project, watcher, name, rounds) {
  const source = `src/${name}.ts`;
  const text = project.read(source);
  const times = [];
  // The compiler's first edit also works out the declarations of the file's importers.
  for (let round = 0; round <= rounds; round++) {
    await sleep(1000);
    const mark = `void "edit ${process.hrtime.bigint()}";`;
    const started = performance.now();
    project.write({ [source]: text.replace(FIRST_FUNCTION, `$& ${mark}`) });
    await watcher.until(() => project.read(`out/${name}.js`).includes(mark));
    times.push((performance.now() - started) / 1000);
  }
  return times.slice(1).sort((left, right) => left - right)[Math.floor(rounds / 2)];
}

/** For each of the edited files. */
async function watchedBy([program, ...args], settings, rounds) {
  const project = PROJECTS[NAME](settings);
  const watcher = new Watcher(project.folder, args, program);
  try {
    await watcher.until();
    const seconds = {};
    for (const [kind, name] of Object.entries(EDITED))
      seconds[kind] = await secondsForEdit(project, watcher, name, rounds);
    return seconds;
  } finally {
    await watcher.stop();
  }
}

export async function measureEdits({ rounds }) {
  const results = {};
  for (const [version, tsc] of Object.entries(TSC)) {
    const settings = { native: version === "7" };
    const plain = await watchedBy([...tsc, "--watch"], settings, rounds);
    const woven = await watchedBy([process.execPath, MAIN, "build", "--watch"], settings, rounds);
    for (const kind of Object.keys(EDITED))
      results[`TypeScript ${version}, ${kind}`] = { plain: plain[kind], woven: woven[kind] };
  }
  return results;
}
