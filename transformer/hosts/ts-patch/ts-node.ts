// With a patched compiler, ts-node and ts-jest reach the plugin entry in tsconfig, but not with a program to rely on.
// ts-node's has only the files that are imported, which aspects seldom are, and it answers a skipped emit by
// compiling the file again with no plugins. ts-jest's output goes into a cache that knows nothing of aspects.
import type ts from "typescript";
import { configFilesOf } from "../../compiler/internals.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { cached } from "../../model/collections.js";
import { ForeignProgramPlans } from "../../session/foreign-programs.js";
import { hostError } from "../../session/host-error.js";

interface TsNodeService {
  readonly config: { readonly options: ts.CompilerOptions };
}

const plansOf = new WeakMap<TsNodeService, ForeignProgramPlans>();

/** A script that ts-node runs may make programs of its own, so this looks for ts-node's mark on the options. */
function tsNodeBehind({ outDir }: ts.CompilerOptions): TsNodeService | undefined {
  const service = Reflect.get(process, Symbol.for("ts-node.register.instance")) as TsNodeService | undefined;
  return outDir?.endsWith(".ts-node") ? service : undefined;
}

/** Jest's process runs transformers outside the sandbox, where tests have a module cache of their own. */
function isInTsJest(): boolean {
  return !!process.env.TS_JEST && Object.keys(require.cache).some((path) => /[\\/]ts-jest-transformer\.js$/.test(path));
}

/** The transformer to use if ts-node made the program. Throws if ts-jest did. Undefined for any other host. */
export function transformerForPartialProgram(
  ts: ClassicCompiler,
  program: ts.Program,
  entry: object,
): ts.TransformerFactory<ts.SourceFile> | undefined {
  const service = tsNodeBehind(program.getCompilerOptions());
  if (!service) {
    if (isInTsJest()) throw hostError("jestCacheStale", "ts-jest on a patched compiler");
    return undefined;
  }
  const [tsconfig] = configFilesOf(service.config.options);
  return cached(plansOf, service, () => new ForeignProgramPlans(ts, { folder: process.cwd(), tsconfig, entry }))
    .transformer;
}

/** Makes the program's own `emit` run `transformer` first. */
export function emitWith(program: ts.Program, transformer: ts.TransformerFactory<ts.SourceFile>): ts.Program {
  const { emit } = program;
  program.emit = (file, writeFile, token, onlyDeclarations, transformers, ...more: []) => {
    const before = [transformer, ...(transformers?.before ?? [])];
    return emit(file, writeFile, token, onlyDeclarations, { ...transformers, before }, ...more);
  };
  return program;
}
