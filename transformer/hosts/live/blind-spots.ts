// A bundler or a loader checks no types, and never loads an aspect that matched nothing. So an aspect that the
// compiler could not read would simply vanish. These are the compiler's errors that must still stop such a host.
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import { message } from "../../diagnostics/problems.js";

/** "Output file has not been built from source file": a referenced project's types are missing. */
const REFERENCE_NOT_BUILT = 6305;

export function findBlindSpots(ts: Compiler, program: ts.Program, sources: readonly ts.SourceFile[]): ts.Diagnostic[] {
  const checker = program.getTypeChecker();
  return sources.flatMap((file) => {
    const unresolved = file.statements.flatMap((statement) => {
      const specifier =
        ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? statement.moduleSpecifier : undefined;
      return specifier && ts.isStringLiteral(specifier) && !checker.getSymbolAtLocation(specifier) ? [specifier] : [];
    });
    const runtime = unresolved
      .filter(({ text }) => text === "heddle")
      .map((specifier): ts.Diagnostic => {
        const { code, message: messageText } = message("runtimeUnresolved", specifier.text);
        const [start, length] = [specifier.getStart(file), specifier.getWidth(file)];
        return { code, messageText, category: ts.DiagnosticCategory.Error, file, start, length };
      });
    const unbuilt =
      unresolved.length && program.getProjectReferences()?.length
        ? program.getSemanticDiagnostics(file).filter(({ code }) => code === REFERENCE_NOT_BUILT)
        : [];
    return [...program.getSyntacticDiagnostics(file), ...runtime, ...unbuilt];
  });
}
