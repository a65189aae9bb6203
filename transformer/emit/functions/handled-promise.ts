// A function that handles the promise that it returns lets its callers ignore it. Advice gives them another promise,
// whose rejection would stop the process, so that one is marked as handled too:
//
//   start() { const job = run(); job.catch(log); return job; }   ->   return heddle$promises.handled(…);
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { contains, isAssignmentOperator, returnedBy, unwrap } from "../../compiler/syntax.js";
import { searchFor } from "../../compiler/word-search.js";
import { cached, unique } from "../../model/collections.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import { runsOnExit, wraps } from "../../plan/layer-traits.js";
import { mustGoAsync } from "../advice/stage-shape.js";
import type { FileContext } from "../file/file-context.js";
import { mapReturns } from "./body.js";

const HANDLERS: readonly string[] = ["then", "catch", "finally"];
const searchForHandlers = searchFor(HANDLERS);
const handlersIn = new WeakMap<ts.SourceFile, (node: ts.TextRange) => boolean>();

/** `statements` are those of the woven function, and `original` is that function as it was parsed. */
export function keepingHandled(
  file: FileContext,
  { layers, completion }: ShadowPlan,
  original: ts.Node,
  statements: ts.Statement[],
): ts.Statement[] {
  const { ts, b } = file;
  if (completion !== "promise" && completion !== "unknown") return statements;
  const replacesPromise = layers.some((layer) => wraps(layer) || runsOnExit(layer)) || mustGoAsync(layers, completion);
  if (!replacesPromise || !handlesItsResult(ts, original)) return statements;
  return mapReturns(file, statements, (node) =>
    node.expression ? b.f.updateReturnStatement(node, file.runtime("promises", "handled", node.expression)) : node,
  );
}

function handlesItsResult(ts: Compiler, original: ts.Node): boolean {
  const { body } = original as ts.FunctionLikeDeclaration;
  const returned = body ? returnedBy(ts, body).flatMap((each) => referencesIn(ts, each)) : [];
  const source = original.getSourceFile();
  const mayHandle = cached(handlersIn, source, () => searchForHandlers(source));
  return unique(returned).some((reference) => {
    const scope = (reference.startsWith("this.") && ts.findAncestor(original, ts.isClassLike)) || original;
    return contains(
      ts,
      scope,
      (node) =>
        ts.isPropertyAccessExpression(node) &&
        HANDLERS.includes(node.name.text) &&
        referencesIn(ts, node.expression).includes(reference),
      (node) => !mayHandle(node),
    );
  });
}

/** The variables and fields that hold the value of `expression`, as "job" or "this.job". */
function referencesIn(ts: Compiler, expression: ts.Expression): string[] {
  const node = unwrap(ts, expression);
  if (ts.isIdentifier(node)) return [node.text];
  if (node.kind === ts.SyntaxKind.ThisKeyword) return ["this"];
  if (ts.isPropertyAccessExpression(node))
    return referencesIn(ts, node.expression).map((owner) => `${owner}.${node.name.text}`);
  if (ts.isBinaryExpression(node) && isAssignmentOperator(ts, node.operatorToken.kind))
    return [...referencesIn(ts, node.left), ...referencesIn(ts, node.right)];
  return [];
}
