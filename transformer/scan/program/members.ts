// Methods, functions, constructors, accessors and fields.
import type ts from "typescript";
import type { CheckerSignature, CheckerSymbol } from "../../compiler/checker.js";
import { hasModifier } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import {
  type AnnotationUse,
  type CallSignature,
  type Member,
  type Modifier,
  overriddenBy,
  type TypeDeclaration,
  withInherited,
} from "../../model/types.js";
import type { CheckedProgram } from "./checked-program.js";
import type { WithDeclarations } from "./declarations.js";
import type { NamedFunction } from "./function-finder.js";
import type { Markings } from "./markings.js";
import { functionOf, isExecutable, memberName } from "./member-syntax.js";
import type { WithFunctions } from "./named-functions.js";
import { ScannedSignature } from "./signatures.js";
import type { WithTypes } from "./types.js";

export interface WithMembers extends CheckedProgram {
  readonly members: Members;
}

type MemberSources = WithTypes &
  WithDeclarations &
  WithFunctions &
  WithMembers &
  Pick<Markings, "annotations" | "given">;

export class Members {
  readonly #members = new Map<ts.Node, ScannedMember>();
  readonly #named = new Map<NamedFunction, ScannedMember>();
  readonly #fields = new Map<ts.Node, ScannedMember>();
  readonly #exported = new Map<ts.SourceFile, ReadonlySet<ts.Node>>();

  constructor(private readonly tables: MemberSources) {}

  /** A field or a const that holds a function counts as that function. A class stands for its implicit constructor. */
  at(node: ts.Node): ScannedMember {
    return cached(this.#members, node, () => new ScannedMember(this.tables, node, this.#kindOf(node)));
  }

  asField(node: ts.Node): ScannedMember {
    return cached(this.#fields, node, () => new ScannedMember(this.tables, node, "field"));
  }

  /** The same object as `at` gives, for a function that is declared. */
  ofFunction(named: NamedFunction): ScannedMember {
    if (this.isDeclared(named)) return this.at(named.declaration);
    return cached(this.#named, named, () => this.asNamed(named));
  }

  asNamed(named: NamedFunction): ScannedMember {
    return new ScannedMember(this.tables, named.declaration, named.kind, { named });
  }

  /**
   * The member as one call sees it: with the overload that was chosen, and its type arguments filled in. `use` is the
   * call, or the function where it is passed on.
   */
  asCalled(node: ts.Node, use: ts.Expression): ScannedMember {
    const { ts, checker } = this.tables;
    const resolve = (): CheckerSignature | undefined =>
      ts.isCallExpression(use) || ts.isNewExpression(use) || ts.isTaggedTemplateExpression(use)
        ? checker.getResolvedSignature(use)
        : checker.getTypeAtLocation(use).getCallSignatures()[0];
    const named = this.#undeclaredIn(node);
    const kind = named?.kind ?? this.#kindOf(node);
    return new ScannedMember(this.tables, node, kind === "field" || kind === "getter" ? "method" : kind, {
      resolve,
      named,
    });
  }

  /** What runs when the declaration is called, as far as the build can tell. */
  calledThrough(node: ts.Node): { readonly member: ScannedMember; readonly code: ts.SignatureDeclaration } | undefined {
    const named = this.#undeclaredIn(node);
    const code = named?.code ?? functionOf(this.tables, node);
    return code && { code, member: named ? this.ofFunction(named) : this.at(node) };
  }

  /** Whether it is a join point under either setting of `functions`. */
  isDeclared({ declaration, code }: NamedFunction): boolean {
    return isExecutable(this.tables, declaration) && functionOf(this.tables, declaration) === code;
  }

  /** The join point that `node` holds only by the setting, or by `annotate()`. */
  #undeclaredIn(node: ts.Node): NamedFunction | undefined {
    const { functions, given } = this.tables;
    if (!functions.areJoinPoints && !this.tables.annotateCalls().size) return undefined;
    const named = functions.heldBy(node);
    if (!named || this.isDeclared(named)) return undefined;
    return functions.areJoinPoints || given.to(named.code).length ? named : undefined;
  }

  isExported(node: ts.Node): boolean {
    const { ts, checker } = this.tables;
    if (ts.isExportAssignment(node) || ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Export)
      return true;
    const file = node.getSourceFile();
    const exported = cached(this.#exported, file, () => {
      const module = this.#mayExportByName(file) ? checker.getSymbolAtLocation(file) : undefined;
      const exports = module ? [...checker.getExportsOfModule(module), ...this.#assignedExports(file, module)] : [];
      return new Set(exports.flatMap((each) => this.tables.unalias(each).declarations ?? []));
    });
    return exported.has(node) || file.isDeclarationFile;
  }

  /** The members of `module.exports = { a, b }`, which TypeScript 7 does not list among the exports. */
  #assignedExports(file: ts.SourceFile, module: CheckerSymbol): readonly CheckerSymbol[] {
    const { ts, checker } = this.tables;
    const assigned =
      file.flags & ts.NodeFlags.JavaScriptFile && module.exports?.get(ts.InternalSymbolName.ExportEquals);
    return assigned
      ? checker
          .getTypeOfSymbol(assigned)
          .getProperties()
          .filter((each) => this.tables.unalias(each) !== each)
      : [];
  }

  /** By syntax alone: the file may export something that has no `export` before it. */
  #mayExportByName(file: ts.SourceFile): boolean {
    const { ts } = this.tables;
    const names = (node: ts.Statement): boolean =>
      ts.isExportAssignment(node) ||
      ts.isImportEqualsDeclaration(node) ||
      (ts.isExportDeclaration(node) && !node.moduleSpecifier);
    return !file.isDeclarationFile && (!!(file.flags & ts.NodeFlags.JavaScriptFile) || file.statements.some(names));
  }

