// The characters of a pointcut, read from left to right. There is no separate tokenizer, because spaces matter:
// `* get*` is a type and a name, and `*get*` is one name.
import { type Message, message } from "../diagnostics/problems.js";
import { LIMITS } from "./limits.js";
import type { Range } from "./syntax.js";

export class PointcutError extends Error {
  constructor(
    readonly range: Range,
    readonly problem: Message,
  ) {
    super(problem.message);
  }
}

const SPACE = /\s*/y;
const WORD = /[\p{ID_Continue}$#*-]+/uy;

export function isWord(text: string): boolean {
  WORD.lastIndex = 0;
  return WORD.exec(text)?.[0] === text;
}

export class Cursor {
  position = 0;
  #depth = 0;

  constructor(
    readonly text: string,
    /** How to read `@Role(Roles.Admin)`, which could also be an annotation and a type. */
    readonly namesAreValues = false,
  ) {}

  /** Moves past any space, and says where that left off. */
  skipSpace(): number {
    SPACE.lastIndex = this.position;
    return (this.position += SPACE.exec(this.text)?.[0].length ?? 0);
  }

  /** Whether `token` comes next, with no space before it. */
  touches(token: string): boolean {
    return this.text.startsWith(token, this.position);
  }

  takeTouching(token: string): boolean {
    const found = this.touches(token);
    if (found) this.position += token.length;
    return found;
  }

  sees(token: string): boolean {
    const { position } = this;
    const found = this.take(token);
    this.position = position;
    return found;
  }

  take(token: string): boolean {
    const { position } = this;
    this.skipSpace();
    if (this.takeTouching(token)) return true;
    this.position = position;
    return false;
  }

  expect(token: string, what = `'${token}'`): void {
    if (!this.take(token)) this.expected(what);
  }

  /** Moves past any space, and then past what a sticky `pattern` matches, if it does. */
  takeMatch(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.skipSpace();
    const found = pattern.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  /** Undefined, with nothing taken, if `parse` fails. */
  attempt<T>(parse: () => T): T | undefined {
    const { position } = this;
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof PointcutError)) throw error;
      this.position = position;
      return undefined;
    }
  }

  /** The run of name characters and stars that starts here, which may be empty. */
  peekWord(): string {
    WORD.lastIndex = this.position;
    return WORD.exec(this.text)?.[0] ?? "";
  }

  /** Takes a word only where it stands whole, and not as the start of a dotted name. */
  takeKeyword(keyword: string): boolean {
    const { position } = this;
    const end = this.skipSpace() + keyword.length;
    const found = this.peekWord() === keyword && this.text[end] !== ".";
    this.position = found ? end : position;
    return found;
  }

  /** In quotes, a backslash escapes the quote and itself. Any other stays, so a regex needs no doubling. */
  takeQuoted(): string | undefined {
    const start = this.position;
    const quote = this.text[start];
    if (quote !== '"' && quote !== "'") return undefined;
    let value = "";
    for (this.position++; this.position < this.text.length; this.position++) {
      if (this.takeTouching(quote)) return value;
      if (this.touches(`\\${quote}`) || this.touches("\\\\")) this.position++;
      value += this.text[this.position];
    }
    return this.expected(`a closing ${quote}`);
  }

  nested<T>(parse: () => T): T {
    this.checkDepth(1);
    this.#depth++;
    try {
      return parse();
    } finally {
      this.#depth--;
    }
  }

  /** Fails if `levels` more would be too deep. */
  checkDepth(levels: number): void {
    if (this.#depth + levels <= LIMITS.nesting) return;
    this.fail(this.position, this.position + 1, message("overLimit", "levels of nesting", LIMITS.nesting));
  }

  /** Items separated by commas, up to and including `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.take(close)) return items;
    do items.push(item());
    while (this.take(","));
    this.expect(close, `',' or '${close}'`);
    return items;
  }

  expected(what: string): never {
    const start = this.skipSpace();
    const [character = ""] = this.text.slice(start, start + 2);
    const found = this.peekWord() || character;
    if (found === "|" || found === "&") this.reject(found, message("otherSpelling", found, found + found));
    return this.fail(start, start + found.length, message("expected", what, found ? `'${found}'` : "its end"));
  }

  /** Fails at `token` if it comes next. */
  reject(token: string, problem: Message): void {
    if (this.sees(token) && !this.sees(token + token))
      this.fail(this.skipSpace(), this.position + token.length, problem);
  }

  fail(start: number, end: number, problem: Message): never {
    throw new PointcutError(
      { start: Math.min(start, this.text.length), end: Math.min(end, this.text.length) },
      problem,
    );
  }
}
