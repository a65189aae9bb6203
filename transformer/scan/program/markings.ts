// The model tells what decorators and values say of a declaration, which only the readers of later rooms can work out.
import type ts from "typescript";
import type { AnnotationUse } from "../../model/types.js";

/** The classes that one extends by value, nearest first, and those that it may. */
export type BaseClasses = Record<"sure" | "possible", ts.ClassLikeDeclaration[]>;

/** Those readers. Each is asked only when the model is. */
export interface Markings {
  /** A node's own, without those that it inherits. */
  readonly annotations: { on(node: ts.Node): readonly AnnotationUse[] };
  /** Those that `annotate()` gives to a function. */
  readonly given: { to(code: ts.Node): readonly AnnotationUse[] };
  readonly markers: { componentNameOf(node: ts.Node): string | undefined };
  readonly bases: { of(node: ts.ClassLikeDeclaration): BaseClasses };
}
