// What to do about each tool that a script may run.
import { readText } from "../../../compiler/config-chain.js";
import { resolveIn } from "../../../compiler/paths.js";
import { TYPESCRIPT_FILE } from "../../../weaver/host-paths.js";
import { sourceAt } from "../entries.js";
import type { Splice } from "../files/text-file.js";
import { BUNDLERS, type BundlerName, wireBundler } from "../tools/bundlers.js";
import { wireJest } from "../tools/jest.js";
import { REGISTER, withOurLoader } from "../tools/loaders.js";
import { wireMocha } from "../tools/mocha.js";
import { wireNest } from "../tools/nest.js";
import { wireNext } from "../tools/next.js";
import type { Command, Rule } from "./command.js";
import { node, runner, typeorm } from "./node.js";
import { dropping, readArguments, replacing, valueOf } from "./shell.js";
import { noteBuild, tsc } from "./tsc.js";

const NEST_PAGE = "node_modules/heddle/docs/tasks/nestjs.md";

const configOf = ({ cwd, args }: Command, ...names: readonly string[]): string | undefined => {
  const value = valueOf(args, ...names);
  return value === undefined || value.startsWith("-") ? undefined : resolveIn(cwd, value);
};

const namesSource = ({ args }: Command): boolean => args.some(({ text }) => /\.(?:[cm]?ts|tsx)\b/.test(text));

/** The flags whose value is a script of its own. */
const afterSuccess = (command: Command): Splice[] =>
  readArguments(command.args, ["--onSuccess", "--on-success"]).flags.flatMap(({ words }) => command.nested(words[1]));

const bundler =
  (name: BundlerName): Rule =>
  (command) => {
    const { pkg, cwd, args } = command;
    if (args.some(({ text }) => text === "--no-config"))
      return command.refuse(
        "it gives the tool no configuration, and so no plugin",
        "Take out --no-config, and run: npx heddle init",
      );
    if (args[0]?.text === "preview") return [];
    const root = configOf(command, "--root") ?? cwd;
    const config = configOf(command, "-c", "--config");
    // Rollup and Rolldown read a configuration only when they are asked to.
    const isUnasked = /^roll/.test(name) && !args.some(({ text }) => /^(-[a-z]*c[a-z]*|--config.*)$/.test(text));
    if (isUnasked && !namesSource(command)) return [];
    wireBundler(pkg, name, root, config);
    if (name !== "vitest")
      for (const { text } of args)
        if (TYPESCRIPT_FILE.test(text) && resolveIn(cwd, text) !== config) pkg.entries.add(resolveIn(cwd, text));
    return isUnasked ? [{ start: args.at(-1)?.end ?? 0, text: " --config" }] : afterSuccess(command);
  };

const jest: Rule = (command) => {
  const { pkg, cwd, args } = command;
  if (!wireJest(pkg, cwd, configOf(command, "-c", "--config"))) return [];
  // Watching in one process, Jest would keep a woven file after its aspects change.
  const watches = args.some(({ text }) => /^--watch(All)?$/.test(text));
  return args.flatMap((word) =>
    watches && /^(-i|--runInBand)$/.test(word.text) ? [replacing([word], "--maxWorkers=1")] : [],
  );
};

const mocha: Rule = (command) => {
  const { pkg, cwd, tool, head, args } = command;
  if (tool === "ts-mocha") {
    const own = readArguments(args, ["-p", "--project"]).flags.filter(({ name }) =>
      /^(-p|--project|--paths|--type-check)$/.test(name),
    );
    return [replacing(head, `mocha --require ${REGISTER}`), ...own.map(({ words }) => dropping(words))];
  }
  const written = args.map(({ raw }) => raw).join(" ");
  const flags = withOurLoader(written);
  const isWired = wireMocha(pkg, cwd, configOf(command, "--config"), {
    hasLoader: flags.includes(REGISTER),
    namesSource: namesSource(command),
    readsConfig: !written.includes("--no-config"),
  });
  if (flags !== written) return [replacing(args, flags)];
  return isWired ? [] : [{ start: head.at(-1)?.end ?? 0, text: ` --require ${REGISTER}` }];
};

