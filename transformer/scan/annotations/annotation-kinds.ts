// Which decorators were made by `annotation()`, and so are erased.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { isFunctionValue, unwrap } from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { AnnotationKind, TypeDeclaration } from "../../model/types.js";
import type { Libraries } from "../libraries.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { scanned, type ScannedDeclaration } from "../program/declarations.js";
import type { Constants } from "../values/constants.js";

/** By syntax alone: the call that may be the `annotation()` of `const Name = annotation()`. */
export function makerOf(ts: Compiler, node: ts.Node): ts.CallExpression | undefined {
  const made = ts.isVariableDeclaration(node) && node.initializer ? unwrap(ts, node.initializer) : undefined;
  const takesOptions = made && ts.isCallExpression(made) && !made.arguments.some((each) => isFunctionValue(ts, each));
  return takesOptions ? made : undefined;
}

const OPTIONS = "An annotation's options";

export class AnnotationKinds {
  readonly #optional = new Map<TypeDeclaration, boolean>();
  readonly #markers = new Map<ScannedDeclaration, string | undefined>();
  readonly #made = new Map<ScannedDeclaration, AnnotationKind | undefined>();

  constructor(
    private readonly checked: CheckedProgram,
    private readonly constants: Constants,
    private readonly libraries: Libraries,
  ) {}

  /** Undefined unless `annotation()` made the decorator. From another package, only its type can tell. */
  of(decorator: ScannedDeclaration, reference: ts.Expression): AnnotationKind | undefined {
    const { checked } = this;
    const { ts } = checked;
    if (ts.isFunctionLike(decorator.syntax)) return undefined;
    const kind = this.libraries.kindOf(decorator) ?? this.madeBy(decorator);
    if (kind) return kind;
    const marker = cached(this.#markers, decorator, () => checked.markerOf(reference));
    if (marker !== "annotation" && marker !== "inheritedAnnotation") return undefined;
    return this.libraries.unlistedKindOf(decorator) ?? { inherited: marker !== "annotation" };
  }

  /** Whether a use of it may go unread. */
  isOptional(decorator: TypeDeclaration): boolean {
    const { ts, checker } = this.checked;
    const { syntax } = scanned(decorator);
    return cached(this.#optional, decorator, () => {
      const made = makerOf(ts, syntax);
      if (made) return !!this.constants.flag(made.arguments[0], "optional", OPTIONS);
      return (
        !!checker.getTypeAtLocation(syntax).getProperty("heddleOptional") || this.libraries.predatesOptions(decorator)
      );
    });
  }

  /** Undefined unless the declaration is `const Name = annotation()`. */
  madeBy(declaration: ScannedDeclaration): AnnotationKind | undefined {
    return cached(this.#made, declaration, () => {
      const { checked, constants } = this;
      const made = makerOf(checked.ts, declaration.syntax);
      if (!made || checked.markerOf(made.expression) !== "annotationMaker") return undefined;
      return { inherited: constants.flag(made.arguments[0], "inherited", OPTIONS) };
    });
  }
}
