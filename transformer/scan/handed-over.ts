// Where a value leaves its name behind. A function that does may be called where no call() can see it.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { isAssignmentOperator, isAssignmentTarget, unwrap } from "../compiler/syntax.js";
import type { Scan } from "./scan.js";

const FORWARDERS = new Set(["call", "apply", "bind"]);

/** The expressions whose values `node` passes, stores, returns or calls by another route. */
export function handedOverBy(scan: Scan, node: ts.Node): ts.Expression[] {
  return outletsOf(scan, node).flatMap((outlet) => (outlet ? choicesOf(scan.ts, outlet) : []));
}

function outletsOf(scan: Scan, node: ts.Node): readonly (ts.Expression | undefined)[] {
  const { ts } = scan;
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
  return [scan.isConst(node) ? ifChoice(ts, initializer) : initializer];
}

function ifChoice(ts: Compiler, expression: ts.Expression): ts.Expression | undefined {
  return choicesOf(ts, expression)[0] === unwrap(ts, expression) ? undefined : expression;
}

/** `a ? b : c ?? d` may have the value of b, c or d. */
function choicesOf(ts: Compiler, expression: ts.Expression): ts.Expression[] {
  const { AmpersandAmpersandToken, BarBarToken, CommaToken, QuestionQuestionToken } = ts.SyntaxKind;
  const choices: ts.Expression[] = [];
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = unwrap(ts, next);
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.kind : undefined;
    const { left, right } = node as ts.BinaryExpression;
    if (ts.isConditionalExpression(node)) pending.push(node.whenFalse, node.whenTrue);
    else if (operator === BarBarToken || operator === QuestionQuestionToken) pending.push(right, left);
    else if (operator === AmpersandAmpersandToken || operator === CommaToken) pending.push(right);
    else choices.push(node);
  }
  return choices;
}
