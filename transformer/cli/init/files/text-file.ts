// A user's file as text. What no edit touches is saved byte for byte as it was.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";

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

interface Encoding {
  /** The byte-order mark, in hexadecimal. */
  readonly mark: string;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const native = (mark: string, name: BufferEncoding): Encoding => ({
  mark,
  decode: (bytes) => bytes.toString(name),
  encode: (text) => Buffer.from(text, name),
});

const UTF_16: readonly Encoding[] = [
  native("fffe", "utf16le"),
  {
    mark: "feff",
    decode: (bytes) =>
      Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString("utf16le"),
    encode: (text) => Buffer.from(text, "utf16le").swap16(),
  },
];

function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.toString("hex", 0, 3);
  // Latin-1 gives every byte back as it was, whatever the code page really is.
  const narrow = native(start === "efbbbf" ? start : "", isUtf8(bytes) ? "utf8" : "latin1");
  return UTF_16.find(({ mark }) => start.startsWith(mark)) ?? narrow;
}

export class TextFile {
  readonly isNew: boolean;
  readonly original: string;
  readonly newLine: string;
  readonly #encoding: Encoding;
  text: string;

  constructor(readonly path: string) {
    this.isNew = !fs.existsSync(path);
    const bytes = this.isNew ? Buffer.alloc(0) : fs.readFileSync(path);
    this.#encoding = encodingOf(bytes);
    this.original = this.text = this.#encoding.decode(bytes.subarray(this.#encoding.mark.length / 2));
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
    const { mark, encode } = this.#encoding;
    fs.writeFileSync(this.path, Buffer.concat([Buffer.from(mark, "hex"), encode(this.text)]));
  }
}
