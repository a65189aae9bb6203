// Whether an around advice can run ahead of an async body. It can if it is over once it proceeds, as after
// `return pjp.proceed()`, or if all that follows its one `await pjp.proceed()` can be put off as a function.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import {
  accessedName,
  accessKinds,
  boundNames,
  contains,
  dottedName,
  isAccess,
  outermost,
  unwrap,
} from "../../compiler/syntax.js";
import type { Ahead } from "../../model/aspects.js";

/** `joinPoint` is the name of its first parameter, which it uses only by reading members and calling `proceed`. */
export function aheadOf(ts: Compiler, method: ts.MethodDeclaration, joinPoint: string): Ahead | undefined {
  const memberAt = (node: ts.Node): string | undefined =>
    ts.isPropertyAccessExpression(node) && dottedName(ts, node.expression) === joinPoint ? node.name.text : undefined;
  const isProceed = (node: ts.Node): node is ts.CallExpression =>
    ts.isCallExpression(node) && memberAt(node.expression) === "proceed";
  const waits = (node: ts.Node): boolean => {
    if (ts.findAncestor(node, ts.isFunctionLike) !== method) return false;
    if (ts.isAwaitExpression(node)) return !isProceed(unwrap(ts, node.expression));
    const disposes = ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using;
    return !!disposes || (ts.isForOfStatement(node) && !!node.awaitModifier);
  };
  const spoilsStart = (node: ts.Node): boolean => {
    if (isProceed(node)) return node.arguments.length > 0 || !isLastAct(ts, node, method);
    return memberAt(node) === "args" && !isOnlyRead(ts, node);
  };
  if (!method.body || method.asteriskToken) return undefined;
  if (!contains(ts, method, isProceed) || contains(ts, method, waits)) return undefined;
  if (!contains(ts, method, spoilsStart)) return {};

  const { statements } = method.body;
  const awaited = statements.map((statement) => firstAwaited(ts, statement));
  const resumesAt = awaited.findIndex(Boolean);
  const proceed = awaited[resumesAt];
  if (!proceed || !isProceed(proceed) || proceed.arguments.length) return undefined;
  const [start, rest] = [[...method.parameters, ...statements.slice(0, resumesAt)], statements.slice(resumesAt)];
  const isSpoilt =
    start.some((each) => contains(ts, each, spoilsStart)) ||
    rest.some((each) => contains(ts, each, (node) => node !== proceed && isProceed(node))) ||
    declaresFor(ts, rest, start);
  return isSpoilt ? undefined : { resumesAt };
}

/** What a statement awaits before it does anything else. */
function firstAwaited(ts: Compiler, written: ts.Node | undefined): ts.Node | undefined {
  const node = written && ts.isExpression(written) ? unwrap(ts, written) : written;
  if (!node) return undefined;
  if (ts.isAwaitExpression(node)) return unwrap(ts, node.expression);
  if (ts.isTryStatement(node)) return firstAwaited(ts, node.tryBlock.statements[0]);
  if (ts.isVariableStatement(node)) return firstAwaited(ts, node.declarationList.declarations[0]?.initializer);
  if (ts.isReturnStatement(node) || ts.isExpressionStatement(node) || isAccess(ts, node))
    return firstAwaited(ts, node.expression);
  const assigns =
    ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken && ts.isIdentifier(node.left);
  return assigns ? firstAwaited(ts, node.right) : undefined;
}

/** Whether `rest` declares a name that `start` mentions, and would no longer see. */
function declaresFor(ts: Compiler, rest: readonly ts.Node[], start: readonly ts.Node[]): boolean {
  const isMentioned = (name: string): boolean =>
    start.some((each) => contains(ts, each, (node) => ts.isIdentifier(node) && node.text === name));
  const declaresMentioned = (node: ts.Node): boolean => {
    if (ts.isVariableDeclaration(node)) return boundNames(ts, node.name).some(isMentioned);
    const isNamed = ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isEnumDeclaration(node);
    return isNamed && !!node.name && isMentioned(node.name.text);
  };
  return rest.some((each) => contains(ts, each, declaresMentioned));
}

/** A `try` would see the body fail, and a loop would close its iterator after the body had started. */
function isLastAct(ts: Compiler, call: ts.Node, method: ts.Node): boolean {
  const { parent } = outermost(ts, call);
  const isBranch = ts.isConditionalExpression(parent) && parent.condition !== outermost(ts, call);
  if (isBranch || ts.isAwaitExpression(parent)) return isLastAct(ts, parent, method);
  const isBarrier = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) || ts.isTryStatement(node) || ts.isIterationStatement(node, false);
  return ts.isReturnStatement(parent) && ts.findAncestor(parent, isBarrier) === method;
}

/** Advice that changed the array would change what it proceeds with. */
function isOnlyRead(ts: Compiler, args: ts.Node): boolean {
  const { parent } = outermost(ts, args);
  if (ts.isSpreadElement(parent)) return true;
  const isItem =
    ts.isElementAccessExpression(parent) || (isAccess(ts, parent) && accessedName(ts, parent) === "length");
  return isItem && accessKinds(ts, parent as ts.AccessExpression).join() === "get";
}
