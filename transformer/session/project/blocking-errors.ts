// A bundler or a loader checks no types, and never loads an aspect that matched nothing. So an aspect that the
// compiler could not read would simply vanish. These are the compiler's errors that must still stop such a host.
import type ts from "typescript";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import type { Project } from "../../scan/program/project.js";
import { unresolvedImports } from "../../scan/program/unresolved-imports.js";

/** "Output file has not been built from source file": a referenced project's types are missing. */
const REFERENCE_NOT_BUILT = 6305;

export function findBlockingErrors(ts: Toolchain, program: HostProgram, project: Project): ts.Diagnostic[] {
  const unbuilt = (program.getProjectReferences()?.length ? project.sources : [])
    .filter((file) => unresolvedImports(ts, program.getTypeChecker(), file).length)
    .flatMap((file) => program.getSemanticDiagnostics(file).filter(({ code }) => code === REFERENCE_NOT_BUILT));
  return [...program.getSyntacticDiagnostics().filter(({ file }) => file && project.isOwn(file)), ...unbuilt];
}
