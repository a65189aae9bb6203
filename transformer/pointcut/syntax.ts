// A pointcut as written. Offsets count characters of its text.
import type { NamePattern } from "../model/name-pattern.js";
import type { ShadowKind } from "../model/shadows.js";
import type { Constant } from "../model/source.js";
import { MODIFIERS, type TypeDeclaration, type TypeRef } from "../model/types.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** `..`: any number of packages, parameters or arguments. */
export const ELLIPSIS = "..";
export type Ellipsis = typeof ELLIPSIS;

export interface AnnotationPattern {
  readonly negated: boolean;
  readonly decorator: TypePattern;
  readonly values: readonly ValuePattern[];
}

/** `level = "high"` for a key of the first argument, or a value alone for the argument in its position. */
export interface ValuePattern {
  /** The position of the argument, and the keys that lead on from it. */
  readonly position: number;
  readonly keys: readonly string[];
  readonly negated: boolean;
  /** Resolving replaces the name of a constant with its value. */
  readonly value: Constant | NameTypePattern;
}

export interface NameTypePattern extends Range {
  readonly kind: "name";
  readonly segments: readonly (NamePattern | Ellipsis)[];
  /** Once resolved: what its first `length` segments name in the pointcut's file, as `Table` does in `Table.*`. */
  readonly prefix?: { readonly containers: readonly TypeDeclaration[]; readonly length: number };
}

export type TypePattern =
  | { readonly kind: "any" }
  | NameTypePattern
  | { readonly kind: "subtypes"; readonly of: TypePattern }
  | { readonly kind: "array"; readonly element: TypePattern }
  | { readonly kind: "generic"; readonly base: TypePattern; readonly typeArguments: readonly TypePattern[] }
  | { readonly kind: "annotated"; readonly annotations: readonly AnnotationPattern[]; readonly type: TypePattern }
  | { readonly kind: "not"; readonly operand: TypePattern }
  | { readonly kind: "and" | "or"; readonly operands: readonly TypePattern[] }
  // Resolving replaces each name that has no wildcard with one of these two.
  | { readonly kind: "declared"; readonly text: string; readonly declarations: readonly TypeDeclaration[] }
  | { readonly kind: "builtin"; readonly type: TypeRef };

export const ANY: TypePattern = { kind: "any" };

export interface ParameterPattern {
  /** Decorators on the parameter itself, as in `@Body (*)`. */
  readonly annotations: readonly AnnotationPattern[];
  readonly type: TypePattern;
  /** `string...`: a rest parameter with elements of this type. */
  readonly rest: boolean;
}

export const PATTERN_MODIFIERS = [...MODIFIERS, "function", "get", "set"] as const;
export type PatternModifier = (typeof PATTERN_MODIFIERS)[number];

export interface SignaturePattern {
  readonly form: "method" | "constructor" | "field";
  readonly annotations: readonly AnnotationPattern[];
  readonly modifiers: readonly { readonly name: PatternModifier; readonly negated: boolean }[];
  readonly returnType: TypePattern;
  readonly declaringType: TypePattern;
  readonly name: NamePattern;
  readonly parameters: readonly (ParameterPattern | Ellipsis)[];
}

/** The designators whose meaning does not depend on an advice's parameters or on its aspect. */
export type StaticDesignator =
  | { readonly kind: Exclude<ShadowKind, "handler"> | "withincode" | "callback"; readonly signature: SignaturePattern }
  | { readonly kind: "within"; readonly type: TypePattern }
  | { readonly kind: "bean"; readonly name: NamePattern }
  | { readonly kind: "file"; readonly glob: string };

export type ObjectDesignator = "this" | "target" | "@this" | "@target" | "@annotation" | "@within";

export type Pointcut = Range &
  (
    | StaticDesignator
    | { readonly kind: "regex"; readonly source: string }
    /** An operand that is a bare name may turn out to be a parameter. */
    | { readonly kind: ObjectDesignator; readonly operand: TypePattern }
    | { readonly kind: "args" | "@args"; readonly operands: readonly (TypePattern | Ellipsis)[] }
    | { readonly kind: "if"; readonly member: string }
    | { readonly kind: "cflow" | "cflowbelow"; readonly entry: Pointcut }
    | { readonly kind: "reference"; readonly path: readonly string[]; readonly operands: readonly TypePattern[] }
    | { readonly kind: "not"; readonly operand: Pointcut }
    | { readonly kind: "and" | "or"; readonly operands: readonly Pointcut[] }
  );

/** The dotted name that a pattern spells, if it has no wildcard. */
export function literalPath({ segments }: NameTypePattern): string[] | undefined {
  const path = segments.map((segment) => (segment !== ELLIPSIS && segment.length === 1 ? segment[0] : undefined));
  return path.every((segment) => segment !== undefined) ? path : undefined;
}

/** The single word that a pattern consists of, which may be the name of a parameter. */
export function bareName(pattern: TypePattern | Ellipsis): (Range & { readonly name: string }) | undefined {
  if (pattern === ELLIPSIS || pattern.kind !== "name" || pattern.segments.length !== 1) return undefined;
  const name = literalPath(pattern)?.[0];
  return name === undefined ? undefined : { name, start: pattern.start, end: pattern.end };
}
