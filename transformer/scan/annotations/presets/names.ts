// The steps that the evaluator took from a name to its value, as a preset needs them: each name on the way is a part.
import type ts from "typescript";
import { accessedName, isAccess, unwrap } from "../../../compiler/syntax.js";
import { reachable } from "../../../model/collections.js";
import type { CheckedProgram } from "../../program/checked-program.js";
import type { ScannedDeclaration, WithDeclarations } from "../../program/declarations.js";
import type { Evaluator } from "../../values/evaluator.js";
import type { Cell, Scope } from "../../values/values.js";

export type Reference = ts.Identifier | ts.AccessExpression;

/** What a name means. For `presets.admin` that is the member of the object itself, which a declared type would hide. */
export function declarationNamed(
  tables: WithDeclarations,
  evaluator: Evaluator,
  reference: Reference,
  scope?: Scope,
): ScannedDeclaration | undefined {
  const { ts, checker, declarations } = tables;
  const name = isAccess(ts, reference) ? accessedName(ts, reference) : reference.text;
  if (name === undefined) return undefined;
  const holder = isAccess(ts, reference) ? evaluator.evaluate(reference.expression, scope).only : undefined;
  const own = holder?.kind === "object" ? checker.getTypeAtLocation(holder.node).getProperty(name) : undefined;
  const symbol = ts.isShorthandPropertyAssignment(reference.parent)
    ? checker.getShorthandAssignmentValueSymbol(reference.parent)
    : (own ??
      tables.symbolAt(ts.isElementAccessExpression(reference) ? unwrap(ts, reference.argumentExpression) : reference));
  return symbol && declarations.of(symbol);
}

function isCode({ ts }: CheckedProgram, { node, role }: Cell): boolean {
  return role === "expression" || (role === "declaration" && ts.isFunctionLike(node));
}

/** The expressions and functions that a name may stand for, one step on. */
export function codeBehind(checked: CheckedProgram, name: Cell): ts.Node[] {
  const cells = reachable([name], (each) => (each !== name && isCode(checked, each) ? [] : each.sources));
  return [...cells].flatMap((each) => (each !== name && isCode(checked, each) ? [each.node] : []));
}

/** The one cell that a name leads to: code, or a value that starts there. Undefined if it may lead to several. */
export function stepFrom(checked: CheckedProgram, name: Cell): Cell | undefined {
  const seen = new Set<Cell>();
  let cell = name;
  for (let next = cell.onlySource; next && !seen.has(next); next = cell.onlySource) {
    seen.add((cell = next));
    if (isCode(checked, cell)) return cell;
  }
  return !cell.sources.length && cell.own.length === 1 ? cell : undefined;
}