function nest(command: Command, isWrapped: boolean): Splice[] {
  const { pkg, cwd, head, args } = command;
  if (!/^(build|start)$/.test(args[0]?.text ?? "")) return [];
  const builderFlag = readArguments(args, ["-b", "--builder"]).flags.find(({ name }) => /^(-b|--builder)$/.test(name));
  const builder = wireNest(pkg, cwd, {
    config: configOf(command, "-c", "--config"),
    tsconfig: configOf(command, "-p", "--path"),
    builder: args.some(({ text }) => text === "--webpack") ? "webpack" : builderFlag?.value,
    builderConfig: configOf(command, "--webpackPath", "--rspackPath"),
  });
  const wrap = isWrapped || pkg.isPatched ? [] : [replacing(head, "heddle nest")];
  if (builder !== "swc") return builder === "tsc" ? wrap : [];
  if (weavesFirst(command)) return [];
  pkg.edits.notes.add(
    `Nest's swc builder cannot weave, so the scripts now use its tsc builder. To keep SWC, see ${NEST_PAGE}.`,
  );
  return [
    ...wrap,
    builderFlag ? replacing(builderFlag.words, "--builder tsc") : { start: args[0]?.end ?? 0, text: " --builder tsc" },
  ];
}

/** Whether the package compiles what `heddle weave` writes. */
function weavesFirst({ pkg }: Command): boolean {
  return /\bheddle weave\b/.test(JSON.stringify(pkg.manifest?.get("scripts") ?? ""));
}

/** A command that takes no plugin. */
const oneFileCompiler: Rule = (command) => {
  const { cwd, tool, args } = command;
  const isProject = ({ text }: { text: string }): boolean =>
    /^(\.\/)?src\/?$/.test(text) || !!sourceAt(resolveIn(cwd, text));
  if (weavesFirst(command) || !(namesSource(command) || args.some(isProject))) return [];
  const rest = args.map(({ raw }) => raw.replace(/^(["']?)(?:\.\/)?src\b/, "$1woven"));
  return command.refuse(`the command ${tool} cannot weave`, `heddle weave --out woven && ${[tool, ...rest].join(" ")}`);
};

const bun: Rule = (command) => {
  const { cwd, args } = command;
  if (args[0]?.text === "build") return oneFileCompiler(command);
  if (args[0]?.text !== "test" && !namesSource(command)) return [];
  const preloads = [...(readText(resolveIn(cwd, "bunfig.toml")) ?? "").matchAll(/["']([^"']+)["']/g)].map(
    ([, file = ""]) => file,
  );
  const isWired = [...preloads, valueOf(args, "--preload") ?? ""].some((file) =>
    readText(resolveIn(cwd, file))?.includes("heddle/bun"),
  );
  if (isWired || weavesFirst(command)) return [];
  return command.refuse(
    "Bun compiles TypeScript itself",
    'In preload.mjs: import { plugin } from "bun"; import heddle from "heddle/bun"; plugin(heddle());',
    'In bunfig.toml, at the top and under [test]: preload = ["./preload.mjs"]',
  );
};

const each = (names: readonly string[], rule: Rule): [string, Rule][] => names.map((name) => [name, rule]);

export const RULES: ReadonlyMap<string, Rule> = new Map([
  ...each(["tsc", "tsgo"], tsc),
  ...each(["tspc"], noteBuild),
  ...each(["tsc-watch"], (command) =>
    command.pkg.isPatched
      ? []
      : command.refuse("tsc-watch runs plain tsc", `node --watch --import ${REGISTER} <the entry file>`),
  ),
  ...each(["node"], node),
  ...each(
    ["tsx", "ts-node", "ts-node-esm", "ts-node-transpile-only", "ts-node-dev", "tsnd", "esno", "jiti", "swc-node"],
    runner,
  ),
  ...each(["typeorm-ts-node-commonjs", "typeorm-ts-node-esm"], typeorm),
  ...(Object.keys(BUNDLERS) as BundlerName[]).map((name): [string, Rule] => [name, bundler(name)]),
  ...each(["vite-node"], bundler("vite")),
  ...each(["tsup-node"], bundler("tsup")),
  ...each(["webpack-cli", "webpack-dev-server"], bundler("webpack")),
  ...each(["jest"], jest),
  ...each(["mocha", "_mocha", "ts-mocha"], mocha),
  ...each(["next"], ({ pkg, cwd, args }) => {
    if (/^(dev|build|-.*|)$/.test(args[0]?.text ?? "")) wireNext(pkg, cwd);
    return [];
  }),
  ...each(["nest"], (command) => nest(command, false)),
  ...each(["heddle"], (command) => {
    const [first, ...args] = command.args;
    return first?.text === "nest"
      ? nest({ ...command, args }, true)
      : first?.text === "build"
        ? noteBuild(command)
        : [];
  }),
  ...each(["esbuild", "swc", "babel", "deno", "ncc"], oneFileCompiler),
  ...each(["bun"], bun),
]);
