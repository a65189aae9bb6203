import type ts from "typescript";
import type { ClassicCompiler } from "../compiler/toolchain.js";
import { message } from "../diagnostics/problems.js";
import { loadClassicCompiler } from "../weaver/load-compiler.js";

/**
 * The compiler that made `program`, for a caller that does not say. Versions number their syntax differently, so
 * with another one the weaver would find no decorators, and would quietly weave nothing.
 */
export function compilerOf(program: ts.Program): ClassicCompiler {
  const [file] = program.getSourceFiles();
  const madeIt = (candidate: Partial<ClassicCompiler> | undefined): candidate is ClassicCompiler =>
    !!file && candidate?.createSourceFile?.("empty.ts", "", file.languageVersion).constructor === file.constructor;
  const loaded = Object.values(require.cache).filter((module) => /[\\/]typescript\.js$/.test(module?.id ?? ""));
  const found = loaded.map((module) => module?.exports as Partial<ClassicCompiler> | undefined).find(madeIt);
  if (found) return found;
  // A compiler that was bundled, or patched in memory, is not in the cache. One of the same version will do.
  const installed = loadClassicCompiler(program.getCurrentDirectory());
  if (!file || file.kind === installed.SyntaxKind.SourceFile) return installed;
  throw new Error(message("otherCompiler", installed.version).message);
}
