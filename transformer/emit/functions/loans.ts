// Marks the calls that may borrow a throttled function's permit: those that its body awaits or returns.
//
//   await this.fetch(id)          await heddle$loans.awaited(() => this.fetch(id))
//   const all = ids.map(…)        const all = heddle$loans.awaited(() => ids.map(…))        if `all` is awaited
//   void this.fetch(id)           void heddle$loans.unawaited(() => this.fetch(id))         in any function
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import {
  accessedName,
  contains,
  dottedName,
  type FunctionWithBody,
  gather,
  idOf,
  isAccess,
  isFunctionValue,
  lastName,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import type { NodeId } from "../../model/source.js";
import type { FileContext } from "../file/file-context.js";

/** A `kept` value is awaited later, by the name of its variable. */
export type Loan = "awaited" | "kept" | "unawaited";

const CHAINING = ["then", "catch", "finally"];
const SCHEDULERS = ["setTimeout", "setInterval", "setImmediate", "queueMicrotask", "process.nextTick"];

export function loansIn({ ts, plan, source }: FileContext): Map<NodeId, Loan> {
  const loans = new Map<NodeId, Loan>();
  const throttled = plan.shadows.filter(({ site }) => site?.facts?.marksAwaits);
  const names = new Set(plan.throttledCalls);
  if (!throttled.length && !names.size) return loans;
  const nodes = new Set(throttled.map(({ node }) => node));

  const mark = (expression: ts.Expression, loan: Loan): void => {
    const hasCall = contains(
      ts,
      expression,
      (node) => ts.isCallExpression(node) || ts.isNewExpression(node),
      ts.isFunctionLike,
    );
    const suspends = (node: ts.Node): boolean =>
      ts.isYieldExpression(node) || (loan === "unawaited" && ts.isAwaitExpression(node));
    if (hasCall && !contains(ts, expression, suspends, ts.isFunctionLike)) loans.set(idOf(expression), loan);
  };
  walk(ts, ts.getOriginalNode(source), (node) => {
    if (ts.isFunctionLike(node) && nodes.has(idOf(node))) markBody(ts, (node as FunctionWithBody).body, mark);
    const call = discardedCall(ts, node);
    const name = call && lastName(ts, call.expression);
    if (call && name && names.has(name) && !ts.isOptionalChain(call)) mark(call, "unawaited");
    return true;
  });
  return loans;
}

function markBody(ts: Compiler, body: ts.ConciseBody, mark: (expression: ts.Expression, loan: Loan) => void): void {
  const operands: ts.Expression[] = ts.isBlock(body) ? [] : [body];
  walk(ts, body, (node) => {
    const waits = ts.isAwaitExpression(node) || ts.isReturnStatement(node) || ts.isYieldExpression(node);
    const operand = waits || (ts.isForOfStatement(node) && node.awaitModifier) ? node.expression : undefined;
    if (operand) operands.push(operand);
    return !ts.isFunctionLike(node);
  });
  // `return await x` is marked at the `await`.
  for (const operand of operands) if (!ts.isAwaitExpression(unwrap(ts, operand))) mark(operand, "awaited");

  const stores = gather(ts, body, (node) => storesAt(ts, node)).flat();
  const awaited = new Set(operands.flatMap((each) => variablesIn(ts, each)));
  for (const name of awaited) {
    for (const [, value] of stores.filter(([stored]) => stored === name)) {
      if (!ts.isAwaitExpression(unwrap(ts, value)) && !isFunctionValue(ts, unwrap(ts, value))) mark(value, "kept");
      for (const each of variablesIn(ts, value)) awaited.add(each);
    }
  }
}

/** What `node` puts in a variable, a field or a collection, by the name of that. */
function storesAt(ts: Compiler, node: ts.Node): [string, ts.Expression][] {
  const into = (target: ts.Expression, values: readonly ts.Expression[]): [string, ts.Expression][] => {
    const name = holderOf(ts, target);
    return name ? values.map((value) => [name, ts.isSpreadElement(value) ? value.expression : value]) : [];
  };
  if (ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && node.initializer)
    return into(node.name, [node.initializer]);
  if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer)) {
    const name = node.initializer.declarations[0]?.name;
    return name && ts.isIdentifier(name) ? into(name, [node.expression]) : [];
  }
  const { EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken } = ts.SyntaxKind;
  if (
    ts.isBinaryExpression(node) &&
    [EqualsToken, QuestionQuestionEqualsToken, BarBarEqualsToken].includes(node.operatorToken.kind)
  )
    return into(node.left, [node.right]);
  if (!ts.isCallExpression(node) || !isAccess(ts, node.expression)) return [];
  const adds = ["push", "unshift", "add", "set"].includes(accessedName(ts, node.expression) ?? "");
  return adds ? into(node.expression.expression, node.arguments) : [];
}

