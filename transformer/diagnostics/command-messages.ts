// Part of the catalogue. 718xx: the heddle command and the editor.
import { didYouMean, error, warning } from "./define-message.js";

export const COMMAND_MESSAGES = {
  noCompiler: error(71801, () => "Heddle cannot find TypeScript. Install it: npm i -D typescript"),
  nativeCompiler: error(
    71802,
    (version: string) =>
      `This tool compiles with the API of TypeScript 6, which TypeScript ${version} does not have. ` +
      "Install it side by side: npm i -D @typescript/typescript6",
  ),
  oldCompiler: error(
    71803,
    (version: string) =>
      `Heddle needs TypeScript 5.4 or later, but found ${version}. ` +
      "Upgrade it, or install version 6 side by side: npm i -D @typescript/typescript6",
  ),
  noConfig: error(
    71804,
    (where: string) => `Cannot find a tsconfig at '${where}'. Name one with -p, or make one: npx tsc --init`,
  ),
  badConfig: error(71805, (place: string, problem: string) => `Cannot edit ${place}: ${problem}. Nothing was changed.`),
  noEntryInConfig: warning(
    71806,
    (config: string) =>
      `'${config}' has no entry for Heddle. This command weaves with the default options, but the editor and ` +
      "ts-patch will not. Add one: npx heddle init",
  ),
  otherTransformer: error(
    71807,
    (name: string) =>
      `'heddle build' does not run the transformer '${name}', so the output would lack its work. ` +
      "Remove its entry, or run both with ts-patch and TypeScript 6: npx tspc",
  ),
  referenceCycle: error(71808, (cycle: readonly string[]) => `Project references form a cycle: ${cycle.join(" -> ")}.`),
  referenceNotBuilt: error(
    71809,
    (config: string, reference: string) =>
      `'${config}' needs the declarations of '${reference}', which is not built. Build it: npx heddle build`,
  ),
  unknownSubject: error(
    71810,
    (what: string, name: string, suggestion?: string) =>
      `This project has no ${what} named '${name}'.${didYouMean(suggestion)}`,
  ),
  cannotWrite: error(71811, (file: string, reason: string) => `Cannot write '${file}': ${reason}.`),
  cannotDeclare: warning(
    71812,
    (type: string, blocker: string) =>
      `The members introduced into '${type}' cannot be declared, because '${blocker}' is not declared as ` +
      "'export class'. Write it so, or reach them with introduced().",
  ),
  typesNotIncluded: warning(
    71813,
    (file: string) => `The compiler does not read '${file}'. Add it to "include" or "files" in tsconfig.`,
  ),
  typesOutOfDate: error(71814, (file: string) => `'${file}' is out of date. Write it again: npx heddle types`),
  oneProjectOnly: error(71815, (option: string) => `'${option}' needs a single project. Choose one with -p.`),
  noPackage: error(
    71816,
    (folder: string) =>
      `--ts-patch edits package.json, and there is none at or above '${folder}'. Make one: npm init -y`,
  ),
  cannotWatch: error(
    71817,
    (reason: string) =>
      `Heddle cannot watch all the project's files, so it would miss changes. On Linux, raise fs.inotify.max_user_watches. ${reason}`,
  ),
  cannotEdit: error(
    71820,
    (file: string, reason: string, edit: string) =>
      `Heddle did not edit '${file}': ${reason}. Make this edit:\n${edit}`,
  ),
  scriptDoesNotWeave: error(
    71821,
    (script: string, manifest: string, fix: string) =>
      `The script '${script}' in '${manifest}' would run without advice. ${fix} ` +
      `If that is meant, add this to package.json: "heddle": { "unwoven": ["${script}"] }`,
  ),
  installFailed: error(
    71822,
    (command: string, folder: string) =>
      `The files are edited, but installing their new dependencies failed. Run this in '${folder}': ${command}`,
  ),
  noNestCli: error(71823, () => "'heddle nest' runs the Nest CLI, which is not installed. Run: npm i -D @nestjs/cli"),
  nestNeedsSix: error(
    71824,
    (version: string) => `The Nest CLI cannot compile with TypeScript ${version}. Use version 6: npm i -D typescript@6`,
  ),
  treeHoldsSources: error(
    71830,
    (folder: string, file: string) =>
      `'${folder}' holds '${file}', which is part of the project. Give --out a folder of its own. Nothing was written.`,
  ),
  treeIsIncluded: error(
    71831,
    (folder: string, config: string) =>
      `'${config}' would take the files in '${folder}' for sources, and they would be woven twice. ` +
      "Add that folder to 'exclude' there, or choose another with --out. Nothing was written.",
  ),
  treeHasForeignFile: error(
    71832,
    (folder: string, file: string) =>
      `'${folder}' holds '${file}', which Heddle did not write. Move it, or choose another folder with --out. ` +
      "Nothing was written.",
  ),
  treeFileEdited: error(
    71833,
    (file: string) =>
      `'${file}' has been edited since Heddle wrote it. Make the change in the source, and delete this file. ` +
      "Nothing was written.",
  ),
  treeHasNoSources: error(
    71834,
    (config: string) => `'${config}' lists no source files, so there is nothing to weave. Check its 'include'.`,
  ),
} as const;

/** The endings of `badConfig`. */
export const CONFIG_PROBLEMS = {
  syntax: (fault: string) => `it is not valid JSON with comments (${fault})`,
  yaml: (fault: string) => `it is not valid YAML (${fault})`,
  shape: (key: string, wanted: string) => `${key} must be ${wanted}`,
  encoding: "it looks like UTF-16 with no byte-order mark, which TypeScript cannot read. Save it as UTF-8",
  missingBase: (base: string) => `it extends '${base}', which cannot be found`,
  extendsItself: "it extends itself",
} as const;

/** The ending of `cannotWrite` for a file that the command would otherwise destroy. */
export const NOT_OUR_FILE = "Heddle did not write the file that is there. Move it, or choose another with --out";
