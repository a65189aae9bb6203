// A bundler or a loader checks no types, and never loads an aspect that matched nothing. So an aspect that the
// compiler could not read would simply vanish. These are the compiler's errors that must still stop such a host.
import type ts from "typescript";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import { unresolvedImports } from "../../scan/program/unresolved-imports.js";

/** "Output file has not been built from source file": a referenced project's types are missing. */
const REFERENCE_NOT_BUILT = 6305;

export function findBlockingErrors(
  ts: Toolchain,
  program: HostProgram,
  sources: readonly ts.SourceFile[],
): ts.Diagnostic[] {
  return sources.flatMap((file) => {
    const unbuilt =
      program.getProjectReferences()?.length && unresolvedImports(ts, program.getTypeChecker(), file).length
        ? program.getSemanticDiagnostics(file).filter(({ code }) => code === REFERENCE_NOT_BUILT)
        : [];
    return [...program.getSyntacticDiagnostics(file), ...unbuilt];
  });
}
