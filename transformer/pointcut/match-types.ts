// Type patterns against declared types, as signatures and within() use them. The answer is always yes or no.
import { matchesName } from "../model/name-pattern.js";
import {
  alternativesOf,
  type AnnotationUse,
  isGlobalNamed,
  isNullish,
  type TypeDeclaration,
  type TypeRef,
} from "../model/types.js";
import { type Hierarchy, restates } from "./hierarchy.js";
import { type Annotated, Inheritance } from "./inheritance.js";
import { hasValue } from "./match-values.js";
import { isArray } from "./resolve-types.js";
import {
  type AnnotationPattern,
  ELLIPSIS,
  type NameTypePattern,
  type TypePattern,
  type ValuePattern,
} from "./syntax.js";
import { matchesSequence } from "./wildcards.js";

export class TypeMatcher {
  /** The annotations that a pattern asked for a value which is not constant, each with that question. */
  readonly unknownValues = new Map<AnnotationUse, ValuePattern>();

  #assumed: boolean | undefined;

  constructor(
    readonly hierarchy: Hierarchy,
    readonly inheritance = new Inheritance(hierarchy),
  ) {}

  /** What `match` gives if each pattern that asks for an unknown value holds, or if none does. */
  assuming<T>(holds: boolean, match: () => T): T {
    this.#assumed = holds;
    try {
      return match();
    } finally {
      this.#assumed = undefined;
    }
  }

  annotations(patterns: readonly AnnotationPattern[], holder: Annotated): boolean {
    return patterns.every(({ negated, decorator, values }) => {
      const uses = this.inheritance.of(holder).filter((use) => this.declaration(decorator, use.decorator));
      const answers = uses.map((use) => this.#has(use, values));
      if (answers.includes(true) || !answers.includes(undefined)) return negated !== answers.includes(true);
      return this.#assumed ?? negated;
    });
  }

  #has(use: AnnotationUse, values: readonly ValuePattern[]): boolean | undefined {
    const answers = values.map((value) => hasValue(use.values(), value));
    const unknown = answers.includes(false) ? undefined : values[answers.indexOf(undefined)];
    if (unknown) this.unknownValues.set(use, unknown);
    return unknown ? undefined : answers.every(Boolean);
  }

  declaration(pattern: TypePattern, declaration: TypeDeclaration): boolean {
    switch (pattern.kind) {
      case "any":
        return true;
      case "name":
        return matchesSegments(pattern, declaration.segments) || matchesAfterPrefix(pattern, declaration);
      case "declared":
        return pattern.declarations.some((each) => means(each, declaration));
      case "subtypes":
        return [...this.hierarchy.ancestors(declaration)].some((ancestor) => this.declaration(pattern.of, ancestor));
      case "generic":
        return this.declaration(pattern.base, declaration);
      case "annotated":
        return this.declaration(pattern.type, declaration) && this.annotations(pattern.annotations, declaration);
      case "not":
        return !this.declaration(pattern.operand, declaration);
      case "and":
        return pattern.operands.every((operand) => this.declaration(operand, declaration));
      case "or":
        return pattern.operands.some((operand) => this.declaration(operand, declaration));
      case "array":
      case "builtin":
        return false;
    }
  }

  type(pattern: TypePattern, type: TypeRef): boolean {
    switch (pattern.kind) {
      case "any":
        return true;
      case "not":
        return !this.type(pattern.operand, type);
      case "and":
        return pattern.operands.every((operand) => this.type(operand, type));
      case "or":
        return pattern.operands.some((operand) => this.type(operand, type)) || this.#eachMember(pattern, type);
      default:
        return this.#whole(pattern, type) || this.#eachMember(pattern, type);
    }
  }

