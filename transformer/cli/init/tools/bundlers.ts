// The tools whose configuration has a list of plugins.
import type ts from "typescript";
import { isFile, readText } from "../../../compiler/config-chain.js";
import { folderOf, resolveIn } from "../../../compiler/paths.js";
import { itemsOf, walk } from "../../../compiler/syntax.js";
import { relativePath } from "../../files.js";
import { CodeFile } from "../files/code-file.js";
import type { Splice } from "../files/text-file.js";
import type { Package } from "../package.js";
import { addPlugin, type Plugin } from "./add-plugin.js";
import { findConfigFile, objectsOf, propertyOf, valueAt } from "./config-objects.js";

/** Each with Heddle's plugin for it, and the names of its configuration in the order that it tries them. */
export const BUNDLERS = {
  vite: ["vite", "vite.config"],
  vitest: ["vite", "vitest.config", "vite.config"],
  tsup: ["tsup", "tsup.config"],
  tsdown: ["rolldown", "tsdown.config"],
  webpack: ["webpack", "webpack.config"],
  rspack: ["rspack", "rspack.config"],
  rollup: ["rollup", "rollup.config"],
  rolldown: ["rolldown", "rolldown.config"],
} as const;

export type BundlerName = keyof typeof BUNDLERS;

export function configOfBundler(pkg: Package, name: BundlerName, folder: string): string | undefined {
  return findConfigFile(pkg, folder, BUNDLERS[name].slice(1));
}

export function wireBundler(pkg: Package, name: BundlerName, folder: string, given: string | undefined): void {
  pkg.tools.add(name);
  const [entry, stem] = BUNDLERS[name];
  const from = `heddle/${entry}`;
  const path = given ?? configOfBundler(pkg, name, folder);
  if (!path) return writeConfig(pkg, name, resolveIn(folder, `${stem}.mjs`), from);
  if (!pkg.edits.exists(path)) return;
  if (path.endsWith(".json")) return pkg.edits.leave(path, "JSON cannot hold a plugin", configLines(from));
  const objects = (code: CodeFile): ts.ObjectLiteralExpression[] | undefined => {
    const found = objectsOf(code, code.exported);
    return name === "vitest" ? found?.flatMap((object) => [object, ...vitestProjects(code, object)]) : found;
  };
  const base = baseOf(pkg, path, from);
  if (base) wireBundler(pkg, name, folder, base);
  else addPlugin(pkg, path, { from, objects, ...(name === "webpack" && nxWebpack(pkg)) });
  noteEntries(pkg, path);
}

const configLines = (from: string, ...settings: readonly string[]): string[] => [
  `import heddle from "${from}";`,
  "",
  `export default { ${[...settings, "plugins: [heddle()]"].join(", ")} };`,
];

function writeConfig(pkg: Package, name: BundlerName, path: string, from: string): void {
  // tsup would take a new file in place of the settings that it has in JSON.
  const json = resolveIn(folderOf(path), "tsup.config.json");
  if (name === "tsup" && isFile(json))
    return pkg.edits.leave(json, "JSON cannot hold a plugin", [
      "Move its settings to tsup.config.mjs:",
      ...configLines(from, "/* settings */"),
    ]);
  const settings = name === "tsup" && pkg.manifest?.nodeAt("tsup");
  const lines = settings
    ? [
        'import { readFileSync } from "node:fs";',
        ...configLines(from, '...JSON.parse(readFileSync("package.json", "utf8")).tsup'),
      ]
    : configLines(from);
  for (const entry of settings ? Object.values((pkg.manifest?.get("tsup", "entry") ?? []) as object) : [])
    pkg.entries.add(pkg.file(String(entry)));
  pkg.edits.create(path, lines, `so that ${name} weaves`);
}