/** `jobs` for `jobs[0]` and `jobs.first`, and `this.jobs` for those of a field. */
function holderOf(ts: Compiler, expression: ts.Expression): string | undefined {
  const node = unwrap(ts, expression);
  if (ts.isIdentifier(node)) return node.text;
  if (!isAccess(ts, node)) return undefined;
  return node.expression.kind === ts.SyntaxKind.ThisKeyword
    ? `this.${accessedName(ts, node)}`
    : holderOf(ts, node.expression);
}

/** The variables whose promises are waited for with `expression`, as in `Promise.all([first, ...others])`. */
function variablesIn(ts: Compiler, expression: ts.Expression): string[] {
  const node = unwrap(ts, expression);
  const inAll = (parts: readonly ts.Expression[]): string[] => parts.flatMap((part) => variablesIn(ts, part));
  if (ts.isSpreadElement(node)) return inAll([node.expression]);
  if (ts.isArrayLiteralExpression(node)) return inAll(node.elements);
  if (ts.isConditionalExpression(node)) return inAll([node.whenTrue, node.whenFalse]);
  if (!ts.isCallExpression(node)) return [holderOf(ts, node) ?? []].flat();
  const callee = unwrap(ts, node.expression);
  const isOnValue =
    isAccess(ts, callee) && [...CHAINING, "values", "map", "get"].includes(accessedName(ts, callee) ?? "");
  return inAll([...(isOnValue ? [callee.expression] : []), ...node.arguments]);
}

/** A call whose promise nothing waits for. */
function discardedCall(ts: Compiler, node: ts.Node): ts.CallExpression | undefined {
  const [task] = ts.isCallExpression(node) && ignoresResults(ts, node) ? node.arguments : [];
  const scheduled = task && ts.isArrowFunction(task) && !ts.isBlock(task.body) ? task.body : undefined;
  const written = ts.isExpressionStatement(node) || ts.isVoidExpression(node) ? node.expression : scheduled;
  const call = written && unwrap(ts, written);
  if (!call || !ts.isCallExpression(call)) return undefined;
  const callee = unwrap(ts, call.expression);
  const caught = isAccess(ts, callee) && accessedName(ts, callee) === "catch" ? unwrap(ts, callee.expression) : call;
  return ts.isCallExpression(caught) ? caught : undefined;
}

function ignoresResults(ts: Compiler, { expression }: ts.CallExpression): boolean {
  const callee = unwrap(ts, expression);
  const isForEach = isAccess(ts, callee) && accessedName(ts, callee) === "forEach";
  return isForEach || SCHEDULERS.includes(dottedName(ts, callee) ?? "");
}

/** `woven` is what has become of `original`. */
export function withLoan(file: FileContext, loan: Loan, original: ts.Node, woven: ts.Expression): ts.Expression {
  const { ts, b } = file;
  const marked = (body: ts.Expression, async = false): ts.Expression =>
    b.mappedTo(original, file.runtime("loans", loan === "unawaited" ? loan : "awaited", b.arrow([], body, { async })));
  if (!contains(ts, original, ts.isAwaitExpression, ts.isFunctionLike)) return marked(woven);
  if (loan === "awaited") return marked(woven, true);
  // In an array, so that its own awaits are waited for here and its value is not.
  return b.index(b.f.createParenthesizedExpression(b.await(marked(b.array([woven]), true))), 0);
}
