// Whether a file runs as an ES module. Its extension or its package's `type` says, and otherwise Node goes by syntax.
// But TypeScript is written with `import` for CommonJS too, and may then use `require` or `__dirname`. So Node's rule
// is taken up when the first TypeScript file to load cannot run as CommonJS, and otherwise only for such files.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import { decodeText } from "../../compiler/encoding.js";
import { resolveIn } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { cached, reachable } from "../../model/collections.js";
import { outcomeOf } from "../../session/disk/facts.js";
import { hash } from "../../session/disk/hash.js";
import { isTypeScriptSource } from "../../weaver/host-paths.js";
import { mayDeclareAspect } from "../../weaver/left-out-aspects.js";
import { type ModuleSyntax, readModuleSyntax } from "./module-syntax.js";
import { type Format, sessions } from "./node-sessions.js";
import { restartWith } from "./watch-mode.js";

const [UNDECIDED, COMMONJS, BY_SYNTAX] = [0, 1, 2];

/** In memory that the hooks' thread shares, or a file could load once in each format. */
export const detection = { choice: new Int32Array(new SharedArrayBuffer(4)) };

function packageFormat(folder: string): Format | undefined {
  const manifest = resolveIn(folder, "package.json");
  if (!existsSync(manifest)) return dirname(folder) === folder ? undefined : packageFormat(dirname(folder));
  restartWith(manifest, "", () => ({
    facts: [["content", manifest, outcomeOf("content", manifest)]],
    configs: [],
  }));
  const { type } = JSON.parse(decodeText(readFileSync(manifest))) as { type?: unknown };
  return type === "module" ? "esm" : type === "commonjs" ? "cjs" : undefined;
}

/** By the extension, or else the nearest package.json. */
export function declaredFormat(path: string): Format | undefined {
  return /\.m[jt]s$/.test(path) ? "esm" : /\.c[jt]s$/.test(path) ? "cjs" : packageFormat(dirname(path));
}

/** Finds the files that need to be ES modules, in what `prepare` makes of the text of each. */
class ImportGraph {
  readonly #syntax = new Map<string, ModuleSyntax>();
  readonly #suitsCommonJs = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly prepare: (ts: Toolchain, path: string, text: string) => string,
  ) {}

  syntaxOf(path: string): ModuleSyntax {
    return cached(this.#syntax, path, () => {
      const text = readFileSync(path, "utf8");
      return sessions
        .cjs()
        .ask([this.name, path, hash([text])], ({ ts }) => readModuleSyntax(ts, path, this.prepare(ts, path, text)));
    });
  }

  /** Whether one of the files, or anything that it loads, would fail as CommonJS. */
  needsModules(paths: readonly string[]): boolean {
    let isNeeded = false;
    const files = reachable(paths, (path) => {
      if (isNeeded || this.#suitsCommonJs.has(path)) return [];
      const format = declaredFormat(path);
      isNeeded = format ? format === "esm" : this.syntaxOf(path).isOnlyModule;
      if (format || isNeeded) return [];
      return this.syntaxOf(path).imports.flatMap((specifier) => {
        if (isBuiltin(specifier)) return [];
        const source = sessions.cjs().resolve(specifier, path, "cjs");
        isNeeded ||= !source && isForImportOnly(specifier, path);
        return source ?? [];
      });
    });
    if (!isNeeded) for (const file of files) this.#suitsCommonJs.add(file);
    return isNeeded;
  }
}

function isForImportOnly(specifier: string, importer: string): boolean {
  try {
    createRequire(importer).resolve(specifier);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_PACKAGE_PATH_NOT_EXPORTED";
  }
}

const asWritten = new ImportGraph("syntax as written", (_ts, _path, text) => text);

/** Without the imports of types. This is slower, so it only confirms what the other finds. */
const asCompiled = new ImportGraph("syntax as compiled", (ts, path, text) => {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext, jsx: ts.JsxEmit.Preserve };
  return ts.transpileModule(text, { fileName: path, compilerOptions }).outputText;
});

const needsModules = (paths: readonly string[]): boolean =>
  asWritten.needsModules(paths) && asCompiled.needsModules(paths);

/** Woven files import these. One whose format is declared says nothing of the files that leave theirs open. */
function aspectsFor(path: string): string[] {
  const listed = sessions.cjs().ask(["listed with", path], (live) => live.listedWith(path));
  return listed.filter((file) => mayDeclareAspect(readFileSync(file, "utf8")) && !declaredFormat(file));
}

export function formatOf(path: string, loader: "import" | "require"): Format {
  const declared = declaredFormat(path);
  if (declared) return declared;
  const { choice } = detection;
  const isTypeScript = isTypeScriptSource(path);
  if (isTypeScript && Atomics.load(choice, 0) === UNDECIDED)
    Atomics.compareExchange(choice, 0, UNDECIDED, needsModules([path, ...aspectsFor(path)]) ? BY_SYNTAX : COMMONJS);
  if (!asWritten.syntaxOf(path).isModule) return "cjs";
  const goesBySyntax = Atomics.load(choice, 0) === BY_SYNTAX || (!isTypeScript && loader === "import");
  return goesBySyntax || needsModules([path]) ? "detected" : "cjs";
}

/** Whether the file is written as an ES module, and only runs as CommonJS because nothing said otherwise. */
export function isModuleRunAsCommonJs(path: string): boolean {
  return !declaredFormat(path) && asWritten.syntaxOf(path).isModule && formatOf(path, "import") === "cjs";
}
