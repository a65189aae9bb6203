// Whether code is sure to run, by syntax alone.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { contains } from "../../compiler/syntax.js";

/** `reaches` covers throwing too, since then no class is defined. `leaves` is a `return`, `break` or `continue`. */
type Outcome = "reaches" | "passes" | "leaves";

/** Whether every path through `body` evaluates one of `targets`. */
export function alwaysReaches(ts: Compiler, body: ts.Node, targets: readonly ts.Node[]): boolean {
  const evaluates = (root: ts.Node): boolean =>
    targets.some((target) => {
      const top = ts.findAncestor(target, (node) => node === root || isSometimesSkipped(ts, node));
      return top === root;
    });

  function outcomeOf(node: ts.Node): Outcome {
    if (targets.includes(node) || ts.isThrowStatement(node)) return "reaches";
    if (ts.isBlock(node) || ts.isSourceFile(node) || ts.isModuleBlock(node))
      return node.statements.map(outcomeOf).find((outcome) => outcome !== "passes") ?? "passes";
    if (ts.isTryStatement(node)) return outcomeOf(node.tryBlock);
    if (ts.isIfStatement(node)) {
      if (evaluates(node.expression)) return "reaches";
      const branches = [outcomeOf(node.thenStatement), node.elseStatement ? outcomeOf(node.elseStatement) : "passes"];
      return branches.includes("leaves") ? "leaves" : branches.includes("passes") ? "passes" : "reaches";
    }
    const isSimple =
      ts.isExpression(node) ||
      ts.isExpressionStatement(node) ||
      ts.isVariableStatement(node) ||
      ts.isReturnStatement(node);
    if (isSimple && evaluates(node)) return "reaches";
    const leaves = ts.isBreakOrContinueStatement(node) || contains(ts, node, ts.isReturnStatement, ts.isFunctionLike);
    return leaves ? "leaves" : "passes";
  }
  return outcomeOf(body) === "reaches";
}

/** Whether a loop with this body may stop before its last turn. */
export function mayStopEarly(ts: Compiler, body: ts.Node): boolean {
  return contains(ts, body, (node) => ts.isBreakStatement(node) || ts.isReturnStatement(node), ts.isFunctionLike);
}

function isSometimesSkipped(ts: Compiler, node: ts.Node): boolean {
  const { parent } = node;
  if (!parent || ts.isFunctionLike(parent)) return true;
  if (ts.isConditionalExpression(parent)) return node !== parent.condition;
  if (!ts.isBinaryExpression(parent) || node !== parent.right) return false;
  const { SyntaxKind } = ts;
  return [
    SyntaxKind.AmpersandAmpersandToken,
    SyntaxKind.BarBarToken,
    SyntaxKind.QuestionQuestionToken,
    SyntaxKind.AmpersandAmpersandEqualsToken,
    SyntaxKind.BarBarEqualsToken,
    SyntaxKind.QuestionQuestionEqualsToken,
  ].includes(parent.operatorToken.kind);
}
