// Classes, interfaces, modules and the other things that a pointcut can name.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import {
  hasModifier,
  idOf,
  isAmbient,
  isConst,
  isGlobalAugmentation,
  isNameOrAccess,
  isStatic,
  outermost,
  spanOf,
  unwrap,
} from "../../compiler/syntax.js";
import { cached, unique } from "../../model/collections.js";
import type { Constant, NodeId, Span } from "../../model/source.js";
import {
  ancestorsOf,
  type AnnotationUse,
  type Member,
  type TypeDeclaration,
  type TypeRef,
  UNKNOWN,
  withInherited,
} from "../../model/types.js";
import type { CheckedProgram } from "./checked-program.js";
import type { Markings } from "./markings.js";
import { instanceNodes, memberName } from "./member-syntax.js";
import { librarySegments } from "./project.js";
import type { WithTypes } from "./types.js";

export interface WithDeclarations extends CheckedProgram {
  readonly declarations: Declarations;
}

export interface DeclarationSources extends WithDeclarations, WithTypes, Omit<Markings, "given"> {
  readonly functions: { objectAt(literal: ts.Node): ScannedDeclaration | undefined };
  readonly members: { at(node: ts.Node): Member };
}

/** Every declaration in the model was made here. */
export const scanned = (declaration: TypeDeclaration): ScannedDeclaration => declaration as ScannedDeclaration;

export class Declarations {
  readonly #known = new Map<ts.Node | string, ScannedDeclaration>();
  readonly #aliased = new Map<ts.Node, ScannedDeclaration>();

  constructor(private readonly tables: DeclarationSources) {}

  /** Merged declarations give one answer, and `const Alias = Original` gives the original's. */
  of(symbol: CheckerSymbol): ScannedDeclaration | undefined {
    const { ts, reliance } = this.tables;
    const aliases = new Set<ts.Node>();
    let found: ScannedDeclaration | undefined;
    for (let next: CheckerSymbol | undefined = symbol; next && !found;) {
      const nodes: readonly ts.Declaration[] = this.tables.unalias(next).declarations ?? [];
      const node: ts.Declaration | undefined =
        nodes.find(ts.isClassLike) ?? nodes.find(ts.isInterfaceDeclaration) ?? nodes[0];
      if (!node || aliases.has(node)) break;
      reliance.found.push(node);
      aliases.add(node);
      const value = isConst(ts, node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
      found = this.#aliased.get(node) ?? (value && ts.isClassExpression(value) ? this.at(value) : undefined);
      next = found ? undefined : this.#originalOf(node);
    }
    const last = [...aliases].at(-1);
    found ??= last && this.at(last);
    for (const node of aliases) if (found && node !== last) this.#aliased.set(node, found);
    return found;
  }

  /** What a declaration is only another name for: by `const`, by destructuring, or as a member of an object. */
  #originalOf(node: ts.Declaration): CheckerSymbol | undefined {
    const { ts, checker } = this.tables;
    if (ts.isShorthandPropertyAssignment(node)) return checker.getShorthandAssignmentValueSymbol(node);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
      const key = node.propertyName ?? node.name;
      return ts.isIdentifier(key) ? checker.getTypeAtLocation(node.parent).getProperty(key.text) : undefined;
    }
    const isFixed =
      isConst(ts, node) || ts.isPropertyAssignment(node) || (ts.isPropertyDeclaration(node) && isStatic(ts, node));
    const written = isFixed ? node.initializer : ts.isExportAssignment(node) ? node.expression : undefined;
    const value = written && unwrap(ts, written);
    return value && isNameOrAccess(ts, value) ? this.tables.symbolAt(value) : undefined;
  }

  /** `node` is a class, a file, or the first declaration of its symbol. */
  at(node: ts.Node): ScannedDeclaration {
    // However many files a library spreads over, it is one module.
    const library = libraryNameOf(this.tables, node);
    return cached(this.#known, library?.join(".") ?? node, () => new ScannedDeclaration(this.tables, node, library));
  }

  /** For a library's export that is only another name for an annotation. */
  addAlias(alias: TypeDeclaration, original: TypeDeclaration): void {
    this.#aliased.set(scanned(alias).syntax, scanned(original));
  }

  /** The class, namespace or module that `node` is written in. */
  around(node: ts.Node): ScannedDeclaration {
    const { ts } = this.tables;
    const isContainer = (each: ts.Node): boolean => ts.isClassLike(each) || ts.isModuleDeclaration(each);
    return this.#merged(ts.findAncestor(node.parent, isContainer) ?? node.getSourceFile());
  }

  /** What declares a member or function. An object or a type literal goes by the name that it is given. */
  ownerOf(member: ts.Node): ScannedDeclaration {
    const { ts } = this.tables;
    const { parent } = member;
    if (ts.isInterfaceDeclaration(parent)) return this.#merged(parent);
    const object = ts.isObjectLiteralExpression(parent) && this.tables.functions.objectAt(parent);
    if (object) return object;
    const holder = isLiteral(ts, parent) ? outermost(ts, parent).parent : undefined;
    const isNamed =
      holder && (ts.isTypeAliasDeclaration(holder) || ts.isVariableDeclaration(holder)) && ts.isIdentifier(holder.name);
    if (isNamed) return this.#merged(holder);
    // Being written inside a class does not make it that class's member.
    const around = this.around(member);
    return holder && around.kind === "class" ? this.at(parent) : around;
  }

  #merged(node: ts.Node): ScannedDeclaration {
    const { ts } = this.tables;
    const name =
      ts.isClassLike(node) || ts.isSourceFile(node) ? undefined : ts.getNameOfDeclaration(node as ts.Declaration);
    const symbol = name && this.tables.checker.getSymbolAtLocation(name);
    return (symbol && this.of(symbol)) ?? this.at(node);
  }
}

