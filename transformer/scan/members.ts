// Methods, functions, constructors, accessors and fields.
import type ts from "typescript";
import { hasModifier, isFunctionValue, isParameterProperty, isStatic, unwrap } from "../compiler/syntax.js";
import { cached } from "../model/collections.js";
import {
  ancestorsOf,
  type AnnotationUse,
  type CallSignature,
  type Member,
  type Modifier,
  type TypeDeclaration,
} from "../model/types.js";
import type { Scan } from "./scan.js";
import { ScannedSignature, sourceText } from "./signatures.js";

export class Members {
  readonly #members = new Map<ts.Node, ScannedMember>();
  readonly #fields = new Map<ts.Node, ScannedMember>();
  readonly #exported = new Map<ts.SourceFile, ReadonlySet<ts.Node>>();

  constructor(private readonly scan: Scan) {}

  /** A field or a const that holds a function counts as that function. A class stands for its implicit constructor. */
  at(node: ts.Node): ScannedMember {
    return cached(this.#members, node, () => new ScannedMember(this.scan, node, this.#kindOf(node)));
  }

  asField(node: ts.Node): ScannedMember {
    return cached(this.#fields, node, () => new ScannedMember(this.scan, node, "field"));
  }

  /** The member as one call sees it: with the overload that was chosen, and its type arguments filled in. */
  asCalled(node: ts.Node, call: ts.CallLikeExpression): ScannedMember {
    const kind = this.#kindOf(node);
    const resolve = (): ts.Signature | undefined => this.scan.checker.getResolvedSignature(call);
    return new ScannedMember(this.scan, node, kind === "field" || kind === "getter" ? "method" : kind, resolve);
  }

  /** The function that runs for a declaration: itself, or the one that it holds. */
  functionOf(node: ts.Node): ts.SignatureDeclaration | undefined {
    const { ts } = this.scan;
    if (ts.isFunctionLike(node)) return node;
    const holds = ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node);
    const value = holds ? node.initializer : ts.isExportAssignment(node) ? node.expression : undefined;
    const held = value && unwrap(ts, value);
    return held && isFunctionValue(ts, held) ? held : undefined;
  }

  /** Of a symbol's declarations, the one with the body if there is one. */
  implementationOf({ declarations = [] }: ts.Symbol): ts.Declaration | undefined {
    const { ts } = this.scan;
    return (
      declarations.find((node) => "body" in node && node.body && ts.isFunctionLike(node)) ??
      declarations.find((node) => !ts.isModuleDeclaration(node) && !ts.isInterfaceDeclaration(node))
    );
  }

  /** Parameter properties are among them; overloads of a method with a body are not. */
  instanceNodes(members: readonly (ts.ClassElement | ts.TypeElement)[]): ts.Declaration[] {
    const { ts } = this.scan;
    const implemented = new Set(
      members.flatMap((node) =>
        ts.isMethodDeclaration(node) && node.body && !isStatic(ts, node) ? [this.nameOf(node)] : [],
      ),
    );
    return members.flatMap((node): readonly ts.Declaration[] => {
      if (ts.isConstructorDeclaration(node))
        return node.parameters.filter((parameter) => isParameterProperty(ts, parameter));
      const isOverload = ts.isMethodDeclaration(node) && !node.body && implemented.has(this.nameOf(node));
      return node.name && !isOverload && !isStatic(ts, node) ? [node] : [];
    });
  }

  nameOf(node: ts.Node): string {
    const { ts, checker } = this.scan;
    if (ts.isConstructorDeclaration(node) || ts.isClassLike(node) || ts.isConstructSignatureDeclaration(node))
      return "new";
    const { name } = node as ts.NamedDeclaration;
    if (!name) return "default";
    if (!ts.isComputedPropertyName(name)) return "text" in name ? name.text : name.getText();
    const key = checker.getTypeAtLocation(name.expression);
    return key.isStringLiteral() || key.isNumberLiteral() ? String(key.value) : `[${sourceText(name.expression)}]`;
  }

  isExported(node: ts.Node): boolean {
    const { ts, checker } = this.scan;
    if (ts.isExportAssignment(node) || ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Export)
      return true;
    const file = node.getSourceFile();
    const exported = cached(this.#exported, file, () => {
      const module = checker.getSymbolAtLocation(file);
      return new Set(
        module ? checker.getExportsOfModule(module).flatMap((each) => this.scan.unalias(each).declarations ?? []) : [],
      );
    });
    return exported.has(node) || file.isDeclarationFile;
  }

  #kindOf(node: ts.Node): Member["kind"] {
    const { ts } = this.scan;
    if (ts.isGetAccessor(node)) return "getter";
    if (ts.isSetAccessor(node)) return "setter";
    if (ts.isConstructorDeclaration(node) || ts.isClassLike(node) || ts.isInterfaceDeclaration(node))
      return "constructor";
    if (ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node) || ts.isExportAssignment(node))
      return "function";
    return this.functionOf(node) ? "method" : "field";
  }
}

