// Finds the manifests that `aspectPath` names.
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import { isAtLeast, isNodeModuleKind, moduleFormatOf } from "../../compiler/options.js";
import {
  folderOf,
  foldersUp,
  isDeclarationName,
  isInside,
  isSamePath,
  relative,
  resolveIn,
} from "../../compiler/paths.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import { type Message, message, type Problems } from "../../diagnostics/problems.js";
import { cached, once, unique } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import { Project } from "../../scan/program/project.js";
import { type Manifest, MANIFEST_FILE } from "../format/manifest.js";
import { parseManifest } from "../format/parse-and-print.js";
import { Outputs } from "../output-paths.js";
import { deepImports, entryPoints, installedPackage, nearestPackage, type Package } from "./package-json.js";

export type Format = "esm" | "cjs";

/** The ways in to a library. */
interface Access {
  readonly package: Package | undefined;
  readonly specifiers: readonly string[];
  /** Set if it is known as a project, whose files can also be imported by path. */
  readonly project: Outputs | undefined;
}

export interface Library extends Access {
  /** As written in `aspectPath`. */
  readonly entry: string;
  readonly span: Span | undefined;
  /** The manifest's. */
  readonly folder: string;
  readonly manifest: Manifest;
}

export class LibraryFinder {
  /** Every manifest that was looked at, whether or not it could be read. */
  readonly manifestFiles: string[] = [];
  readonly #project: Project;
  readonly #resolved = new Map<string, string | undefined>();
  readonly #manifestFolders = new Map<string, string | undefined>();
  readonly #references = once(() =>
    (this.program.getResolvedProjectReferences() ?? []).flatMap((reference) =>
      reference ? [this.#outputsOf(reference.sourceFile.fileName, reference.commandLine)] : [],
    ),
  );

  constructor(
    private readonly ts: Toolchain,
    private readonly program: HostProgram,
    private readonly problems: Problems,
  ) {
    this.#project = new Project(ts, program);
  }

