// A tsconfig is often written for checking alone, or for another kind of output. These make it emit what a host runs.
import type ts from "typescript";
import { isAtLeast, isNodeModuleKind } from "../../compiler/options.js";
import type { Toolchain } from "../../compiler/toolchain.js";

/** Gives the compiler options that a host needs in place of those of the tsconfig in `folder`. */
export type Adaptation = (ts: Toolchain, options: ts.CompilerOptions, folder: string) => ts.CompilerOptions;

/** What a target of `esnext` has where `lib` is not set. */
const ESNEXT_LIBRARIES = [
  "esnext",
  "dom",
  "dom.iterable",
  "dom.asynciterable",
  "scripthost",
  "webworker.importscripts",
].map((name) => `lib.${name}.d.ts`);

/** One JavaScript file and one map for each source, held in memory. */
export const inMemory: Adaptation = (ts, options, folder) => ({
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  isolatedDeclarations: false,
  composite: false,
  incremental: false,
  emitBOM: false,
  sourceMap: true,
  inlineSources: true,
  inlineSourceMap: false,
  sourceRoot: undefined,
  mapRoot: undefined,
  outFile: undefined,
  rewriteRelativeImportExtensions: false,
  // A file that the host compiles on its own cannot inline them.
  preserveConstEnums: true,
  rootDir: options.rootDir ?? (options.composite ? folder : undefined),
  // The compiler refuses to emit a JavaScript file over itself, even into memory.
  outDir: options.outDir ?? `${folder}/.heddle`,
  // Hosts cannot parse the decorators that `esnext` leaves as they are.
  target: !options.target || options.target === ts.ScriptTarget.ESNext ? ts.ScriptTarget.ES2022 : options.target,
  lib: options.lib ?? (options.target === ts.ScriptTarget.ESNext ? ESNEXT_LIBRARIES : undefined),
});

/** Imports are found as a bundler finds them, but under the tsconfig's own conditions. */
function bundlerResolution(ts: Toolchain, { module, customConditions = [] }: ts.CompilerOptions): ts.CompilerOptions {
  return {
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    ...(isNodeModuleKind(ts, module) && { customConditions: ["node", ...customConditions] }),
  };
}

/** Every file as an ES module. */
export function asEsModules(
  ts: Toolchain,
  options: ts.CompilerOptions,
  module = ts.ModuleKind.ESNext,
): ts.CompilerOptions {
  return { module, ...bundlerResolution(ts, options), moduleDetection: ts.ModuleDetectionKind.Force };
}

/** For a host that has chosen its own module kind, whatever the tsconfig says. */
export function asModuleKind(ts: Toolchain, options: ts.CompilerOptions, module: ts.ModuleKind): ts.CompilerOptions {
  if (module === options.module) return {};
  if (isNodeModuleKind(ts, module)) return { module, moduleResolution: ts.ModuleResolutionKind.NodeNext };
  if (module !== ts.ModuleKind.CommonJS) return asEsModules(ts, options, module);
  // The checker takes this pair in every version, though only 6.0 stopped reporting it.
  return {
    module,
    ...bundlerResolution(ts, options),
    esModuleInterop: options.esModuleInterop ?? true,
  };
}

/** Emit checks a file's types first unless told not to, and these hosts never show type errors. */
export function unchecked(ts: Toolchain): ts.CompilerOptions {
  return isAtLeast(ts, 5, 6) ? { noCheck: true } : {};
}
