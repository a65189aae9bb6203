// `heddle types`
import fs from "node:fs";
import path from "node:path";
import { NOT_OUR_FILE } from "../diagnostics/command-messages.js";
import { readProject } from "../hosts/tsconfig.js";
import { declareIntroductions, HEADER } from "./declarations.js";
import { type ExitCode, fail, warn } from "./failure.js";
import { isFile, shown, slashed, writeFile } from "./files.js";
import { exitCodeOf, inspect, type Weave } from "./inspect.js";
import type { ProjectOption } from "./workspace.js";

export interface TypesOptions extends ProjectOption {
  readonly out?: string;
  readonly check?: boolean;
}

const DEFAULT_NAME = "heddle-introductions.d.ts";

export function types(options: TypesOptions): ExitCode {
  // The last run's declarations would pass for the classes' own members.
  const weaves = inspect(options, { without: isGenerated, mustBeSound: true });
  if (options.out !== undefined && weaves.length > 1) fail("oneProjectOnly", "--out");
  for (const weave of weaves) update(weave, slashed(path.resolve(options.out ?? defaultFile(weave))), !!options.check);
  return exitCodeOf(weaves);
}

function isGenerated(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file) && isFile(file) && fs.readFileSync(file, "utf8").includes(HEADER);
}

/** Where it was last written or, the first time, the folder that holds all the sources. */
function defaultFile({ project, world }: Weave): string {
  const existing = project.parsed.fileNames.find(isGenerated);
  if (existing) return existing;
  const files = world.modules.map(({ file }) => file);
  let folder = path.posix.dirname(files[0] ?? project.path);
  while (folder !== path.posix.dirname(folder) && !files.every((file) => file.startsWith(`${folder}/`)))
    folder = path.posix.dirname(folder);
  return `${folder}/${DEFAULT_NAME}`;
}

function update(weave: Weave, file: string, onlyCheck: boolean): void {
  if (!/\.d\.[cm]?ts$/.test(file)) fail("cannotWrite", shown(file), "its name must end in .d.ts");
  const old = isFile(file) ? fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n") : undefined;
  if (old !== undefined && !isGenerated(file)) fail("cannotWrite", shown(file), NOT_OUR_FILE);
  if (old === undefined && !weave.plan.introductions.length)
    return console.log(`No members are introduced in ${shown(weave.project.path)}, so there is nothing to declare.`);

  const text = declareIntroductions(weave, file);
  if (text !== old && onlyCheck) fail("typesOutOfDate", shown(file));
  if (text !== old) writeFile(file, text);
  console.log(text === old ? `${shown(file)} is up to date.` : `Wrote ${shown(file)}.`);
  if (!readProject(weave.ts, weave.project.path).parsed.fileNames.includes(file)) warn("typesNotIncluded", shown(file));
}
