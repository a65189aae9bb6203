// Wildcard matching that never backtracks further than the last wildcard, so the worst case is
// pattern length times subject length. Libraries for globs compile to regular expressions, which can hang.
import { LIMITS } from "./limits.js";
import { ELLIPSIS, type Ellipsis } from "./syntax.js";

/** Each ellipsis stands for any run of items; every other pattern for exactly one. */
export function matchesSequence<Pattern, Item>(
  patterns: readonly (Pattern | Ellipsis)[],
  items: readonly Item[],
  matches: (pattern: Pattern, item: Item, index: number) => boolean,
): boolean {
  let next = 0;
  let retry: { pattern: number; item: number } | undefined;
  for (let index = 0; index < items.length;) {
    const pattern = patterns[next];
    if (pattern === ELLIPSIS) {
      if (++next === patterns.length) return true;
      retry = { pattern: next, item: index };
    } else if (pattern !== undefined && matches(pattern, items[index] as Item, index)) {
      next++;
      index++;
    } else if (retry) {
      next = retry.pattern;
      index = ++retry.item;
    } else return false;
  }
  while (patterns[next] === ELLIPSIS) next++;
  return next === patterns.length;
}

export type Glob = (path: string) => boolean;

/**
 * `**`, `*`, `?` and `{a,b}`, with either slash. As in tsconfig, a folder stands for all that is under it.
 * Undefined if its braces make too many alternatives.
 */
export function compileGlob(glob: string): Glob | undefined {
  const alternatives = expandBraces(glob.normalize().replaceAll("\\", "/"))?.map((text) => {
    const segments = text.split("/").filter((segment) => segment && segment !== ".");
    const patterns = segments.map((segment) => (segment === "**" ? ELLIPSIS : toCharacters(segment)));
    return /[*?]/.test(segments.at(-1) ?? "") ? patterns : [...patterns, ELLIPSIS as Ellipsis];
  });
  if (!alternatives) return undefined;
  return (path) => {
    const segments = path.normalize().split("/");
    return alternatives.some((patterns) => matchesSequence<string[], string>(patterns, segments, matchesSegment));
  };
}

function toCharacters(segment: string): string[] {
  return Array.from(segment, (character) => (character === "*" ? ELLIPSIS : character));
}

function matchesSegment(pattern: string[], segment: string): boolean {
  return matchesSequence(pattern, [...segment], (wanted, character) => wanted === "?" || wanted === character);
}

export function expandBraces(glob: string): string[] | undefined {
  const pending = [glob];
  const done: string[] = [];
  for (let text = pending.pop(); text !== undefined; text = pending.pop()) {
    const close = text.indexOf("}", text.indexOf("{"));
    const open = close < 0 ? -1 : text.lastIndexOf("{", close);
    if (open < 0) done.push(text);
    else {
      const options = text.slice(open + 1, close).split(",");
      for (const option of options) pending.push(text.slice(0, open) + option + text.slice(close + 1));
    }
    if (pending.length + done.length > LIMITS.globAlternatives) return undefined;
  }
  return done;
}
