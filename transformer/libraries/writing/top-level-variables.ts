// The variables that may hold an annotation. Function-style code has thousands, so the checker is asked about all at once.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isNameOrAccess, unwrap } from "../../compiler/syntax.js";
import { groupBy } from "../../model/collections.js";
import type { CheckedProgram } from "../../scan/program/checked-program.js";
import { functionOf } from "../../scan/program/member-syntax.js";

/** `const name = value`, where the value is a name too. */
export interface Alias {
  readonly node: ts.VariableDeclaration;
  readonly value: ts.Expression;
}

export function variablesIn(ts: Compiler, container: ts.Node, withNamespaces: boolean): ts.VariableDeclaration[] {
  if (ts.isVariableStatement(container)) return [...container.declarationList.declarations];
  const { statements = [], body } = container as Partial<ts.ModuleBlock> & { body?: ts.Node };
  const inner = withNamespaces && body && ts.isModuleDeclaration(container) ? [body] : statements;
  return ts.isBlock(container) ? [] : inner.flatMap((each) => variablesIn(ts, each, withNamespaces));
}

/** By file, those that may be another name for an annotation. */
export function possibleAliases(checked: CheckedProgram): Map<ts.SourceFile, Alias[]> {
  const { ts, checker, project } = checked;
  const all = project.sources
    .flatMap((file) => variablesIn(ts, file, false))
    .flatMap((node) => {
      const value = node.initializer && unwrap(ts, node.initializer);
      return value && isNameOrAccess(ts, value) ? [{ node, value }] : [];
    });
  checker.askAhead?.symbolsAt(all.map(({ value }) => value));
  const possible = all.filter(({ value }) => mayBeAnnotation(checked, value));
  checker.askAhead?.typesAt(possible.map(({ value }) => value));
  checker.askAhead?.property(
    "heddleMarker",
    possible.map(({ value }) => checker.getTypeAtLocation(value)),
  );
  return groupBy(possible, ({ node }) => node.getSourceFile());
}

/** A function or a class is none, whatever its type, which may be costly to infer. */
function mayBeAnnotation(checked: CheckedProgram, value: ts.Expression): boolean {
  const { Function, Method, Class } = checked.ts.SymbolFlags;
  const symbol = checked.symbolAt(value);
  if (!symbol || symbol.flags & (Function | Method | Class)) return false;
  return !!symbol.isOnlyDeclared || !symbol.valueDeclaration || !functionOf(checked, symbol.valueDeclaration);
}
