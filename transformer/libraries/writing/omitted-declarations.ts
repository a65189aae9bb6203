// Writes out the declarations that a library's aspects need and its declaration files may lack: the types of private
// members, and the imports and unexported declarations that only those, or a pointcut, refer to. A manifest
// holds them under `dropped`.
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import type { CheckerType } from "../../compiler/checker.js";
import { hasModifier, isStatic, parametersOf, walk } from "../../compiler/syntax.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { cached } from "../../model/collections.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { WithDeclarations } from "../../scan/program/declarations.js";
import { memberName } from "../../scan/program/member-syntax.js";
import { asScript, relativeSpecifier } from "../output-paths.js";
import type { Exported } from "./exported.js";

export class OmittedDeclarations {
  readonly inFiles = new Map<ts.SourceFile, Map<string, string>>();
  readonly inClasses = new Map<TypeDeclaration, Map<string, string>>();

  constructor(
    private readonly ts: Toolchain,
    private readonly tables: WithDeclarations,
    private readonly exported: Exported,
  ) {}

  /** Makes sure of a method, a field or a getter. */
  member(node: ts.Declaration): void {
    const { ts } = this;
    const { declarations } = this.tables;
    const owner = declarations.around(node);
    const isPrivate = hasModifier(ts, node, ts.SyntaxKind.PrivateKeyword);
    const isKept = !isPrivate && !this.exported.isStripped(node) && this.exported.has(owner);
    if (isKept || owner.origin !== "program") return;
    const name = memberName(this.tables, node);
    const key = /^[\p{L}_$][\p{L}\d_$]*$/u.test(name) ? name : JSON.stringify(name);
    const type = ts.isFunctionLike(node) ? this.#signature(node) : `: ${this.#typeOf(node)}`;
    const modifiers = [isPrivate && "private", isStatic(ts, node) && "static", ts.isGetAccessor(node) && "get"];
    const text = `${[...modifiers, key].filter(Boolean).join(" ")}${type};`;
    cached(this.inClasses, owner, () => new Map()).set(name, text);
    this.#followNames(`class _ { ${text} }`, node.getSourceFile());
  }

  /** Makes sure of a name at the top of a file. */
  name(name: string, file: ts.SourceFile): void {
    const { ts } = this;
    const { checker, declarations } = this.tables;
    if (this.inFiles.get(file)?.has(name)) return;
    const { Type, Value, Namespace, Alias } = ts.SymbolFlags;
    const nodes = checker.resolveName(name, file, Type | Value | Namespace | Alias, true)?.declarations ?? [];
    const lost = nodes.filter((node) => node.getSourceFile() === file && !this.exported.has(declarations.at(node)));
    const text = lost.flatMap((node) => this.#import(node, name) ?? this.#declaration(node, name) ?? []).join(" ");
    if (!text) return;
    cached(this.inFiles, file, () => new Map()).set(name, text);
    this.#followNames(text, file);
  }

  #followNames(text: string, file: ts.SourceFile): void {
    const { ts } = this;
    walk(ts, ts.createSourceFile("dropped.d.ts", text, ts.ScriptTarget.Latest, true), (node) => {
      const { parent } = node;
      const isFirst = ts.isIdentifier(node) && (parent as ts.QualifiedName).right !== node;
      if (isFirst && (parent as ts.NamedDeclaration).name !== node) this.name(node.text, file);
      return !ts.isImportDeclaration(node);
    });
  }

