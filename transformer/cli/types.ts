// `heddle types`
import fs from "node:fs";
import { isFile } from "../compiler/config-chain.js";
import { commonFolder, folderOf, isDeclarationName, isSamePath, resolveIn } from "../compiler/paths.js";
import { NOT_OUR_FILE } from "../diagnostics/command-messages.js";
import { normalize } from "../weaver/host-paths.js";
import { readProject } from "../weaver/tsconfig.js";
import { type ExitCode, fail, warn } from "./failure.js";
import { shown, writeFile } from "./files.js";
import { exitCodeOf, inspect, type Inspection } from "./inspect.js";
import { declareIntroductions, HEADER } from "./introduced-declarations.js";
import type { ProjectOption } from "./workspace.js";

export interface TypesOptions extends ProjectOption {
  readonly out?: string;
  readonly check?: boolean;
}

const DEFAULT_NAME = "heddle-introductions.d.ts";

export function types(options: TypesOptions): ExitCode {
  // The last run's declarations would pass for the classes' own members.
  const inspections = inspect(options, { without: isGenerated, mustBeSound: true });
  if (options.out !== undefined && inspections.length > 1) fail("oneProjectOnly", "--out");
  for (const inspection of inspections)
    update(inspection, normalize(options.out ?? defaultFile(inspection)), !!options.check);
  return exitCodeOf(inspections);
}

function isGenerated(file: string): boolean {
  return isDeclarationName(file) && isFile(file) && fs.readFileSync(file, "utf8").includes(HEADER);
}

/** Where it was last written or, the first time, the folder that holds all the sources. */
function defaultFile({ project, world }: Inspection): string {
  const existing = project.parsed.fileNames.find(isGenerated);
  if (existing) return existing;
  const folder = commonFolder(world.modules.map(({ file }) => folderOf(file)));
  return resolveIn(folder ?? folderOf(project.path), DEFAULT_NAME);
}

function update(inspection: Inspection, file: string, onlyCheck: boolean): void {
  if (!isDeclarationName(file)) fail("cannotWrite", shown(file), "its name must end in .d.ts");
  const old = isFile(file) ? fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n") : undefined;
  if (old !== undefined && !isGenerated(file)) fail("cannotWrite", shown(file), NOT_OUR_FILE);
  if (old === undefined && !inspection.plan.introductions.length)
    return console.log(
      `No members are introduced in ${shown(inspection.project.path)}, so there is nothing to declare.`,
    );

  const text = declareIntroductions(inspection, file);
  if (text !== old && onlyCheck) fail("typesOutOfDate", shown(file));
  if (text !== old) writeFile(file, text);
  console.log(text === old ? `${shown(file)} is up to date.` : `Wrote ${shown(file)}.`);
  const { fileNames } = readProject(inspection.ts, inspection.project.path).parsed;
  if (!fileNames.some((each) => isSamePath(each, file))) warn("typesNotIncluded", shown(file));
}
