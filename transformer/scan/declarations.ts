// Classes, interfaces, modules and the other things that a pointcut can name.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { decoratorsOf, hasModifier, idOf, isAccess, isStatic, outermost, spanOf, unwrap } from "../compiler/syntax.js";
import { cached } from "../model/collections.js";
import type { NodeId, Span } from "../model/source.js";
import { type AnnotationUse, type Member, type TypeDeclaration, type TypeRef, UNKNOWN } from "../model/types.js";
import { markerCall } from "./markers.js";
import { librarySegments } from "./project.js";
import type { Scan } from "./scan.js";

export class Declarations {
  readonly #known = new Map<ts.Node | string, ScannedDeclaration>();

  constructor(private readonly scan: Scan) {}

  /** Merged declarations give one answer, and `const Alias = Original` gives the original's. */
  of(symbol: ts.Symbol, depth = 0): ScannedDeclaration | undefined {
    const { ts } = this.scan;
    const nodes = this.scan.unalias(symbol).declarations ?? [];
    const node = nodes.find(ts.isClassLike) ?? nodes.find(ts.isInterfaceDeclaration) ?? nodes[0];
    const aliased = node && this.scan.imported.aliases.get(node);
    if (aliased) return aliased;
    const value = node && this.scan.isConst(node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
    if (value && ts.isClassExpression(value)) return this.at(value);
    const original = node && depth < 10 ? this.#originalOf(node) : undefined;
    return (original && this.of(original, depth + 1)) ?? (node && this.at(node));
  }

  /** What a declaration is only another name for: by `const`, by destructuring, or as a member of an object. */
  #originalOf(node: ts.Declaration): ts.Symbol | undefined {
    const { ts, checker } = this.scan;
    if (ts.isShorthandPropertyAssignment(node)) return checker.getShorthandAssignmentValueSymbol(node);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
      const key = node.propertyName ?? node.name;
      return ts.isIdentifier(key) ? checker.getTypeAtLocation(node.parent).getProperty(key.text) : undefined;
    }
    const isFixed =
      this.scan.isConst(node) ||
      ts.isPropertyAssignment(node) ||
      (ts.isPropertyDeclaration(node) && isStatic(ts, node));
    const written = isFixed ? node.initializer : ts.isExportAssignment(node) ? node.expression : undefined;
    const value = written && unwrap(ts, written);
    return value && (ts.isIdentifier(value) || isAccess(ts, value)) ? this.scan.symbolAt(value) : undefined;
  }

  /** `node` is a class, a file, or the first declaration of its symbol. */
  at(node: ts.Node): ScannedDeclaration {
    // However many files a library spreads over, it is one module.
    const library = libraryNameOf(this.scan, node);
    return cached(this.#known, library?.join(".") ?? node, () => new ScannedDeclaration(this.scan, node, library));
  }

  /** Every declaration in the model was made here. */
  scanned(declaration: TypeDeclaration): ScannedDeclaration {
    return declaration as ScannedDeclaration;
  }

  /** The class, namespace or module that `node` is written in. */
  around(node: ts.Node): ScannedDeclaration {
    const { ts } = this.scan;
    const isContainer = (each: ts.Node): boolean => ts.isClassLike(each) || ts.isModuleDeclaration(each);
    return this.#merged(ts.findAncestor(node.parent, isContainer) ?? node.getSourceFile());
  }

  /** What declares a member or function. An object or a type literal goes by the name that it is given. */
  ownerOf(member: ts.Node): ScannedDeclaration {
    const { ts } = this.scan;
    const { parent } = member;
    if (ts.isInterfaceDeclaration(parent)) return this.#merged(parent);
    const holder = isLiteral(ts, parent) ? outermost(ts, parent).parent : undefined;
    const isNamed =
      holder && (ts.isTypeAliasDeclaration(holder) || ts.isVariableDeclaration(holder)) && ts.isIdentifier(holder.name);
    if (isNamed) return this.#merged(holder);
    // Being written inside a class does not make it that class's member.
    const around = this.around(member);
    return holder && around.kind === "class" ? this.at(parent) : around;
  }

  #merged(node: ts.Node): ScannedDeclaration {
    const { ts } = this.scan;
    const name =
      ts.isClassLike(node) || ts.isSourceFile(node) ? undefined : ts.getNameOfDeclaration(node as ts.Declaration);
    const symbol = name && this.scan.checker.getSymbolAtLocation(name);
    return (symbol && this.of(symbol)) ?? this.at(node);
  }
}

function isLiteral(ts: Compiler, node: ts.Node): boolean {
  return ts.isTypeLiteralNode(node) || ts.isObjectLiteralExpression(node);
}