export class ScannedMember implements Member {
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly #scan: Scan;
  #modifiers?: readonly Modifier[];
  #annotations?: readonly AnnotationUse[];
  #signature?: CallSignature;

  constructor(
    scan: Scan,
    readonly syntax: ts.Node,
    readonly kind: Member["kind"],
    private readonly resolve?: () => ts.Signature | undefined,
  ) {
    this.#scan = scan;
    const { ts, declarations, members } = scan;
    const isType = ts.isClassLike(syntax) || ts.isInterfaceDeclaration(syntax);
    this.name = kind === "constructor" ? "new" : members.nameOf(syntax);
    this.owner = isType ? declarations.at(syntax) : declarations.ownerOf(syntax);
  }

  get modifiers(): readonly Modifier[] {
    return (this.#modifiers ??= this.#readModifiers());
  }

  get isAbstract(): boolean {
    const { ts } = this.#scan;
    const has = (kind: ts.SyntaxKind): boolean => hasModifier(ts, this.syntax, kind);
    return (
      ts.isInterfaceDeclaration(this.syntax.parent) ||
      has(ts.SyntaxKind.AbstractKeyword) ||
      has(ts.SyntaxKind.DeclareKeyword)
    );
  }

  get annotations(): readonly AnnotationUse[] {
    if (this.#annotations) return this.#annotations;
    // Set first, for a class that wrongly extends itself.
    this.#annotations = [];
    const isImplicit = this.#scan.ts.isClassLike(this.syntax);
    return (this.#annotations = isImplicit ? [] : this.#scan.annotations.on(this.syntax, () => this.#overridden()));
  }

  get signature(): CallSignature {
    return (this.#signature ??= this.#readSignature());
  }

  get overloads(): readonly CallSignature[] {
    const { ts, members } = this.#scan;
    const { syntax } = this;
    const canOverload =
      ts.isMethodDeclaration(syntax) || ts.isFunctionDeclaration(syntax) || ts.isConstructorDeclaration(syntax);
    if (this.resolve || !canOverload) return [];
    const { parent } = syntax;
    const siblings: readonly ts.Node[] = ts.isClassLike(parent)
      ? parent.members
      : "statements" in parent
        ? (parent as ts.Block).statements
        : [];
    const overloads: ts.SignatureDeclaration[] = [];
    for (let index = siblings.indexOf(syntax) - 1; ; index--) {
      const sibling = siblings[index] as ts.FunctionLikeDeclaration | undefined;
      if (sibling?.kind !== syntax.kind || sibling.body || members.nameOf(sibling) !== this.name) break;
      overloads.unshift(sibling);
    }
    return overloads.map((overload) => new ScannedSignature(this.#scan, this, overload));
  }

  #overridden(): Member[] {
    if (this.kind === "function" || this.kind === "constructor" || this.modifiers.includes("static")) return [];
    const ancestors = [...ancestorsOf(this.owner)].slice(1);
    const isAccessor = this.kind === "getter" || this.kind === "setter";
    return ancestors
      .flatMap((ancestor) => ancestor.membersNamed(this.name))
      .filter((member) => !member.modifiers.includes("private") && (!isAccessor || member.kind === this.kind));
  }

  #readModifiers(): Modifier[] {
    const { ts, members } = this.#scan;
    const { SyntaxKind } = ts;
    const { syntax, kind } = this;
    const has = (modifier: ts.SyntaxKind): boolean => hasModifier(ts, syntax, modifier);
    const isPrivate =
      kind === "function" ? !members.isExported(syntax) : has(SyntaxKind.PrivateKeyword) || this.#hasPrivateName();
    const modifiers: Modifier[] = [isPrivate ? "private" : has(SyntaxKind.ProtectedKeyword) ? "protected" : "public"];
    const body = kind === "field" ? undefined : members.functionOf(syntax);
    if (has(SyntaxKind.StaticKeyword)) modifiers.push("static");
    if (has(SyntaxKind.ReadonlyKeyword)) modifiers.push("readonly");
    if (body && hasModifier(ts, body, SyntaxKind.AsyncKeyword)) modifiers.push("async");
    return modifiers;
  }

  #hasPrivateName(): boolean {
    const { name } = this.syntax as ts.NamedDeclaration;
    return !!name && this.#scan.ts.isPrivateIdentifier(name);
  }

  #readSignature(): CallSignature {
    const { ts, checker, members } = this.#scan;
    const { syntax } = this;
    if (this.kind === "field") return new ScannedSignature(this.#scan, this, undefined);
    const symbol = ts.isClassLike(syntax) && !this.resolve ? this.#scan.declarations.at(syntax).symbol : undefined;
    const inherited = symbol && checker.getTypeOfSymbol(symbol).getConstructSignatures().at(-1);
    const resolved = this.resolve?.() ?? inherited;
    const declaration = resolved ? resolved.declaration : members.functionOf(syntax);
    return new ScannedSignature(
      this.#scan,
      this,
      declaration && ts.isFunctionLike(declaration) && !ts.isJSDocSignature(declaration) ? declaration : undefined,
      resolved,
    );
  }
}
