// `heddle list`
import type { ExitCode } from "./failure.js";
import { unadvised, type UnadvisedData } from "./holes.js";
import { type DataOptions, exitCodeOf, inspect, type Inspection } from "./inspect.js";
import {
  type AspectData,
  byAspect,
  byFile,
  type ControllerData,
  type FileData,
  type IntroductionData,
  type JoinPointData,
} from "./plan-as-data.js";
import { counted, formatLocation, inert, paint, printJson, printLines } from "./terminal.js";
import { resolveTyped } from "./typed-pointcut.js";

export interface ListOptions extends DataOptions {
  readonly by: "file" | "aspect";
  /** A pointcut that narrows the list, or `true` for all. */
  readonly unadvised?: string | true;
}

export function list(options: ListOptions): ExitCode {
  const inspections = inspect(options);
  if (options.unadvised !== undefined) {
    const functions = unadvisedIn(inspections, options.unadvised);
    if (options.json) printJson({ functions });
    else printLines(functions.length ? unadvisedLines(functions) : ["Advice reaches every function in scope."]);
  } else if (options.by === "aspect") {
    const aspects = inspections.flatMap(byAspect);
    if (options.json) printJson({ aspects });
    else printLines(aspects.length ? aspects.flatMap(aspectLines) : ["This project has no aspects."]);
  } else {
    const files = inspections.flatMap(byFile);
    if (options.json) printJson({ files });
    else printLines(files.length ? files.flatMap(fileLines) : ["No advice runs in this project."]);
  }
  return exitCodeOf(inspections);
}

function unadvisedIn(inspections: readonly Inspection[], scope: string | true): UnadvisedData[] {
  if (scope === true) return inspections.flatMap((inspection) => unadvised(inspection));
  const resolved = resolveTyped(
    scope,
    inspections.map((inspection) => ({ inspection })),
  );
  return resolved.flatMap(({ inspection, pointcut }) => unadvised(inspection, pointcut));
}

function unadvisedLines(functions: readonly UnadvisedData[]): string[] {
  const lines = functions.flatMap(({ hole, ...place }, index) => [
    ...(place.file === functions[index - 1]?.file ? [] : [paint("bold", place.file)]),
    `  ${joinPointLine(place)}  ${hole ? paint("yellow", `no join point: ${inert(hole.fix)}`) : "no pointcut matches"}`,
  ]);
  return [...lines, "", `${counted(functions.length, "function")} with no advice.`];
}

function condition(when: string | undefined): string {
  return when ? `  ${paint("yellow", `when ${when}`)}` : "";
}

export function joinPointLine(joinPoint: JoinPointData & { readonly when?: string | undefined }): string {
  return `${inert(joinPoint.label)}  ${paint("dim", formatLocation(joinPoint))}${condition(joinPoint.when)}`;
}

function introductionLine({ name, target, mixin, members }: IntroductionData): string {
  return inert(`  ${target} gains ${mixin} (${members.join(", ")}) from ${name}`);
}

function controllerLine({ controller, advice }: ControllerData): string {
  return inert(`  ${controller} has controller advice ${advice}`);
}

function fileLines({ file, joinPoints, introductions, controllers }: FileData): string[] {
  return [
    paint("bold", file),
    ...joinPoints.flatMap((joinPoint) => [
      `  ${joinPointLine(joinPoint)}`,
      ...joinPoint.advice.map(
        ({ kind, name, when }, index) => `    ${index + 1}. ${paint("cyan", kind)} ${inert(name)}${condition(when)}`,
      ),
    ]),
    ...introductions.map(introductionLine),
    ...controllers.map(controllerLine),
  ];
}

function aspectLines(aspect: AspectData): string[] {
  const notes = [
    ...(aspect.order === undefined ? [] : [`order ${aspect.order}`]),
    ...(aspect.enabled ? [] : ["disabled"]),
  ];
  return [
    [paint("bold", aspect.name), paint("dim", formatLocation(aspect)), ...notes].join("  "),
    ...aspect.advice.flatMap(({ kind, name, pointcut, joinPoints }) => [
      `  ${paint("cyan", kind)} ${inert(name)}  ${paint("dim", pointcut)}`,
      ...(joinPoints.length ? joinPoints.map(joinPointLine) : ["runs nowhere"]).map((line) => `    ${line}`),
    ]),
    ...aspect.introductions.map(introductionLine),
    ...aspect.controllers.map(controllerLine),
  ];
}
