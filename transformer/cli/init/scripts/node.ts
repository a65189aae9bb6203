// Whatever runs TypeScript from its source becomes Node with Heddle's loader.
import { isBuiltin } from "node:module";
import { isFile, readText } from "../../../compiler/config-chain.js";
import { folderOf, resolveIn } from "../../../compiler/paths.js";
import { isTypeScriptSource, TYPESCRIPT_FILE } from "../../../weaver/host-paths.js";
import { relativePath } from "../../files.js";
import { sourceAt } from "../entries.js";
import type { Splice } from "../files/text-file.js";
import type { Package } from "../package.js";
import { wireEsbuildScript } from "../tools/bundlers.js";
import { OTHER_LOADER, REGISTER } from "../tools/loaders.js";
import type { Command } from "./command.js";
import { dropping, type Flag, rawValue, readArguments, replacing, type Word } from "./shell.js";

const PRELOADS = ["-r", "--require", "--import", "--loader", "--experimental-loader"];
const TSCONFIG = ["--tsconfig", "-P", "--project"];
/** These are about the runner's own compiler, or its watcher. Node's watches what the program reads. */
// prettier-ignore
const NEEDLESS = [
  "-T", "--transpile-only", "--transpileOnly", "--files", "--esm", "--swc", "--prefer-ts-exts", "--prefer-ts", "--no-cache",
  "--respawn", "--exit-child", "--poll", "--rs", "--clear", "--cls", "--no-notify", "--tree-kill", "--quiet", "--pretty",
  "--log-error", "--type-check", "--no-deps", "--ignore", "--exclude", "--ignore-watch", "--debounce", "--interval",
];
const UNTRANSLATED = ["-O", "--compiler-options", "--compilerOptions", "--compiler", "--include", "--cwd", "--dir"];
// prettier-ignore
export const NODE_VALUED = [
  ...PRELOADS, ...TSCONFIG, ...UNTRANSLATED, "--ignore", "--exclude", "--ignore-watch", "--debounce", "--interval", "-C",
  "--conditions", "--env-file", "--env-file-if-exists", "--watch-path", "--test-reporter", "--test-reporter-destination",
  "--test-name-pattern", "--test-concurrency", "--test-timeout", "--disable-warning", "-e", "--eval", "-p", "--print", "--run",
];

const isLoader = ({ name, value = "" }: Flag): boolean => PRELOADS.includes(name) && OTHER_LOADER.test(value);
const isOurs = ({ name, value }: Flag): boolean => PRELOADS.includes(name) && value === REGISTER;

/** The loader's flag. Node runs every `--require` before any `--import`, and those may be TypeScript too. */
function registering(flags: readonly Flag[], cwd: string): string {
  const requiresSource = flags.some(
    ({ name, value = "" }) => /^(-r|--require)$/.test(name) && sourceAt(resolveIn(cwd, value)),
  );
  return `${requiresSource ? "--require" : "--import"} ${REGISTER}`;
}

export function node(command: Command): Splice[] {
  const { pkg, cwd, head, args } = command;
  const { flags, operands } = readArguments(args, NODE_VALUED, true);
  const isTest = flags.some(({ name }) => name === "--test");
  const [file] = operands;
  const loaders = flags.filter(isLoader);
  const isSource = (isTest ? operands : operands.slice(0, 1)).some(({ text }) => TYPESCRIPT_FILE.test(text));
  if (file && (loaders.length || isSource) && standsAlone(pkg, resolveIn(cwd, file.text))) return [];
  if (file && !isTest) pkg.entries.add(resolveIn(cwd, file.text));
  if (file && !isSource) wireEsbuildScript(pkg, resolveIn(cwd, file.text));
  if (flags.some(isOurs) || (!loaders.length && !isSource)) return [];
  if (loaders.some(({ value }) => value?.startsWith("ts-node")) && tsNodeWeaves(pkg)) return [];
  const dropped = flags.filter((flag) => isLoader(flag) || flag.value === "tsconfig-paths/register");
  return [
    { start: head.at(-1)?.end ?? 0, text: ` ${registering(flags, cwd)}` },
    ...dropped.map(({ words }) => dropping(words)),
    ...(isTest ? [] : withExtension(cwd, file)),
  ];
}