/** The configuration that this one takes its plugins from, by merging it, spreading it or exporting it again. */
function baseOf(pkg: Package, path: string, from: string): string | undefined {
  if (!pkg.ts) return undefined;
  const code = new CodeFile(pkg.ts, pkg.edits.text(path));
  if (code.hasString(new RegExp(`^${from}$`))) return undefined;
  const { ts, exported } = code;
  const spread = (objectsOf(code, exported) ?? []).flatMap((object) => {
    const own = propertyOf(object, "plugins");
    const spreads = itemsOf(object.properties).filter((each) => ts.isSpreadAssignment(each));
    return spreads
      .map(({ expression }) => expression)
      .filter((base) => !own || own.getText().includes(`${base.getText()}.plugins`));
  });
  const merged = code.callsOf("merge", "mergeConfig").flatMap((call) => itemsOf(call.arguments));
  const [specifier] = [exported, ...merged, ...spread].flatMap(
    (each) => code.defaultImports.get(each?.getText() ?? "") ?? [],
  );
  if (!specifier?.startsWith(".")) return undefined;
  const found = findConfigFile(pkg, folderOf(path), [specifier.replace(/\.[cm]?[jt]s$/, "")]);
  return found === path ? undefined : found;
}

/** Unless it extends the configuration around it, a project has only its own plugins. */
function vitestProjects(code: CodeFile, config: ts.ObjectLiteralExpression): ts.ObjectLiteralExpression[] {
  const { ts } = code;
  const projects = valueAt(code, valueAt(code, config, "test"), "projects");
  const listed = projects && ts.isArrayLiteralExpression(projects) ? itemsOf(projects.elements) : [];
  return listed.flatMap((each) => objectsOf(code, each) ?? []).filter((each) => !valueAt(code, each, "extends"));
}

function noteEntries(pkg: Package, path: string): void {
  if (!pkg.ts) return;
  const code = new CodeFile(pkg.ts, pkg.edits.text(path));
  for (const { name, initializer } of code.all((node) => code.ts.isPropertyAssignment(node))) {
    if (!/^(entry|entryPoints|input|main)$/.test(name.getText())) continue;
    walk(code.ts, initializer, (node) => {
      if (code.ts.isStringLiteralLike(node)) pkg.entries.add(pkg.file(node.text));
      return true;
    });
  }
}

/** The argument that gives a plugin the tsconfig of an Nx project, wherever Nx is run from. */
export function tsconfigOption(code: CodeFile, tsconfig: string): string {
  const folder = code.hasModuleSyntax ? "import.meta.dirname" : "__dirname";
  return `{ tsconfig: ${folder} + ${code.string(`/${relativePath(folderOf(code.file.path), tsconfig)}`)} }`;
}

/** Nx composes a configuration of functions, each of which changes what the last one gave. */
export function nxWebpack(pkg: Package, tsconfig = pkg.file("tsconfig.app.json")): Partial<Plugin> {
  return {
    ...(isFile(tsconfig) && { options: (code: CodeFile) => tsconfigOption(code, tsconfig) }),
    otherwise(code, call): Splice[] | undefined {
      const last = itemsOf(code.callsOf("composePlugins")[0]?.arguments).at(-1);
      const added = `(config) => ({ ...config, plugins: [${call}, ...(config.plugins ?? [])] })`;
      return last && [{ start: last.end, text: `, ${added}` }];
    },
  };
}

/** A script that bundles the sources through esbuild's API. */
export function wireEsbuildScript(pkg: Package, path: string): void {
  const text = readText(path) ?? "";
  if (!/(from|require\()\s*["']esbuild["']/.test(text) || !/\.(?:[cm]?ts|tsx)["'`]/.test(text)) return;
  const objects = (code: CodeFile): ts.ObjectLiteralExpression[] | undefined => {
    const found = code
      .callsOf("build", "context")
      .flatMap(({ arguments: [options] }) => (options ? [objectsOf(code, options)] : []));
    return found.every((each) => each !== undefined) ? [...new Set(found.flat())] : undefined;
  };
  addPlugin(pkg, path, { from: "heddle/esbuild", objects });
  noteEntries(pkg, path);
}