  /** `User | undefined` counts as `User`, as a nullable reference does in Java, and `"a" | "b"` as `string`. */
  #eachMember(pattern: TypePattern, type: TypeRef): boolean {
    if (type.kind === "parameter") return this.type(pattern, type.constraint);
    if (type.kind === "intersection") return type.members.some((member) => this.type(pattern, member));
    if (type.kind !== "union") return false;
    const present = type.members.filter((member) => !isNullish(member));
    const members = present.length ? present : type.members;
    return members.length > 0 && members.every((member) => this.type(pattern, member));
  }

  #whole(pattern: TypePattern, type: TypeRef): boolean {
    switch (pattern.kind) {
      case "builtin":
        return isBuiltin(pattern.type, type);
      case "array":
        return type.kind === "array" && this.type(pattern.element, type.element);
      case "generic":
        return (
          type.kind === "named" &&
          this.type(pattern.base, type) &&
          pattern.typeArguments.every((argument, index) => {
            const actual = type.typeArguments[index];
            return actual ? this.type(argument, actual) : argument.kind === "any";
          })
        );
      case "subtypes":
        if (pattern.of.kind === "builtin" && pattern.of.type.kind === "unknown") return true;
        if (this.type(pattern.of, type)) return true;
        // The arguments in `Repository<User>+` cannot be read from a subtype's own.
        return type.kind === "named" && this.declaration(pattern, type.declaration);
      case "annotated": {
        const holder = type.kind === "named" ? type.declaration : { annotations: [] };
        return type.kind !== "union" && this.type(pattern.type, type) && this.annotations(pattern.annotations, holder);
      }
      default:
        return this.#byName(pattern, type);
    }
  }

  #byName(pattern: TypePattern, type: TypeRef): boolean {
    if (type.kind === "named" && this.declaration(pattern, type.declaration)) return true;
    if (type.alias && this.declaration(pattern, type.alias)) return true;
    if (pattern.kind === "name") return type.kind === "primitive" && matchesSegments(pattern, [type.name]);
    if (pattern.kind !== "declared") return false;
    if (type.kind === "array" && isArray(pattern)) return true;
    if (type.kind === "anonymous" && type.form === "function" && pattern.declarations.some(isFunctionType)) return true;
    // The checker forgets an alias once `undefined` joins it, and never records one for a primitive.
    return pattern.declarations.some(
      (each) => (each.kind === "alias" || each.kind === "enum") && isSameType(each.type, type),
    );
  }
}

export function isFunctionType(declaration: TypeDeclaration): boolean {
  return isGlobalNamed(declaration, "Function");
}

function means(named: TypeDeclaration, declaration: TypeDeclaration): boolean {
  if (named === declaration || standsFor(named) === declaration || restates(named, declaration)) return true;
  // An object that has its module's name shares it.
  const isPair = [named.kind, declaration.kind].sort().join() === "module,object";
  return isPair && named.qualifiedName === declaration.qualifiedName && named.span.file === declaration.span.file;
}

function standsFor(declaration: TypeDeclaration): TypeDeclaration | undefined {
  if (declaration.kind === "alias") return declaration.type.kind === "named" ? declaration.type.declaration : undefined;
  return declaration.kind === "class" ? undefined : declaration.valueType;
}

function isSameType(left: TypeRef, right: TypeRef): boolean {
  if (left === right) return true;
  if (left.kind !== "union" || right.kind !== "union") return false;
  const [wanted, found] = [left, right].map((type) => alternativesOf(type).filter((member) => !isNullish(member)));
  return wanted?.length === found?.length && !!wanted?.every((member) => found?.includes(member));
}

function isBuiltin(builtin: TypeRef, type: TypeRef): boolean {
  switch (builtin.kind) {
    case "primitive":
      return (
        type.kind === "primitive" &&
        (type.name === builtin.name || (builtin.name === "void" && type.name === "undefined"))
      );
    case "union":
      return type.kind === "union" && !type.members.length;
    case "anonymous":
      return type.kind === "anonymous" && type.form === builtin.form;
    default:
      return type.kind === builtin.kind;
  }
}

function matchesAfterPrefix({ segments, prefix }: NameTypePattern, declaration: TypeDeclaration): boolean {
  return !!prefix?.containers.some((container) => {
    const path = pathInside(container, declaration);
    return path && matchesSequence(segments.slice(prefix.length), path, matchesName);
  });
}

/** The names that lead from `container` to `declaration`. Undefined if it is somewhere else. */
function pathInside(container: TypeDeclaration, declaration: TypeDeclaration): string[] | undefined {
  const { enclosing, name, span, qualifiedName } = declaration;
  if (declaration === container) return [];
  if (enclosing) return pathInside(container, enclosing)?.concat(name);
  if (container.kind !== "module") return undefined;
  const isInside =
    container.origin === "program"
      ? span.file === container.span.file
      : qualifiedName === `${container.qualifiedName}.${name}`;
  return isInside ? [name] : undefined;
}

function matchesSegments({ segments }: NameTypePattern, name: readonly string[]): boolean {
  const [first, second] = segments;
  if (segments.length === 1 && first && first !== ELLIPSIS) return matchesName(first, name.at(-1) ?? "");
  // `*..Name` means Name anywhere, so it must also reach the files that sit directly in rootDir.
  const anywhere = second === ELLIPSIS && first !== ELLIPSIS && first?.join("*") === "*";
  return matchesSequence(anywhere ? segments.slice(1) : segments, name, matchesName);
}
