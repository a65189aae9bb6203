import type ts from "typescript";
import { asAmbient } from "../../compiler/internals.js";
import { hasModifier, isAssignmentOperator } from "../../compiler/syntax.js";
import type { FileContext } from "./file-context.js";

/**
 * The compiler's `visitEachChild`, but without recursion down `a + b + c…`, which generated code makes thousands
 * long. `visit` sees the operands, and not the operations between them.
 */
export function visitChildren<T extends ts.Node>({ ts, b, context }: FileContext, node: T, visit: ts.Visitor): T {
  const isOperation = (each: ts.Node): each is ts.BinaryExpression =>
    ts.isBinaryExpression(each) && !isAssignmentOperator(ts, each.operatorToken.kind);
  if (!isOperation(node)) {
    const visited = ts.visitEachChild(node, visit, context);
    const isDeclared = visited !== node && hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword);
    return isDeclared ? asAmbient(ts, visited) : visited;
  }
  const operations: ts.BinaryExpression[] = [];
  let first: ts.Node = node;
  for (; isOperation(first); first = first.left) operations.push(first);
  return operations.reduceRight(
    (left, each) => b.f.updateBinaryExpression(each, left, each.operatorToken, visit(each.right) as ts.Expression),
    visit(first) as ts.Expression,
  ) as ts.Node as T;
}
