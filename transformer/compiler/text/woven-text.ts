const IN_WORD = Array.from({ length: 0x80 }, (_, code) => /[\w$\\]/.test(String.fromCharCode(code)));
const OTHER_PAIRS = ["++", "--", "//", "/*", "<!"];

/** Whether two characters would be read as part of one word, operator or comment. */
function areOneToken(left: string, right: string): boolean {
  const isInWord = (character: string): boolean => !!character && (IN_WORD[character.charCodeAt(0)] ?? true);
  return isInWord(left) ? isInWord(right) : "+-/<".includes(left) && OTHER_PAIRS.includes(left + right);
}

/** Where the printer began a list of statements or members, began the line of one, or ended the list. */
interface LayoutMark {
  readonly kind: "open" | "item" | "close";
  readonly at: number;
}

/** A file's woven TypeScript, which knows where each part of it came from. */
export class WovenText {
  text = "";
  readonly layout: LayoutMark[] = [];
  /** Where each run of copied source starts here and in the source, and its length. In the order of the first. */
  readonly #copies: [at: number, from: number, length: number][] = [];
  readonly #starts = new Map<number, number>();
  readonly #ends = new Map<number, number>();
  /** The last character, and where it ends in the source if it was copied. Reading it from `text` would flatten that. */
  #last = "";
  #copiedTo = -1;
  /** Which of the copies `originOf` last came to. The next offset is mostly near. */
  #lastAsked = -1;
  /** While above zero, nothing that is added has an origin. */
  unmapped = 0;

  constructor(readonly source: string) {}

  write(text: string): void {
    this.#keepApart(text[0]);
    this.#append(text);
  }

  copy(start: number, end: number): void {
    if (end <= start) return;
    if (start !== this.#copiedTo) this.#keepApart(this.source[start]);
    const at = this.text.length;
    this.#append(this.source.slice(start, end));
    this.#copiedTo = end;
    if (this.unmapped) return;
    const last = this.#copies.at(-1);
    if (last && last[0] + last[2] === at && last[1] + last[2] === start) last[2] += end - start;
    else this.#copies.push([at, start, end - start]);
  }

  #append(text: string): void {
    if (!text) return;
    this.text += text;
    this.#last = text.at(-1) as string;
    this.#copiedTo = -1;
  }

  /** In `return(a).b`, what takes the place of `(a).b` may start with a letter. */
  #keepApart(next = ""): void {
    if (!areOneToken(this.#last, next)) return;
    const origin = this.#starts.get(this.text.length);
    this.#append(" ");
    if (origin !== undefined) this.#starts.set(this.text.length, origin);
  }

  /** What is written next stands for the source that starts at `position`. */
  markStart(position: number): void {
    if (!this.unmapped) this.#starts.set(this.text.length, position);
  }

  markLayout(kind: LayoutMark["kind"]): void {
    this.layout.push({ kind, at: this.text.length });
  }

  markEnd(position: number): void {
    if (!this.unmapped) this.#ends.set(this.text.length, position);
  }

  /** The position in the source that `offset` stands for. Undefined in code that weaving added. */
  originOf(offset: number): number | undefined {
    const copies = this.#copies;
    let index = this.#lastAsked;
    while (index >= 0 && (copies[index]?.[0] ?? 0) > offset) index--;
    while ((copies[index + 1]?.[0] ?? Infinity) <= offset) index++;
    this.#lastAsked = index;
    const copy = index < 0 ? undefined : copies[index];
    const inside = copy ? offset - copy[0] : 0;
    if (copy && inside < copy[2]) return copy[1] + inside;
    return this.#starts.get(offset) ?? this.#ends.get(offset) ?? (copy?.[2] === inside ? copy[1] + inside : undefined);
  }

  /** The stretches of the source that are nowhere in the text, in order. */
  get omitted(): [start: number, end: number][] {
    const gaps: [number, number][] = [];
    let covered = 0;
    for (const [, from, length] of this.#copies.toSorted((left, right) => left[1] - right[1])) {
      if (from > covered) gaps.push([covered, from]);
      covered = Math.max(covered, from + length);
    }
    return covered < this.source.length ? [...gaps, [covered, this.source.length]] : gaps;
  }
}
