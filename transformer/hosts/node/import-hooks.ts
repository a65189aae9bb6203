// Node's hooks for `import`: `syncHooks` for `module.registerHooks`, and the module's own for `module.register`.
import { readFileSync } from "node:fs";
import type { LoadFnOutput, LoadHook, LoadHookContext } from "node:module";
import type { ResolveFnOutput, ResolveHook, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isTypeScriptSource, mayCompile } from "../../weaver/host-paths.js";
import { facade } from "./commonjs-facade.js";
import { declaredFormat, detection, formatOf, isModuleRunAsCommonJs } from "./module-format.js";
import { compileForNode, findForNode, sourceFor } from "./node-sessions.js";

type SyncHook<Context, Result> = (
  subject: string,
  context: Context,
  next: (subject: string, context: Context) => Result,
) => Result;

/** Marks an import between two files that are both written as ES modules, of which the second runs as CommonJS. */
const AS_WRITTEN = "?heddle-module";

const pathOf = (url: string | undefined): string => (url?.startsWith("file:") ? fileURLToPath(url) : "");

let entry: string | undefined;

function sourceUrl(specifier: string, { parentURL }: ResolveHookContext): string | undefined {
  const importer = pathOf(parentURL);
  const path = sourceFor(specifier, importer, "esm");
  if (!path) return undefined;
  const isAsWritten = isTypeScriptSource(importer) && !declaredFormat(importer) && isModuleRunAsCommonJs(path);
  return pathToFileURL(path).href + (isAsWritten ? AS_WRITTEN : "");
}

/** For TypeScript the source comes first, since JavaScript beside it is only an earlier build. */
function firstChoice(specifier: string, context: ResolveHookContext): string {
  return (isTypeScriptSource(pathOf(context.parentURL)) && sourceUrl(specifier, context)) || specifier;
}

function secondChoice(specifier: string, context: ResolveHookContext, failure: unknown): string {
  const url = sourceUrl(specifier, context);
  if (!url) throw failure;
  return url;
}

function noteEntry(resolved: ResolveFnOutput, { parentURL }: ResolveHookContext): ResolveFnOutput {
  if (!parentURL) entry = resolved.url;
  return resolved;
}

/** Undefined for a file that is Node's to load. CommonJS has no source here: Node hands it to require(). */
function loadOwn(url: string): LoadFnOutput | undefined {
  const path = pathOf(url);
  if (!mayCompile(path)) return undefined;
  const format = formatOf(path, "import");
  if (format !== "cjs") {
    const source = compileForNode(path, format);
    return source === undefined ? undefined : { format: "module", source, shortCircuit: true };
  }
  if (!isTypeScriptSource(path)) return undefined;
  const found = url !== entry && /\bexport\b/.test(readFileSync(path, "utf8")) && findForNode(path, format);
  return found
    ? { format: "module", source: facade(path, found, url.endsWith(AS_WRITTEN)), shortCircuit: true }
    : { format: "commonjs", shortCircuit: true };
}

/** These hooks hear of require() too, which require-hooks.ts serves on every version of Node. */
const isRequire = ({ conditions }: ResolveHookContext | LoadHookContext): boolean =>
  ![...conditions].includes("import");

export const syncHooks: {
  readonly resolve: SyncHook<ResolveHookContext, ResolveFnOutput>;
  readonly load: SyncHook<LoadHookContext, LoadFnOutput>;
} = {
  resolve(specifier, context, next) {
    if (isRequire(context)) return next(specifier, context);
    const first = firstChoice(specifier, context);
    try {
      return noteEntry(next(first, context), context);
    } catch (error) {
      return next(secondChoice(specifier, context, error), context);
    }
  },
  load(url, context, next) {
    const own = isRequire(context) ? undefined : loadOwn(url);
    // Here Node insists on a source, and gives CommonJS a lesser require() unless that source is its own.
    if (own?.format === "commonjs") return next(url, { ...context, format: "commonjs" });
    return own ?? next(url, context);
  },
};

export function initialize(data: typeof detection): void {
  detection.choice = data.choice;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const first = firstChoice(specifier, context);
  try {
    return noteEntry(await next(first, context), context);
  } catch (error) {
    return next(secondChoice(specifier, context, error), context);
  }
};

export const load: LoadHook = (url, context, next) => loadOwn(url) ?? next(url, context);
