import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { message } from "../diagnostics/problems.js";
import { loadCompiler } from "./load-compiler.js";

/**
 * The compiler that made `program`, for a caller that does not say. Versions number their syntax differently, so
 * with another one the weaver would find no decorators, and would quietly weave nothing.
 */
export function compilerOf(program: ts.Program): Compiler {
  const [file] = program.getSourceFiles();
  const madeIt = (candidate: Partial<Compiler> | undefined): candidate is Compiler =>
    !!file && candidate?.createSourceFile?.("empty.ts", "", file.languageVersion).constructor === file.constructor;
  const loaded = Object.values(require.cache).filter((module) => /[\\/]typescript\.js$/.test(module?.id ?? ""));
  const found = loaded.map((module) => module?.exports as Partial<Compiler> | undefined).find(madeIt);
  if (found) return found;
  // A compiler that was bundled, or patched in memory, is not in the cache. One of the same version will do.
  const installed = loadCompiler(program.getCurrentDirectory());
  if (!file || file.kind === installed.SyntaxKind.SourceFile) return installed;
  throw new Error(message("otherCompiler", installed.version).message);
}
