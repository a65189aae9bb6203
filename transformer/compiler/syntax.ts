// Questions about syntax that both scan and emit ask.
import type ts from "typescript";
import type { NodeId, Span } from "../model/source.js";
import type { Compiler } from "./compiler.js";

export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

export function idOf(node: ts.Node): NodeId {
  return `${node.pos}:${node.end}:${node.kind}`;
}

export function positionOf(id: NodeId): number {
  return Number.parseInt(id, 10);
}

export function spanOf(node: ts.Node): Span {
  const file = node.getSourceFile();
  const start = node.getStart(file);
  return { file: file.fileName, start, length: node.end - start };
}

export function hasModifier(ts: Compiler, node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!node.modifiers?.some((modifier) => modifier.kind === kind);
}

export function isStatic(ts: Compiler, member: ts.Node): boolean {
  return ts.isClassStaticBlockDeclaration(member) || hasModifier(ts, member, ts.SyntaxKind.StaticKeyword);
}

export function decoratorsOf(ts: Compiler, node: ts.Node): readonly ts.Decorator[] {
  return (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
}

/** Parentheses and type syntax, which change nothing at run time. */
export function isWrapper(ts: Compiler, node: ts.Node): node is ts.Expression & { readonly expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isExpressionWithTypeArguments(node)
  );
}

export function unwrap(ts: Compiler, expression: ts.Expression): ts.Expression {
  return isWrapper(ts, expression) ? unwrap(ts, expression.expression) : expression;
}

/** `node` with the wrappers around it. */
export function outermost(ts: Compiler, node: ts.Node): ts.Node {
  return isWrapper(ts, node.parent) ? outermost(ts, node.parent) : node;
}

export function isFunctionValue(ts: Compiler, node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

export function isAccess(ts: Compiler, node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isAssignmentOperator(ts: Compiler, kind: ts.SyntaxKind): boolean {
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(ts: Compiler, node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** Syntax that leaves nothing in the output. `extends Base<T>` is a type node too, but `Base` is a value. */
export function isTypeOnly(ts: Compiler, node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  return (
    (node.kind >= ts.SyntaxKind.FirstTypeNode && node.kind <= ts.SyntaxKind.LastTypeNode) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isTypeParameterDeclaration(node)
  );
}

/** Whether any node from `root` down passes `test`, without going into those that `skip` names. */
export function contains(
  ts: Compiler,
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  skip?: (node: ts.Node) => boolean,
): boolean {
  let found = false;
  walk(ts, root, (node) => !(found ||= test(node)) && !skip?.(node));
  return found;
}

/** Visits in source order, going into each node for which `enter` is true. Generated code can be too deep to recurse. */
export function walk(ts: Compiler, root: ts.Node, enter: (node: ts.Node) => boolean): void {
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!enter(node)) continue;
    ts.forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** The expressions that a function with this body returns. */
export function returnedBy(ts: Compiler, body: ts.ConciseBody): ts.Expression[] {
  if (!ts.isBlock(body)) return [body];
  const found: ts.Expression[] = [];
  walk(ts, body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) found.push(node.expression);
    return !ts.isFunctionLike(node) && !ts.isExpression(node);
  });
  return found;
}

/** Whether evaluating it can call anything or change anything. Making a function does neither. */
export function hasEffects(ts: Compiler, expression: ts.Node): boolean {
  const isEffect = (node: ts.Node): boolean =>
    ts.isCallExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isTaggedTemplateExpression(node) ||
    ts.isDeleteExpression(node) ||
    isIncrement(ts, node) ||
    (ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind));
  return contains(ts, expression, isEffect, ts.isFunctionLike);
}

export function isDerived(ts: Compiler, node: ts.ClassLikeDeclaration): boolean {
  return !!node.heritageClauses?.some((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword);
}

export function isThisParameter(ts: Compiler, { name }: ts.ParameterDeclaration): boolean {
  return ts.isIdentifier(name) && name.text === "this";
}

export function isParameterProperty(ts: Compiler, parameter: ts.ParameterDeclaration): boolean {
  return !!parameter.modifiers?.some((modifier) => !ts.isDecorator(modifier));
}

/** Whether an access reads its member, writes it, or both. */
export function accessKinds(ts: Compiler, node: ts.AccessExpression): ("get" | "set")[] {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isDeleteExpression(parent)) return [];
  const isUpdated =
    ts.isBinaryExpression(parent) && parent.left === outer && isAssignmentOperator(ts, parent.operatorToken.kind);
  if (isIncrement(ts, parent) || (isUpdated && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken))
    return ["get", "set"];
  return isAssignmentTarget(ts, node) ? ["set"] : ["get"];
}

export function isAssignmentTarget(ts: Compiler, node: ts.Node): boolean {
  const outer = outermost(ts, node);
  const { parent } = outer;
  if (ts.isBinaryExpression(parent))
    return parent.left === outer && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === outer;
  if (ts.isArrayLiteralExpression(parent)) return isAssignmentTarget(ts, parent);
  const isElement = ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent) || ts.isPropertyAssignment(parent);
  return isElement && isAssignmentTarget(ts, parent.parent);
}
