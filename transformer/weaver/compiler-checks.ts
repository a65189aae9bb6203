// Checks the compiler, and those of its options that weaving depends on.
import type ts from "typescript";
import { configFilesOf } from "../compiler/internals.js";
import { effectiveModule, effectiveTarget, isAtLeast } from "../compiler/options.js";
import { folderOf } from "../compiler/paths.js";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import type { Problems } from "../diagnostics/problems.js";
import { installed, SIDE_BY_SIDE } from "./load-compiler.js";

/** "Option … has been removed", of an option and of one of its values. */
const REMOVED_OPTION = [5102, 5108];

/** False if there is no point in planning at all. */
export function checkCompiler(ts: Toolchain, program: HostProgram, problems: Problems): boolean {
  const options = program.getCompilerOptions();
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
  if (isAtLeast(ts, 7, 0)) checkRemovedOptions(program, problems);
  return true;
}

/** The compiler says which they are. It cannot know that version 6 is installed too. */
function checkRemovedOptions(program: HostProgram, problems: Problems): void {
  const [config] = configFilesOf(program.getCompilerOptions());
  if (!config || !installed(SIDE_BY_SIDE, folderOf(config))) return;
  if (program.getOptionsDiagnostics().some(({ code }) => REMOVED_OPTION.includes(code)))
    problems.report(undefined, "optionsNeedSix");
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
