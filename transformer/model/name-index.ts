// Where the names in pointcuts are looked up.
import type { TypeDeclaration } from "./types.js";

export interface NameIndex {
  /** What the name means in a file through its own imports and declarations. */
  inFile(segments: readonly string[], file: string): readonly TypeDeclaration[];
  /** By simple or by qualified name. */
  inProgram(segments: readonly string[]): readonly TypeDeclaration[];
  /** Among the modules that the program imports from other packages, and their exports. */
  inLibraries(segments: readonly string[]): readonly TypeDeclaration[];
  inGlobals(segments: readonly string[]): readonly TypeDeclaration[];
  /** The program's files, even those that declare no function. */
  inFileNames(segments: readonly string[]): readonly TypeDeclaration[];
  /** Everything that the program declares at the top of a file or namespace, and every class. */
  all(): readonly TypeDeclaration[];
  /** Lets a manifest answer for a name in its pointcuts, or take note of one. `search` is the ordinary way. */
  intercept?(
    segments: readonly string[],
    scope: string,
    search: () => readonly TypeDeclaration[],
  ): readonly TypeDeclaration[];
}