function isGlobalScope({ ts }: Scan, node: ts.Node): boolean {
  if (ts.isModuleDeclaration(node)) return !!(node.flags & ts.NodeFlags.GlobalAugmentation);
  return ts.isSourceFile(node) && node.isDeclarationFile && !ts.isExternalModule(node);
}

function isModule({ ts }: Scan, node: ts.Node): boolean {
  if (!ts.isModuleDeclaration(node)) return ts.isSourceFile(node);
  return ts.isStringLiteral(node.name) || !!(node.flags & ts.NodeFlags.GlobalAugmentation);
}

/** The name of a module that is not one of the program's own files. */
function libraryNameOf(scan: Scan, node: ts.Node): string[] | undefined {
  const { ts, project } = scan;
  if (!isModule(scan, node)) return undefined;
  if (isGlobalScope(scan, node)) return ["globalThis"];
  if (ts.isModuleDeclaration(node)) return librarySegments(node.name.text);
  const file = node as ts.SourceFile;
  return project.isOwn(file) ? undefined : librarySegments(project.packageOf(file).name || project.moduleName(file));
}

export class ScannedDeclaration implements TypeDeclaration {
  readonly kind: TypeDeclaration["kind"];
  readonly name: string;
  readonly segments: readonly string[];
  readonly qualifiedName: string;
  readonly origin: TypeDeclaration["origin"];
  readonly enclosing: TypeDeclaration | undefined;
  readonly #scan: Scan;
  #supertypes?: { extended: TypeDeclaration[]; implemented: TypeDeclaration[] };
  #annotations?: readonly AnnotationUse[];
  #memberNodes?: Map<string, ts.Declaration[]>;

  constructor(
    scan: Scan,
    readonly syntax: ts.Node,
    library: string[] | undefined,
  ) {
    this.#scan = scan;
    const { ts, project } = scan;
    const file = syntax.getSourceFile();
    const container = ts.isSourceFile(syntax) || library ? undefined : scan.declarations.around(syntax);
    const isAmbient = scan.isAmbient(syntax);
    this.kind = kindOf(scan, syntax);
    this.name = library?.at(-1) ?? nameOf(scan, syntax);
    this.enclosing = container?.kind === "module" ? undefined : container;
    if (library) this.origin = isGlobalScope(scan, syntax) ? "global" : "library";
    else if (container && container.origin !== "program") this.origin = container.origin;
    else this.origin = project.isOwn(file) && !(isAmbient && this.kind === "class") ? "program" : "library";

    const inLibrary = container?.origin === "library" ? container.segments : undefined;
    const outer =
      this.enclosing?.segments ?? inLibrary ?? (this.origin === "global" ? [] : project.packageSegments(file));
    this.segments = library ?? [...outer, this.name];
    this.qualifiedName = this.segments.join(".");
  }

  get symbol(): ts.Symbol | undefined {
    const { ts, checker } = this.#scan;
    const { syntax } = this;
    if (ts.isClassLike(syntax) && !syntax.name) return checker.getTypeAtLocation(syntax).symbol;
    return checker.getSymbolAtLocation(
      ts.isSourceFile(syntax) ? syntax : (ts.getNameOfDeclaration(syntax as ts.Declaration) ?? syntax),
    );
  }

  get id(): string {
    if (this.origin === "global") return this.qualifiedName;
    const recorded = this.#scan.imported.ids.get(this.syntax);
    if (recorded) return recorded;
    const { name, path } = this.#scan.project.packageOf(this.syntax.getSourceFile());
    const local = this.enclosing
      ? `${this.enclosing.id}.${this.name}`
      : `${name ? `${name}/` : ""}${path}#${this.name}`;
    // Classes inside functions can share a name.
    const { ts } = this.#scan;
    const isLocal = ts.findAncestor(this.syntax.parent, ts.isFunctionLike) || this.name === ANONYMOUS;
    const { line, character } = this.syntax.getSourceFile().getLineAndCharacterOfPosition(this.span.start);
    return isLocal ? `${local}:${line + 1}:${character + 1}` : local;
  }

  get packageName(): string {
    return this.#scan.project.packageOf(this.syntax.getSourceFile()).name;
  }

  get span(): Span {
    const { ts } = this.#scan;
    if (ts.isSourceFile(this.syntax)) return { file: this.syntax.fileName, start: 0, length: 0 };
    return spanOf(ts.getNameOfDeclaration(this.syntax as ts.Declaration) ?? this.syntax);
  }

  get node(): NodeId {
    return idOf(this.syntax);
  }

  get isAbstract(): boolean {
    const { ts } = this.#scan;
    return hasModifier(ts, this.syntax, ts.SyntaxKind.AbstractKeyword);
  }

