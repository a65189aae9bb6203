// Readable names that collide with nothing. The compiler's own end in `_1`, so ours end in `$` or `$2`.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { contains, isTypeOnly } from "../../compiler/syntax.js";
import { type Mentions, searchIn } from "../../compiler/word-search.js";
import { cached, type NameSet } from "../../model/collections.js";

function firstFree(wanted: string, isTaken: (name: string) => boolean): string {
  const base = wanted.replace(/[^\w$]+/g, "").replace(/^(?=\d|$)/, "_");
  const stem = base.includes("$") ? base : `${base}$`;
  if (!isTaken(base)) return base;
  if (!base.includes("$") && !isTaken(stem)) return stem;
  let count = 2;
  while (isTaken(stem + count)) count++;
  return stem + count;
}

export class FileNames {
  readonly #hidden = new Map<string, boolean>();
  readonly #topLevel = new Set<string>();
  readonly #local = new Set<string>();
  readonly #search: (word: string) => Mentions | undefined;

  constructor(
    private readonly ts: Compiler,
    private readonly file: ts.SourceFile,
  ) {
    // What another transformer has added is not in the text.
    this.#search = ts.getOriginalNode(file) === file ? searchIn(file) : () => () => true;
  }

  /** Whether the file has something of its own by this name, anywhere. */
  hides(global: string): boolean {
    const { ts } = this;
    const declares = (node: ts.Node): boolean => {
      const isMember =
        ts.isPropertyAccessExpression(node) || ts.isClassElement(node) || ts.isObjectLiteralElement(node);
      return !isMember && this.#is((node as ts.NamedDeclaration).name, global);
    };
    return cached(this.#hidden, global, () => this.#has(global, declares));
  }

  topLevel(wanted: string): string {
    const name = firstFree(
      wanted,
      (each) => this.#isKeyword(each) || this.#topLevel.has(each) || this.#local.has(each) || this.#isWritten(each),
    );
    this.#topLevel.add(name);
    return name;
  }

  #isWritten(name: string): boolean {
    return this.#has(name, (node) => this.#is(node, name));
  }

  #is(node: ts.Node | undefined, name: string): boolean {
    return !!node && this.ts.isIdentifier(node) && node.text === name;
  }

  /** `test` is true only of a node that has `word` in its text. */
  #has(word: string, test: (node: ts.Node) => boolean): boolean {
    const { ts } = this;
    const mentions = this.#search(word);
    if (!mentions) return false;
    const isSkipped = (node: ts.Node): boolean => !mentions(node) || isTypeOnly(ts, node);
    return contains(ts, this.file, (node) => mentions(node) && test(node), isSkipped);
  }

  #isKeyword(name: string): boolean {
    return this.ts.identifierToKeywordKind(this.ts.factory.createIdentifier(name)) !== undefined;
  }

  /** Names for use inside one function, which mentions `written`. */
  scope(written: NameSet): LocalNames {
    const taken = new Set<string>();
    const fresh = (wanted: string): string => {
      const name = firstFree(wanted, (each) => written.has(each) || taken.has(each) || this.#topLevel.has(each));
      taken.add(name);
      this.#local.add(name);
      return name;
    };
    const shared = new Map<string, string>();
    const get = (wanted: string): string =>
      shared.get(wanted) ?? (shared.set(wanted, fresh(wanted)).get(wanted) as string);
    return { fresh, get };
  }
}

export interface LocalNames {
  fresh(wanted: string): string;
  /** The same name each time. */
  get(wanted: string): string;
}
