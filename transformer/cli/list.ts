// `heddle list`
import type { ExitCode } from "./failure.js";
import { type DataOptions, exitCodeOf, inspect } from "./inspect.js";
import {
  type AspectData,
  byAspect,
  byFile,
  type ControllerData,
  type FileData,
  type IntroductionData,
  type JoinPointData,
} from "./listing.js";
import { formatLocation, inert, paint, printJson, printLines } from "./terminal.js";

export interface ListOptions extends DataOptions {
  readonly by: "file" | "aspect";
}

export function list(options: ListOptions): ExitCode {
  const weaves = inspect(options);
  if (options.by === "aspect") {
    const aspects = weaves.flatMap(byAspect);
    if (options.json) printJson({ aspects });
    else printLines(aspects.length ? aspects.flatMap(aspectLines) : ["This project has no aspects."]);
  } else {
    const files = weaves.flatMap(byFile);
    if (options.json) printJson({ files });
    else printLines(files.length ? files.flatMap(fileLines) : ["No advice runs in this project."]);
  }
  return exitCodeOf(weaves);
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
