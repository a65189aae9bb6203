// The libraries of `aspectPath`, and a program that has their declaration files whether or not anything imports them.
//
// That program is only planned from: the host's own still checks and emits. The two share their source files, and a
// plan names files and nodes in plain data, so it fits both.
import { sameFile } from "../../compiler/api.js";
import type { ConfigSource } from "../../compiler/config-source.js";
import { isSamePath, resolveIn } from "../../compiler/paths.js";
import { programsOf } from "../../compiler/programs.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import type { Problems } from "../../diagnostics/problems.js";
import { unique } from "../../model/collections.js";
import { referencesIn } from "../format/manifest.js";
import { type Library, LibraryFinder } from "./library-finder.js";
import { restore } from "./restore-declarations.js";

/** What a program lacks of the libraries: more root files, and texts that stand in for those on disk. */
export interface Extension {
  readonly roots: readonly string[];
  readonly texts: ReadonlyMap<string, string>;
}

export class AspectPath {
  readonly finder: LibraryFinder;
  readonly libraries: readonly Library[];
  readonly program: HostProgram;
  /** The manifests and declaration files that were read from disk. */
  readonly files: readonly string[];
  /** What `program` adds to the host's. */
  readonly extension: Extension | undefined;

  constructor(
    readonly ts: Toolchain,
    program: HostProgram,
    entries: readonly string[],
    config: ConfigSource,
    problems: Problems,
  ) {
    const finder = (this.finder = new LibraryFinder(ts, program, problems));
    const found = entries.flatMap((entry) => finder.find(entry, config.span("aspectPath", entry)));
    this.libraries = found.filter(
      (library) => found.find(({ folder }) => isSamePath(folder, library.folder)) === library,
    );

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
    this.extension = isComplete ? undefined : { roots: unique(roots), texts: restored };
    this.program = extended(ts, program, this.extension);
  }
}

export function extended(ts: Toolchain, program: HostProgram, extension: Extension | undefined): HostProgram {
  return extension ? programsOf(ts).extend(program, extension.roots, extension.texts) : program;
}

export function pathIn({ folder }: Pick<Library, "folder">, file: string): string {
  return resolveIn(folder, file);
}
