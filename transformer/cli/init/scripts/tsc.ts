// `tsc` becomes `heddle build`, unless it writes no JavaScript.
import { isFile } from "../../../compiler/config-chain.js";
import { folderOf, resolveIn, specifierFrom } from "../../../compiler/paths.js";
import { relativePath } from "../../files.js";
import type { Splice } from "../files/text-file.js";
import { withReferences } from "../find-packages.js";
import { effectiveOption } from "../inherited.js";
import type { Command } from "./command.js";
import { type Flag, rawValue, readArguments, replacing, valueOf, type Word } from "./shell.js";

const PATHS = ["outDir", "rootDir", "declarationDir", "tsBuildInfoFile", "baseUrl"];
const LISTS = ["lib", "types"];
const TEXTS = ["target", "module", "moduleResolution", "jsx", "newLine", "sourceRoot", "mapRoot", "outFile"];
const SHORT: Readonly<Record<string, string>> = {
  p: "project",
  b: "build",
  w: "watch",
  f: "force",
  t: "target",
  m: "module",
  d: "declaration",
  i: "incremental",
  v: "version",
  h: "help",
};
const VALUED = ["-p", "-t", "-m", ...["project", ...PATHS, ...LISTS, ...TEXTS].map((name) => `--${name}`)];
const WRITES_NO_CODE = [
  "noEmit",
  "emitDeclarationOnly",
  "version",
  "help",
  "init",
  "showConfig",
  "listFilesOnly",
  "clean",
  "dry",
];
const ONLY_PRINTS = [
  "pretty",
  "preserveWatchOutput",
  "verbose",
  "listFiles",
  "listEmittedFiles",
  "diagnostics",
  "extendedDiagnostics",
];
const OWN = ["project", "build", "watch", "force"];

export function configAt(cwd: string, written = "."): string {
  const path = resolveIn(cwd, written);
  return isFile(path) || path.endsWith(".json") ? path : resolveIn(path, "tsconfig.json");
}

export function noteBuild({ pkg, cwd, args }: Command): Splice[] {
  pkg.builds.add(configAt(cwd, valueOf(args, "-p", "--project")));
  return [];
}

export function tsc(command: Command): Splice[] {
  const { pkg, cwd, head, args } = command;
  const switches = args
    .filter((_, index) => /^(true|false)$/.test(args[index + 1]?.text ?? ""))
    .map(({ text }) => text);
  const { flags, operands } = readArguments(args, [...VALUED, ...switches]);
  const nameOf = ({ name }: Flag): string => SHORT[name.replace(/^-+/, "")] ?? name.replace(/^-+/, "");
  const flag = (name: string): Flag | undefined => flags.findLast((each) => nameOf(each) === name);
  const isOn = (name: string): boolean => !!flag(name) && flag(name)?.value !== "false";
  if (WRITES_NO_CODE.some(isOn)) return [];

  const project = flag("project");
  const named: readonly Pick<Word, "raw" | "text">[] = project
    ? [{ raw: rawValue(project), text: project.value ?? "" }]
    : operands;
  if (operands.length && !isOn("build"))
    return command.refuse(
      "it gives tsc files, and Heddle builds from a tsconfig",
      "List the files in a tsconfig, and run: heddle build -p <that tsconfig>",
    );
  const configs = (named.length ? named : [undefined]).map((each) => configAt(cwd, each?.text));
  const { edits } = pkg;
  const emits = (config: string): boolean =>
    ["noEmit", "emitDeclarationOnly"].every(
      (name) => flag(name) ?? effectiveOption(edits, edits.json(config), name)?.value !== true,
    );
  if (!configs.some((config) => !isFile(config) || withReferences(edits, config).some(emits))) return [];
  for (const config of configs) pkg.builds.add(config);
  if (pkg.isPatched) return [];
  if (named.length > 1 && isOn("watch"))
    return command.refuse(
      "it watches several projects",
      'List them in the "references" of one tsconfig, and run: heddle build -p <that tsconfig> --watch',
    );

  const options = flags.filter((each) => ![...OWN, ...ONLY_PRINTS].includes(nameOf(each)));
  const [base = ""] = configs;
  const valueIn = (each: Flag): unknown => {
    const [name, { value = "true" }] = [nameOf(each), each];
    if (PATHS.includes(name)) return relativePath(folderOf(base), resolveIn(cwd, value));
    return LISTS.includes(name) ? value.split(",") : TEXTS.includes(name) ? value : value === "true";
  };
  const compilerOptions = Object.fromEntries(options.map((each) => [nameOf(each), valueIn(each)]));
  if (options.length && (named.length > 1 || !isFile(base) || options.some(({ value }) => /[$%`]/.test(value ?? ""))))
    return command.refuse(
      "it gives tsc options, and Heddle takes them from a tsconfig",
      `Add to "compilerOptions": ${JSON.stringify(compilerOptions)}`,
      "and run: heddle build",
    );
  const projects = options.length ? [configWith(command, base, compilerOptions)] : named.map(({ raw }) => raw);
  const rest = ["watch", "force"].flatMap((name) => (isOn(name) ? (flag(name)?.words[0]?.raw ?? []) : []));
  const builds = (projects.length ? projects.map((each) => [project?.name ?? "-p", each]) : [[]]).map((each) =>
    ["heddle build", ...each, ...rest].join(" "),
  );
  return [replacing([...head, ...args], builds.join(" && "))];
}

/** `heddle build` takes no compiler options, so a script's own go in a tsconfig of its own. */
function configWith({ pkg: { edits }, cwd, script }: Command, base: string, compilerOptions: object): string {
  const folder = folderOf(base);
  let name = `tsconfig.${script.replace(/[^\w-]+/g, "-")}`;
  while (edits.exists(`${folder}/${name}.json`)) name += "-woven";
  const path = `${folder}/${name}.json`;
  // References are not inherited.
  const json = {
    extends: specifierFrom(folder, base),
    compilerOptions,
    references: edits.json(base).get("references"),
  };
  edits.create(path, [JSON.stringify(json, undefined, 2)], `with the options that "${script}" gave tsc`);
  const relative = relativePath(cwd, path);
  return /^[\w./-]+$/.test(relative) ? relative : JSON.stringify(relative);
}
