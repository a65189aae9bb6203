// Node's hooks for `import`.
import { readFileSync } from "node:fs";
import { isBuiltin, type LoadHook, type ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isSource, isTypeScriptSource } from "../live/files.js";
import type { Found } from "../live/workspace.js";
import { codeWithMap, findForNode, formatOf, workspaces } from "./node-workspace.js";

const pathOf = (url: string | undefined): string => (url?.startsWith("file:") ? fileURLToPath(url) : "");

let entry: string | undefined;

export const resolve: ResolveHook = async (specifier, context, next) => {
  const importer = pathOf(context.parentURL);
  const source = (): string | undefined => {
    const path = isBuiltin(specifier) ? undefined : workspaces.esm().resolve(specifier, importer);
    return path && pathToFileURL(path).href;
  };
  // For TypeScript the source comes first, since JavaScript beside it is only an earlier build.
  if (isTypeScriptSource(importer)) return next(source() ?? specifier, context);
  try {
    const resolved = await next(specifier, context);
    if (!context.parentURL) entry = resolved.url;
    return resolved;
  } catch (error) {
    const url = source();
    if (!url) throw error;
    return next(url, context);
  }
};

export const load: LoadHook = (url, context, next) => {
  const path = pathOf(url);
  if (!isSource(path)) return next(url, context);
  if (formatOf(path) === "esm") {
    const found = findForNode(path);
    return found ? { format: "module", source: codeWithMap(found), shortCircuit: true } : next(url, context);
  }
  if (!isTypeScriptSource(path)) return next(url, context);
  const found = url !== entry && /\bexport\b/.test(readFileSync(path, "utf8")) ? findForNode(path) : undefined;
  // With no source, Node hands the file to require().
  return found
    ? { format: "module", source: facade(url, found), shortCircuit: true }
    : { format: "commonjs", shortCircuit: true };
};

/** Node finds a CommonJS module's named exports in its text on disk, which here is TypeScript. So this lists them. */
function facade(url: string, { weave, source }: Found): string {
  const { ts, program } = weave.weaver;
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(source);
  const exported = module && checker.getTypeOfSymbol(module);
  const names = (exported?.getProperties() ?? [])
    .map(({ name }) => name)
    .filter((name) => name !== "default" && name !== ts.InternalSymbolName.ExportEquals)
    .map((name) => JSON.stringify(name));
  return [
    'import { createRequire } from "node:module";',
    `const exports = createRequire(import.meta.url)(${JSON.stringify(pathOf(url))});`,
    "export default exports;",
    ...names.map((name, index) => `const $${index} = exports[${name}]; export { $${index} as ${name} };`),
  ].join("\n");
}