function isLiteral(ts: Compiler, node: ts.Node): boolean {
  return ts.isTypeLiteralNode(node) || ts.isObjectLiteralExpression(node);
}

function isGlobalScope({ ts }: CheckedProgram, node: ts.Node): boolean {
  if (ts.isModuleDeclaration(node)) return isGlobalAugmentation(ts, node);
  return ts.isSourceFile(node) && node.isDeclarationFile && !ts.isExternalModule(node);
}

function isModule({ ts }: CheckedProgram, node: ts.Node): boolean {
  if (!ts.isModuleDeclaration(node)) return ts.isSourceFile(node);
  return ts.isStringLiteral(node.name) || isGlobalAugmentation(ts, node);
}

/** The name of a module that is not one of the program's own files. */
function libraryNameOf(checked: CheckedProgram, node: ts.Node): string[] | undefined {
  const { ts, project } = checked;
  if (!isModule(checked, node)) return undefined;
  if (isGlobalScope(checked, node)) return ["globalThis"];
  if (ts.isModuleDeclaration(node)) return librarySegments(node.name.text);
  const file = node as ts.SourceFile;
  return project.isOwn(file) ? undefined : librarySegments(project.packageOf(file).name || project.moduleName(file));
}

type Supertypes = Record<"extended" | "implemented" | "possible", TypeDeclaration[]>;

export class ScannedDeclaration implements TypeDeclaration {
  readonly kind: TypeDeclaration["kind"];
  readonly name: string;
  readonly segments: readonly string[];
  readonly qualifiedName: string;
  readonly origin: TypeDeclaration["origin"];
  readonly enclosing: TypeDeclaration | undefined;
  /** The id that a library's aspect has in its own build. */
  recordedId?: string;
  readonly #tables: DeclarationSources;
  #supertypes?: Supertypes;
  #annotations?: readonly AnnotationUse[];
  #memberNodes?: Map<string, ts.Declaration[]>;

  constructor(
    tables: DeclarationSources,
    readonly syntax: ts.Node,
    library: string[] | undefined,
    /** For an object, which is named by its place and not by its syntax. */
    object?: { readonly name: string; readonly container: TypeDeclaration },
  ) {
    this.#tables = tables;
    tables.reliance.found.push(syntax);
    const { ts, project } = tables;
    const file = syntax.getSourceFile();
    const container =
      object?.container ?? (ts.isSourceFile(syntax) || library ? undefined : tables.declarations.around(syntax));
    const isDeclared = isAmbient(ts, syntax);
    this.kind = object ? "object" : kindOf(tables, syntax);
    this.name = object?.name ?? library?.at(-1) ?? nameOf(tables, syntax);
    this.enclosing = container?.kind === "module" ? undefined : container;
    if (library) this.origin = isGlobalScope(tables, syntax) ? "global" : "library";
    else if (container && container.origin !== "program") this.origin = container.origin;
    else this.origin = project.isOwn(file) && !(isDeclared && this.kind === "class") ? "program" : "library";

    const inLibrary = container?.origin === "library" ? container.segments : undefined;
    const outer =
      this.enclosing?.segments ?? inLibrary ?? (this.origin === "global" ? [] : project.packageSegments(file));
    this.segments = library ?? [...outer, this.name];
    this.qualifiedName = this.segments.join(".");
  }

