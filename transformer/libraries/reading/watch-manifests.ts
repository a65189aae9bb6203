// `--watch` follows only the files of its program, which a manifest never is.
import type ts from "typescript";
import type { ClassicCompiler } from "../../compiler/toolchain.js";

/** `libraryFiles` are those that `AspectPath` read. */
export function watchLibraries(
  ts: ClassicCompiler,
  program: ts.Program,
  host: ts.CompilerHost,
  libraryFiles: readonly string[],
): void {
  const texts = libraryFiles.map((file) => ts.sys.readFile(file));
  // A watching host watches every file that it is asked for, but gives up on one that is missing.
  for (const [index, file] of libraryFiles.entries())
    if (texts[index] !== undefined && !program.getSourceFile(file)) host.getSourceFile(file, ts.ScriptTarget.Latest);

  // Woken by such a file, it still keeps the program if that has the same roots and versions.
  const roots = program.getRootFileNames();
  program.getRootFileNames = () => [
    ...roots,
    ...libraryFiles.filter((file, index) => ts.sys.readFile(file) !== texts[index]),
  ];
}
