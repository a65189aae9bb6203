// A preset is a decorator made out of others, its parts: `const ReadOnly = () => Transactional({ readOnly: true })`.
// The build works out which parts a use of it has. Their arguments come from running it, so they can be anything.
import type { Constant, KnownValue, NodeId, Span } from "./source.js";
import type { AnnotateCall, AnnotationUse, PartCall, TypeDeclaration } from "./types.js";

/** A decorator that a preset may or may not apply. */
export interface PossiblePart {
  readonly decorator: TypeDeclaration;
  readonly erased: boolean;
}

export interface PresetPart extends PossiblePart {
  readonly inherited: boolean | undefined;
  readonly constants: readonly Constant[] | undefined;
  values(): readonly KnownValue[] | undefined;
  /** Absent if it is not called, as `Sealed` is in `all(Sealed)`. */
  readonly call: PartCall | undefined;
}

/** A decorator that an exported preset is given and applies. With `rest`, each one from there on. */
export interface PassedOn {
  readonly argument: number;
  readonly rest: boolean;
}

/** What a library's manifest says of a preset. */
export interface LibraryPreset {
  /** Whether it is written `@Preset()` or `@Preset`. Undefined if that cannot be told. */
  readonly called: boolean | undefined;
  readonly parts: readonly (PresetPart | PassedOn)[];
  readonly doubts: readonly PossiblePart[];
  readonly runsCode: boolean;
}

/** A decorator, as written on a declaration, whose parts are made by calls. */
export interface PresetUse {
  readonly host: TypeDeclaration;
  readonly givenTo?: AnnotateCall | undefined;
  readonly node: NodeId;
  /** All its parts are erased, so it goes too, and runs only to give their arguments. */
  readonly erased: boolean;
  readonly parts: readonly (AnnotationUse & { readonly call: PartCall })[];
}

/** An annotation that the decorator at `span` may or may not apply. */
export interface DoubtfulAnnotation {
  readonly span: Span;
  readonly host: TypeDeclaration;
  readonly decorator: TypeDeclaration;
}
