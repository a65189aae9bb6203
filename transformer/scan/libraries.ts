// All that scan asks about the libraries on `aspectPath`. libraries/reading/ answers it from their manifests.
import type ts from "typescript";
import type { NameIndex } from "../model/name-index.js";
import type { LibraryPreset } from "../model/presets.js";
import type { AnnotationKind, AnnotationUse, TypeDeclaration } from "../model/types.js";
import type { MarkedClasses } from "./aspects/marked-classes.js";
import type { WithDeclarations } from "./program/declarations.js";
import type { PackageImport } from "./program/package-imports.js";
import type { WithTypes } from "./program/types.js";

export type OpenLibraries<Opened> = (tables: WithDeclarations & WithTypes) => Opened;

export interface Libraries {
  /** Adds their aspects to `marked`, and their ids and aliases to the declarations. It comes before any question. */
  read(marked: MarkedClasses): void;
  /** The erased annotations that were on a declaration before its library was built. */
  annotationsOn(node: ts.Node): readonly AnnotationUse[];
  /** All of those. */
  readonly annotations: readonly AnnotationUse[];
  /** Undefined unless a library made the decorator with `annotation()`. */
  kindOf(decorator: TypeDeclaration): AnnotationKind | undefined;
  /** The same for a library that `aspectPath` does not name, if it has a manifest. */
  unlistedKindOf(decorator: TypeDeclaration): AnnotationKind | undefined;
  /** Whether it comes from a library that was built when nothing could be marked `optional`. */
  predatesOptions(declaration: TypeDeclaration): boolean;
  /** What those decorators and their aliases are called. */
  readonly annotationNames: readonly string[];
  presetsOf(decorator: TypeDeclaration): readonly LibraryPreset[];
  readonly hasPresets: boolean;
  /** Their modules, as if the program imported them. */
  readonly imports: readonly PackageImport[];
  /** `names`, with their aspects and annotations added. */
  extend(names: NameIndex): NameIndex;
  /** How `importer` might import what `home` declares. Undefined if `home` is in no library. */
  waysTo(home: ts.SourceFile, importer: ts.SourceFile, format: "esm" | "cjs"): WaysToLibrary | undefined;
}

export interface WaysToLibrary {
  /** As written in `aspectPath`. */
  readonly entry: string;
  /** Best first. Each may or may not export the declaration. */
  readonly candidates: readonly ModuleImport[];
}

export interface ModuleImport {
  readonly specifier: string;
  readonly module: ts.SourceFile;
}
