// What the two halves of `heddle/register` share. Node runs the hooks for ES modules on a thread of their own.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isNodeModuleKind } from "../../compiler/compiler.js";
import { once } from "../../model/collections.js";
import { type Adaptation, asEsModules, asModuleKind } from "../live/emit-options.js";
import { isTypeScriptSource } from "../live/files.js";
import { inlineMap } from "../live/weave.js";
import { type Found, Workspace } from "../live/workspace.js";

function packageFormat(folder: string): "esm" | "cjs" {
  const manifest = join(folder, "package.json");
  if (!existsSync(manifest)) return dirname(folder) === folder ? "cjs" : packageFormat(dirname(folder));
  const { type } = JSON.parse(readFileSync(manifest, "utf8").replace(/^\uFEFF/, "")) as { type?: unknown };
  return type === "module" ? "esm" : "cjs";
}

/** By Node's rule: the extension, or else the nearest package.json. */
export function formatOf(path: string): "esm" | "cjs" {
  return /\.m[jt]s$/.test(path) ? "esm" : /\.c[jt]s$/.test(path) ? "cjs" : packageFormat(dirname(path));
}

/** Plans for the files of one format. Making a program for each lets any tsconfig serve a mix of the two. */
function forNode(format: "esm" | "cjs"): Adaptation {
  return (ts, options) => ({
    ...(isNodeModuleKind(ts, options.module)
      ? {}
      : format === "esm"
        ? asEsModules(ts)
        : asModuleKind(ts, options, ts.ModuleKind.CommonJS)),
    ...(options.jsx === ts.JsxEmit.Preserve ? { jsx: ts.JsxEmit.ReactJSX } : {}),
  });
}

const start = process.cwd();
const open = (format: "esm" | "cjs"): (() => Workspace) =>
  once(
    () => new Workspace({ folder: start, tsconfig: process.env.HEDDLE_TSCONFIG || undefined, adapt: forNode(format) }),
  );

export const workspaces = { esm: open("esm"), cjs: open("cjs") };

const loaded = new Set<string>();

/** The file's plan, if it is ours to compile: any TypeScript, and JavaScript that an aspect concerns. */
export function findForNode(path: string): Found | undefined {
  const workspace = workspaces[formatOf(path)]();
  // A file is loaded twice only by a watcher, such as mocha's, that is starting over.
  if (loaded.has(path)) {
    loaded.clear();
    workspace.refresh();
  }
  loaded.add(path);
  const found = workspace.findText(path, readFileSync(path, "utf8"));
  return found?.stamp || isTypeScriptSource(path) ? found : undefined;
}

export function codeWithMap({ weave, source }: Found): string {
  return inlineMap(weave.emit(source));
}
