// A tsconfig, a package.json or the like, edited as text so that comments and layout stay.
import { createScanner, getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { CONFIG_PROBLEMS } from "../../../diagnostics/command-messages.js";
import { fail } from "../../failure.js";
import { shown } from "../../files.js";
import type { TextFile } from "./text-file.js";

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
  readonly path: string;

  constructor(private readonly file: TextFile) {
    this.path = file.path;
    if (file.text.includes("\0")) fail("badConfig", shown(file.path), CONFIG_PROBLEMS.encoding);
    this.expect(this.root, "object", "the whole file");
  }

  /** Each edit makes earlier nodes out of date. To TypeScript, a file with nothing but comments is an empty object. */
  get root(): Node {
    return this.#parse() ?? { type: "object", offset: 0, length: 0, children: [] };
  }

  nodeAt(...keys: readonly string[]): Node | undefined {
    return keys.reduce<Node | undefined>(property, this.root);
  }

  get(...keys: readonly string[]): unknown {
    const node = this.nodeAt(...keys);
    return node && getNodeValue(node);
  }

  /** Empty if it is no object. */
  keysAt(...keys: readonly string[]): string[] {
    const node = this.nodeAt(...keys);
    return node?.type === "object" ? Object.keys(getNodeValue(node) as object) : [];
  }

  /** Makes the objects on the way that are missing. */
  set(keys: readonly string[], value: unknown): void {
    const node = this.nodeAt(...keys);
    if (node) return this.replace(node, value);
    const [above, key = ""] = [keys.slice(0, -1), keys.at(-1)];
    const container = this.expect(this.nodeAt(...above), "object", inline(above.at(-1) ?? ""));
    if (container) this.append(container, `${inline(key)}: ${inline(value)}`);
    else this.set(above, { [key]: value });
  }

  replace({ offset, length, value: old }: Node, value: unknown): void {
    // What the user wrote in a string stays legible.
    const text = typeof old === "string" && typeof value === "string" ? JSON.stringify(value) : inline(value);
    this.file.splice({ start: offset, end: offset + length, text });
  }

  /** Takes out a property and one comma, and its line if nothing else is there. */
  remove(...keys: readonly string[]): void {
    const entry = this.nodeAt(...keys)?.parent;
    if (!entry) return;
    const end = entry.offset + entry.length;
    const previous = entry.parent?.children?.findLast(({ offset }) => offset < entry.offset);
    const comma = this.#commaAfter(end) ?? (previous && this.#commaAfter(previous.offset + previous.length));
    const start = this.file.text.slice(0, entry.offset).trimEnd().length;
    const isAfterComment = /\/\/.*$/.test(this.file.text.slice(0, start).replace(/"(?:[^"\\\r\n]|\\.)*"/g, ""));
    this.file.splice(
      { start: isAfterComment ? entry.offset : start, end, text: "" },
      ...(comma === undefined ? [] : [{ start: comma, end: comma + 1, text: "" }]),
    );
  }

  expect(node: Node | undefined, type: "object" | "array", what: string): Node | undefined {
    return !node || node.type === type ? node : this.refuse(node, CONFIG_PROBLEMS.shape(what, `an ${type}`));
  }

  refuse({ offset }: Pick<Node, "offset">, problem: string): never {
    const lines = this.file.text.slice(0, offset).split(/\r\n|\r|\n/);
    return fail("badConfig", `${shown(this.path)}(${lines.length},${(lines.at(-1)?.length ?? 0) + 1})`, problem);
  }

  /** Adds a last property or element, laid out like those before it. */
  append(container: Node, item: string): void {
    if (!container.length) {
      const { text, newLine } = this.file;
      this.file.text += `${/[^\r\n]$/.test(text) ? newLine : ""}{ ${item} }${newLine}`;
      return;
    }
    const close = container.offset + container.length - 1;
    const last = container.children?.at(-1);
    const end = last ? last.offset + last.length : container.offset + 1;
    const hasTrailingComma = this.#commaAfter(end) !== undefined;

    const lineBreak = /(\r\n|\r|\n)[ \t]*$/.exec(this.file.text.slice(end, close));
    if (lineBreak) {
      const indent = last ? this.file.indentAt(last.offset) : this.file.indentAt(close) + this.#indentUnit();
      this.#insert(end + lineBreak.index, `${this.file.newLine}${indent}${item}${hasTrailingComma ? "," : ""}`);
      if (last && !hasTrailingComma) this.#insert(end, ",");
    } else if (last) this.#insert(end, `, ${item}`);
    else this.#insert(end, container.type === "object" && end === close ? ` ${item} ` : item);
  }

  #commaAfter(offset: number): number | undefined {
    const scanner = createScanner(this.file.text, true);
    scanner.setPosition(offset);
    scanner.scan();
    return this.file.text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
  }

  #insert(start: number, text: string): void {
    this.file.splice({ start, text });
  }

  #indentUnit(): string {
    return /^[ \t]+(?=")/m.exec(this.file.text)?.[0] ?? "  ";
  }

  #parse(): Node | undefined {
    const errors: ParseError[] = [];
    // TypeScript also takes no-break spaces and the like for white space.
    const text = this.file.text.replace(/"(?:[^"\\\r\n]|\\.)*"|[^\S\r\n]/g, (found) =>
      found.length > 1 ? found : " ",
    );
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (!first) return root;
    const fault = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    return this.refuse(first, CONFIG_PROBLEMS.syntax(fault));
  }
}
