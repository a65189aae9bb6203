// What every host must do with projects/shop. Only aspects are edited, never the files that they advise.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { eventually } from "./host-project.mjs";

export const ASPECT = "src/aspects/emphasis.ts";
export const WOVEN = "<placed!Orders counted>";
export const ASPECT_ERROR = "TS71002";

export const QUESTION = `import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
@Aspect()
export class Question {
  @Around("execution(string Orders.place())")
  ask(call: ProceedingJoinPoint<string>): string { return call.proceed() + "?"; }
}`;

export const breakAspect = (project) => project.replace(ASPECT, "execution(", "executoin(");

/** Each edit, with what the project then prints. */
const EDITS = [
  [(project) => project.replace(ASPECT, "*Orders.", "Stock."), "<placed counted!Stock>"],
  [(project) => project.write({ "src/aspects/question.ts": QUESTION }), "<placed? counted!Stock>"],
  [breakAspect, ASPECT_ERROR],
  [
    (project) => project.replace(ASPECT, "executoin(string Stock.", "execution(string *Orders."),
    "<placed?!Orders counted>",
  ],
  [(project) => project.replace("src/aspects/question.ts", '"?"', '"%"'), "<placed%!Orders counted>"],
  [(project) => project.write({ "src/aspects/question.ts": null }), WOVEN],
];

/** Beside the project, where a host that watches its whole root does not see it. */
const wordsOf = ({ folder }) => `../${path.basename(folder)}-words`;
const buildWords = (type) => (project) =>
  project.write({ [`${wordsOf(project)}/dist/index.d.ts`]: `export type Word = ${type};` });
const cleanWords = (project) => project.write({ [`${wordsOf(project)}/dist`]: null });

/** The aspect applies while a linked package says that a word is a string. */
function linkWords(project) {
  const words = wordsOf(project);
  buildWords("string")(project).write({ [`${words}/package.json`]: '{ "name": "words", "types": "dist/index.d.ts" }' });
  project.write({ "node_modules/.keep": "" }).link("node_modules/words", path.join(project.folder, words));
  const asking = QUESTION.replace("@Aspect()", 'import type { Word } from "words";\n@Aspect({ optional: true })');
  project.write({ "src/aspects/question.ts": asking.replace("execution(string", "execution(Word") });
}

const PACKAGE_EDITS = [
  [linkWords, "<placed?!Orders counted>"],
  [(project) => buildWords("number")(cleanWords(project)), WOVEN],
  [cleanWords, "error TS71"],
  [buildWords("string"), "<placed?!Orders counted>"],
  [buildWords("number"), WOVEN],
];

const counting = (name) => QUESTION.replace("Question", name).replace("Orders.place", "Stock.*").replace('"?"', '"+"');

function includeAll(project) {
  const config = ["tsconfig.app.json", "tsconfig.json"].find((name) => fs.existsSync(path.join(project.folder, name)));
  project.replace(config, '"include": [', '"include": ["**/*.extra.ts", ');
  project.write({ "src/aspects/question.ts": QUESTION });
}

/** Beside the tsconfig, where the host's output is too. */
const ROOT_EDITS = [
  [includeAll, "<placed?!Orders counted>"],
  [(project) => project.write({ "first.extra.ts": counting("First") }), "counted+>"],
  [(project) => project.write({ "later/deep/second.extra.ts": counting("Second") }), "counted++>"],
];

/** Runs `commands` afresh after each edit, with whatever caches they left. The last prints the report. */
export function checkRuns(project, ...commands) {
  const runAll = () => commands.map((command) => project.run(command)).at(-1);
  expect(runAll()).to.include(WOVEN);
  for (const [edit, wanted] of EDITS.slice(0, 3)) {
    edit(project);
    if (wanted !== ASPECT_ERROR) expect(runAll()).to.include(wanted);
    else
      expect(project.fail(commands[0]))
        .to.include(wanted)
        .and.include("emphasis.ts(6,12)")
        .and.not.include("SourceFileObject");
  }
}

/**
 * Makes each edit under a watcher. `look` gives the report; by default the watcher prints it. Errors go to `log`.
 * Each edit follows the last report at once, unless the host drops edits until it has printed `idle`. A host that cannot
 * be given other files to watch runs again when `nudged` is saved.
 */
export async function checkWatch(project, log, { look = () => log.output, nudged, idle = "" } = {}) {
  await eventually(look, WOVEN);
  for (const [index, step] of [...EDITS, ...PACKAGE_EDITS, ...ROOT_EDITS].entries()) {
    const [edit, wanted] = step;
    await eventually(() => log.output, idle);
    log.output = "";
    edit(project);
    const nudge = () => project.write({ [nudged]: `${project.read(nudged)}\n` });
    if (nudged && !EDITS.includes(step)) nudge();
    let looks = 0;
    const report = async () => {
      // Mocha's watcher drops a save that closely follows another, and its user would then save again.
      if (nudged && ++looks % 50 === 0) nudge();
      return (await look()) + (wanted.includes("TS71") ? log.output : "");
    };
    await eventually(report, wanted).catch((error) => {
      throw new Error(`After edit ${index + 1}: ${error.message}\n${log.output.slice(-4000)}`);
    });
  }
}

/** Makes the entry point throw from an advised method. */
export const throwFromOrders = (project) =>
  project.write({ "src/main.ts": 'import { Orders } from "./shop/orders.js";\nnew Orders().cancel();\n' });

/** Where a stack trace must then point. */
export const THROW_SITE = "src/shop/orders.ts:7:";
