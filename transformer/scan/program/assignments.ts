// Statements of the forms `a.b.c = value` and `Object.assign(a.b.c, value)`.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { type Declared, lookUp } from "../../compiler/scopes.js";
import { dottedName, isAccess, isStoringAssignment, unwrap, walk } from "../../compiler/syntax.js";

export interface Assignment {
  readonly node: ts.Expression;
  readonly value: ts.Expression;
  readonly path: readonly string[];
  /** What the first name of the path refers to. Undefined for an import or a global. */
  readonly start: Declared | undefined;
}

/** Those in `statement` and the blocks inside it, but not in its functions or classes. */
export function assignmentsIn(ts: Compiler, statement: ts.Node): Assignment[] {
  const found: Assignment[] = [];
  walk(ts, statement, (node) => {
    if (!ts.isExpressionStatement(node))
      return !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
    const expression = unwrap(ts, node.expression);
    const merges = ts.isCallExpression(expression) && dottedName(ts, expression.expression) === "Object.assign";
    const [target, ...values] = merges
      ? expression.arguments
      : isStoringAssignment(ts, expression)
        ? [expression.left, expression.right]
        : [];
    const path = target && dottedName(ts, target)?.split(".");
    if (path)
      found.push(
        ...values.map((value) => ({ node: expression, value, path, start: lookUp(ts, firstName(ts, target)) })),
      );
    return false;
  });
  return found;
}

function firstName(ts: Compiler, target: ts.Expression): ts.Identifier {
  const node = unwrap(ts, target);
  return isAccess(ts, node) ? firstName(ts, node.expression) : (node as ts.Identifier);
}
