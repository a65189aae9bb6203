// TypeScript 7's symbols, types and signatures, in the shape of the seam. Each answer may cost a message to the
// compiler's process, so each is asked for once.
import type ts from "typescript";
import { cached } from "../../model/collections.js";
import type { CheckerSignature, CheckerSymbol, CheckerType } from "../checker.js";
import { isDeclarationName } from "../paths.js";
import { Remembering } from "./bulk.js";
import type { Ast, Sync } from "./modules.js";

/** Gives the one object for each of the compiler's. */
export class CheckerObjects {
  readonly #symbols = new Map<Sync.Symbol, NativeSymbol>();
  readonly #types = new Map<Sync.Type, NativeType>();
  readonly #signatures = new Map<Sync.Signature, NativeSignature>();

  constructor(readonly project: Sync.Project) {}

  readonly symbol = (raw: Sync.Symbol): NativeSymbol => cached(this.#symbols, raw, () => new NativeSymbol(this, raw));
  readonly type = (raw: Sync.Type): NativeType => cached(this.#types, raw, () => new NativeType(this, raw));
  readonly signature = (raw: Sync.Signature): NativeSignature =>
    cached(this.#signatures, raw, () => new NativeSignature(this, raw));

  readonly optionalSymbol = (raw: Sync.Symbol | undefined): NativeSymbol | undefined => raw && this.symbol(raw);
  readonly optionalType = (raw: Sync.Type | undefined): NativeType | undefined => raw && this.type(raw);

  /** Fetches the node's file, if that has not been. */
  readonly declaration = (handle: Sync.NodeHandle | undefined): ts.Declaration | undefined =>
    handle?.resolve(this.project) as ts.Declaration | undefined;
}

export class NativeSymbol extends Remembering implements CheckerSymbol {
  readonly name: string;
  readonly escapedName: ts.__String;
  readonly flags: ts.SymbolFlags;

  constructor(
    private readonly objects: CheckerObjects,
    readonly raw: Sync.Symbol,
  ) {
    super();
    this.name = raw.name;
    this.escapedName = raw.escapedName as ts.__String;
    this.flags = raw.flags as number;
  }

  get isOnlyDeclared(): boolean {
    return this.remember("isOnlyDeclared", () => this.raw.declarations.every(({ path }) => isDeclarationName(path)));
  }

  get declarations(): readonly ts.Declaration[] {
    return this.remember("declarations", () =>
      this.raw.declarations.flatMap((each) => this.objects.declaration(each) ?? []),
    );
  }

  get valueDeclaration(): ts.Declaration | undefined {
    return this.remember("valueDeclaration", () => this.objects.declaration(this.raw.valueDeclaration));
  }

  get exports(): CheckerSymbol["exports"] {
    return { get: (name) => this.objects.optionalSymbol(this.raw.getExports().get(name as Ast.__String)) };
  }
}

export class NativeType extends Remembering implements CheckerType {
  readonly flags: ts.TypeFlags;

  constructor(
    private readonly objects: CheckerObjects,
    readonly raw: Sync.Type,
  ) {
    super();
    this.flags = raw.flags as number;
  }

  get value(): unknown {
    return (this.raw as Sync.LiteralType).value;
  }

  get escapedName(): ts.__String | undefined {
    return this.raw.isUniqueESSymbolType() ? (this.raw.escapedName as ts.__String) : undefined;
  }

  get freshType(): NativeType | undefined {
    const fresh = (this.raw as Sync.FreshableType).getFreshType();
    return fresh && this.objects.type(fresh);
  }

  get aliasSymbol(): NativeSymbol | undefined {
    return this.objects.optionalSymbol(this.raw.getAliasSymbol());
  }

  get aliasTypeArguments(): readonly NativeType[] {
    return this.raw.getAliasTypeArguments().map(this.objects.type);
  }

  get target(): NativeType | undefined {
    return this.raw.isTypeReference() ? this.objects.type(this.raw.getTarget()) : undefined;
  }

  get typeParameters(): readonly NativeType[] | undefined {
    const { raw } = this;
    return raw.isClassOrInterface()
      ? this.remember("typeParameters", () => raw.getTypeParameters().map(this.objects.type))
      : undefined;
  }

  get types(): readonly NativeType[] {
    return this.remember("types", () => (this.raw as Sync.UnionType).getTypes().map(this.objects.type));
  }

  getSymbol(): NativeSymbol | undefined {
    return this.objects.optionalSymbol(this.raw.getSymbol());
  }

  getProperty(name: string): NativeSymbol | undefined {
    return this.remember(`.${name}`, () => this.objects.optionalSymbol(this.raw.getProperty(name)));
  }

  getProperties(): readonly NativeSymbol[] {
    return this.remember("properties", () => this.raw.getProperties().map(this.objects.symbol));
  }

  getCallSignatures(): readonly NativeSignature[] {
    return this.remember("calls", () => this.raw.getCallSignatures().map(this.objects.signature));
  }

  getConstructSignatures(): readonly NativeSignature[] {
    return this.remember("constructions", () => this.raw.getConstructSignatures().map(this.objects.signature));
  }

  getNumberIndexType(): NativeType | undefined {
    return this.remember("element", () => this.objects.optionalType(this.raw.getNumberIndexType()));
  }

  getNonNullableType(): NativeType {
    if (this.raw.isObjectType()) return this;
    return this.remember("nonNullable", () => this.objects.type(this.raw.getNonNullableType()));
  }

  getConstraint(): NativeType | undefined {
    const { checker } = this.objects.project;
    return this.remember("constraint", () => this.objects.optionalType(checker.getBaseConstraintOfType(this.raw)));
  }

  getDefault(): NativeType | undefined {
    const { raw } = this;
    return raw.isTypeParameter()
      ? this.remember("default", () => this.objects.optionalType(raw.getDefault()))
      : undefined;
  }

  isClassOrInterface(): boolean {
    return this.raw.isClassOrInterface();
  }

  isUnion(): this is CheckerType & { readonly types: readonly CheckerType[] } {
    return this.raw.isUnionType();
  }

  isIntersection(): this is CheckerType & { readonly types: readonly CheckerType[] } {
    return this.raw.isIntersectionType();
  }

  isStringLiteral(): this is CheckerType & { readonly value: string } {
    return this.raw.isStringLiteralType();
  }

  isNumberLiteral(): this is CheckerType & { readonly value: number } {
    return this.raw.isNumberLiteralType();
  }
}

export class NativeSignature extends Remembering implements CheckerSignature {
  constructor(
    private readonly objects: CheckerObjects,
    readonly raw: Sync.Signature,
  ) {
    super();
  }

  get declaration(): ts.Declaration | undefined {
    return this.objects.declaration(this.raw.declaration);
  }

  get parameters(): readonly NativeSymbol[] {
    return this.remember("parameters", () => this.raw.getParameters().map(this.objects.symbol));
  }

  get typeParameters(): readonly NativeType[] | undefined {
    const all = this.remember("typeParameters", () => this.raw.getTypeParameters().map(this.objects.type));
    return all.length ? all : undefined;
  }

  getReturnType(): NativeType {
    return this.remember("returnType", () => this.objects.type(this.raw.getReturnType()));
  }

  getTypeParameterAtPosition(position: number): NativeType {
    return this.remember(`parameter ${position}`, () =>
      this.objects.type(this.raw.getTypeParameterAtPosition(position)),
    );
  }
}