/** tsx, ts-node and their like. */
export function runner(command: Command): Splice[] {
  const { pkg, cwd, tool } = command;
  if (/^ts-node(-esm)?$/.test(tool) && tsNodeWeaves(pkg)) return node({ ...command, args: [] });
  const isWatchWord = tool === "tsx" && command.args[0]?.text === "watch";
  const isDev = /^(ts-node-dev|tsnd)$/.test(tool);
  const [head, args] = isWatchWord
    ? [[...command.head, ...command.args.slice(0, 1)], command.args.slice(1)]
    : [command.head, command.args];
  const { flags, operands } = readArguments(args, isDev ? [...NODE_VALUED, "--watch"] : NODE_VALUED, true);
  const [file] = operands;
  if (!file && flags.some(({ name }) => /^(-[epv]|--eval|--print|--version)$/.test(name))) return [];
  if (file && standsAlone(pkg, resolveIn(cwd, file.text))) return [];
  const isTest = flags.some(({ name }) => name === "--test");
  if (file && !isTest) pkg.entries.add(resolveIn(cwd, file.text));
  const ours = `node ${isWatchWord || isDev ? "--watch " : ""}${registering(flags, cwd)}`;
  const unknown = flags.find(({ name }) => UNTRANSLATED.includes(name));
  if (unknown)
    return command.refuse(
      `Node has nothing like ${tool}'s ${unknown.name}`,
      `${ours} ${operands.map(({ raw }) => raw).join(" ")}`,
    );

  const translated = flags.flatMap((flag): Splice[] => {
    const { name, value, words } = flag;
    if (TSCONFIG.includes(name)) {
      const isDefault = resolveIn(cwd, value ?? "") === resolveIn(cwd, "tsconfig.json");
      return [
        dropping(words),
        ...(isDefault ? [] : [{ start: command.start, text: `HEDDLE_TSCONFIG=${rawValue(flag)} ` }]),
      ];
    }
    if (name === "--clear-screen")
      return [value === "false" ? replacing(words, "--watch-preserve-output") : dropping(words)];
    const isNeedless = NEEDLESS.includes(name) || (isDev && name === "--watch") || value === "tsconfig-paths/register";
    return isNeedless || isLoader(flag) ? [dropping(words)] : [];
  });
  return [replacing(head, ours), ...translated, ...(isTest ? [] : withExtension(cwd, file))];
}

/** TypeORM's command, which comes with ts-node built in. */
export function typeorm({ head }: Command): Splice[] {
  return [replacing(head, `node --require ${REGISTER} node_modules/typeorm/cli.js`)];
}

/** Node adds no extension to the name of an ES module. */
function withExtension(cwd: string, file: Word | undefined): Splice[] {
  const source = file && !isFile(resolveIn(cwd, file.text)) && sourceAt(resolveIn(cwd, file.text));
  return source
    ? [
        replacing(
          [file],
          file.raw.replace(file.text, () => relativePath(cwd, source)),
        ),
      ]
    : [];
}

/** Set up in one of the manual's two ways. */
function tsNodeWeaves({ edits, configs }: Package): boolean {
  return configs.some((config) =>
    /heddle\/register|ts-patch\/compiler/.test(JSON.stringify(edits.json(config).get("ts-node") ?? "")),
  );
}

/** A helper, such as a script for releases, that is in no tsconfig and imports nothing of the program's. */
function standsAlone(pkg: Package, path: string): boolean {
  const source = sourceAt(path);
  if (!source || !pkg.ts || !isTypeScriptSource(source)) return false;
  const projects = pkg.configs.flatMap((config) => pkg.project(config)?.parsed ?? []);
  if (projects.some(({ fileNames }) => fileNames.includes(source))) return false;
  const { ts } = pkg;
  const specifiers = [...(readText(source) ?? "").matchAll(/\b(?:from|import|require)\s*\(?\s*["'`]([^"'`]+)/g)];
  return specifiers.every(([, specifier = ""]) => {
    if (isBuiltin(specifier)) return true;
    if (/^(\.|#|heddle\b)/.test(specifier)) return false;
    const found = ts.resolveModuleName(specifier, source, projects[0]?.options ?? {}, ts.sys).resolvedModule;
    return !found || (!!found.isExternalLibraryImport && folderOf(found.resolvedFileName).includes("/node_modules/"));
  });
}
