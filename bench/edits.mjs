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
const EDITED = "src/lib/util/PathUtils.ts";

async function secondsForEdit(project, [program, ...args], rounds) {
  const text = project.read(EDITED);
  const watcher = new Watcher(project.folder, args, program);
  const times = [];
  try {
    await watcher.until();
    // The compiler's first edit also works out the declarations of the file's importers.
    for (let round = 0; round <= rounds; round++) {
      await sleep(1000);
      const mark = `void "edit ${round}";`;
      const started = performance.now();
      project.write({ [EDITED]: text.replace(/^export function .*\{$/m, `$& ${mark}`) });
      await watcher.until(() => project.read(EDITED.replace("src", "out").replace(".ts", ".js")).includes(mark));
      times.push((performance.now() - started) / 1000);
    }
  } finally {
    await watcher.stop();
    project.write({ [EDITED]: text });
  }
  return Math.min(...times.slice(1));
}

export async function measureEdits({ rounds }) {
  const results = {};
  for (const [version, tsc] of Object.entries(TSC)) {
    const project = PROJECTS[NAME]({ native: version === "7" });
    const plain = await secondsForEdit(project, [...tsc, "--watch"], rounds);
    const woven = await secondsForEdit(project, [process.execPath, MAIN, "build", "--watch"], rounds);
    results[`${NAME}, TypeScript ${version}`] = { plain, woven };
  }
  return results;
}
