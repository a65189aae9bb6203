// Where a value leaves its name behind. A function that does may be called where no call() can see it.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { choicesOf, isAssignmentOperator, isAssignmentTarget, isConst, unwrap } from "../../compiler/syntax.js";
import type { CheckedProgram } from "../program/checked-program.js";

const FORWARDERS = new Set(["call", "apply", "bind"]);

/** The expressions whose values `node` passes, stores, returns or calls by another route. */
export function valuesEscapingAt(checked: CheckedProgram, node: ts.Node): ts.Expression[] {
  return outletsOf(checked, node).flatMap((outlet) => (outlet ? choicesOf(checked.ts, outlet) : []));
}

function outletsOf(checked: CheckedProgram, node: ts.Node): readonly (ts.Expression | undefined)[] {
  const { ts } = checked;
  if (ts.isCallExpression(node)) {
    const callee = unwrap(ts, node.expression);
    const isForwarded = ts.isPropertyAccessExpression(callee) && FORWARDERS.has(callee.name.text);
    return [isForwarded ? callee.expression : ifChoice(ts, callee), ...node.arguments];
  }
  if (ts.isNewExpression(node)) return node.arguments ?? [];
  if (ts.isReturnStatement(node) || ts.isYieldExpression(node) || ts.isJsxExpression(node)) return [node.expression];
  if (ts.isArrowFunction(node)) return ts.isBlock(node.body) ? [] : [node.body];
  if (ts.isBinaryExpression(node)) return isAssignmentOperator(ts, node.operatorToken.kind) ? [node.right] : [];
  if (ts.isArrayLiteralExpression(node)) return isAssignmentTarget(ts, node) ? [] : node.elements;
  if (ts.isPropertyAssignment(node)) return isAssignmentTarget(ts, node.parent) ? [] : [node.initializer];
  if (ts.isShorthandPropertyAssignment(node)) return isAssignmentTarget(ts, node.parent) ? [] : [node.name];
  if (ts.isPropertyDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)) return [node.initializer];
  if (!ts.isVariableDeclaration(node) || !node.initializer || !ts.isIdentifier(node.name)) return [];
  // Calls through a `const` are followed.
  const { initializer } = node;
  return [isConst(ts, node) ? ifChoice(ts, initializer) : initializer];
}

function ifChoice(ts: Compiler, expression: ts.Expression): ts.Expression | undefined {
  return choicesOf(ts, expression)[0] === unwrap(ts, expression) ? undefined : expression;
}
