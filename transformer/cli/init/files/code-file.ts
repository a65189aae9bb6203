// A file of JavaScript or TypeScript, read by the project's own compiler and edited in the style that it has.
import type ts from "typescript";
import {
  contains,
  dottedName,
  gather,
  hasModifier,
  isAssignedToExports,
  isModuleStatement,
  itemsOf,
  splitDirectives,
} from "../../../compiler/syntax.js";
import type { Toolchain } from "../../../compiler/toolchain.js";
import type { Splice, TextFile } from "./text-file.js";

export class CodeFile {
  readonly source: ts.SourceFile;
  readonly statements: readonly ts.Statement[];
  /** What ends a statement here. */
  readonly semicolon: string;
  readonly #quote: string;

  constructor(
    readonly ts: Toolchain,
    readonly file: TextFile,
  ) {
    this.source = ts.createSourceFile(file.path, file.text, ts.ScriptTarget.ESNext, true);
    this.statements = itemsOf(this.source.statements);
    const [string] = this.all((node) => ts.isStringLiteral(node));
    this.#quote = string && file.text[string.getStart()] === "'" ? "'" : '"';
    const simple = this.statements.filter(
      (each) =>
        ts.isImportDeclaration(each) ||
        ts.isVariableStatement(each) ||
        ts.isExpressionStatement(each) ||
        ts.isExportAssignment(each),
    );
    this.semicolon = !simple.length || simple.some(({ end }) => file.text[end - 1] === ";") ? ";" : "";
  }

  get hasSyntaxError(): boolean {
    return contains(this.ts, this.source, ({ flags }) => !!(flags & this.ts.NodeFlags.ThisNodeHasError));
  }

  /** Whether it is written with `import` or `export`. */
  get hasModuleSyntax(): boolean {
    return this.statements.some((each) => isModuleStatement(this.ts, each));
  }

  /** What `export default` or `module.exports` is given. */
  get exported(): ts.Expression | ts.FunctionDeclaration | undefined {
    const { ts } = this;
    const found = this.statements.map((each) => {
      if (ts.isExportAssignment(each)) return each.expression;
      if (ts.isFunctionDeclaration(each) && hasModifier(ts, each, ts.SyntaxKind.DefaultKeyword)) return each;
      const value = ts.isExpressionStatement(each) && ts.isBinaryExpression(each.expression) && each.expression.right;
      return value && isAssignedToExports(ts, value) ? value : undefined;
    });
    return found.findLast((each) => each !== undefined);
  }

  /** The modules that it imports or requires as a whole, by the names that it gives them. */
  get defaultImports(): Map<string, string> {
    const pattern = /^(?:import\s+([\w$]+)\b[^"']*|(?:const|let|var)\s+([\w$]+)\s*=\s*require\(\s*)["']([^"']+)/;
    const found = this.statements.map((each) => pattern.exec(each.getText())).filter((each) => each !== null);
    return new Map(found.map(([, imported, required = "", from = ""]) => [imported ?? required, from]));
  }

  all<Found extends ts.Node>(test: (node: ts.Node) => node is Found): Found[] {
    return gather(this.ts, this.source, (node) => test(node) && node);
  }

  /** By the last part of the callee's name. */
  callsOf(...names: readonly string[]): ts.CallExpression[] {
    const { ts } = this;
    return this.all((node) => ts.isCallExpression(node)).filter(({ expression }) =>
      names.includes(dottedName(ts, expression)?.split(".").at(-1) ?? ""),
    );
  }

  /** Whether some string in it fits. A comment does not count. */
  hasString(pattern: RegExp): boolean {
    return this.all((node) => this.ts.isStringLiteralLike(node)).some(({ text }) => pattern.test(text));
  }

  hasName(name: string): boolean {
    return this.all((node) => this.ts.isIdentifier(node)).some(({ text }) => text === name);
  }

  /** `wanted`, unless the file has a use for that name. */
  freeName(wanted: string): string {
    return this.hasName(wanted) ? this.freeName(`${wanted}_`) : wanted;
  }

  string(text: string): string {
    return this.#quote === "'" && /^[\w./@ -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
  }

  /** `binding` is a name, or names in braces. */
  importLine(binding: string, from: string): string {
    const specifier = this.string(from);
    const isImport = this.hasModuleSyntax || /\.m[jt]s$/.test(this.file.path);
    const line = isImport ? `import ${binding} from ${specifier}` : `const ${binding} = require(${specifier})`;
    return line + this.semicolon;
  }

  /** Adds lines below the imports that open the file. If it has none, they go below what must stay at the top. */
  belowImports(lines: readonly string[]): Splice {
    const { ts, file } = this;
    const [directives, rest] = splitDirectives(ts, this.statements);
    const isImport = (each: ts.Statement): boolean =>
      ts.isImportDeclaration(each) ||
      ts.isImportEqualsDeclaration(each) ||
      (ts.isVariableStatement(each) && /^[^=]*=\s*require\(/.test(each.getText()));
    const count = rest.findIndex((each) => !isImport(each));
    const last = [...directives, ...(count < 0 ? rest : rest.slice(0, count))].at(-1);
    const added = lines.join(file.newLine);
    if (last) {
      const [trailing] = /^(?:[ \t]*\/\*.*?\*\/)*[ \t]*(?:\/\/.*)?$/my.exec(file.text.slice(last.end)) ?? [];
      const text = file.newLine + added + (trailing === undefined ? file.newLine : "");
      return { start: last.end + (trailing?.length ?? 0), text };
    }
    // A comment that touches the first statement is about it, unless it is a pragma for the file.
    const head = file.text.slice(0, rest[0]?.getStart());
    const ends = [...head.matchAll(/(?:\/\*[^]*?\*\/|(?:\/\/|#!).*)[ \t]*(?:\r?\n|$)?(\s*\n)?/g)]
      .filter(([comment, blank]) => blank || !rest.length || /^#!|^\/\/\/|@(?:ts-(?:no)?check|jsx)/.test(comment))
      .map(({ index, 0: { length } }) => index + length);
    const start = ends.at(-1) ?? 0;
    const opening = /[^\r\n]$/.test(file.text.slice(0, start)) ? file.newLine : "";
    return { start, text: opening + added + file.newLine + file.newLine };
  }

  /** Adds a first element or property, on a line of its own if the next has one. */
  prepend(list: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression, item: string): Splice {
    const { ts, file } = this;
    const start = list.getStart() + 1;
    const [first] = itemsOf<ts.Node>(ts.isArrayLiteralExpression(list) ? list.elements : list.properties);
    if (!first) return { start, text: ts.isArrayLiteralExpression(list) ? item : ` ${item} ` };
    const [opening] = /^[ \t]*(?:\/\/.*)?(?=[\r\n])/.exec(file.text.slice(start)) ?? [];
    if (opening === undefined) return { start: first.getStart(), text: `${item}, ` };
    return { start: start + opening.length, text: `${file.newLine}${file.indentAt(first.getStart())}${item},` };
  }
}
