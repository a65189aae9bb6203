// Whether an around advice is over once it proceeds, as `return pjp.proceed()` is. It can then run ahead of the body.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { accessedName, accessKinds, contains, dottedName, isAccess, outermost, unwrap } from "../../compiler/syntax.js";

/** `joinPoint` is the name of its first parameter, which it uses only by reading members and calling `proceed`. */
export function proceedsLast(ts: Compiler, method: ts.MethodDeclaration, joinPoint: string): boolean {
  const memberAt = (node: ts.Node): string | undefined =>
    ts.isPropertyAccessExpression(node) && dottedName(ts, node.expression) === joinPoint ? node.name.text : undefined;
  const isProceed = (node: ts.Node): boolean => ts.isCallExpression(node) && memberAt(node.expression) === "proceed";
  const spoils = (node: ts.Node): boolean => {
    if (isProceed(node)) return (node as ts.CallExpression).arguments.length > 0 || !isLastAct(ts, node, method);
    if (memberAt(node) === "args") return !isOnlyRead(ts, node);
    if (ts.findAncestor(node, ts.isFunctionLike) !== method) return false;
    if (ts.isAwaitExpression(node)) return !isProceed(unwrap(ts, node.expression));
    const disposes = ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using;
    return !!disposes || (ts.isForOfStatement(node) && !!node.awaitModifier);
  };
  return !method.asteriskToken && contains(ts, method, isProceed) && !contains(ts, method, spoils);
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
