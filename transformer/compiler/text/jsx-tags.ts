// A tag can only be a name or a path, so an advised `<views.Row />` cannot be written with the advice in its place. It
// becomes `(_$1 = Views$Row$get(views), <_$1 />)`.
import type ts from "typescript";
import type { Compiler, EmitContext } from "../api.js";
import { asMade, asNode, MadeNode, updated } from "./made-node.js";

/** `node` has had its children visited, and `original` is what was parsed. */
export function withWritableTag(ts: Compiler, context: EmitContext, node: ts.Node, original: ts.Node): ts.Node {
  const { JsxElement, JsxFragment, JsxAttribute, JsxSelfClosingElement, JsxExpression } = ts.SyntaxKind;
  if (node.kind !== JsxElement && node.kind !== JsxSelfClosingElement) return node;
  const { openingElement, closingElement } = node as Partial<ts.JsxElement>;
  const { tagName: value } = openingElement ?? (node as ts.JsxSelfClosingElement);
  if (!asMade(value)) return node;

  const { factory: f } = context;
  const tagName = f.createTempVariable((name) => context.hoistVariableDeclaration(name));
  const element =
    openingElement && closingElement
      ? updated(node, {
          openingElement: updated(openingElement, { tagName }),
          closingElement: updated(closingElement, { tagName }),
        })
      : updated(node, { tagName });
  const assignment = f.createBinaryExpression(tagName, ts.SyntaxKind.EqualsToken, value as ts.Expression);
  const expression = f.createParenthesizedExpression(f.createComma(assignment, element as ts.Expression));
  const isInMarkup = [JsxElement, JsxFragment, JsxAttribute].includes(original.parent.kind);
  return isInMarkup ? asNode(Object.assign(new MadeNode(JsxExpression, ["expression"]), { expression })) : expression;
}