  #kindOf(node: ts.Node): Member["kind"] {
    const { ts } = this.tables;
    if (ts.isGetAccessor(node)) return "getter";
    if (ts.isSetAccessor(node)) return "setter";
    if (ts.isConstructorDeclaration(node) || ts.isClassLike(node) || ts.isInterfaceDeclaration(node))
      return "constructor";
    if (ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node) || ts.isExportAssignment(node))
      return "function";
    return functionOf(this.tables, node) ? "method" : "field";
  }
}

interface MemberDetails {
  /** The signature that a call chose. */
  readonly resolve?: () => CheckerSignature | undefined;
  /** For a function whose name and owner its declaration does not say. */
  readonly named?: NamedFunction | undefined;
}

export class ScannedMember implements Member {
  readonly name: string;
  readonly owner: TypeDeclaration;
  readonly #tables: MemberSources;
  #modifiers?: readonly Modifier[];
  #annotations?: readonly AnnotationUse[];
  #signature?: CallSignature;

  constructor(
    tables: MemberSources,
    readonly syntax: ts.Node,
    readonly kind: Member["kind"],
    private readonly details: MemberDetails = {},
  ) {
    this.#tables = tables;
    tables.reliance.found.push(syntax);
    const { ts, declarations } = tables;
    const isType = ts.isClassLike(syntax) || ts.isInterfaceDeclaration(syntax);
    this.name = details.named?.name ?? (kind === "constructor" ? "new" : memberName(tables, syntax));
    this.owner = details.named?.owner ?? (isType ? declarations.at(syntax) : declarations.ownerOf(syntax));
  }

