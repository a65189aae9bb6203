// Compares two versions of a file, and narrows their difference down to the bodies of functions.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { type FunctionWithBody, gather, hasBody } from "../../compiler/syntax.js";
import type { Shift } from "../../model/edits.js";

/** The same function, before and after. */
export interface BodyEdit {
  readonly before: FunctionWithBody;
  readonly after: FunctionWithBody;
}

/**
 * The innermost functions that hold all of the difference and that `accepts` lets through, in source order. Undefined if
 * there are none such.
 */
export function editedBodies(
  ts: Compiler,
  before: ts.Node,
  after: ts.Node,
  accepts: (edit: BodyEdit) => boolean,
): BodyEdit[] | undefined {
  const [old, now] = [outline(ts, before), outline(ts, after)];
  if (old.gaps.length !== now.gaps.length || old.gaps.some((gap, index) => gap !== now.gaps[index])) return undefined;
  const edits: BodyEdit[] = [];
  for (const [index, code] of old.functions.entries()) {
    const edit = { before: code, after: now.functions[index] as FunctionWithBody };
    if (fullTextOf(code.body) === fullTextOf(edit.after.body)) continue;
    const found = editedBodies(ts, code.body, edit.after.body, accepts) ?? (accepts(edit) ? [edit] : undefined);
    if (!found) return undefined;
    edits.push(...found);
  }
  return edits;
}

/** The outermost functions in `root`, and the text around their bodies. */
function outline(ts: Compiler, root: ts.Node): { functions: FunctionWithBody[]; gaps: string[] } {
  const ownerOf = (node: ts.Node): FunctionWithBody | false =>
    node !== root && hasBody(ts, node.parent) && node.parent.body === node && node.parent;
  const functions = gather(ts, root, ownerOf, (node) => !ownerOf(node));
  const { text } = root.getSourceFile();
  const starts = [root.pos, ...functions.map(({ body }) => body.end)];
  return { functions, gaps: starts.map((start, index) => text.slice(start, functions[index]?.body.pos ?? root.end)) };
}

function fullTextOf(node: ts.Node): string {
  return node.getSourceFile().text.slice(node.pos, node.end);
}

export function shiftOf(before: ts.SourceFile, after: ts.SourceFile, edits: readonly BodyEdit[]): Shift {
  const position = (old: number): number => {
    const last = edits.findLast((edit) => edit.before.body.end <= old);
    return last ? old + last.after.body.end - last.before.body.end : old;
  };
  return {
    position,
    node: (id) => id.replace(/^(\d+):(\d+)/, (_, pos, end) => `${position(Number(pos))}:${position(Number(end))}`),
    location({ file, line, column }) {
      const moved = after.getLineAndCharacterOfPosition(
        position(before.getPositionOfLineAndCharacter(line - 1, column - 1)),
      );
      return { file, line: moved.line + 1, column: moved.character + 1 };
    },
  };
}
