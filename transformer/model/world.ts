// The program, as the compiler-free phases see it. scan/ implements this over a ts.Program.
import type { MarkedClass } from "./aspects.js";
import type { Shadow, ShadowKind } from "./shadows.js";
import type { ClassReference, NodeId, Span } from "./source.js";
import type { AnnotationUse, TypeDeclaration, TypeRef } from "./types.js";

export interface TypeOracle {
  /** False without `strictNullChecks`, where any value may be null whatever its type says. */
  readonly nullsAreTyped: boolean;
  /** Undefined for a type that came from a pattern and not from the program. */
  isAssignable(source: TypeRef, target: TypeRef): boolean | undefined;
  awaited(type: TypeRef): TypeRef;
}

export interface NameIndex {
  /** What the name means in a file through its own imports and declarations. */
  inFile(segments: readonly string[], file: string): readonly TypeDeclaration[];
  /** By simple or by qualified name. */
  inProgram(segments: readonly string[]): readonly TypeDeclaration[];
  /** Among the modules that the program imports from other packages, and their exports. */
  inLibraries(segments: readonly string[]): readonly TypeDeclaration[];
  inGlobals(segments: readonly string[]): readonly TypeDeclaration[];
  /** Everything that the program declares at the top of a file or namespace, and every class. */
  all(): readonly TypeDeclaration[];
  /** Lets a manifest answer for a name in its pointcuts, or take note of one. `search` is the ordinary way. */
  intercept?(
    segments: readonly string[],
    scope: string,
    search: () => readonly TypeDeclaration[],
  ): readonly TypeDeclaration[];
}

/** What one top-level statement does while its module loads, following direct calls. */
export interface LoadStep {
  readonly span: Span;
  /** The files whose classes and variables it reads. */
  readonly reads: ReadonlySet<string>;
  /** The functions and expressions that it runs, by file. */
  readonly runs: ReadonlyMap<string, ReadonlySet<NodeId>>;
}

export interface SourceModule {
  readonly file: string;
  /** From the tsconfig's folder. */
  readonly path: string;
  /** A `script` can neither import nor require. */
  readonly format: "esm" | "cjs" | "script";
  readonly classes: readonly TypeDeclaration[];
  readonly executions: readonly Shadow[];
  /** Calls and field accesses, of the kinds and names that `wanted` lets through. An empty name stands for any. */
  uses(wanted: (kind: ShadowKind, name: string) => boolean): readonly Shadow[];
  /** Markers, `annotation()` decorators and `assertWoven()` statements. */
  readonly erasures: readonly NodeId[];
  readonly erasedAnnotations: readonly AnnotationUse[];
  /** Erased annotations whose arguments have effects, and so must still be evaluated. */
  readonly effectfulAnnotations: readonly AnnotationUse[];
  /** The program's files that it loads at run time, in order. */
  readonly imports: readonly string[];
  /** Those that it waits for as it loads, with `await import()`. */
  readonly awaitedImports: readonly { readonly file: string; readonly span: Span }[];
  readonly loadSteps: readonly LoadStep[];
  /** It imports heddle/web/express or heddle/web/fastify. */
  readonly loadsWebAdapter: boolean;
}

export type Link = { readonly reference: ClassReference } | { readonly obstacle: string };

export interface World {
  readonly modules: readonly SourceModule[];
  readonly markedClasses: readonly MarkedClass[];
  /** Annotations whose values the projects that use this one may ask for at run time. */
  readonly publishedAnnotations: readonly AnnotationUse[];
  readonly types: TypeOracle;
  readonly names: NameIndex;
  /** How `file` can reach a class at run time. */
  link(file: string, declaration: TypeDeclaration): Link;
  /** The specifier with which `file` imports another file of the program. */
  specifier(file: string, imported: string): string;
  /** Where a top-level plugin option, or a string inside it, is written. */
  optionSpan(name: string, value?: string): Span | undefined;
}
