// Maps a position in a constant string back to the source, across escapes, line endings and concatenation.
import type ts from "typescript";
import type { LocatedText, Span } from "../../model/source.js";

export interface Piece {
  readonly text: string;
  /** Where the character at `offset` was written. At the end of the text, the closing quote. */
  spanAt(offset: number): Span;
}

const WRITTEN_CHARACTER = /\\(?:u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|\r\n|[^])|\r\n|[^]/gi;

function lengthOnceRead(written: string): number {
  if (/^\\[\r\n\u2028\u2029]/.test(written)) return 0;
  return written.startsWith("\\u{") && Number.parseInt(written.slice(3), 16) > 0xffff ? 2 : 1;
}

/** For a string literal, or one part of a template. */
export function literalPiece(literal: ts.LiteralLikeNode, file: ts.SourceFile): Piece {
  return {
    text: literal.text,
    spanAt(offset) {
      const start = literal.getStart(file) + 1;
      let read = 0;
      for (const { 0: written, index } of file.text.slice(start, literal.end).matchAll(WRITTEN_CHARACTER)) {
        read += lengthOnceRead(written);
        if (read > offset) return { file: file.fileName, start: start + index, length: written.length };
      }
      return { file: file.fileName, start: literal.end - 1, length: 1 };
    },
  };
}

/** `whole` is the expression that the text is the value of. Its file is the scope for names. */
export function locate(pieces: readonly Piece[], whole: Span): LocatedText {
  function spanAt(position: number): Span {
    let offset = position;
    for (const [index, piece] of pieces.entries()) {
      if (offset < piece.text.length || index === pieces.length - 1) return piece.spanAt(offset);
      offset -= piece.text.length;
    }
    return whole;
  }
  return {
    text: pieces.map(({ text }) => text).join(""),
    scope: whole.file,
    spanOf(start, end) {
      const [first, last] = [spanAt(start), spanAt(Math.max(start, end - 1))];
      const isOneRun = last.file === first.file && last.start >= first.start;
      return isOneRun ? { ...first, length: last.start + last.length - first.start } : first;
    },
  };
}
