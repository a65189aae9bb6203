// Teaches require() to find and compile TypeScript. Node 20 has no public hook for either.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { isTypeScriptSource, mayCompile, shown } from "../../weaver/host-paths.js";
import { hostError } from "../../session/host-error.js";
import { formatOf } from "./module-format.js";
import { compileForNode, findForNode, sourceFor } from "./node-sessions.js";

interface LoadingModule {
  readonly id: string;
  readonly filename: string | null;
  readonly parent?: LoadingModule | null;
  exports: unknown;
  _compile(code: string, path: string, format?: "module"): unknown;
}

type Handler = (module: LoadingModule, path: string) => unknown;

interface Loader {
  readonly _extensions: Record<string, Handler> & { ".js": Handler };
  _resolveFilename(request: string, parent: LoadingModule | undefined, ...rest: unknown[]): string;
}

/** After a refusal mocha tries import(), but then reports the refusal in place of any error. It awaits what it gets. */
const isForMocha = ({ parent }: LoadingModule): boolean =>
  /[\\/]mocha[\\/].*esm-utils\.c?js$/.test(parent?.filename ?? "");

/** Without `canRequireModules`, Node's require() of an ES module would load that module's imports past our hooks. */
export function hookRequire(canRequireModules: boolean): void {
  const loader = Module as unknown as Loader;
  const { _extensions: handlers, _resolveFilename: resolveFilename } = loader;

  loader._resolveFilename = function (request, parent, ...rest) {
    const importer = parent?.filename;
    const source = (): string | undefined => (importer ? sourceFor(request, importer, "cjs") : undefined);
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
      if (!mayCompile(path)) return next(module, path);
      const format = formatOf(path, "require");
      if (format === "cjs" || (canRequireModules && !isForMocha(module))) {
        const code = compileForNode(path, format);
        if (code === undefined) return next(module, path);
        return format === "cjs" ? module._compile(code, path) : module._compile(code, path, "module");
      }
      if (!isTypeScriptSource(path) && !findForNode(path, format)) return next(module, path);
      // Under --require, Node tries the entry file as CommonJS unless its package says otherwise.
      if (isForMocha(module) || module.id === ".") return (module.exports = import(pathToFileURL(path).href));
      // Other tools know this code, and try import() next.
      throw Object.assign(hostError("requiredEsModule", shown(path)), { code: "ERR_REQUIRE_ESM" });
    };
  // An extension with no handler of its own, such as .cts, goes to that of .js.
  const plain = handlers[".js"];
  for (const extension of [".js", ".ts", ".tsx"]) handlers[extension] = wrap(handlers[extension] ?? plain);
}