  #import(node: ts.Node, name: string): string | undefined {
    const { ts } = this;
    const { checker, project } = this.tables;
    if (ts.isImportEqualsDeclaration(node)) return this.#written(node);
    const literal = ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier as ts.StringLiteral | undefined;
    if (!literal) return undefined;
    // An alias from `paths` means nothing outside the project.
    const home = checker.getSymbolAtLocation(literal)?.declarations?.find(ts.isSourceFile);
    const from = home && project.isOwn(home) ? this.#specifier(node, home) : literal.text;
    const renamed = ts.isImportSpecifier(node) && node.propertyName ? `${node.propertyName.getText()} as ` : "";
    const clause = ts.isImportSpecifier(node)
      ? `{ ${renamed}${name} }`
      : ts.isNamespaceImport(node)
        ? `* as ${name}`
        : name;
    return `import ${clause} from ${JSON.stringify(from)};`;
  }

  #declaration(node: ts.Declaration, name: string): string | undefined {
    const { ts } = this;
    const { checker } = this.tables;
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return this.#written(node);
    if (ts.isClassDeclaration(node)) {
      const bases = node.heritageClauses?.flatMap(({ token, types }) =>
        types.every(({ expression }) => ts.isIdentifier(expression))
          ? [` ${ts.tokenToString(token)} ${types.map((type) => this.#written(type)).join(", ")}`]
          : [],
      );
      const abstract = hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword) ? "abstract " : "";
      // The private member keeps other objects from passing for one of these.
      return `declare ${abstract}class ${name}${this.#typeParameters(node)}${bases?.join("") ?? ""} { #private; }`;
    }
    if (ts.isEnumDeclaration(node)) {
      const member = (each: ts.EnumMember): string =>
        [each.name.getText(), JSON.stringify(checker.getConstantValue(each))].filter(Boolean).join(" = ");
      return `declare enum ${name} { ${node.members.map(member).join(", ")} }`;
    }
    if (ts.isFunctionDeclaration(node)) return `declare function ${name}${this.#signature(node)};`;
    return ts.isVariableDeclaration(node) ? `declare const ${name}: ${this.#typeOf(node)};` : undefined;
  }

  #signature(node: ts.SignatureDeclaration): string {
    const { ts } = this;
    const { checker } = this.tables;
    const parameters = parametersOf(ts, node).map((each, index) => {
      const name = ts.isIdentifier(each.name) ? each.name.text : `arg${index}`;
      return `${each.dotDotDotToken ? "..." : ""}${name}${each.questionToken ? "?" : ""}: ${this.#typeOf(each)}`;
    });
    const inferred = (): CheckerType =>
      checker.getSignatureFromDeclaration(node)?.getReturnType() ?? checker.getAnyType();
    const result = node.type ? this.#written(node.type) : this.#inferred(inferred(), node);
    return `${this.#typeParameters(node)}(${parameters.join(", ")}): ${result}`;
  }

  #typeParameters({ typeParameters }: ts.SignatureDeclaration | ts.ClassDeclaration): string {
    return typeParameters ? `<${typeParameters.map((each) => this.#written(each)).join(", ")}>` : "";
  }

  #typeOf(node: ts.Declaration): string {
    const { type } = node as ts.ParameterDeclaration;
    return type ? this.#written(type) : this.#inferred(this.tables.checker.getTypeAtLocation(node), node);
  }

  /** On one line, without comments. */
  #written(node: ts.Node): string {
    const { ts } = this;
    const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
    return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\n\s*/g, " ");
  }

  /** The checker prints what is not in scope as an import from an absolute path. */
  #inferred(type: CheckerType, at: ts.Node): string {
    const { ts } = this;
    const { checker, program, project } = this.tables;
    const text = checker.typeToString(
      type,
      at,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType,
    );
    return text.replace(/import\(("(?:[^"\\]|\\.)*")[^)]*\)/g, (whole, quoted: string) => {
      const path = JSON.parse(quoted) as string;
      const name = fileNamesOf(program).find((each) => each.replace(/(\.d)?\.[cm]?[jt]sx?$/, "") === path);
      const home = name === undefined ? undefined : program.getSourceFile(name);
      const from = home && (project.isOwn(home) ? this.#specifier(at, home) : project.packageOf(home).name);
      return from === undefined ? whole : `import(${JSON.stringify(from)})`;
    });
  }

  #specifier(importer: ts.Node, imported: ts.SourceFile): string {
    const { project } = this.tables;
    const from = project.absolute(importer.getSourceFile().fileName);
    return asScript(relativeSpecifier(from, project.absolute(imported.fileName)));
  }
}
