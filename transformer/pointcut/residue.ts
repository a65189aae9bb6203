// What is left of a pointcut once the build has decided all that it can: the test to make at run time.
import type { Constant } from "../model/source.js";
import type { AnnotationUse, TypeDeclaration } from "../model/types.js";

export type Formula<Leaf> =
  | boolean
  | Leaf
  | { readonly kind: "not"; readonly operand: Formula<Leaf> }
  | { readonly kind: "and"; readonly operands: readonly Formula<Leaf>[] }
  | { readonly kind: "or"; readonly operands: readonly Formula<Leaf>[] };

/** A mark on the prototypes of some of the program's classes. */
export interface Brand {
  readonly id: string;
  /** For naming the constant that holds its symbol. */
  readonly label: string;
  /** It counts only on an object's own class, and not on one that it inherits from. */
  readonly exact: boolean;
  /** Each class that carries it, and the annotation that it holds there, if any. */
  readonly carriers: ReadonlyMap<TypeDeclaration, AnnotationUse | undefined>;
}

/** The references that a test makes. Matching holds the model's objects; the plan swaps in plain data. */
export interface References {
  readonly class: unknown;
  readonly aspect: unknown;
  readonly brand: unknown;
  readonly annotation: unknown;
}

export interface ModelReferences extends References {
  readonly class: TypeDeclaration;
  readonly aspect: TypeDeclaration;
  readonly brand: Brand;
  readonly annotation: AnnotationUse;
}

export type Value<R extends References = ModelReferences> =
  | { readonly kind: "this" | "target" }
  /** The result, or the error. */
  | { readonly kind: "outcome" }
  /** A negative index counts from the end. */
  | { readonly kind: "argument"; readonly index: number }
  /** Each element of the array being tested. */
  | { readonly kind: "element" }
  | { readonly kind: "annotation"; readonly annotation: R["annotation"]; readonly onClass: boolean }
  | { readonly kind: "classAnnotation"; readonly of: Value<R>; readonly brand: R["brand"] }
  | { readonly kind: "fromFlow"; readonly flow: string; readonly name: string }
  | { readonly kind: "choice"; readonly test: Residue<R>; readonly then: Value<R>; readonly otherwise: Value<R> };

export type Test<R extends References = ModelReferences> =
  | { readonly kind: "typeof"; readonly value: Value<R>; readonly type: string }
  | { readonly kind: "equals"; readonly value: Value<R>; readonly constant: Constant }
  | { readonly kind: "present"; readonly value: Value<R> }
  | { readonly kind: "array"; readonly value: Value<R>; readonly each: Residue<R> }
  | { readonly kind: "instanceof"; readonly value: Value<R>; readonly class: R["class"] }
  | { readonly kind: "branded"; readonly value: Value<R>; readonly brand: R["brand"] }
  /** On the length of the rest arguments. */
  | { readonly kind: "restLength"; readonly length: number; readonly orMore: boolean }
  | { readonly kind: "condition"; readonly aspect: R["aspect"]; readonly member: string; readonly isMethod: boolean }
  | { readonly kind: "inFlow"; readonly flow: string }
  | { readonly kind: "hasInstance"; readonly aspect: R["aspect"] };

export type Residue<R extends References = ModelReferences> = Formula<Test<R>>;

function combine<R extends References>(kind: "and" | "or", parts: readonly Residue<R>[]): Residue<R> {
  const decisive = kind === "or";
  const operands: Residue<R>[] = [];
  for (const part of parts) {
    if (part === decisive) return decisive;
    if (typeof part === "boolean") continue;
    if (part.kind === kind) operands.push(...part.operands);
    else operands.push(part);
  }
  return operands.length > 1 ? { kind, operands } : (operands[0] ?? !decisive);
}

export function and<R extends References = ModelReferences>(...parts: Residue<R>[]): Residue<R> {
  return combine("and", parts);
}

export function or<R extends References = ModelReferences>(...parts: Residue<R>[]): Residue<R> {
  return combine("or", parts);
}

export function not<R extends References = ModelReferences>(residue: Residue<R>): Residue<R> {
  if (typeof residue === "boolean") return !residue;
  return residue.kind === "not" ? residue.operand : { kind: "not", operand: residue };
}

/** Calls `visit` with every test and value that `root` is built from, itself included. */
export function visitParts<R extends References>(
  root: Residue<R> | Value<R>,
  visit: (part: Test<R> | Value<R>) => void,
): void {
  if (typeof root === "boolean") return;
  const descend = (...parts: (Residue<R> | Value<R>)[]): void => parts.forEach((part) => visitParts(part, visit));
  if (root.kind === "not") return descend(root.operand);
  if (root.kind === "and" || root.kind === "or") return descend(...root.operands);
  visit(root);
  if ("value" in root) descend(root.value);
  if (root.kind === "array") descend(root.each);
  if (root.kind === "classAnnotation") descend(root.of);
  if (root.kind === "choice") descend(root.test, root.then, root.otherwise);
}
