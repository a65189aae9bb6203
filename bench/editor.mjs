// `heddle lsp` on TypeORM, through the protocol, with each compiler. It reads /proc, so it needs Linux.
import fs from "node:fs";
import { Editor } from "../test/lsp/editor.mjs";
import { treeOf } from "./process-tree.mjs";
import { PROJECTS } from "./projects.mjs";

const [ASPECTS, WOVEN] = ["src/aspects.ts", "src/lib/repository/Repository.ts"];
const FIRST_METHOD = /^ {4}\w+\(.*\).* \{$/m;

const median = (values) => values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)];

async function milliseconds(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Resident, of the server, its planner and the compiler's process. */
function megabytes({ server }) {
  const kilobytes = (pid) => Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))[1]);
  return treeOf(server.pid).reduce((sum, pid) => sum + kilobytes(pid), 0) / 1024;
}

const errorsOf = (editor, file, version) =>
  editor.until(() => editor.published.get(editor.uriOf(file))?.version === version);

async function measure(native, { rounds, edits }) {
  const editor = await Editor.start(PROJECTS["TypeORM, three typical aspects"]({ native }).folder);
  try {
    let opened;
    const first = await milliseconds(() => ((opened = editor.open(WOVEN)), errorsOf(editor, WOVEN, 1)));
    await opened;
    await editor.open(ASPECTS);
    if (editor.allErrors.length || !(await editor.lenses(WOVEN)).length)
      throw new Error(`No plan: ${editor.allErrors}`);

    const [head] = FIRST_METHOD.exec(editor.text(WOVEN));
    await editor.type(WOVEN, head, `${head} void "edit 0";`);
    await editor.type(WOVEN, "export class", "export const added0 = 0;\nexport class");
    await editor.settled();
    let [bodies, names] = [0, 0];
    const inFunction = () => editor.type(WOVEN, `"edit ${bodies}"`, `"edit ${++bodies}"`);
    const elsewhere = () => editor.type(WOVEN, `added${names} `, `added${++names} `);
    async function untilErrors(edit) {
      const time = await milliseconds(async () => errorsOf(editor, WOVEN, await edit()));
      await editor.settled();
      return time;
    }

    // One edit in 25 needs a new plan.
    const times = new Map([
      [inFunction, []],
      [elsewhere, []],
    ]);
    let after10;
    for (let count = 1; count <= edits; count++) {
      const edit = count % 25 === 5 ? elsewhere : inFunction;
      times.get(edit).push(await untilErrors(edit));
      if (count === 10) after10 = megabytes(editor);
    }
    const growth = megabytes(editor) / after10;

    const [hovers, completions] = [[], []];
    for (let round = 0; round < rounds; round++) {
      let isPlanning = true;
      const planned = errorsOf(editor, WOVEN, await elsewhere()).then(() => (isPlanning = false));
      while (isPlanning) {
        hovers.push(await milliseconds(() => editor.hover(ASPECTS, "exec^ution(public")));
        // Any type or member may stand here.
        completions.push(await milliseconds(() => editor.completions(ASPECTS, "public * ^Repository")));
        await Promise.race([planned, new Promise((resolve) => setTimeout(resolve, 50))]);
      }
      await editor.settled();
    }
    return {
      ...{ first, after10, growth, edits, hover: Math.max(...hovers), completion: Math.max(...completions) },
      ...{ inFunction: median(times.get(inFunction)), elsewhere: median(times.get(elsewhere)) },
    };
  } finally {
    await editor.stop();
  }
}

export async function measureEditor({ only, ...settings }) {
  const results = {};
  for (const name of ["TypeScript 6", "TypeScript 7"].filter((each) => only.test(each)))
    results[name] = await measure(name.endsWith("7"), settings);
  return results;
}
