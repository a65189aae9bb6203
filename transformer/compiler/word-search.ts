// Most of a large program's syntax concerns no aspect, and with TypeScript 7 each node that is visited has to be
// decoded first. The text says where a word cannot be. What a word that is there means, only the syntax says.
import type ts from "typescript";

/** An escape can spell any name or string. */
const ESCAPE = String.raw`\\[ux]`;
/** The start of a decorator. `* @` starts a tag in a comment. */
export const DECORATOR = /(?<!\* )@/;
const TWO_OF_A_NAME = /^[\w$]{2}$/;

/** False of a node whose text has none of the words that were sought. It may be so if one is only part of a longer name. */
export type Mentions = (node: ts.TextRange) => boolean;

export function searchFor(words: Iterable<string | RegExp>): (file: Pick<ts.SourceFile, "text">) => Mentions {
  const patternOf = (word: string): string =>
    word.replace(/[$^.*+?()[\]{}|\\]/g, "\\$&").replace(/^(?=\w)|(?<=\w)$/g, "\\b");
  const patterns = [...words].map((word) => (typeof word === "string" ? patternOf(word) : word.source));
  const pattern = new RegExp([ESCAPE, ...patterns].join("|"), "g");
  return ({ text }) => {
    const positions = Array.from(text.matchAll(pattern), ({ index }) => index);
    return (node) => hasAnyIn(positions, node);
  };
}

/** For one word at a time, of which a file or a `range` of it may be asked thousands. Undefined if it is nowhere. */
export function searchIn(file: ts.SourceFile, range: ts.TextRange = file): (word: string) => Mentions | undefined {
  const { pos } = range;
  const text = file.text.slice(pos, range.end);
  const escapes = escapesIn(text).map((at) => pos + at);
  // Most of the words are names that weaving made up, and these have a `$`, which is rare in the text.
  const afterDollars = text.includes("$") ? (text.match(/\$[\w$]*/g) ?? []).join(" ") : "";
  return (word) => {
    const positions: number[] = [];
    if (afterDollars.includes(/\$[\w$]*/.exec(word)?.[0] ?? ""))
      for (let at = nextWord(text, word, 0); at < Infinity; at = nextWord(text, word, at + 1)) positions.push(pos + at);
    if (!positions.length && !escapes.length) return undefined;
    return (node) => hasAnyIn(positions, node) || hasAnyIn(escapes, node);
  };
}

/** For one walk, during which each word is sought only until it is among the `found`. */
export function searchOnce({ text }: ts.SourceFile, words: readonly string[], found: ReadonlySet<string>): Mentions {
  const escapes = escapesIn(text);
  // Where each is next: -1 until it has been sought, and Infinity once it is found or has no further place.
  const sought = words.map((word) => ({ word, at: -1 }));
  let nearest = { word: "", at: -1 };
  let reached = 0;
  return (node) => {
    const { pos } = node;
    // A node that is made from a comment may be out of order.
    if (pos < reached) for (const each of [nearest, ...sought]) each.at = -1;
    reached = pos;
    if (nearest.at < pos || found.has(nearest.word)) {
      nearest = { word: "", at: Infinity };
      for (const each of sought) {
        if (each.at < pos) each.at = nextWord(text, each.word, pos);
        if (each.at < nearest.at && found.has(each.word)) each.at = Infinity;
        if (each.at < nearest.at) nearest = each;
      }
    }
    return nearest.at < node.end || hasAnyIn(escapes, node);
  };
}

function escapesIn(text: string): number[] {
  return text.includes("\\") ? Array.from(text.matchAll(new RegExp(ESCAPE, "g")), ({ index }) => index) : [];
}

/** Infinity if there is none. A name that a syntax error leaves out is empty, and is nowhere. */
function nextWord(text: string, word: string, from: number): number {
  const continuesAt = (at: number): boolean => at > 0 && TWO_OF_A_NAME.test(text.slice(at - 1, at + 1));
  let at = word ? text.indexOf(word, from) : -1;
  while (at >= 0 && (continuesAt(at) || continuesAt(at + word.length))) at = text.indexOf(word, at + 1);
  return at < 0 ? Infinity : at;
}

/** `positions` are in ascending order. */
export function hasAnyIn(positions: readonly number[], range: ts.TextRange): boolean {
  if (!positions.length) return false;
  const { pos } = range;
  let low = 0;
  for (let high = positions.length; low < high;) {
    const middle = (low + high) >> 1;
    if ((positions[middle] as number) < pos) low = middle + 1;
    else high = middle;
  }
  return low < positions.length && (positions[low] as number) < range.end;
}
