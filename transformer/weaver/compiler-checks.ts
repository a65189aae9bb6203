// Checks the compiler, and those of its options that weaving depends on.
import type ts from "typescript";
import { effectiveModule, effectiveTarget, isAtLeast } from "../compiler/options.js";
import type { Toolchain } from "../compiler/toolchain.js";
import type { Problems } from "../diagnostics/problems.js";

/** False if there is no point in planning at all. */
export function checkCompiler(ts: Toolchain, options: ts.CompilerOptions, problems: Problems): boolean {
  if (!isAtLeast(ts, 5, 4)) {
    problems.report(undefined, "unsupportedCompiler", ts.version);
    return false;
  }
  // The one-file program that transpile-only hosts make up can see no aspect and no marker.
  if (options.noResolve && options.noLib) {
    problems.report(undefined, "noChecker");
    return false;
  }
  checkOutputOptions(ts, options, problems);
  return true;
}

function checkOutputOptions(ts: Toolchain, options: ts.CompilerOptions, problems: Problems): void {
  const { None, AMD, UMD, System } = ts.ModuleKind;
  const module = effectiveModule(ts, options);
  if (effectiveTarget(ts, options) < ts.ScriptTarget.ES2017) {
    problems.report(
      undefined,
      "unsupportedCompilerOption",
      "a target below ES2017",
      'Set "target" to "es2017" or later.',
    );
  }
  if ([None, AMD, UMD, System].includes(module)) {
    problems.report(
      undefined,
      "unsupportedCompilerOption",
      `"module": "${ts.ModuleKind[module]}"`,
      "Use ES modules or CommonJS.",
    );
  }
  if (options.outFile)
    problems.report(undefined, "unsupportedCompilerOption", '"outFile"', 'Use "outDir", and a bundler after it.');
}
