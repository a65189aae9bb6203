// Teaches require() to find and compile TypeScript. Node 20 has no public hook for either.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { isSource, isTypeScriptSource, shown } from "../live/files.js";
import { hostError } from "../live/host-error.js";
import { codeWithMap, findForNode, formatOf, workspaces } from "./node-workspace.js";

interface LoadingModule {
  readonly filename: string | null;
  readonly parent?: LoadingModule | null;
  exports: unknown;
  _compile(code: string, path: string): unknown;
}

type Handler = (module: LoadingModule, path: string) => unknown;

interface Loader {
  readonly _extensions: Record<string, Handler> & { ".js": Handler };
  _resolveFilename(request: string, parent: LoadingModule | undefined, ...rest: unknown[]): string;
}

/** Node's own require() of an ES module would load that module's imports past our hooks. */
function requireEsModule(module: LoadingModule, path: string): void {
  // After a refusal mocha tries import(), but then reports the refusal in place of any error. It awaits what it gets.
  if (/[\\/]mocha[\\/].*esm-utils\.c?js$/.test(module.parent?.filename ?? ""))
    module.exports = import(pathToFileURL(path).href);
  // Other tools know this code, and try import() next.
  else throw Object.assign(hostError("requiredEsModule", shown(path)), { code: "ERR_REQUIRE_ESM" });
}

export function hookRequire(): void {
  const loader = Module as unknown as Loader;
  const { _extensions: handlers, _resolveFilename: resolveFilename } = loader;

  loader._resolveFilename = function (request, parent, ...rest) {
    const importer = parent?.filename;
    const source = (): string | undefined =>
      importer && !Module.isBuiltin(request) ? workspaces.cjs().resolve(request, importer, "cjs") : undefined;
    // For TypeScript the source comes first, since JavaScript beside it is only an earlier build.
    if (importer && isTypeScriptSource(importer))
      return source() ?? resolveFilename.call(this, request, parent, ...rest);
    try {
      return resolveFilename.call(this, request, parent, ...rest);
    } catch (error) {
      const found = source();
      if (!found) throw error;
      return found;
    }
  };

  const wrap =
    (next: Handler): Handler =>
    (module, path) => {
      if (!isSource(path)) return next(module, path);
      const isEsm = formatOf(path) === "esm";
      if (isEsm && isTypeScriptSource(path)) return requireEsModule(module, path);
      const found = findForNode(path);
      if (!found) return next(module, path);
      return isEsm ? requireEsModule(module, path) : module._compile(codeWithMap(found), path);
    };
  // An extension with no handler of its own, such as .cts, goes to that of .js.
  const plain = handlers[".js"];
  for (const extension of [".js", ".ts", ".tsx"]) handlers[extension] = wrap(handlers[extension] ?? plain);
}
