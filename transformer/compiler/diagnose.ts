import type ts from "typescript";
import type { HostProgram } from "./toolchain.js";

/** As tsc does, this looks for type errors only once the syntax and the options are sound. */
export function diagnose(program: HostProgram | ts.BuilderProgram): ts.Diagnostic[] {
  const { noEmit, declaration, composite } = program.getCompilerOptions();
  const phases: (() => readonly ts.Diagnostic[])[] = [
    () => program.getSyntacticDiagnostics(),
    () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
    () => program.getSemanticDiagnostics(),
    () => (noEmit && (declaration || composite) ? program.getDeclarationDiagnostics() : []),
  ];
  const first = phases.reduce<readonly ts.Diagnostic[]>((found, phase) => (found.length ? found : phase()), []);
  return [...program.getConfigFileParsingDiagnostics(), ...first];
}