  get #code(): ts.SignatureDeclaration | undefined {
    return this.kind === "field" ? undefined : (this.details.named?.code ?? functionOf(this.#tables, this.syntax));
  }

  get modifiers(): readonly Modifier[] {
    return (this.#modifiers ??= this.#readModifiers());
  }

  get isAbstract(): boolean {
    const { ts } = this.#tables;
    const has = (kind: ts.SyntaxKind): boolean => hasModifier(ts, this.syntax, kind);
    return (
      ts.isInterfaceDeclaration(this.syntax.parent) ||
      has(ts.SyntaxKind.AbstractKeyword) ||
      has(ts.SyntaxKind.DeclareKeyword)
    );
  }

  get isWrapped(): boolean {
    return !!this.details.named?.isWrapped;
  }

  get annotations(): readonly AnnotationUse[] {
    if (this.#annotations) return this.#annotations;
    // Set first, for a class that wrongly extends itself.
    this.#annotations = [];
    const { ts, annotations, given } = this.#tables;
    if (ts.isClassLike(this.syntax)) return this.#annotations;
    const code = this.#code;
    const own = [...annotations.on(this.syntax), ...(code ? given.to(code) : [])];
    return (this.#annotations = withInherited(own, overriddenBy(this)));
  }

  get signature(): CallSignature {
    return (this.#signature ??= this.#readSignature());
  }

  get overloads(): readonly CallSignature[] {
    const { ts } = this.#tables;
    const { syntax } = this;
    const canOverload =
      ts.isMethodDeclaration(syntax) || ts.isFunctionDeclaration(syntax) || ts.isConstructorDeclaration(syntax);
    if (this.details.resolve || !canOverload) return [];
    const { parent } = syntax;
    const siblings: readonly ts.Node[] = ts.isClassLike(parent)
      ? parent.members
      : ((parent as Partial<ts.Block>).statements ?? []);
    const overloads: ts.SignatureDeclaration[] = [];
    for (let index = siblings.indexOf(syntax) - 1; ; index--) {
      const sibling = siblings[index] as ts.FunctionLikeDeclaration | undefined;
      if (sibling?.kind !== syntax.kind || sibling.body || memberName(this.#tables, sibling) !== this.name) break;
      overloads.unshift(sibling);
    }
    return overloads.map((overload) => new ScannedSignature(this.#tables, this, overload));
  }

  #readModifiers(): Modifier[] {
    const { ts, members } = this.#tables;
    const { SyntaxKind } = ts;
    const { syntax, kind } = this;
    const has = (modifier: ts.SyntaxKind): boolean => hasModifier(ts, syntax, modifier);
    const code = this.#code;
    const async: Modifier[] = code && hasModifier(ts, code, SyntaxKind.AsyncKeyword) ? ["async"] : [];
    const given = this.details.named?.modifiers;
    if (given) return [...given, ...async];
    const isPrivate =
      kind === "function" ? !members.isExported(syntax) : has(SyntaxKind.PrivateKeyword) || this.#hasPrivateName();
    const modifiers: Modifier[] = [isPrivate ? "private" : has(SyntaxKind.ProtectedKeyword) ? "protected" : "public"];
    if (has(SyntaxKind.StaticKeyword)) modifiers.push("static");
    if (has(SyntaxKind.ReadonlyKeyword)) modifiers.push("readonly");
    return [...modifiers, ...async];
  }

  #hasPrivateName(): boolean {
    const { name } = this.syntax as ts.NamedDeclaration;
    return !!name && this.#tables.ts.isPrivateIdentifier(name);
  }

  #readSignature(): CallSignature {
    const { ts, checker } = this.#tables;
    const { syntax } = this;
    const { resolve } = this.details;
    if (this.kind === "field") return new ScannedSignature(this.#tables, this, undefined);
    const symbol = ts.isClassLike(syntax) && !resolve ? this.#tables.declarations.at(syntax).symbol : undefined;
    const inherited = symbol && checker.getTypeOfSymbol(symbol).getConstructSignatures().at(-1);
    const resolved = resolve?.() ?? inherited;
    const declaration = resolved ? resolved.declaration : this.#code;
    return new ScannedSignature(
      this.#tables,
      this,
      declaration && ts.isFunctionLike(declaration) && !ts.isJSDocSignature(declaration) ? declaration : undefined,
      resolved,
    );
  }
}