  get symbol(): CheckerSymbol | undefined {
    const { ts, checker } = this.#tables;
    const { syntax } = this;
    if (ts.isClassLike(syntax) && !syntax.name) return checker.getTypeAtLocation(syntax).getSymbol();
    return checker.getSymbolAtLocation(
      ts.isSourceFile(syntax) ? syntax : (ts.getNameOfDeclaration(syntax as ts.Declaration) ?? syntax),
    );
  }

  get id(): string {
    if (this.origin === "global") return this.qualifiedName;
    if (this.recordedId) return this.recordedId;
    const { name, path } = this.#tables.project.packageOf(this.syntax.getSourceFile());
    const local = this.enclosing
      ? `${this.enclosing.id}.${this.name}`
      : `${name ? `${name}/` : ""}${path}#${this.name}`;
    // Classes inside functions can share a name.
    const { ts } = this.#tables;
    const isLocal = ts.findAncestor(this.syntax.parent, ts.isFunctionLike) || this.name === ANONYMOUS;
    return isLocal ? `${local}:${this.#tables.lineAndColumnOf(this.#label)}` : local;
  }

  get packageName(): string {
    return this.#tables.project.packageOf(this.syntax.getSourceFile()).name;
  }

  get span(): Span {
    const { ts } = this.#tables;
    return ts.isSourceFile(this.syntax) ? { file: this.syntax.fileName, start: 0, length: 0 } : spanOf(this.#label);
  }

  get #label(): ts.Node {
    return this.#tables.ts.getNameOfDeclaration(this.syntax as ts.Declaration) ?? this.syntax;
  }

  get node(): NodeId {
    return idOf(this.syntax);
  }

  get isAbstract(): boolean {
    const { ts } = this.#tables;
    return hasModifier(ts, this.syntax, ts.SyntaxKind.AbstractKeyword);
  }

