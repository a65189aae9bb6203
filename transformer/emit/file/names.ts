// Readable names that collide with nothing. The compiler's own end in `_1`, so ours end in `$` or `$2`.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isTypeOnly, walk } from "../../compiler/syntax.js";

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
  readonly #written = new Set<string>();
  readonly #declared = new Set<string>();
  readonly #topLevel = new Set<string>();
  readonly #local = new Set<string>();

  constructor(
    private readonly ts: Compiler,
    file: ts.SourceFile,
  ) {
    walk(ts, file, (node) => {
      if (ts.isIdentifier(node)) this.#written.add(node.text);
      const { name } = node as ts.NamedDeclaration;
      const isMember =
        ts.isPropertyAccessExpression(node) || ts.isClassElement(node) || ts.isObjectLiteralElement(node);
      if (name && !isMember && ts.isIdentifier(name)) this.#declared.add(name.text);
      return !isTypeOnly(ts, node);
    });
  }

  /** Whether the file has something of its own by this name, anywhere. */
  hides(global: string): boolean {
    return this.#declared.has(global);
  }

  topLevel(wanted: string): string {
    const name = firstFree(
      wanted,
      (each) => this.#isKeyword(each) || this.#written.has(each) || this.#topLevel.has(each) || this.#local.has(each),
    );
    this.#topLevel.add(name);
    return name;
  }

  #isKeyword(name: string): boolean {
    return this.ts.identifierToKeywordKind(this.ts.factory.createIdentifier(name)) !== undefined;
  }

  /** Names for use inside one function, which mentions `written`. */
  scope(written: ReadonlySet<string>): LocalNames {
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
