// Joins lines of woven text into a file, with a source map that has an entry for each word that came from the source.
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import type ts from "typescript";
import type { Line } from "./layout.js";
import type { WovenText } from "./woven-text.js";

export interface Replacement {
  readonly length: number;
  readonly text: string;
}

export interface MappedText {
  readonly text: string;
  readonly mappings: string;
}

/** `replacements` are by position in the source, and each lies within a line. */
export function mappedText(
  source: ts.SourceFile,
  woven: WovenText,
  lines: readonly Line[],
  replacements: ReadonlyMap<number, Replacement>,
): MappedText {
  const mapped = lines.map(({ indent, text, start, ending }) => {
    const segments: SourceMapSegment[] = [];
    const words = /[\p{ID_Continue}$#]+|\S/gu;
    let [written, copiedTo] = [indent, 0];
    for (let word; start >= 0 && (word = words.exec(text));) {
      const origin = woven.originOf(start + word.index);
      if (origin === undefined) continue;
      const { line, character } = source.getLineAndCharacterOfPosition(origin);
      segments.push([written.length + word.index - copiedTo, 0, line, character]);
      const replacement = replacements.get(origin);
      if (!replacement || !text.startsWith(source.text.slice(origin, origin + replacement.length), word.index))
        continue;
      written += text.slice(copiedTo, word.index) + replacement.text;
      words.lastIndex = copiedTo = word.index + replacement.length;
    }
    return { text: written + text.slice(copiedTo) + ending, segments };
  });
  return { text: mapped.map(({ text }) => text).join(""), mappings: encode(mapped.map(({ segments }) => segments)) };
}
