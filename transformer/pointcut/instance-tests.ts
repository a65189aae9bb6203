// Whether a value of one declared type is an instance of another: always, never, or by a test at run time.
import { cached } from "../model/collections.js";
import { alternativesOf, isNullish, type TypeDeclaration, type TypeRef, unionOf, UNKNOWN } from "../model/types.js";
import type { World } from "../model/world.js";
import type { Brands } from "./brands.js";
import { restates } from "./hierarchy.js";
import { isFunctionType, type TypeMatcher } from "./match-types.js";
import { and, not, or, type Residue, type Value } from "./residue.js";
import type { TypePattern } from "./syntax.js";

type Verdict = "always" | "never" | "maybe";
type Named = Extract<TypeRef, { kind: "named" }>;

/** Arrays of arrays are tested this deep; a recursive type would go on for ever. */
const MAX_DEPTH = 4;

export class InstanceTests {
  readonly #wanted = new Map<TypePattern, TypeRef>();
  /** The wanted types that a value might have had, but that nothing at run time could show. */
  readonly untestable = new Set<TypeRef>();
  #assumesUntestable = false;

  constructor(
    private readonly world: World,
    private readonly types: TypeMatcher,
    private readonly brands: Brands,
  ) {}

  /** What `match` gives if each value has the type that nothing can show. */
  assumingUntestable<T>(match: () => T): T {
    this.#assumesUntestable = true;
    try {
      return match();
    } finally {
      this.#assumesUntestable = false;
    }
  }

