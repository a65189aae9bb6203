// The libraries of `aspectPath`, and a program that has their declaration files whether or not anything imports them.
//
// That program is only planned from: the host's own still checks and emits. The two share their source files, and a
// plan names files and nodes in plain data, so it fits both.
import { posix } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import type { ConfigSource } from "../../compiler/config-source.js";
import type { Problems } from "../../diagnostics/problems.js";
import { unique } from "../../model/collections.js";
import { type Library, LibraryFinder } from "./locate.js";
import { referencesIn, restore } from "./restore.js";

export class AspectPath {
  readonly finder: LibraryFinder;
  readonly libraries: readonly Library[];
  readonly program: ts.Program;
  /** The manifests and declaration files that were read from disk. */
  readonly files: readonly string[];

  constructor(ts: Compiler, program: ts.Program, entries: readonly string[], config: ConfigSource, problems: Problems) {
    const finder = (this.finder = new LibraryFinder(ts, program, problems));
    const found = entries.flatMap((entry) => finder.find(entry, config.span("aspectPath", entry)));
    this.libraries = found.filter((library) => found.find(({ folder }) => folder === library.folder) === library);

    const restored = new Map<string, string>();
    const roots = this.libraries.flatMap((library) => {
      const { modules } = library.manifest;
      for (const module of modules) {
        const text = ts.sys.readFile(pathIn(library, module.file));
        const whole = text === undefined ? text : restore(ts, text, module);
        if (whole !== undefined && whole.trimEnd() !== text?.trimEnd())
          restored.set(pathIn(library, module.file), whole);
      }
      const named = [...modules, ...modules.flatMap(referencesIn)].flatMap(({ file }) => file ?? []);
      const entryPoints = finder.formats.flatMap((format) => finder.imports(library, format));
      return [...named.map((file) => pathIn(library, file)), ...entryPoints.map(({ file }) => file)];
    });
    this.files = unique([...finder.manifestFiles, ...roots]);
    const isComplete = !restored.size && roots.every((file) => sameFile(program, file));
    this.program = isComplete ? program : extend(ts, program, unique(roots), restored);
  }
}

export function pathIn({ folder }: Pick<Library, "folder">, file: string): string {
  return posix.join(folder, file);
}

/** An editor's program answers for a referenced project's declaration file with its source. */
function sameFile(program: ts.Program, name: string): ts.SourceFile | undefined {
  const file = program.getSourceFile(name);
  return file && posix.basename(file.fileName) === posix.basename(name) ? file : undefined;
}

function extend(
  ts: Compiler,
  program: ts.Program,
  roots: readonly string[],
  restored: ReadonlyMap<string, string>,
): ts.Program {
  // Without its plugins, or a patched compiler would run this one again.
  const options = { ...program.getCompilerOptions(), plugins: [] };
  const host = ts.createCompilerHost(options, true);
  const { getSourceFile, fileExists } = host;
  host.getCurrentDirectory = () => program.getCurrentDirectory();
  host.fileExists = (name) => fileExists(name) || !!sameFile(program, name);
  host.getSourceFile = (name, language, ...rest) => {
    const text = restored.get(name);
    if (text !== undefined) return ts.createSourceFile(name, text, language, true);
    return sameFile(program, name) ?? getSourceFile(name, language, ...rest);
  };
  const rootNames = [...program.getRootFileNames(), ...roots];
  return ts.createProgram({ rootNames, options, host, projectReferences: program.getProjectReferences() });
}
