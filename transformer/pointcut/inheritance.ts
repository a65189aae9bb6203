// The annotations that count for a declaration or a join point. An inherited one on a class covers all that its
// objects can do: also the functions that they hold, and the methods of the classes that it extends.
import { cached } from "../model/collections.js";
import type { Shadow } from "../model/shadows.js";
import {
  ancestorsOf,
  type AnnotationUse,
  isOwnAnnotation,
  type Member,
  overriddenBy,
  superclassChain,
  type TypeDeclaration,
  withInherited,
} from "../model/types.js";
import { type Hierarchy } from "./hierarchy.js";

export type Annotated = TypeDeclaration | Member | { readonly annotations: readonly AnnotationUse[] };

/** Subclasses, each with the inherited annotations that it has and a base class lacks. */
export type Heirs = ReadonlyMap<TypeDeclaration, readonly AnnotationUse[]>;

const NO_HEIRS: Heirs = new Map();
const isTransactional = isOwnAnnotation("Transactional");

export class Inheritance {
  readonly #heirs = new Map<TypeDeclaration, Heirs>();
  #seen: { readonly type: TypeDeclaration; readonly uses: readonly AnnotationUse[] } | undefined;
  #isLexical = false;

  /** The annotation that is `supposed` counts as inherited, to learn whether that matters. */
  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly supposed?: TypeDeclaration,
  ) {}

  readonly isInherited = ({ inherited, decorator }: AnnotationUse): boolean => inherited ?? decorator === this.supposed;

  of(holder: Annotated): readonly AnnotationUse[] {
    if (holder === this.#seen?.type) return this.#seen.uses;
    if (!this.supposed) return holder.annotations;
    const parents =
      "extended" in holder ? [...ancestorsOf(holder)].slice(1) : "owner" in holder ? overriddenBy(holder) : [];
    return withInherited(holder.annotations, parents, this.isInherited);
  }

  /** Those of the class that the code is in, or that holds it. */
  around(shadow: Shadow): readonly AnnotationUse[] {
    const { heldBy, within } = shadow;
    if (!heldBy) return this.of(within);
    const covering = this.of(heldBy).filter((use) => this.isInherited(use) && canCover(use, shadow));
    return heldBy === within ? covering : [...this.of(within), ...covering];
  }

  /** The subclasses whose annotations cover a function of their base class. */
  heirsOf(shadow: Shadow): Heirs {
    const { kind, member } = shadow;
    const base = baseOf(shadow);
    const all = kind === "execution" && base.kind === "class" && !this.#isLexical ? this.#heirsOf(base) : NO_HEIRS;
    if (!all.size || member.kind === "constructor" || member.modifiers.includes("static")) return NO_HEIRS;
    const covering = [...all].map(([heir, uses]) => [heir, uses.filter((use) => canCover(use, shadow))] as const);
    return new Map(covering.filter(([, uses]) => uses.length));
  }

  /** What `ask` gives while `type` has these annotations. */
  seeing<T>(type: TypeDeclaration, uses: readonly AnnotationUse[], ask: () => T): T {
    this.#seen = { type, uses };
    try {
      return ask();
    } finally {
      this.#seen = undefined;
    }
  }

  /** What `ask` gives by where code is written, whichever object runs it. */
  lexically<T>(ask: () => T): T {
    this.#isLexical = true;
    try {
      return ask();
    } finally {
      this.#isLexical = false;
    }
  }

  #heirsOf(base: TypeDeclaration): Heirs {
    return cached(this.#heirs, base, () => {
      const heirs = this.hierarchy.subclasses(base).filter((each) => superclassChain(each).indexOf(base) > 0);
      const added = (heir: TypeDeclaration): AnnotationUse[] =>
        this.of(heir).filter((use) => this.isInherited(use) && !this.of(base).includes(use));
      return new Map(heirs.map((heir) => [heir, added(heir)] as const).filter(([, uses]) => uses.length));
    });
  }
}

export function baseOf({ heldBy, within }: Shadow): TypeDeclaration {
  return heldBy ?? within;
}

/** A transaction cannot wait in a synchronous function, and one that was not written under the annotation has no use for it. */
function canCover(use: AnnotationUse, shadow: Shadow): boolean {
  return !isTransactional(use) || (shadow.completion !== "sync" && shadow.completion !== "generator");
}
