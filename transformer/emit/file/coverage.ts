// Coverage tools count the compiled code that a source map leads back to the source. Most of what weaving adds is not
// mapped, but a call of advice is, for stack traces. Where coverage may be measured, it is hidden in one of two ways:
//
//   hints    /* istanbul ignore next -- @preserve */ $Auditing().failed(error);
//   ranges   the call loses its mapping, for tools that read V8's ranges and no hints
import type ts from "typescript";
import { boundNames, contains, walk } from "../../compiler/syntax.js";
import type { FileContext } from "./file-context.js";
import type { LocalNames } from "./names.js";

/** Istanbul and Vitest's V8 provider both read it. `@preserve` carries it through esbuild. */
const HINT = " istanbul ignore next -- @preserve ";

/** `woven` is the whole file. */
export function hideFromCoverage({ ts, settings }: FileContext, woven: ts.SourceFile): void {
  const { EmitFlags, SyntaxKind } = ts;
  const isMapped = (node: ts.Node): boolean => ts.getSourceMapRange(node).pos >= 0;
  const isUsers = (node: ts.Node): boolean => isMapped(node) && (ts.isStatement(node) || ts.isFunctionLike(node));
  const holdsUsers = (node: ts.Node): boolean => contains(ts, node, (each) => isUsers(each) || ts.isCatchClause(each));
  walk(ts, woven, (node) => {
    if (isMapped(node)) return true;
    // A range that has not run goes on to the end of its block, and counts only if that end is mapped.
    const last = settings.coverage === "ranges" && ts.isBlock(node) && node.statements.findLast(isUsers);
    if (last) ts.setTokenSourceMapRange(node, SyntaxKind.CloseBraceToken, { pos: last.end - 1, end: last.end });
    // Vite's own compiler drops a comment that comes before a block.
    if (!ts.isStatement(node) || ts.isBlock(node) || ts.isTryStatement(node) || holdsUsers(node)) return true;
    if (settings.coverage === "ranges") ts.setEmitFlags(node, EmitFlags.NoNestedSourceMaps);
    else if (contains(ts, node, isMapped)) ts.addSyntheticLeadingComment(node, SyntaxKind.MultiLineCommentTrivia, HINT);
    return false;
  });
}

/**
 * `var pattern = value`, for a pattern that has left its parameter list. Its defaults must be counted and the statement
 * must not, but a hint hides both. So there they run in a catch clause, which is no statement:
 *
 *   try { throw arg0; } catch ({ page = 1 }) { var parts = [page]; }
 *   var [page] = parts;
 */
export function unpacking(
  { ts, b, settings }: FileContext,
  names: LocalNames,
  pattern: ts.BindingPattern,
  value: ts.Expression,
): ts.Statement[] {
  const hasDefault = (node: ts.Node): boolean => ts.isBindingElement(node) && !!node.initializer;
  // A closure in a default must see the variables of the function.
  if (settings.coverage !== "hints" || !contains(ts, pattern, hasDefault) || contains(ts, pattern, ts.isFunctionLike))
    return [b.declare("var", pattern, value)];
  const [parts, bound] = [names.get("parts"), boundNames(ts, pattern)];
  const keep = b.f.createCatchClause(
    b.f.createVariableDeclaration(pattern),
    b.block([b.declare("var", parts, b.array(bound))]),
  );
  const variables = bound.map((name) => b.f.createBindingElement(undefined, undefined, name));
  return [
    b.f.createTryStatement(b.block([b.f.createThrowStatement(value)]), keep, undefined),
    b.declare("var", b.f.createArrayBindingPattern(variables), parts),
  ];
}