  get isValue(): boolean {
    return !!((this.symbol?.flags ?? 0) & this.#tables.ts.SymbolFlags.Value);
  }

  get isConstructible(): boolean {
    return this.kind === "class" || (this.kind === "interface" && !!this.#valueType()?.getConstructSignatures().length);
  }

  get isCallable(): boolean {
    const type = this.kind === "interface" ? this.#declaredType() : undefined;
    return (
      !!type &&
      (this.qualifiedName === "Function" || type.getCallSignatures().length + type.getConstructSignatures().length > 0)
    );
  }

  get extended(): readonly TypeDeclaration[] {
    return this.#readSupertypes().extended;
  }

  get implemented(): readonly TypeDeclaration[] {
    return this.#readSupertypes().implemented;
  }

  get possibleBases(): readonly TypeDeclaration[] {
    return this.#readSupertypes().possible.filter((each) => !ancestorsOf(this).has(each));
  }

  get annotations(): readonly AnnotationUse[] {
    if (this.#annotations) return this.#annotations;
    // Set first, for a class that wrongly extends itself.
    this.#annotations = [];
    const parents = [...this.extended, ...this.implemented];
    return (this.#annotations = withInherited(this.#tables.annotations.on(this.syntax), parents));
  }

  get componentName(): string | undefined {
    return this.#tables.markers.componentNameOf(this.syntax);
  }

  get type(): TypeRef {
    const type = this.#declaredType();
    return type ? this.#tables.types.of(type) : UNKNOWN;
  }

  get valueType(): TypeDeclaration | undefined {
    const symbol = this.kind === "module" ? undefined : this.#valueType()?.getSymbol();
    return symbol && this.#tables.declarations.of(symbol);
  }

  constantOf(member?: string): Constant | undefined {
    const { checker, types } = this.#tables;
    const own = this.#valueType();
    const property = member === undefined ? undefined : own?.getProperty(member);
    const type = member === undefined ? own : property && checker.getTypeOfSymbol(property);
    const known = type && types.of(type);
    return known?.kind === "primitive" ? known.literal : undefined;
  }

  hasMember(name: string): boolean {
    const { checker } = this.#tables;
    const exported = this.kind === "module" && this.symbol && checker.tryGetMemberInModuleExports(name, this.symbol);
    const types = this.kind === "module" ? [] : [this.#declaredType(), this.#valueType()];
    return !!exported || this.membersNamed(name).length > 0 || types.some((type) => type?.getProperty(name));
  }

  get memberNames(): readonly string[] {
    return [...this.#readMemberNodes().keys()];
  }

  staticsNamed(name: string): readonly Member[] {
    const { ts, members } = this.#tables;
    const all = ts.isClassLike(this.syntax) ? this.syntax.members : [];
    return all
      .filter((each) => each.name && isStatic(ts, each) && memberName(this.#tables, each) === name)
      .map((each) => members.at(each));
  }

  membersNamed(name: string): readonly Member[] {
    return (
      this.#readMemberNodes()
        .get(name)
        ?.map((node) => this.#tables.members.at(node)) ?? []
    );
  }

  #declaredType(): CheckerType | undefined {
    const { symbol } = this;
    return symbol && symbol.flags & this.#tables.ts.SymbolFlags.Type
      ? this.#tables.checker.getDeclaredTypeOfSymbol(symbol)
      : undefined;
  }

  #valueType(): CheckerType | undefined {
    const { symbol } = this;
    return symbol && this.isValue ? this.#tables.checker.getTypeOfSymbol(symbol) : undefined;
  }

  /** The class first, then any interfaces that merge with it. */
  #bodies(): (ts.ClassLikeDeclaration | ts.InterfaceDeclaration)[] {
    const { ts } = this.#tables;
    const interfaces = this.symbol?.declarations?.filter(ts.isInterfaceDeclaration) ?? [];
    return ts.isClassLike(this.syntax) ? [this.syntax, ...interfaces] : interfaces;
  }

  #readSupertypes(): Supertypes {
    if (this.#supertypes) return this.#supertypes;
    const { ts, types, bases, declarations } = this.#tables;
    const supertypes: Supertypes = (this.#supertypes = { extended: [], implemented: [], possible: [] });
    for (const body of this.#bodies()) {
      for (const clause of body.heritageClauses ?? []) {
        const list = ts.isClassLike(body) && clause.token === ts.SyntaxKind.ExtendsKeyword ? "extended" : "implemented";
        supertypes[list].push(...clause.types.flatMap((node) => declarationsIn(types.at(node))));
      }
    }
    if (this.origin !== "program" || !ts.isClassLike(this.syntax)) return supertypes;
    const { sure, possible } = bases.of(this.syntax);
    supertypes.extended = unique([...sure.map((each) => declarations.at(each)), ...supertypes.extended]);
    supertypes.possible = possible.map((each) => declarations.at(each));
    return supertypes;
  }

  #readMemberNodes(): Map<string, ts.Declaration[]> {
    if (this.#memberNodes) return this.#memberNodes;
    const { ts } = this.#tables;
    const literal =
      ts.isTypeAliasDeclaration(this.syntax) && ts.isTypeLiteralNode(this.syntax.type) ? [this.syntax.type] : [];
    this.#memberNodes = new Map();
    for (const node of [...this.#bodies(), ...literal].flatMap((body) => instanceNodes(this.#tables, body.members))) {
      cached(this.#memberNodes, memberName(this.#tables, node), () => []).push(node);
    }
    return this.#memberNodes;
  }
}

/** The named types that a type is made of. A mixin's result, for one, is an intersection. */
export function declarationsIn(type: TypeRef): TypeDeclaration[] {
  if (type.kind === "named") return [type.declaration];
  if (type.kind === "parameter") return declarationsIn(type.constraint);
  const parts = type.kind === "union" || type.kind === "intersection" ? type.members.flatMap(declarationsIn) : [];
  return type.alias ? [type.alias, ...parts] : parts;
}

function kindOf(checked: CheckedProgram, node: ts.Node): TypeDeclaration["kind"] {
  const { ts } = checked;
  if (ts.isClassLike(node)) return "class";
  if (ts.isInterfaceDeclaration(node)) return "interface";
  if (ts.isTypeAliasDeclaration(node)) return "alias";
  if (ts.isEnumDeclaration(node)) return "enum";
  if (isModule(checked, node)) return "module";
  return ts.isModuleDeclaration(node) ? "namespace" : "value";
}

const ANONYMOUS = "anonymous";

function nameOf({ ts, project }: CheckedProgram, node: ts.Node): string {
  if (ts.isSourceFile(node)) return project.moduleName(node);
  const holder = ts.isClassExpression(node) ? outermost(ts, node).parent : undefined;
  const isHeld = holder && (ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder));
  const name = (isHeld && holder.name) || ts.getNameOfDeclaration(node as ts.Declaration);
  if (name && ts.isIdentifier(name)) return name.text;
  const isDefault = holder ? ts.isExportAssignment(holder) : !isLiteral(ts, node);
  return isDefault ? "default" : ANONYMOUS;
}
