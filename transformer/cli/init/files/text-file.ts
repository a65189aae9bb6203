// A user's file as text. What no edit touches is saved byte for byte as it was.
import fs from "node:fs";
import { editableText } from "../../../compiler/encoding.js";

/** Puts `text` in place of what is from `start` to `end`. With no `end`, it inserts. */
export interface Splice {
  readonly start: number;
  readonly end?: number;
  readonly text: string;
}

/** The places are all in the text as it is given. Insertions at one place keep their order. */
export function spliced(original: string, splices: readonly Splice[]): string {
  return splices
    .toSorted((left, right) => left.start - right.start || (left.end ?? left.start) - (right.end ?? right.start))
    .reduceRight((all, { start, end = start, text }) => all.slice(0, start) + text + all.slice(end), original);
}

export class TextFile {
  readonly isNew: boolean;
  readonly original: string;
  readonly newLine: string;
  readonly #encode: (text: string) => Buffer;
  text: string;

  constructor(readonly path: string) {
    this.isNew = !fs.existsSync(path);
    const { text, encode } = editableText(this.isNew ? Buffer.alloc(0) : fs.readFileSync(path));
    this.original = this.text = text;
    this.#encode = encode;
    this.newLine = /\r\n|\r|\n/.exec(this.text)?.[0] ?? "\n";
  }

  get isChanged(): boolean {
    return this.text !== this.original;
  }

  splice(...splices: readonly Splice[]): void {
    this.text = spliced(this.text, splices);
  }

  /** Of the line that holds `offset`. */
  indentAt(offset: number): string {
    const start = Math.max(...["\r", "\n"].map((end) => this.text.slice(0, offset).lastIndexOf(end))) + 1;
    return /^[ \t]*/.exec(this.text.slice(start, offset))?.[0] ?? "";
  }

  save(): void {
    fs.writeFileSync(this.path, this.#encode(this.text));
  }
}
