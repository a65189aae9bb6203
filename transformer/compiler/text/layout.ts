// The printer starts each line of a new block at the margin, which is enough for a compiler. This indents woven text for
// people. It changes only the white space at the start of lines, and none that is inside a literal.
import type ts from "typescript";
import type { Compiler } from "../api.js";
import { gather } from "../syntax.js";
import type { WovenText } from "./woven-text.js";

export interface Line {
  readonly indent: string;
  /** Without its indentation or its ending. */
  readonly text: string;
  /** Where `text` starts in the woven text. */
  readonly start: number;
  readonly ending: string;
}

/** The lines of one statement all move alike: `from` at the start of each becomes `to`. */
interface Shift {
  readonly from: string;
  readonly to: string;
}

const LINE = /([ \t]*)(.*)(\r\n|[\r\n\u2028\u2029]|$)/g;

export function linesOf(text: string): Line[] {
  return [...text.matchAll(LINE)]
    .filter(([whole]) => whole)
    .map(({ 1: indent = "", 2: rest = "", 3: ending = "", index }) => ({
      indent,
      text: rest,
      start: index + indent.length,
      ending,
    }));
}

export function indentedLines(ts: Compiler, source: ts.SourceFile, woven: WovenText): Line[] {
  const step = /[{[(]\r?\n([ \t]+)\S/.exec(source.text)?.[1] ?? "  ";
  const newLine = /\r?\n/.exec(source.text)?.[0] ?? "\n";
  const literals = multilineLiterals(ts, source);
  const isInLiteral = (offset: number): boolean => {
    const origin = woven.originOf(offset) ?? -1;
    return literals.some(([start, end]) => start < origin && origin < end);
  };
  const marks = woven.layout.values();
  let mark = marks.next().value;
  const open: { readonly indent: string; readonly shift: Shift }[] = [];
  let shift: Shift = { from: "", to: "" };
  let last = "";

  return linesOf(woven.text).map((line) => {
    const lineStart = line.start - line.indent.length;
    let placed: string | undefined;
    for (; mark && mark.at <= lineStart; mark = marks.next().value) {
      if (mark.kind === "open") open.push({ indent: last, shift });
      // The first list to open is the file's own.
      else if (mark.kind === "item") placed = open.length > 1 ? (open.at(-1)?.indent ?? "") + step : "";
      else ({ indent: placed, shift } = open.pop() ?? { indent: "", shift });
      if (mark.kind === "item") shift = { from: indentInSource(woven, line), to: placed ?? "" };
    }
    const ending = line.ending === "\n" ? newLine : line.ending;
    if (lineStart && isInLiteral(lineStart - 1)) return { ...line, ending };
    const moved = line.indent.startsWith(shift.from) ? shift.to + line.indent.slice(shift.from.length) : line.indent;
    last = placed ?? moved;
    return { ...line, indent: line.text && last, ending };
  });
}

/** That of the source line from which the end of `line` was copied, since any further lines were copied with it. */
function indentInSource(woven: WovenText, { start, text, indent }: Line): string {
  const origin = woven.originOf(start + text.length - 1);
  if (origin === undefined) return indent;
  const before = woven.source.slice(woven.source.lastIndexOf("\n", origin) + 1, origin);
  return /^[ \t]*/.exec(before)?.[0] ?? "";
}

function multilineLiterals(ts: Compiler, source: ts.SourceFile): [start: number, end: number][] {
  return gather<[number, number]>(ts, source, (node) => {
    const isLiteral =
      ts.isStringLiteralLike(node) || ts.isTemplateHead(node) || ts.isTemplateMiddleOrTemplateTail(node);
    const start = isLiteral ? node.getStart(source) : node.end;
    return /[\r\n\u2028\u2029]/.test(source.text.slice(start, node.end)) && [start, node.end];
  });
}
