// The variables that may hold an annotation. Function-style code has thousands, so the checker is asked about all at once.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isAccess, unwrap } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { Tables } from "../../scan/program/tables.js";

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
export function possibleAliases(tables: Tables): Map<ts.SourceFile, Alias[]> {
  const { ts, checker, project } = tables;
  const all = project.sources
    .flatMap((file) => variablesIn(ts, file, false))
    .flatMap((node) => {
      const value = node.initializer && unwrap(ts, node.initializer);
      return value && (ts.isIdentifier(value) || isAccess(ts, value)) ? [{ node, value }] : [];
    });
  checker.askAhead?.symbolsAt(all.map(({ value }) => value));
  const possible = all.filter(({ value }) => mayBeAnnotation(tables, value));
  checker.askAhead?.typesAt(possible.map(({ value }) => value));
  checker.askAhead?.property(
    "heddleMarker",
    possible.map(({ value }) => checker.getTypeAtLocation(value)),
  );
  const byFile = new Map<ts.SourceFile, Alias[]>();
  for (const alias of possible) cached(byFile, alias.node.getSourceFile(), () => []).push(alias);
  return byFile;
}

/** A function or a class is none, whatever its type, which may be costly to infer. */
function mayBeAnnotation(tables: Tables, value: ts.Expression): boolean {
  const { Function, Method, Class } = tables.ts.SymbolFlags;
  const symbol = tables.symbolAt(value);
  if (!symbol || symbol.flags & (Function | Method | Class)) return false;
  return !!symbol.isOnlyDeclared || !symbol.valueDeclaration || !tables.members.functionOf(symbol.valueDeclaration);
}
