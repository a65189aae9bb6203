// What a library tells the projects that use it, besides its declaration files. This is a stored format: every later
// release must read it. docs/reference/manifest.md describes it. An empty list is left out.
import type { AdviceKind, InstanceOwner, IntroducedMember } from "../../model/aspects.js";
import type { Constant, KnownValue } from "../../model/source.js";

export const MANIFEST_FILE = "heddle.manifest.json";

/** Goes up when a reader that ignored what is new would weave wrongly. */
export const MANIFEST_FORMAT = 1.2;

/** In these, nothing could be marked `optional`, and `inherited` could not be left out. */
export const EARLIER_FORMATS: readonly number[] = [1, 1.1];

export interface Manifest {
  readonly format: number;
  readonly modules: readonly ManifestModule[];
}

/** By name, the declarations that a declaration file leaves out or strips of their types. */
export type Dropped = Readonly<Record<string, string>>;

export interface ManifestModule {
  /** A declaration file, from the manifest's folder. */
  readonly file: string;
  /** The decorators made by `annotation()`. */
  readonly annotations?: readonly { readonly name: string; readonly inherited?: boolean }[];
  /** For each `export const Alias = Annotation`, which a declaration file shows as an annotation of its own. */
  readonly aliases?: readonly { readonly name: string; readonly of: ManifestReference }[];
  readonly presets?: readonly ManifestPreset[];
  /** What `annotate()` gives to exported functions. Each `member` is an export's name. */
  readonly annotated?: readonly ManifestAnnotationUse[];
  readonly classes?: readonly ManifestClass[];
  readonly dropped?: Dropped;
}

/** A declaration in a file, or an export of a package, or with neither a global. An empty name is the module itself. */
export interface ManifestReference {
  readonly file?: string;
  readonly package?: string;
  readonly name: string;
}

/** A pointcut or a type pattern, with what each name in it meant where it was written. */
export interface ManifestText {
  readonly pointcut: string;
  readonly names?: Readonly<Record<string, readonly ManifestReference[]>>;
}

/** The same, on the member of that name. */
export interface ManifestMember extends ManifestText {
  readonly name: string;
  readonly optional?: boolean;
}

export interface ManifestAspect {
  /** What the library's own woven code calls it, so that a `cflow` can begin there. */
  readonly id: string;
  readonly order?: number;
  readonly optional?: boolean;
  readonly per?: ManifestText & { readonly owner: InstanceOwner };
}

export interface ManifestAdvice extends ManifestMember {
  readonly kind: AdviceKind | "advisor";
  readonly order?: number;
  /** The parameter named by `returning` or `throwing`. */
  readonly outcome?: string;
}

export interface ManifestAnnotationUse {
  /** Absent for the class itself. Otherwise as in "find", "static of", "get total" and "new". */
  readonly member?: string;
  readonly parameter?: number;
  readonly annotation: ManifestReference;
  readonly inherited?: boolean;
  /** Without `constants`, the library's woven code publishes the arguments under this. */
  readonly id: string;
  readonly constants?: readonly Constant[];
  /** Without `constants`, what the build knew of the arguments. */
  readonly values?: readonly KnownValue[];
}

/** An exported decorator, or a factory of one, that is made out of others. */
export interface ManifestPreset {
  /** Its export name, then those of the members that lead to it. */
  readonly name: string;
  /** Whether it is written `@Preset()` or `@Preset`. Absent if that cannot be told. */
  readonly called?: boolean;
  /** Applying it does more than apply erased annotations. */
  readonly runsCode: boolean;
  /** What it applies: its own decorators, and those among its arguments. */
  readonly parts: readonly (ManifestPart | { readonly argument: number; readonly rest: boolean })[];
  /** What it may or may not apply. */
  readonly doubts?: readonly { readonly annotation: ManifestReference; readonly erased: boolean }[];
}

export interface ManifestPart {
  readonly annotation: ManifestReference;
  readonly erased: boolean;
  readonly inherited?: boolean;
  readonly constants?: readonly Constant[];
  readonly values?: readonly KnownValue[];
  /** The library's woven code hands over the arguments under this. */
  readonly key?: string;
}

/** Those of a `@ControllerAdvice`. */
export interface ManifestSelectors {
  readonly basePackages: readonly string[];
  readonly assignableTypes: readonly ManifestReference[];
  readonly annotations: readonly ManifestReference[];
}

export interface ManifestClass {
  /** With any namespaces around it. */
  readonly name: string;
  readonly aspect?: ManifestAspect;
  readonly controllerAdvice?: ManifestSelectors;
  readonly pointcuts?: readonly ManifestMember[];
  readonly advice?: readonly ManifestAdvice[];
  readonly introductions?: readonly (ManifestMember & { readonly members: readonly IntroducedMember[] })[];
  readonly rules?: readonly (ManifestMember & { readonly severity: "error" | "warning"; readonly message: string })[];
  readonly annotated?: readonly ManifestAnnotationUse[];
  readonly dropped?: Dropped;
}

export function referencesIn({
  aliases = [],
  presets = [],
  annotated = [],
  classes = [],
}: ManifestModule): ManifestReference[] {
  const parts = presets.flatMap(({ parts, doubts = [] }) => [...parts, ...doubts]);
  const ofUses = [...parts, ...annotated].flatMap((part) => ("annotation" in part ? [part.annotation] : []));
  return [...aliases.map(({ of }) => of), ...ofUses, ...referencesOf(classes)];
}

function referencesOf(classes: readonly ManifestClass[]): ManifestReference[] {
  return classes.flatMap(
    ({ aspect, pointcuts = [], advice = [], introductions = [], rules = [], annotated = [], controllerAdvice }) => [
      ...[aspect?.per, ...pointcuts, ...advice, ...introductions, ...rules].flatMap((text) =>
        Object.values(text?.names ?? {}).flat(),
      ),
      ...annotated.map(({ annotation }) => annotation),
      ...(controllerAdvice ? [...controllerAdvice.assignableTypes, ...controllerAdvice.annotations] : []),
    ],
  );
}
