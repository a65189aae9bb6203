// Splits source text well enough to find decorators and strings. The text may be newer than any program, and
// unfinished, and the server has no compiler.
import type { Range } from "../../pointcut/syntax.js";

export interface Token extends Range {
  readonly text: string;
}

const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/u;
const STRING = /"(?:[^"\\\r\n]+|\\[^])*"?|'(?:[^'\\\r\n]+|\\[^])*'?|`(?:[^`\\]+|\\[^])*`?/u;
const REGEX = /\/(?<=(?:[=(,:!&|?[]|return)\s*\/)(?:[^/\\\r\n[]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+\//u;
const OTHER = /[\p{ID_Continue}$#]+|=>|\S/u;
const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|${REGEX.source}|${OTHER.source}`, "gu");

export function scriptTokens(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, 1: comment, index: start } of source.matchAll(TOKEN))
    if (!comment) tokens.push({ text, start, end: start + text.length });
  return tokens;
}

export const isString = ({ text }: Token): boolean => /^["'`]/.test(text);
export const isName = (token: Token | undefined): token is Token => /^[\p{ID_Start}$_#]/u.test(token?.text ?? "");

export function isUnfinished(token: Token): boolean {
  const unescaped = token.text.replace(/\\[^]/g, "_");
  return isString(token) && (unescaped.length < 2 || unescaped.at(-1) !== unescaped[0]);
}

/** A string without its quotes. */
export function contentOf(token: Token): Range {
  return { start: token.start + 1, end: isUnfinished(token) ? token.end : token.end - 1 };
}

export interface List {
  /** The tokens between its commas. */
  readonly items: readonly (readonly Token[])[];
  /** The index of the token after it. */
  readonly next: number;
}

/** What the bracket at index `open` holds. An unfinished string has swallowed the closing one, so it ends the list. */
export function listAt(tokens: readonly Token[], open: number): List {
  const items: Token[][] = [[]];
  let [index, depth] = [open + 1, 0];
  for (let token; (token = tokens[index++]);) {
    if (/^[([{<]$/.test(token.text)) depth++;
    else if (/^[)\]}>]$/.test(token.text) && !depth--) break;
    if (token.text === "," && !depth) items.push([]);
    else items.at(-1)?.push(token);
    if (isUnfinished(token)) break;
  }
  return { items: items.filter(({ length }) => length), next: index };
}