  againstPattern(value: Value, declared: TypeRef, pattern: TypePattern): Residue {
    const each = (operands: readonly TypePattern[]): Residue[] =>
      operands.map((operand) => this.againstPattern(value, declared, operand));
    if (pattern.kind === "not") return not(this.againstPattern(value, declared, pattern.operand));
    if (pattern.kind === "and") return and(...each(pattern.operands));
    if (pattern.kind === "or") return or(...each(pattern.operands));
    return this.against(value, declared, this.#typeOf(pattern));
  }

  against(value: Value, declared: TypeRef, wanted: TypeRef, depth = 0): Residue {
    const wantedTypes = alternativesOf(wanted);
    if (declared === wanted || wantedTypes.some(({ kind }) => kind === "unknown")) return true;
    if (depth > MAX_DEPTH) return false;
    const cases = alternativesOf(declared);
    const verdicts = cases.map((type) => wantedTypes.map((each) => this.#verdict(type, each, depth)));
    const isProven = (index: number): boolean => !!verdicts[index]?.includes("always");
    const proven = cases.filter((_, index) => isProven(index));
    const others = cases.filter((_, index) => !isProven(index));
    if (!others.length) return proven.length > 0;
    if (proven.length && !proven.some(isNullish) && others.every(isNullish)) return { kind: "present", value };

    // `typeof` alone can pick out a proven case, even one of a type that has no test of its own.
    const rivals = new Set(others.map(categoryOf));
    const standsApart = (type: TypeRef): boolean =>
      !rivals.has(undefined) && !rivals.has(categoryOf(type)) && !!categoryOf(type);
    const categories = new Set(proven.filter(standsApart).map(categoryOf));
    const needsTest = (column: number): boolean =>
      cases.some(
        (type, row) => verdicts[row]?.[column] === (isProven(row) ? (standsApart(type) ? "" : "always") : "maybe"),
      );
    return or(
      ...[...categories].map((category) => categoryTest(value, category ?? "", rivals.has("array"))),
      ...wantedTypes.filter((_, column) => needsTest(column)).map((type) => this.#test(value, type, depth)),
    );
  }

  /** The type that a pattern stands for. One with wildcards stands for each of the program's types that it matches. */
  #typeOf(pattern: TypePattern): TypeRef {
    return cached(this.#wanted, pattern, (): TypeRef => {
      switch (pattern.kind) {
        case "any":
          return UNKNOWN;
        case "builtin":
          return pattern.type;
        case "declared":
          return unionOf(pattern.declarations.map(({ type }) => type));
        case "subtypes":
          return this.#typeOf(pattern.of);
        case "or":
          return unionOf(pattern.operands.map((operand) => this.#typeOf(operand)));
        case "array": {
          const element = this.#typeOf(pattern.element);
          return { kind: "array", element, text: `${element.text}[]` };
        }
        case "generic": {
          const typeArguments = pattern.typeArguments.map((argument) => this.#typeOf(argument));
          const suffix = `<${typeArguments.map(({ text }) => text).join(", ")}>`;
          const instantiate = (base: TypeRef): TypeRef =>
            base.kind === "named"
              ? { kind: "named", declaration: base.declaration, typeArguments, text: base.declaration.name + suffix }
              : base;
          return unionOf(alternativesOf(this.#typeOf(pattern.base)).map(instantiate));
        }
        default: {
          const nominal = this.world.names.all().filter(({ kind }) => kind === "class" || kind === "interface");
          return unionOf(nominal.filter((each) => this.types.declaration(pattern, each)).map(({ type }) => type));
        }
      }
    });
  }

  /** Neither type is a union. */
  #verdict(declared: TypeRef, wanted: TypeRef, depth: number): Verdict {
    if (declared === wanted) return "always";
    if (declared.kind === "unknown") return "maybe";
    const isAssignable = (): boolean => !!this.world.types.isAssignable(declared, wanted);
    if (wanted.isRefined)
      return isAssignable() ? "always" : this.world.types.isAssignable(wanted, declared) ? "maybe" : "never";
    if (wanted.kind === "intersection") return isAssignable() && !isNullish(declared) ? "always" : "never";
    if (declared.kind === "intersection") {
      const verdicts = declared.members.flatMap(alternativesOf).map((member) => this.#verdict(member, wanted, depth));
      if (verdicts.includes("always") || (wanted.kind === "anonymous" && isAssignable())) return "always";
      return verdicts.includes("maybe") && categoryOf(declared) === "object" ? "maybe" : "never";
    }
    const isVague = declared.kind === "anonymous" && (declared.form === "{}" || declared.form === "object");
    switch (wanted.kind) {
      case "primitive":
        if (declared.kind !== "primitive") {
          return declared.kind === "anonymous" && declared.form === "{}" && !isNullish(wanted) ? "maybe" : "never";
        }
        if (categoryOf(declared) !== categoryOf(wanted)) return "never";
        if (wanted.literal === undefined || wanted.literal === declared.literal) return "always";
        return declared.literal === undefined ? "maybe" : "never";
      case "array": {
        if (declared.kind !== "array")
          return isVague || this.world.types.isAssignable(wanted, declared) ? "maybe" : "never";
        if (isAssignable() && declared.element.kind !== "unknown") return "always";
        const each = this.against({ kind: "element" }, declared.element, wanted.element, depth + 1);
        return each === true ? "always" : each === false ? "never" : "maybe";
      }
      case "named":
        return isVague ? "maybe" : this.#nominalVerdict(declared, wanted, depth);
      case "anonymous":
        if (isNullish(declared)) return "never";
        if (wanted.form === "object")
          return declared.kind === "primitive"
            ? "never"
            : categoryOf(declared) || declared.text === "object"
              ? "always"
              : "maybe";
        return isAssignable() ? "always" : "never";
      default:
        return "never";
    }
  }

  #nominalVerdict(declared: TypeRef, wanted: Named, depth: number): Verdict {
    const { hierarchy } = this.types;
    const { types } = this.world;
    const { declaration } = wanted;
    if (declared.kind === "primitive") return "never";
    if (isFunctionType(declaration) && categoryOf(declared) === "function") return "always";
    if (declared.kind !== "named") {
      // An object literal's type has no name to go by, so its shape is all that can prove an interface.
      if (declaration.kind === "interface" && !declaration.isConstructible && types.isAssignable(declared, wanted))
        return "always";
      return types.isAssignable(wanted, declared) ? "maybe" : "never";
    }
    if (hierarchy.isSubtype(declared.declaration, declaration)) {
      if (!hasTypeArguments(wanted)) return "always";
      if (declared.declaration !== declaration)
        return types.isAssignable(declared, wanted) === false ? "never" : "always";
      const fits = (argument: TypeRef, index: number): boolean =>
        isOpen(argument) ||
        this.against({ kind: "element" }, declared.typeArguments[index] ?? UNKNOWN, argument, depth + 1) === true;
      return wanted.typeArguments.every(fits) ? "always" : "never";
    }
    const isRestated = [...hierarchy.ancestors(declared.declaration)].some((each) => restates(declaration, each));
    if (isRestated && (isBare(wanted) || types.isAssignable(declared, wanted))) return "always";
    const overlaps =
      hierarchy.isSubtype(declaration, declared.declaration) ||
      hierarchy.subclasses(declared.declaration).some((each) => hierarchy.isSubtype(each, declaration)) ||
      // An interface also holds objects that merely have its shape.
      (declared.declaration.kind === "interface" &&
        !declared.declaration.isConstructible &&
        !!types.isAssignable(wanted, declared));
    return overlaps ? "maybe" : "never";
  }

  /** The test for `wanted` that assumes nothing of the value. */
  #test(value: Value, wanted: TypeRef, depth: number): Residue {
    const test = !wanted.isRefined && this.#testIfAny(value, wanted, depth);
    if (test === false) this.untestable.add(wanted);
    return test || this.#assumesUntestable;
  }

  #testIfAny(value: Value, wanted: TypeRef, depth: number): Residue {
    switch (wanted.kind) {
      case "primitive":
        if (wanted.literal !== undefined) return { kind: "equals", value, constant: wanted.literal };
        return categoryTest(value, categoryOf(wanted) ?? "", false);
      case "array": {
        const each = this.against({ kind: "element" }, UNKNOWN, wanted.element, depth + 1);
        return each !== false && { kind: "array", value, each };
      }
      case "named":
        return isBare(wanted) && this.#classTest(value, wanted.declaration);
      case "anonymous":
        if (wanted.form === "{}") return { kind: "present", value };
        return (
          wanted.form === "object" && or(categoryTest(value, "object", false), categoryTest(value, "function", false))
        );
      default:
        return false;
    }
  }

  #classTest(value: Value, declaration: TypeDeclaration): Residue {
    if (isFunctionType(declaration)) return categoryTest(value, "function", false);
    const brand = this.brands.ofType(declaration);
    const isForeignClass = declaration.origin !== "program" && declaration.isConstructible;
    return or(
      isForeignClass && { kind: "instanceof", value, class: declaration },
      brand.carriers.size > 0 && { kind: "branded", value, brand },
    );
  }
}

function isOpen(typeArgument: TypeRef): boolean {
  return typeArgument.kind === "unknown" || typeArgument.kind === "parameter";
}

/** A test can see a value's class but not its type arguments. `EventEmitter` is written with none, and gets defaults. */
function isBare({ declaration: { type }, typeArguments }: Named): boolean {
  const parameters = type.kind === "named" ? type.typeArguments : [];
  return typeArguments.every((argument, index) => {
    const parameter = parameters[index];
    return isOpen(argument) || (parameter?.kind === "parameter" && parameter.default === argument);
  });
}

function hasTypeArguments(type: Named): boolean {
  return !type.typeArguments.every(isOpen);
}

/** What `typeof` says of every value of the type, with null and arrays apart; undefined if that varies. */
function categoryOf(type: TypeRef): string | undefined {
  switch (type.kind) {
    case "primitive":
      return type.name === "void" ? "undefined" : type.name;
    case "array":
      return "array";
    case "named":
      return type.declaration.isCallable ? "function" : "object";
    case "anonymous":
      return type.form === "function" ? "function" : type.form === "members" ? "object" : undefined;
    case "intersection": {
      const categories = type.members.flatMap(alternativesOf).map(categoryOf);
      return categories.find((category) => category && category !== "object") ?? "object";
    }
    default:
      return undefined;
  }
}

function categoryTest(value: Value, category: string, excludeArrays: boolean): Residue {
  const isArray: Residue = { kind: "array", value, each: true };
  if (category === "array") return isArray;
  if (category === "null") return { kind: "equals", value, constant: null };
  const test: Residue = { kind: "typeof", value, type: category };
  return category === "object" ? and(test, { kind: "present", value }, !excludeArrays || not(isArray)) : test;
}
