// The checker's types as model types, one object for each.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { hasStrictNullChecks } from "../../compiler/options.js";
import { cached, compareText } from "../../model/collections.js";
import type { Constant } from "../../model/source.js";
import {
  isNullish,
  type PrimitiveName,
  type TypeDeclaration,
  type TypeRef,
  type TypeShape,
  UNKNOWN,
} from "../../model/types.js";
import type { TypeOracle } from "../../model/world.js";
import type { CheckedProgram } from "./checked-program.js";
import { thenableMembers } from "./thenables.js";

export interface WithTypes extends CheckedProgram {
  readonly types: Types;
}

interface TypeSources extends WithTypes {
  readonly declarations: { of(symbol: CheckerSymbol): TypeDeclaration | undefined };
}

export class Types implements TypeOracle {
  readonly nullsAreTyped: boolean;
  readonly #refs = new Map<CheckerType, TypeRef>();

  constructor(private readonly tables: TypeSources) {
    this.nullsAreTyped = hasStrictNullChecks(tables.ts, tables.options);
  }

  of(type: CheckerType): TypeRef {
    return cached(this.#refs, type, () => new ScannedType(this.tables, type) as TypeRef);
  }

  at(node: ts.Node): TypeRef {
    return this.of(this.tables.checker.getTypeAtLocation(node));
  }

  /** The type of each value in an array, a tuple or another iterable. */
  elementOf(type: TypeRef): TypeRef {
    if (type.kind === "parameter") return this.elementOf(type.constraint);
    return type.kind === "array" ? type.element : UNKNOWN;
  }

  isAssignable(source: TypeRef, target: TypeRef): boolean | undefined {
    if (source instanceof ScannedType && target instanceof ScannedType) {
      return this.tables.checker.isTypeAssignableTo(source.type, target.type);
    }
    return target.kind === "union" ? target.members.some((member) => this.isAssignable(source, member)) : undefined;
  }

  awaited(type: TypeRef): TypeRef {
    const awaited = type instanceof ScannedType && this.tables.checker.getAwaitedType(type.type);
    return awaited ? this.of(awaited) : type;
  }

  has(type: TypeRef, member: string): boolean {
    return type instanceof ScannedType && !!type.type.getProperty(member);
  }
}

/** Has the properties of every kind of TypeRef. Those that lead to other types are lazy, since types can be recursive. */
class ScannedType {
  readonly kind: TypeShape["kind"];
  readonly name?: PrimitiveName;
  readonly literal?: Constant;
  readonly #tables: TypeSources;
  #members?: readonly TypeRef[];
  #text?: string;

  constructor(
    tables: TypeSources,
    readonly type: CheckerType,
  ) {
    this.#tables = tables;
    const { ts, checker } = tables;
    const { flags } = type;
    const primitive = type.isUnion() && !(flags & ts.TypeFlags.Boolean) ? undefined : primitiveName(tables, flags);
    if (flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) this.kind = "unknown";
    else if (primitive) {
      this.kind = "primitive";
      this.name = primitive;
      if (type.isStringLiteral() || type.isNumberLiteral()) this.literal = type.value;
      else if (flags & ts.TypeFlags.BooleanLiteral) this.literal = checker.typeToString(type) === "true";
    } else if (flags & (ts.TypeFlags.Union | ts.TypeFlags.Never)) this.kind = "union";
    else if (type.isIntersection()) this.kind = "intersection";
    else if (flags & ts.TypeFlags.Instantiable) this.kind = "parameter";
    else if (checker.isArrayType(type) || checker.isTupleType(type)) this.kind = "array";
    else this.kind = this.#target()?.isClassOrInterface() ? "named" : "anonymous";
  }

