// What every host must do with projects/shop. Only aspects are edited, never the files that they advise.
import { setTimeout as sleep } from "node:timers/promises";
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
  [(project) => project.write({ "src/aspects/question.ts": null }), WOVEN],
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

/** Makes each edit under a watcher. `look` gives the report; by default the watcher prints it. Errors go to `log`. */
export async function checkWatch(project, log, look = () => log.output) {
  await eventually(look, WOVEN);
  for (const [edit, wanted] of EDITS) {
    // A watcher may print before it has begun to watch again.
    await sleep(1000);
    log.output = "";
    edit(project);
    await eventually(async () => (await look()) + (wanted === ASPECT_ERROR ? log.output : ""), wanted);
  }
}

/** Makes the entry point throw from an advised method. */
export const throwFromOrders = (project) =>
  project.write({ "src/main.ts": 'import { Orders } from "./shop/orders.js";\nnew Orders().cancel();\n' });

/** Where a stack trace must then point. */
export const THROW_SITE = "src/shop/orders.ts:7:";
