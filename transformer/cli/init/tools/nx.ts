// The targets of an Nx project. They are its scripts, but most name an executor in place of a command.
import type { Node } from "jsonc-parser";
import { findUp, isFile } from "../../../compiler/config-chain.js";
import { folderOf, resolveIn } from "../../../compiler/paths.js";
import { normalize } from "../../../weaver/host-paths.js";
import { relativePath } from "../../files.js";
import { inline, type JsoncFile, property } from "../files/jsonc-file.js";
import type { Package } from "../package.js";
import { addPlugin } from "./add-plugin.js";
import { nxWebpack, tsconfigOption, wireBundler } from "./bundlers.js";
import { findConfigFile } from "./config-objects.js";
import { wireJest } from "./jest.js";

type Visit = (name: string, work: () => void) => void;
type WeaveCommand = (name: string, cwd: string, file: JsoncFile, find: () => Node | undefined) => void;

const TRANSFORMER = "heddle/nx";

class Target {
  readonly executor: string;

  constructor(
    readonly pkg: Package,
    readonly workspace: JsoncFile,
    readonly file: JsoncFile,
    readonly keys: readonly string[],
    readonly name: string,
  ) {
    const executor = file.get(...keys, "executor") ?? workspace.get("targetDefaults", name, "executor");
    this.executor = typeof executor === "string" ? executor : "";
  }

  get root(): string {
    return folderOf(this.workspace.path);
  }

  option(key: string): unknown {
    const defaults = [this.executor, this.name].map((each) =>
      this.workspace.get("targetDefaults", each, "options", key),
    );
    return this.file.get(...this.keys, "options", key) ?? defaults.find((each) => each !== undefined);
  }

  /** An option that names a file or a folder. */
  path(key: string): string | undefined {
    const value = this.option(key);
    if (typeof value !== "string") return undefined;
    return resolveIn(
      this.root,
      value.replace("{workspaceRoot}", ".").replace("{projectRoot}", () => this.pkg.folder),
    );
  }

  set(key: string, value: unknown): void {
    this.file.set([...this.keys, "options", key], value);
    this.pkg.edits.did(this.file.path, `set "${key}" of the target "${this.name}" to ${inline(value)}`);
  }

  /** The file that an option names. If there is none, it writes one. */
  config(key: string, name: string, lines: readonly string[]): string {
    const path = this.path(key) ?? this.pkg.file(name);
    if (!this.pkg.edits.exists(path)) this.pkg.edits.create(path, lines, "for Heddle's plugin");
    if (!this.path(key)) this.set(key, relativePath(this.root, path));
    return path;
  }
}

export function wireNx(pkg: Package, visit: Visit, weaveCommand: WeaveCommand): void {
  const nx = findUp(pkg.folder, "nx.json");
  if (!nx) return;
  const workspace = pkg.edits.json(normalize(nx));
  const project = isFile(pkg.file("project.json")) ? pkg.edits.json(pkg.file("project.json")) : undefined;
  const [file, keys] = project ? [project, ["targets"]] : [pkg.manifest, ["nx", "targets"]];
  if (!file) return;
  for (const name of file.keysAt(...keys)) {
    const target = new Target(pkg, workspace, file, [...keys, name], name);
    visit(name, () => {
      wireExecutor(target);
      const at = (...rest: readonly string[]): Node | undefined => file.nodeAt(...target.keys, ...rest);
      const cwd = target.path("cwd") ?? (at("command") || target.executor ? target.root : pkg.folder);
      const listed = (at("options", "commands")?.children ?? []).map((_, index) => (): Node | undefined => {
        const item = at("options", "commands")?.children?.[index];
        return property(item, "command") ?? item;
      });
      for (const find of [() => at("command"), () => at("options", "command"), ...listed])
        weaveCommand(name, cwd, file, find);
    });
  }
  visit("build", () => wireInferred(pkg, workspace, file, keys));
}

function wireExecutor(target: Target): void {
  const { pkg, executor } = target;
  const [main, tsconfig] = [target.path("main"), target.path("tsConfig")];
  if (main) pkg.entries.add(main);
  if (tsconfig && !/jest|vitest|:test$/.test(executor)) pkg.builds.add(tsconfig);
  switch (executor.replace(/^@(nx|nrwl)\//, "")) {
    case "js:tsc": {
      const transformers = [target.option("transformers") ?? []].flat();
      if (!inline(transformers).includes(`"${TRANSFORMER}"`))
        target.set("transformers", [TRANSFORMER, ...transformers]);
      return;
    }
    case "webpack:webpack": {
      const lines = [
        'const { composePlugins, withNx } = require("@nx/webpack");',
        "",
        "module.exports = composePlugins(withNx());",
      ];
      pkg.tools.add("webpack");
      return addPlugin(pkg, target.config("webpackConfig", "webpack.config.cjs", lines), {
        from: "heddle/webpack",
        ...nxWebpack(pkg, tsconfig),
      });
    }
    case "esbuild:esbuild":
      if (target.option("esbuildOptions"))
        return pkg.edits.leave(target.file.path, `"esbuildOptions" cannot hold a plugin`, [
          'Move them to a file, name it in "esbuildConfig", and run this again: npx heddle init',
        ]);
      return addPlugin(pkg, target.config("esbuildConfig", "esbuild.config.cjs", ["module.exports = {};"]), {
        from: "heddle/esbuild",
        ...(tsconfig && { options: (code) => tsconfigOption(code, tsconfig) }),
      });
    case "jest:jest":
      return void wireJest(pkg, pkg.folder, target.path("jestConfig"));
    case "vite:build":
      return wireBundler(pkg, "vite", pkg.folder, target.path("configFile"));
    case "vite:test":
    case "vitest:test":
      return wireBundler(pkg, "vitest", pkg.folder, target.path("configFile"));
    case "js:swc":
    case "rollup:rollup":
      return pkg.edits.leave(target.file.path, `the executor of "${target.name}" cannot weave`, [
        '"executor": "@nx/js:tsc",',
        `"options": { "transformers": ["${TRANSFORMER}"] }`,
      ]);
  }
}

/** Nx's plugins make a `build` target of a project's files. */
function wireInferred(pkg: Package, workspace: JsoncFile, file: JsoncFile, keys: readonly string[]): void {
  const plugins = [workspace.get("plugins") ?? []].flat() as (
    string | { plugin?: string; options?: { build?: unknown } }
  )[];
  const named = (name: string): (typeof plugins)[number] | undefined =>
    plugins.find((each) => (typeof each === "string" ? each : each.plugin) === name);
  const webpack = named("@nx/webpack/plugin") && findConfigFile(pkg, pkg.folder, ["webpack.config"]);
  if (webpack) return wireBundler(pkg, "webpack", pkg.folder, webpack);

  const plugin = named("@nx/js/typescript");
  const build = typeof plugin === "object" && plugin.options?.build;
  const { targetName = "build", configName = "tsconfig.lib.json" } = (build || {}) as {
    targetName?: string;
    configName?: string;
  };
  const options = pkg.project(pkg.file(configName))?.parsed.options;
  const isOverridden = [["executor"], ["command"], ["options", "command"]].some((rest) =>
    file.nodeAt(...keys, targetName, ...rest),
  );
  if (
    !build ||
    !options ||
    options.emitDeclarationOnly ||
    options.noEmit ||
    isOverridden ||
    pkg.manifest?.nodeAt("scripts", targetName)
  )
    return;
  pkg.builds.add(pkg.file(configName));
  new Target(pkg, workspace, file, [...keys, targetName], targetName).set("command", `heddle build -p ${configName}`);
}
