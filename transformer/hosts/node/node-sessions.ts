// What the two halves of `heddle/register` share. An older Node runs the hooks for `import` on a thread of their own.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { isNodeModuleKind } from "../../compiler/options.js";
import { once } from "../../model/collections.js";
import { Session, type WovenFile } from "../../session/session.js";
import { isTypeScriptSource, mayCompile } from "../../weaver/host-paths.js";
import { inlineMap } from "../inline-map.js";
import { type Adaptation, asEsModules, asModuleKind } from "../../session/project/emit-options.js";
import { nodeConditions } from "./conditions.js";
import { restartWith } from "./watch-mode.js";

/** `detected` is an ES module by its syntax alone, which the compiler's options for Node would take for CommonJS. */
export type Format = "esm" | "cjs" | "detected";

/** Plans for the files of one format. Making a program for each lets any tsconfig serve a mix of them. */
function forNode(format: Format): Adaptation {
  return (ts, options) => ({
    ...(isNodeModuleKind(ts, options.module) && format !== "detected"
      ? {}
      : format === "cjs"
        ? asModuleKind(ts, options, ts.ModuleKind.CommonJS)
        : asEsModules(ts, options)),
    ...(options.jsx === ts.JsxEmit.Preserve ? { jsx: ts.JsxEmit.ReactJSX } : {}),
  });
}

const start = process.cwd();
const open = (format: Format): (() => Session) =>
  once(
    () =>
      new Session({
        folder: start,
        tsconfig: process.env.HEDDLE_TSCONFIG || undefined,
        adapt: forNode(format),
        adaptation: `node ${format}`,
        conditions: nodeConditions(),
      }),
  );

export const sessions = { esm: open("esm"), cjs: open("cjs"), detected: open("detected") };

let isResolving = false;

/** The TypeScript source that an import names. */
export function sourceFor(specifier: string, importer: string, format: "esm" | "cjs"): string | undefined {
  // Looking for the compiler is a require() too.
  if (isResolving || isBuiltin(specifier) || !mayCompile(importer)) return undefined;
  isResolving = true;
  try {
    return sessions[format]().resolve(specifier, importer, format);
  } finally {
    isResolving = false;
  }
}

/** The file's plan, if it is ours to compile: any TypeScript, and JavaScript that an aspect concerns. */
export function findForNode(path: string, format: Format): WovenFile | undefined {
  const session = sessions[format]();
  try {
    const found = session.find(path, readFileSync(path, "utf8"));
    return found?.stamp || isTypeScriptSource(path) ? found : undefined;
  } finally {
    // After an error too, so that correcting it starts the program again.
    restartWith(format, session.revision, () => session.basis);
  }
}

/** c8 and Node's own test runner set the first variable, and nyc the second. */
const coverage = process.env.NODE_V8_COVERAGE ? "ranges" : process.env.NYC_CONFIG ? "hints" : undefined;

const loaded = new Set<string>();

/** The code to run for a file that is ours to compile. */
export function compileForNode(path: string, format: Format): string | undefined {
  // A file is loaded twice only by a watcher, such as mocha's, that is starting over.
  if (loaded.has(path)) {
    loaded.clear();
    sessions[format]().refresh();
  }
  loaded.add(path);
  const found = findForNode(path, format);
  return found && inlineMap(found.emit({ coverage }));
}
