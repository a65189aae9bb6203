// Which comments belong to a statement, by the rules of TypeScript 6's printer.

const COMMENT = String.raw`\/\/.*|\/\*[^]*?\*\/`;
const SAME_LINE = new RegExp(String.raw`(?:[^\S\r\n]*(?:${COMMENT}))*`, "y");
const NEXT_COMMENT = new RegExp(String.raw`\s*(${COMMENT})`, "y");
const LINE_BREAKS = /\s*\n/y;
const BLANK_LINE = /[^\S\n]*\n[^\S\n]*\n/y;
/** The compiler reads these only at the top of a file. */
const PRAGMA = /^\/\/\/|^\/\*!|@jsx|@ts-(no)?check/;

function endOf(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : position;
}

/** The end of the comments that follow `position` on its line. They belong to what comes before. */
export function endOfTrailing(text: string, position: number): number {
  return endOf(SAME_LINE, text, position);
}

/** The indentation is left, since the compiler lines up the later lines of a comment by that of its first. */
export function endOfBlankLines(text: string, position: number): number {
  return endOf(LINE_BREAKS, text, position);
}

/** Whether the line ends at `position`, and an empty one follows. */
export function isBlankLineAt(text: string, position: number): boolean {
  return endOf(BLANK_LINE, text, position) > position;
}

/** The end of what must stay at the top of a file: `#!`, pragmas, and a first comment that a blank line sets apart. */
export function endOfHeader(text: string): number {
  let header = endOf(/#!.*/y, text, 0);
  let isFirstBlock = true;
  for (NEXT_COMMENT.lastIndex = header; ;) {
    const comment = NEXT_COMMENT.exec(text)?.[1];
    if (!comment) return header;
    const end = NEXT_COMMENT.lastIndex;
    const isApart = isBlankLineAt(text, end);
    if (PRAGMA.test(comment) || (isFirstBlock && isApart)) header = end;
    isFirstBlock &&= !isApart;
  }
}
