// Finds a join point's code in a woven file: the members that its source maps to, and the helpers that those use.
import { SourceMap, type SourceMapping, type SourceMapPayload } from "node:module";
import type ts from "typescript";
import { gather, walk } from "../../compiler/syntax.js";
import type { JavaScript, Toolchain } from "../../compiler/toolchain.js";
import { cached, reachable, unique } from "../../model/collections.js";

export class Excerpts {
  readonly #file: ts.SourceFile;
  /** Each token of the output that maps to the source, with its position there. */
  readonly #mapped: { readonly token: ts.Node; readonly origin: number }[] = [];
  /** The functions that weaving added, by name. */
  readonly #helpers = new Map<string, ts.Node[]>();

  constructor(
    private readonly ts: Toolchain,
    source: ts.SourceFile,
    { code, map: sourceMap }: JavaScript,
  ) {
    const file = (this.#file = ts.createSourceFile("woven.jsx", code, ts.ScriptTarget.Latest, true));
    const map = new SourceMap(JSON.parse(sourceMap) as SourceMapPayload);
    const written = new Set(source.text.match(/[#$\p{ID_Continue}]+/gu));
    walk(ts, file, (node) => {
      const name = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) ? node.name?.getText() : undefined;
      if (name && !written.has(name) && this.#isUnit(node)) cached(this.#helpers, name, () => []).push(node);
      if (node === file || ts.isClassLike(node)) return true;
      const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
      const entry = map.findEntry(line, character) as Partial<SourceMapping>;
      if (entry.generatedLine === line && entry.generatedColumn === character) {
        const origin = (source.getLineStarts()[entry.originalLine ?? 0] ?? 0) + (entry.originalColumn ?? 0);
        this.#mapped.push({ token: node, origin });
      }
      return true;
    });
  }

  /** The woven code for a node of the source. */
  of(node: ts.Node): string {
    const { ts } = this;
    // A class stands for the constructor that it lacks, which weaving has added.
    const isWanted = (unit: ts.Node): boolean =>
      ts.isClassLike(node) ? ts.isConstructorDeclaration(unit) : !ts.isClassStaticBlockDeclaration(unit);
    const start = node.getStart();
    const found = this.#mapped.filter(({ origin }) => origin >= start && origin < node.end);
    const around = unique(found.flatMap(({ token }) => ts.findAncestor(token, (each) => this.#isUnit(each)) ?? []));
    const classes = around.flatMap((unit) => ts.findAncestor(unit, ts.isClassLike) ?? []);
    const own = (ts.isClassLike(node) ? unique(classes).flatMap(({ members }) => [...members]) : around).filter(
      isWanted,
    );
    const units = reachable<ts.Node>(own, (unit) => this.#helpersOf(unit));
    const outermost = [...units].filter((unit) => !ts.findAncestor(unit.parent, (each) => units.has(each)));
    return outermost.map((unit) => textOf(unit, this.#file)).join("\n\n");
  }

  /** A class member, or a statement of the file or of the function that a namespace or a decorated class becomes. */
  #isUnit(node: ts.Node): boolean {
    const { ts } = this;
    const { parent } = node;
    if (!parent) return false;
    if (ts.isClassLike(parent)) return ts.isClassElement(node);
    if (ts.isSourceFile(parent)) return true;
    const wrapper = ts.isBlock(parent) && ts.isFunctionLike(parent.parent) ? parent.parent.parent : undefined;
    const isCalledAtOnce = !!wrapper && ts.isParenthesizedExpression(wrapper) && ts.isCallExpression(wrapper.parent);
    return (
      isCalledAtOnce && !ts.findAncestor(wrapper, (each) => ts.isFunctionDeclaration(each) || ts.isClassElement(each))
    );
  }

  #helpersOf(unit: ts.Node): ts.Node[] {
    return gather(this.ts, unit, (node) => this.ts.isMemberName(node) && this.#helpers.get(node.text)).flat();
  }
}

/** A node's text, moved to the left margin. */
export function textOf(node: ts.Node, file: ts.SourceFile): string {
  const start = node.getStart(file);
  const lineStart = start - file.getLineAndCharacterOfPosition(start).character;
  const indent = /^[ \t]*/.exec(file.text.slice(lineStart, start))?.[0] ?? "";
  return file.text.slice(start, node.end).replaceAll("\r\n", "\n").replaceAll(`\n${indent}`, "\n");
}
