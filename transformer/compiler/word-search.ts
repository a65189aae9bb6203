// Most of a large program's syntax concerns no aspect, and with TypeScript 7 each node that is visited has to be
// decoded first. The text says where a word cannot be. What a word that is there means, only the syntax says.
import type ts from "typescript";

/** An escape can spell any name or string. */
const ESCAPE = String.raw`\\[ux]`;

export type WordSearch = (file: ts.SourceFile) => (node: ts.TextRange) => boolean;

/** For a file, gives a test that is false of each node whose text has none of the words. */
export function searchFor(words: Iterable<string>): WordSearch {
  const literals = [...words].map((word) => word.replace(/[$^.*+?()[\]{}|\\]/g, "\\$&"));
  const pattern = new RegExp([ESCAPE, ...literals].join("|"), "g");
  return ({ text }) => {
    const positions = Array.from(text.matchAll(pattern), ({ index }) => index);
    return (node) => hasAnyIn(positions, node);
  };
}

/** The same for one word at a time, of which a file may be asked thousands. */
export function searchIn(file: ts.SourceFile): (word: string) => (node: ts.TextRange) => boolean {
  const { text } = file;
  const hasEscape = searchFor([])(file);
  // Most of the words are names that weaving made up, and these have a `$`, which is rare in the text.
  const afterDollars = (text.match(/\$[\w$]*/g) ?? []).join(" ");
  return (word) => {
    if (!afterDollars.includes(/\$[\w$]*/.exec(word)?.[0] ?? "")) return hasEscape;
    const positions: number[] = [];
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) positions.push(at);
    return (node) => hasAnyIn(positions, node) || hasEscape(node);
  };
}

/** `positions` are in ascending order. */
export function hasAnyIn(positions: readonly number[], { pos, end }: ts.TextRange): boolean {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((positions[middle] as number) < pos) low = middle + 1;
    else high = middle;
  }
  return (positions[low] ?? Infinity) < end;
}
