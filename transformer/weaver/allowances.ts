// `// heddle-allow TS71307: the reason` excuses one error on the line, the statement or the member below it.
import type ts from "typescript";
import type { Compiler } from "../compiler/api.js";
import { gather, hasBody } from "../compiler/syntax.js";
import { EXCUSABLE, hasFailed, isFoundLate, type Problem } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import type { Span } from "../model/source.js";
import type { CheckedProgram } from "../scan/program/checked-program.js";

interface Allowance {
  readonly span: Span;
  /** Undefined if the comment is malformed. */
  readonly code: number | undefined;
  /** Where the code below it starts. */
  readonly subject: number;
}

const WORD = "heddle-allow";
const COMMENT = /^([ \t]*)\/\/[ \t]*heddle-allow\b(.*)/gm;
const CODE_AND_REASON = /^\s+TS(\d+):\s*\S/;
const BLANKS_AND_COMMENTS = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

const known = new WeakMap<ts.SourceFile, readonly Allowance[]>();

export function isExcused(ts: Compiler, file: ts.SourceFile, problem: Problem): boolean {
  return allowancesIn(ts, file).some((each) => excuses(ts, file, each, problem));
}

/** Reports those that are malformed and, in a file whose advice `isOn`, those that excuse nothing. */
export function checkAllowances(
  { ts, project, problems, reliance }: CheckedProgram,
  isOn: (file: string) => boolean,
): void {
  reliance.words.add(WORD);
  const all = problems.all;
  const isComplete = !hasFailed(all);
  for (const file of project.sources) {
    for (const allowance of allowancesIn(ts, file)) {
      const { span, code } = allowance;
      if (code === undefined) problems.report(span, "malformedAllowance");
      else if (!EXCUSABLE.has(code)) problems.report(span, "inexcusable", code);
      else if (
        isComplete &&
        isOn(span.file) &&
        !isFoundLate(code) &&
        !all.some((each) => excuses(ts, file, allowance, each))
      )
        problems.report(span, "idleAllowance", code);
    }
  }
}

function allowancesIn(ts: Compiler, file: ts.SourceFile): readonly Allowance[] {
  const { text, fileName } = file;
  return cached(known, file, () =>
    [...(text.includes(WORD) ? text.matchAll(COMMENT) : [])].flatMap(
      ({ index, 0: line, 1: indent = "", 2: rest = "" }) => {
        const start = index + indent.length;
        const [innermost] = nodesAround(ts, file, start).slice(-1);
        const isText = innermost && (ts.isLiteralExpression(innermost) || isTemplatePart(ts, innermost));
        if (isText) return [];
        BLANKS_AND_COMMENTS.lastIndex = start;
        const subject = start + (BLANKS_AND_COMMENTS.exec(text)?.[0].length ?? 0);
        const code = CODE_AND_REASON.exec(rest)?.[1];
        const span = { file: fileName, start, length: line.trim().length };
        return [{ span, subject, code: code === undefined ? code : Number(code) }];
      },
    ),
  );
}

function isTemplatePart({ SyntaxKind }: Compiler, { kind }: ts.Node): boolean {
  return kind === SyntaxKind.TemplateHead || kind === SyntaxKind.TemplateMiddle || kind === SyntaxKind.TemplateTail;
}

/** Outermost first, without the file. */
function nodesAround(ts: Compiler, file: ts.SourceFile, position: number): ts.Node[] {
  const holds = (node: ts.Node): boolean =>
    node === file || (node.pos <= position && position < node.end && node.getStart() <= position);
  return file.fileName.endsWith(".json") ? [] : gather(ts, file, (node) => node !== file && holds(node) && node, holds);
}

/** What is inside a function's body or among a class's members needs a comment of its own. */
function excuses(ts: Compiler, file: ts.SourceFile, { span, code, subject }: Allowance, problem: Problem): boolean {
  const { place } = problem;
  if (problem.code !== code || !EXCUSABLE.has(code) || place?.file !== span.file || place.start < subject) return false;
  if (!/[\r\n]/.test(file.text.slice(subject, place.start))) return true;
  const around = nodesAround(ts, file, place.start);
  const decorated = nodesAround(ts, file, subject).find(
    (node) => ts.isDecorator(node) && node.getStart() === subject,
  )?.parent;
  const below = around.findIndex((node) => node === decorated || node.getStart() === subject);
  const isApart = (node: ts.Node): boolean =>
    ts.isClassElement(node) || ts.isBlock(node) || (hasBody(ts, node.parent) && node.parent.body === node);
  return below >= 0 && !around.slice(below + 1).some(isApart);
}
