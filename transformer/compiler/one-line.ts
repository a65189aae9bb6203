// Syntax as text for a signature, without the comments and line breaks that happen to be in it.
import type ts from "typescript";
import type { Compiler } from "./api.js";

const HUGS_NEXT = new Set(["<", "(", "[", ".", "...", "-", "+"]);
const HUGS_PREVIOUS = new Set([">", ")", "]", ".", ",", ";"]);

type Replace = (node: ts.Node) => string | undefined;

/**
 * Spaces stay as they were written. Where a comment or a line break parts two tokens, they get the usual spacing.
 * `replace` may give other text for a part.
 */
export function oneLine(ts: Compiler, node: ts.Node, replace?: Replace): string {
  const file = node.getSourceFile();
  const whole = file.text.slice(node.getStart(file), node.end);
  if (!replace && !/[^\S ]| {2}|\//.test(whole)) return whole;
  let text = "";
  let previous: ts.Node | undefined;
  for (const token of tokensOf(ts, node, file, replace)) {
    const start = token.getStart(file);
    if (previous) {
      const gap = file.text.slice(previous.end, start);
      if (/^[ \t]*$/.test(gap) ? gap : isSpaced(ts, previous, token)) text += " ";
    }
    text += replace?.(token) ?? file.text.slice(start, token.end).replace(/\r?\n/g, "\\n");
    previous = token;
  }
  return text;
}

function* tokensOf(ts: Compiler, root: ts.Node, file: ts.SourceFile, replace?: Replace): Generator<ts.Node> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (ts.isToken(node) || replace?.(node) !== undefined) yield node;
    else if (!ts.isJSDoc(node)) pending.push(...node.getChildren(file).toReversed());
  }
}

function isSpaced(ts: Compiler, left: ts.Node, right: ts.Node): boolean {
  const [before = "", after = ""] = [left, right].map(({ kind }) => ts.tokenToString(kind));
  if (HUGS_NEXT.has(before) || ts.isTemplateHead(left) || ts.isTemplateMiddle(left)) return false;
  if (HUGS_PREVIOUS.has(after) || ts.isTemplateMiddleOrTemplateTail(right)) return false;
  if (before === "{" && after === "}") return false;
  if (after === "?" || after === ":") return ts.isConditionalTypeNode(right.parent);
  // A bracket either opens what it belongs to, as in `keyof [A]`, or goes on from the token before, as in `A[]`.
  const continues = right.parent.pos < right.pos;
  return !(after === "<" || after === "(" || after === "[") || !continues || ts.isMappedTypeNode(right.parent);
}