  /** Reports an entry that gives none. */
  find(entry: string, span: Span | undefined): Library[] {
    const refuse = (problem: Message): [] => {
      this.problems.add(span, problem);
      return [];
    };
    if (this.#isItself(entry)) return [];
    const isPath = /^([./\\]|[a-z]:[/\\]|$)/i.test(entry);
    const access = (isPath ? undefined : this.#byName(entry)) ?? this.#byPath(entry, span);
    if (!access) return refuse(message("libraryNotFound", entry));
    const own = this.#project.sources.map(({ fileName }) => this.#project.absolute(fileName));
    const { project } = access;
    const isReferenced = this.#references().some(({ folder }) => isSamePath(folder, project?.folder));
    if (project && !isReferenced && own.some((source) => project.of(source)))
      return refuse(message("libraryFromSource", entry));

    const builds = project ? [[project.manifestFolder]] : this.#builds(access);
    const inUse = builds.filter((folders) => this.#isInProgram(folders));
    if (inUse.length > 1) return refuse(message("libraryTwice", entry));
    const missing = message("manifestMissing", entry, MANIFEST_FILE);
    const folders = inUse[0] ?? builds[0] ?? refuse(missing);
    return folders.flatMap((folder) => {
      this.manifestFiles.push(`${folder}/${MANIFEST_FILE}`);
      const manifest = this.read(folder) ?? missing;
      if (!("modules" in manifest)) return refuse(manifest);
      const foreign = manifest.modules.find(({ file }) => project && !project.mayEmit(resolveIn(folder, file)));
      if (foreign) return refuse(message("manifestOutOfDate", entry, foreign.file));
      return manifest.modules.length ? [{ ...access, entry, span, folder, manifest }] : refuse(missing);
    });
  }

  read(folder: string): Manifest | Message | undefined {
    const file = `${folder}/${MANIFEST_FILE}`;
    const text = this.ts.sys.readFile(file);
    return text === undefined ? text : parseManifest(text, relative(this.#project.folder, file));
  }

  /** Of the nearest manifest from `folder` up to its package's root. */
  manifestFolderAt(folder: string): string | undefined {
    return cached(this.#manifestFolders, folder, () => {
      const { ts } = this;
      if (ts.sys.fileExists(`${folder}/${MANIFEST_FILE}`)) return folder;
      const [, parent] = foldersUp(folder);
      const isRoot = ts.sys.fileExists(`${folder}/package.json`) && nearestPackage(ts, folder)?.name;
      return isRoot || !parent ? undefined : this.manifestFolderAt(parent);
    });
  }

  /** The formats of the program's own files, the commonest first. */
  get formats(): Format[] {
    const options = this.program.getCompilerOptions();
    const all = this.#project.sources.map((file) => moduleFormatOf(this.ts, options, file));
    const count = (format: Format): number => all.filter((each) => each === format).length;
    return unique(all).sort((left, right) => count(right) - count(left));
  }

  /** The specifiers that may export what `declaration` declares, each with the declaration file that it leads to. */
  imports(library: Library, format: Format, declaration?: string): { specifier: string; file: string }[] {
    const deep = library.package && declaration ? deepImports(this.ts, library.package, declaration) : [];
    return [...library.specifiers, ...deep].flatMap((specifier) => {
      const resolved = this.#resolve(specifier, format);
      const file = resolved && (library.project?.of(resolved)?.declaration ?? resolved);
      return file && isDeclarationName(file) && isInside(library.folder, file) ? [{ specifier, file }] : [];
    });
  }

  /** The packages of a monorepo often share one tsconfig, so the library is in its own `aspectPath`. */
  #isItself(entry: string): boolean {
    const home = nearestPackage(this.ts, this.#project.folder);
    return !!entry && home?.name === entry && !this.#references().some(({ folder }) => isInside(home.folder, folder));
  }

  #byName(entry: string): Access | undefined {
    const found = installedPackage(this.ts, entry, this.#project.folder);
    const specifiers = found?.name === entry ? entryPoints(found) : [entry];
    const files = specifiers.flatMap((specifier) => this.#resolve(specifier, this.formats[0] ?? "esm") ?? []);
    // A workspace package, or an alias in `paths`, may lead to the sources of a referenced project.
    const project = this.#references().find((each) => files.some((file) => each.of(file)));
    return found || files.length ? { package: found, specifiers, project } : undefined;
  }

  #byPath(entry: string, span: Span | undefined): Access | undefined {
    const { ts } = this;
    const path = ts.resolveProjectReferencePath({ path: this.#project.absolute(entry, this.#project.folder) });
    const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
    const command = ts.getParsedCommandLineOfConfigFile(path, undefined, host);
    if (!command) return undefined;
    const project = this.#outputsOf(path, command);
    if (
      this.program.getCompilerOptions().tscBuild &&
      !this.#references().some(({ folder }) => isSamePath(folder, project.folder))
    )
      this.problems.report(span, "libraryNotReferenced", entry);

    const home = nearestPackage(ts, project.folder);
    const installed = home?.name ? installedPackage(ts, home.name, this.#project.folder) : undefined;
    const linked = isSamePath(installed?.folder, home?.folder) ? installed : undefined;
    return { package: linked, specifiers: linked ? entryPoints(linked) : [], project };
  }

  #outputsOf(config: string, { options, fileNames }: ts.ParsedCommandLine): Outputs {
    const sources = fileNames.filter((name) => !isDeclarationName(name));
    return new Outputs(this.ts, folderOf(this.#project.absolute(config)), options, sources);
  }

  /** A package may have one build for `import` and another for `require`. Each is the folders of its manifests. */
  #builds({ specifiers, package: home }: Access): string[][] {
    const builds = this.formats.map((format) => {
      const files = specifiers.flatMap((specifier) => this.#resolve(specifier, format) ?? []);
      // An `exports` map of nothing but patterns has no entry point to start from.
      const starts = files.length || !home ? files : this.#manifestsUnder(home.folder).slice(0, 1);
      return unique(starts.flatMap((file) => this.manifestFolderAt(folderOf(file)) ?? []));
    });
    return [...new Map(builds.map((folders) => [folders.join(), folders])).values()].filter(({ length }) => length);
  }

  #manifestsUnder(folder: string): string[] {
    return this.ts.sys.readDirectory(folder, [".json"], undefined, [`**/${MANIFEST_FILE}`]);
  }

  #isInProgram(folders: readonly string[]): boolean {
    return fileNamesOf(this.program).some((fileName) => {
      const path = this.#project.absolute(fileName);
      return folders.some(
        (folder) => isInside(folder, path) && isSamePath(this.manifestFolderAt(folderOf(path)), folder),
      );
    });
  }

  #resolve(specifier: string, format: Format): string | undefined {
    return cached(this.#resolved, `${format} ${specifier}`, () => {
      const { ts } = this;
      const options = this.program.getCompilerOptions();
      const { module, moduleResolution } = options;
      // Given a mode, even the old resolver reads `exports`, which the program's own imports would not.
      const readsExports = moduleResolution
        ? moduleResolution >= ts.ModuleResolutionKind.Node16
        : isAtLeast(ts, 6, 0) || isNodeModuleKind(ts, module) || module === ts.ModuleKind.Preserve;
      const mode = readsExports ? (format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS) : undefined;
      const importer = `${this.#project.folder}/index.ts`;
      const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, ts.sys, undefined, undefined, mode);
      return resolvedModule && this.#project.absolute(resolvedModule.resolvedFileName);
    });
  }
}