  get members(): readonly TypeRef[] {
    return (this.#members ??= this.#readMembers());
  }

  get element(): TypeRef {
    const element = this.type.getNumberIndexType();
    return element ? this.#tables.types.of(element) : UNKNOWN;
  }

  get declaration(): TypeDeclaration | undefined {
    const symbol = this.type.getSymbol();
    return symbol && this.#tables.declarations.of(symbol);
  }

  get typeArguments(): readonly TypeRef[] {
    const { checker, types } = this.#tables;
    const count = this.#target()?.typeParameters?.length;
    return count
      ? checker
          .getTypeArguments(this.type)
          .slice(0, count)
          .map((each) => types.of(each))
      : [];
  }

  get constraint(): TypeRef {
    const constraint = this.#tables.checker.getBaseConstraintOfType(this.type);
    return constraint && constraint !== this.type ? this.#tables.types.of(constraint) : UNKNOWN;
  }

  get isRefined(): boolean {
    const { ts, checker } = this.#tables;
    const { TemplateLiteral, StringMapping, BigIntLiteral, UniqueESSymbol } = ts.TypeFlags;
    return (
      !!(this.type.flags & (TemplateLiteral | StringMapping | BigIntLiteral | UniqueESSymbol)) ||
      checker.isTupleType(this.type)
    );
  }

  get default(): TypeRef | undefined {
    const type = this.type.getDefault();
    return type && this.#tables.types.of(type);
  }

  get form(): string {
    const { type } = this;
    if (type.flags & this.#tables.ts.TypeFlags.NonPrimitive) return "object";
    if (type.getCallSignatures().length || type.getConstructSignatures().length) return "function";
    return type.getProperties().length || this.#tables.checker.getIndexInfosOfType(type).length ? "members" : "{}";
  }

  get alias(): TypeDeclaration | undefined {
    const { ts, declarations } = this.#tables;
    const { type } = this;
    const member = type.flags & ts.TypeFlags.EnumLike ? type.getSymbol() : undefined;
    const symbol = type.aliasSymbol ?? (member && member.flags & ts.SymbolFlags.Enum ? member : undefined);
    return symbol && declarations.of(symbol);
  }

  get lacksThen(): boolean {
    return this.kind === "named" && !this.type.getProperty("then");
  }

  get thenableMembers(): readonly string[] | undefined {
    return thenableMembers(this.#tables, this.type);
  }

  get text(): string {
    return (this.#text ??= this.#print());
  }

  #target(): CheckerType | undefined {
    return this.type.flags & this.#tables.ts.TypeFlags.Object ? (this.type.target ?? this.type) : undefined;
  }

  #readMembers(): readonly TypeRef[] {
    const { ts, checker, types } = this.#tables;
    const members = this.type.isUnion() || this.type.isIntersection() ? this.type.types : [];
    const others = members.filter(({ flags }) => !(flags & ts.TypeFlags.BooleanLiteral));
    const merged = members.length - others.length === 2 ? [...others, checker.getBooleanType()] : members;
    const refs = merged.map((member) => types.of(member));
    // The checker keeps a union in the order that it met the members, which differs from build to build.
    if (this.kind !== "union") return refs;
    return refs.sort(
      (left, right) => Number(isNullish(left)) - Number(isNullish(right)) || compareText(left.text, right.text),
    );
  }

  #print(): string {
    const texts = (types: readonly TypeRef[]): string[] => types.map(({ text }) => text);
    const { checker } = this.#tables;
    if (!this.alias) {
      if (this.kind === "union" && this.members.every(({ text }) => !text.includes("=>")))
        return texts(this.members).join(" | ") || "never";
      if (checker.isArrayType(this.type) && this.element.kind === "union" && this.element.text.includes("|"))
        return `(${this.element.text})[]`;
      if (this.kind === "named" && this.typeArguments.length)
        return `${this.declaration?.name}<${texts(this.typeArguments).join(", ")}>`;
    }
    // The type of a module is printed with its absolute path.
    return checker.typeToString(this.type).replace(/import\("[^"]*\/([^"/]*)"/g, 'import("$1"');
  }
}

function primitiveName({ ts: { TypeFlags } }: CheckedProgram, flags: ts.TypeFlags): PrimitiveName | undefined {
  if (flags & TypeFlags.StringLike) return "string";
  if (flags & TypeFlags.NumberLike) return "number";
  if (flags & TypeFlags.BooleanLike) return "boolean";
  if (flags & TypeFlags.BigIntLike) return "bigint";
  if (flags & TypeFlags.ESSymbolLike) return "symbol";
  if (flags & TypeFlags.Void) return "void";
  if (flags & TypeFlags.Undefined) return "undefined";
  return flags & TypeFlags.Null ? "null" : undefined;
}
