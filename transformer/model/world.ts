// The program, as the compiler-free phases see it. scan/ implements this over a ts.Program.
import type { MarkedClass } from "./aspects.js";
import type { GivenFunction } from "./interceptors.js";
import type { AsyncRegistration, DetachedMethod, HandOver, OtherFunction } from "./functions.js";
import type { NameIndex } from "./name-index.js";
import type { NamePattern } from "./name-pattern.js";
import type { DoubtfulAnnotation, PresetUse } from "./presets.js";
import type { Shadow, WantedUse } from "./shadows.js";
import type { ClassReference, NodeId, Span } from "./source.js";
import type { AnnotateCall, AnnotationUse, PartCall, TypeDeclaration, TypeRef } from "./types.js";

export interface TypeOracle {
  /** False without `strictNullChecks`, where any value may be null whatever its type says. */
  readonly nullsAreTyped: boolean;
  /** Undefined for a type that came from a pattern and not from the program. */
  isAssignable(source: TypeRef, target: TypeRef): boolean | undefined;
  awaited(type: TypeRef): TypeRef;
}

/** A variable and the members that lead on from it, such as `["process", "env", "LEVEL"]`. */
export type StatePath = readonly string[];

/** What one top-level statement does while its module loads, following direct calls. */
export interface LoadStep {
  readonly span: Span;
  /** The files whose classes and variables it reads. */
  readonly reads: ReadonlySet<string>;
  /** The functions and expressions that it runs, by file. */
  readonly runs: ReadonlyMap<string, ReadonlySet<NodeId>>;
  readonly readsState: readonly StatePath[];
  readonly writesState: readonly StatePath[];
  /** It calls or assigns something. */
  readonly acts: boolean;
}

/** How a module starts, which decides whether the order of loading around it matters. */
export interface Opening {
  /** The program's files that load before any of its own code runs: under CommonJS, only the ones written above it. */
  readonly leadingImports: readonly string[];
  /** Those that it imports for their effects alone, ahead of any that it takes something from. */
  readonly leadingBareImports: readonly string[];
  /** The other packages that it imports, Heddle and Node's own aside. */
  readonly packages: readonly string[];
  /** By syntax alone: it does something as it loads that other modules might depend on. */
  readonly maySetUp: boolean;
}

export interface SourceModule {
  readonly file: string;
  /** From the tsconfig's folder. */
  readonly path: string;
  /** A `script` can neither import nor require. */
  readonly format: "esm" | "cjs" | "script";
  /** The file as pointcuts name it. */
  readonly declaration: TypeDeclaration;
  readonly classes: readonly TypeDeclaration[];
  readonly executions: readonly Shadow[];
  /** The functions with names that `"functions": "declared"` leaves out. */
  readonly unnamedExecutions: readonly Shadow[];
  /** The functions that are no join points by themselves. */
  readonly otherFunctions: readonly OtherFunction[];
  /** The calls whose names fit. */
  handOvers(wanted: NamePattern): readonly HandOver[];
  /** The calls, field accesses and catch clauses that fit one of `wanted`. */
  uses(wanted: readonly WantedUse[]): readonly Shadow[];
  /** Markers, `annotation()` decorators and `assertWoven()` statements. */
  readonly erasures: readonly NodeId[];
  /** All that are written in it, erased or not. */
  readonly annotations: readonly AnnotationUse[];
  readonly erasedAnnotations: readonly AnnotationUse[];
  /** Erased annotations whose arguments have effects, and so must still be evaluated. */
  readonly effectfulAnnotations: readonly AnnotationUse[];
  readonly annotateCalls: readonly AnnotateCall[];
  readonly presetUses: readonly PresetUse[];
  /** Its calls of erased annotations that have no `@`, as in a preset. */
  readonly annotationCalls: readonly PartCall[];
  readonly doubtfulAnnotations: readonly DoubtfulAnnotation[];
  /** The members that have or inherit an annotation, each as if its execution were a join point. */
  readonly annotatedMembers: readonly Shadow[];
  /** The fields of annotated classes that hand a function literal to a call, where it is no join point. */
  readonly unclearWrappers: readonly Shadow[];
  /** The program's files that it loads at run time, in order. */
  readonly imports: readonly string[];
  /** Those that it waits for as it loads, with `await import()`. */
  readonly awaitedImports: readonly { readonly file: string; readonly span: Span }[];
  readonly loadSteps: readonly LoadStep[];
  readonly opening: Opening;
  /** It imports heddle/web/express or heddle/web/fastify. */
  readonly loadsWebAdapter: boolean;
}

export type Link = { readonly reference: ClassReference } | { readonly obstacle: string };

export interface World {
  readonly modules: readonly SourceModule[];
  readonly markedClasses: readonly MarkedClass[];
  /** Annotations whose values the projects that use this one may ask for at run time. */
  readonly publishedAnnotations: readonly AnnotationUse[];
  /** The same for the parts of the presets that it exports. */
  readonly publishedParts: readonly PartCall[];
  /** Those that the manifests of `aspectPath` record. */
  readonly libraryAnnotations: readonly AnnotationUse[];
  /** Whether other projects can use a class, or what an annotation is written on. */
  offers(subject: TypeDeclaration | AnnotationUse): boolean;
  readonly types: TypeOracle;
  readonly names: NameIndex;
  /** False if no object can hold a join point, which spares many questions. */
  readonly hasObjects: boolean;
  /** Says that how these end is about to be asked, so that the compiler can answer for all of them at once. */
  expectResultsOf(shadows: readonly Shadow[]): void;
  /** The functions that a class gives to its fields or assigns to `this`, if they are no join points by themselves. */
  functionsHeldBy(type: TypeDeclaration): readonly Shadow[];
  detachedMethods(names: readonly string[]): readonly DetachedMethod[];
  asyncRegistrations(): readonly AsyncRegistration[];
  /** Where a call applies a decorator that `annotation()` did not make. */
  appliedByHand(decorator: TypeDeclaration): readonly Span[];
  /** Whether a package, a scope of packages or a module of Node's goes by this name, imported or not. */
  isInstalled(name: string): boolean;
  /** The function that is an annotation's first argument, if its type is known. */
  givenFunctionOf(use: AnnotationUse): GivenFunction | undefined;
  /** How `file` can reach a class at run time. */
  link(file: string, declaration: TypeDeclaration): Link;
  /** The specifier with which `file` imports another file of the program. */
  specifier(file: string, imported: string): string;
  /** Where a top-level plugin option, or a string inside it, is written. */
  optionSpan(name: string, value?: string): Span | undefined;
}
