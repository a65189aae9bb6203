// A tsconfig or a package.json as text, changed only by insertion so that every byte of the user's stays as it is.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { CONFIG_PROBLEMS } from "../../diagnostics/command-messages.js";
import { fail } from "../failure.js";
import { shown, writeFile } from "../files.js";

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

/** JSON on one line, spaced as people write it, and in ASCII so that it suits any encoding. */
export function inline(value: unknown): string {
  return JSON.stringify(value, undefined, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ")
    .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The value of an object's property. Of two with one name, the last counts. */
export function property(object: Node | undefined, key: string): Node | undefined {
  const properties = object?.type === "object" ? object.children : [];
  return properties?.findLast(({ children }) => children?.[0]?.value === key)?.children?.[1];
}

export class JsoncFile {
  readonly #encoding: Encoding;
  readonly #original: string;
  readonly #newLine: string;
  #text: string;

  constructor(readonly path: string) {
    const bytes = fs.readFileSync(path);
    this.#encoding = encodingOf(bytes);
    this.#text = this.#encoding.decode(bytes.subarray(this.#encoding.mark.length / 2));
    if (this.#text.includes("\0")) fail("badConfig", shown(path), CONFIG_PROBLEMS.encoding);
    this.#newLine = /\r\n|\r|\n/.exec(this.#text)?.[0] ?? "\n";
    // To TypeScript, a file with nothing but comments is an empty object.
    if (!this.#parse()) this.#text += `${/[^\r\n]$/.test(this.#text) ? this.#newLine : ""}{}${this.#newLine}`;
    this.#original = this.#text;
    this.expect(this.root, "object", "the whole file");
  }

  /** Each edit makes earlier nodes out of date. */
  get root(): Node {
    return this.#parse() as Node;
  }

  get isChanged(): boolean {
    return this.#text !== this.#original;
  }

  expect(node: Node | undefined, type: "object" | "array", what: string): Node | undefined {
    return !node || node.type === type ? node : this.refuse(node, CONFIG_PROBLEMS.shape(what, `an ${type}`));
  }

  refuse({ offset }: Pick<Node, "offset">, problem: string): never {
    const lines = this.#text.slice(0, offset).split(/\r\n|\r|\n/);
    return fail("badConfig", `${shown(this.path)}(${lines.length},${(lines.at(-1)?.length ?? 0) + 1})`, problem);
  }

  /** Adds a last property or element, laid out like those before it. */
  append(container: Node, item: string): void {
    const close = container.offset + container.length - 1;
    const last = container.children?.at(-1);
    const end = last ? last.offset + last.length : container.offset + 1;
    const scanner = createScanner(this.#text, true);
    scanner.setPosition(end);
    scanner.scan();
    const hasTrailingComma = scanner.getTokenOffset() < close;

    const lineBreak = /(\r\n|\r|\n)[ \t]*$/.exec(this.#text.slice(end, close));
    if (lineBreak) {
      const indent = last ? this.#indentAt(last.offset) : this.#indentAt(close) + this.#indentUnit();
      this.#insert(end + lineBreak.index, `${this.#newLine}${indent}${item}${hasTrailingComma ? "," : ""}`);
      if (last && !hasTrailingComma) this.#insert(end, ",");
    } else if (last) this.#insert(end, `, ${item}`);
    else this.#insert(end, container.type === "object" && end === close ? ` ${item} ` : item);
  }

  /** Adds text at both ends of a string, inside its quotes. */
  surround({ offset, length }: Node, before: string, after: string): void {
    this.#insert(offset + length - 1, after);
    this.#insert(offset + 1, before);
  }

  save(): void {
    const { mark, encode } = this.#encoding;
    writeFile(this.path, Buffer.concat([Buffer.from(mark, "hex"), encode(this.#text)]));
  }

  #insert(offset: number, text: string): void {
    this.#text = this.#text.slice(0, offset) + text + this.#text.slice(offset);
  }

  #indentAt(offset: number): string {
    const line =
      this.#text
        .slice(0, offset)
        .split(/[\r\n]/)
        .at(-1) ?? "";
    return /^[ \t]*/.exec(line)?.[0] ?? "";
  }

  #indentUnit(): string {
    return /^[ \t]+(?=")/m.exec(this.#text)?.[0] ?? "  ";
  }

  #parse(): Node | undefined {
    const errors: ParseError[] = [];
    // TypeScript also takes no-break spaces and the like for white space.
    const text = this.#text.replace(/"(?:[^"\\\r\n]|\\.)*"|[^\S\r\n]/g, (found) => (found.length > 1 ? found : " "));
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (!first) return root;
    const fault = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    return this.refuse(first, CONFIG_PROBLEMS.syntax(fault));
  }
}