  get isValue(): boolean {
    return !!((this.symbol?.flags ?? 0) & this.#scan.ts.SymbolFlags.Value);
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

  get annotations(): readonly AnnotationUse[] {
    if (this.#annotations) return this.#annotations;
    // Set first, for a class that wrongly extends itself.
    this.#annotations = [];
    const parents = [...this.extended, ...this.implemented];
    return (this.#annotations = this.#scan.annotations.on(this.syntax, () => parents));
  }

  get componentName(): string | undefined {
    const { ts, constants } = this.#scan;
    const calls = decoratorsOf(ts, this.syntax).map((decorator) => markerCall(this.#scan, decorator));
    const name = calls.find((call) => call?.marker === "Component")?.args[0];
    return name && constants.text(name, "A component's name")?.text;
  }

  get type(): TypeRef {
    const type = this.#declaredType();
    return type ? this.#scan.types.of(type) : UNKNOWN;
  }

  get valueType(): TypeDeclaration | undefined {
    const symbol = this.kind === "module" ? undefined : this.#valueType()?.symbol;
    return symbol && this.#scan.declarations.of(symbol);
  }

  get memberNames(): readonly string[] {
    return [...this.#readMemberNodes().keys()];
  }

  membersNamed(name: string): readonly Member[] {
    return (
      this.#readMemberNodes()
        .get(name)
        ?.map((node) => this.#scan.members.at(node)) ?? []
    );
  }

  #declaredType(): ts.Type | undefined {
    const { symbol } = this;
    return symbol && symbol.flags & this.#scan.ts.SymbolFlags.Type
      ? this.#scan.checker.getDeclaredTypeOfSymbol(symbol)
      : undefined;
  }

  #valueType(): ts.Type | undefined {
    const { symbol } = this;
    return symbol && this.isValue ? this.#scan.checker.getTypeOfSymbol(symbol) : undefined;
  }

  /** The class first, then any interfaces that merge with it. */
  #bodies(): (ts.ClassLikeDeclaration | ts.InterfaceDeclaration)[] {
    const { ts } = this.#scan;
    const interfaces = this.symbol?.declarations?.filter(ts.isInterfaceDeclaration) ?? [];
    return ts.isClassLike(this.syntax) ? [this.syntax, ...interfaces] : interfaces;
  }

  #readSupertypes(): { extended: TypeDeclaration[]; implemented: TypeDeclaration[] } {
    if (this.#supertypes) return this.#supertypes;
    const { ts, types } = this.#scan;
    const supertypes = (this.#supertypes = { extended: [] as TypeDeclaration[], implemented: [] as TypeDeclaration[] });
    for (const body of this.#bodies()) {
      for (const clause of body.heritageClauses ?? []) {
        const list = ts.isClassLike(body) && clause.token === ts.SyntaxKind.ExtendsKeyword ? "extended" : "implemented";
        supertypes[list].push(...clause.types.flatMap((node) => declarationsIn(types.at(node))));
      }
    }
    return supertypes;
  }

  #readMemberNodes(): Map<string, ts.Declaration[]> {
    if (this.#memberNodes) return this.#memberNodes;
    const { ts, members } = this.#scan;
    const literal =
      ts.isTypeAliasDeclaration(this.syntax) && ts.isTypeLiteralNode(this.syntax.type) ? [this.syntax.type] : [];
    this.#memberNodes = new Map();
    for (const node of [...this.#bodies(), ...literal].flatMap((body) => members.instanceNodes(body.members))) {
      cached(this.#memberNodes, members.nameOf(node), () => []).push(node);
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

function kindOf(scan: Scan, node: ts.Node): TypeDeclaration["kind"] {
  const { ts } = scan;
  if (ts.isClassLike(node)) return "class";
  if (ts.isInterfaceDeclaration(node)) return "interface";
  if (ts.isTypeAliasDeclaration(node)) return "alias";
  if (ts.isEnumDeclaration(node)) return "enum";
  if (isModule(scan, node)) return "module";
  return ts.isModuleDeclaration(node) ? "namespace" : "value";
}

const ANONYMOUS = "anonymous";

function nameOf({ ts, project }: Scan, node: ts.Node): string {
  if (ts.isSourceFile(node)) return project.moduleName(node);
  const holder = ts.isClassExpression(node) ? outermost(ts, node).parent : undefined;
  const isHeld = holder && (ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder));
  const name = (isHeld && holder.name) || ts.getNameOfDeclaration(node as ts.Declaration);
  if (name && ts.isIdentifier(name)) return name.text;
  const isDefault = holder ? ts.isExportAssignment(holder) : !isLiteral(ts, node);
  return isDefault ? "default" : ANONYMOUS;
}
