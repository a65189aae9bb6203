// Which decorators were made by `annotation()`, and so are erased.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isFunctionValue, unwrap } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { AnnotationKind } from "../../model/types.js";
import type { Libraries } from "../libraries.js";
import type { Constants } from "../program/constants.js";
import type { ScannedDeclaration } from "../program/declarations.js";
import type { Tables } from "../program/tables.js";

/** By syntax alone: the call that may be the `annotation()` of `const Name = annotation()`. */
export function makerOf(ts: Compiler, node: ts.Node): ts.CallExpression | undefined {
  const made = ts.isVariableDeclaration(node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
  const takesOptions = made && ts.isCallExpression(made) && !made.arguments.some((each) => isFunctionValue(ts, each));
  return takesOptions ? made : undefined;
}

export class AnnotationKinds {
  readonly #markers = new Map<ScannedDeclaration, string | undefined>();
  readonly #made = new Map<ScannedDeclaration, AnnotationKind | undefined>();

  constructor(
    private readonly tables: Tables,
    private readonly constants: Constants,
    private readonly libraries: Libraries,
  ) {}

  /** Undefined unless `annotation()` made the decorator. From another package, only its type can tell. */
  of(decorator: ScannedDeclaration, reference: ts.Expression): AnnotationKind | undefined {
    const { tables } = this;
    const { ts } = tables;
    if (ts.isFunctionLike(decorator.syntax)) return undefined;
    const kind = this.libraries.kindOf(decorator) ?? this.madeBy(decorator);
    if (kind) return kind;
    const marker = cached(this.#markers, decorator, () => tables.markerOf(reference));
    if (marker !== "annotation" && marker !== "inheritedAnnotation") return undefined;
    return { inherited: marker !== "annotation" };
  }

  /** Undefined unless the declaration is `const Name = annotation()`. */
  madeBy(declaration: ScannedDeclaration): AnnotationKind | undefined {
    return cached(this.#made, declaration, () => {
      const { tables, constants } = this;
      const made = makerOf(tables.ts, declaration.syntax);
      if (!made || tables.markerOf(made.expression) !== "annotationMaker") return undefined;
      const inherited =
        made.arguments[0] && constants.property(made.arguments[0], "inherited", "An annotation's options");
      return { inherited: !!inherited && !!constants.boolean(inherited, "'inherited'") };
    });
  }
}
