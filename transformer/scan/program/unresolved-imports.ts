// Imports that the compiler cannot follow.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { Checker } from "../../compiler/checker.js";
import { spanOf } from "../../compiler/syntax.js";
import type { CheckedProgram } from "./checked-program.js";

export function specifiersIn(ts: Compiler, file: ts.SourceFile): ts.StringLiteral[] {
  return file.statements.flatMap((statement) => {
    const specifier =
      ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? statement.moduleSpecifier : undefined;
    return specifier && ts.isStringLiteral(specifier) ? [specifier] : [];
  });
}

export function unresolvedImports(ts: Compiler, checker: Checker, file: ts.SourceFile): ts.StringLiteral[] {
  return specifiersIn(ts, file).filter((specifier) => !checker.getSymbolAtLocation(specifier));
}

/** Markers are known by their types. Where nothing checks types, an aspect without them would simply vanish. */
export function reportUnresolvedRuntime({ ts, checker, project, problems }: CheckedProgram): void {
  for (const specifier of project.sources.flatMap((file) => specifiersIn(ts, file))) {
    if ((specifier.text === "heddle" || specifier.text === "heddle/web") && !checker.getSymbolAtLocation(specifier))
      problems.report(spanOf(specifier), "runtimeUnresolved", specifier.text);
  }
}
