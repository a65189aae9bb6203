// Weaving and printing recurse, so a join point can lie only so deep before they run out of stack.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isAccess, isAssignmentOperator, spanOf } from "../../compiler/syntax.js";
import { MOST_LEVELS } from "../../model/shadows.js";
import type { Span } from "../../model/source.js";

/** The syntax around `node` that is the first to lie past the limit, if any does. */
export function pastNestingLimit(ts: Compiler, node: ts.Node): Span | undefined {
  const path: ts.Node[] = [];
  for (let each = node; each.parent; each = each.parent) path.push(each);
  let levels = 0;
  const past = path.findLast((each) => (levels += levelsAt(ts, each)) > MOST_LEVELS);
  return past && spanOf(past);
}

/** Chains of calls and of operators are woven in a loop. `a.b += c` is woven into three levels. */
function levelsAt(ts: Compiler, node: ts.Node): number {
  const { parent } = node;
  if (isAccess(ts, parent) || ts.isCallExpression(parent)) return parent.expression === node ? 0 : 1;
  if (!ts.isBinaryExpression(parent)) return 1;
  const { kind } = parent.operatorToken;
  if (parent.left === node) return 0;
  return isAssignmentOperator(ts, kind) && kind !== ts.SyntaxKind.EqualsToken ? 3 : 1;
}
