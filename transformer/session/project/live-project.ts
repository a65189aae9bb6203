// A project from which a host takes one file at a time. Programs are made when it first asks for one.
import { posix } from "node:path";
import type ts from "typescript";
import { fileNamesOf } from "../../compiler/api.js";
import { includedFolders } from "../../compiler/config-patterns.js";
import { configFilesOf } from "../../compiler/internals.js";
import { byLinkTarget } from "../../compiler/links.js";
import { folderOf, isInside, isSamePath, pathKey } from "../../compiler/paths.js";
import { programsOf } from "../../compiler/programs.js";
import type { HostProgram, Toolchain } from "../../compiler/toolchain.js";
import { MANIFEST_FILE } from "../../libraries/format/manifest.js";
import type { ManifestOutput } from "../../libraries/writing/manifest-output.js";
import { cached, unique } from "../../model/collections.js";
import type { SpecifierStyle, WeaverOptions } from "../../model/options.js";
import type { PlanShelf } from "../carry/saved-plan.js";
import { isSource, isTypeScriptSource, normalize, shown, topFolder } from "../../weaver/host-paths.js";
import { Reweaver } from "../carry/reweaver.js";
import { type ProjectConfig, readProject } from "../../weaver/tsconfig.js";
import { weaveProgram } from "../../weaver/weave.js";
import { type Adaptation, inMemory, unchecked } from "./emit-options.js";
import { buildError, hostError } from "../host-error.js";
import { LiveProgram } from "./live-program.js";
import { Project } from "./project.js";

/** "No inputs were found" and "The 'files' list is empty": a host brings files of its own. */
const NO_INPUTS = [18002, 18003];

export interface ProjectSettings {
  /** With none, the project is planned as a build plans it: whole, and with the options of its tsconfig. */
  readonly adapt?: Adaptation;
  readonly specifiers?: SpecifierStyle | ((ts: Toolchain, program: HostProgram) => SpecifierStyle);
  /** Where the cache on disk keeps the plan of the program that goes by `name`. */
  readonly shelfFor?: ((name: string) => PlanShelf) | undefined;
}

export class LiveProject extends Project {
  programsMade = 0;
  /** By `pathKey`. */
  #listed: ReadonlySet<string> | undefined;
  #listedLinks: ReadonlyMap<string, string> | undefined;
  /** The tsconfig's own program, then those made for files outside it. */
  #programs: LiveProgram[] = [];
  /** That of the tsconfig, which `syntaxErrors` may make before it is planned. */
  #ownProgram: HostProgram | undefined;
  /** Folders whose outside files have been offered a shared program. */
  readonly #visited = new Set<string>();
  /** Those that were made for one outside file, and have others too. */
  readonly #haphazard = new WeakSet<LiveProgram>();
  /** By the outside files of their programs. */
  readonly #reweavers = new Map<string, Reweaver>();
  readonly #manifests = new Map<string, ManifestOutput | undefined>();

  constructor(
    ts: Toolchain,
    path: string,
    private readonly settings: ProjectSettings,
    /** Gives what wins over Heddle's entry in this tsconfig. */
    private readonly overrides: (project: LiveProject) => WeaverOptions | undefined,
  ) {
    super(ts, path, (noted, config) => adaptedOptions(noted, config, settings.adapt));
  }

  get hasEntry(): boolean {
    return !!this.config.entry;
  }

  get isEmpty(): boolean {
    return !this.listed.length;
  }

  /** A program that failed may hide one. */
  get mayHaveAspects(): boolean {
    return !this.isEmpty && (this.main().failed || this.main().weave.aspectCount > 0);
  }

  /** The manifests of `aspectPath` that the plans made so far rest on. */
  get manifestsRead(): string[] {
    return this.#programs[0]?.weave.libraryFiles.filter((file) => posix.basename(file) === MANIFEST_FILE) ?? [];
  }

  /** The paths of the tsconfigs that this one refers to. */
  get references(): string[] {
    return (this.config.parsed.projectReferences ?? []).map((each) => this.ts.resolveProjectReferencePath(each));
  }

  /** The files that the plans made so far rest on, installed packages aside. */
  get inputs(): string[] {
    const sources = this.#programs.flatMap(({ program, weave }) => [...fileNamesOf(program), ...weave.libraryFiles]);
    const all = [this.path, ...configFilesOf(this.config.parsed.options), ...sources];
    return unique(all).filter((path) => !path.includes("/node_modules/"));
  }

  get listed(): string[] {
    return this.config.parsed.fileNames;
  }

  /** Where a new file would join the project. Never a folder that holds the tsconfig, since the output is there too. */
  get inputFolders(): string[] {
    const folders = includedFolders(this.path).flatMap(({ folder }) =>
      isInside(folder, this.path) ? this.listed.flatMap((file) => topFolder(folder, file) ?? []) : [folder],
    );
    return unique(folders).filter((folder) => this.ts.sys.directoryExists(folder));
  }

  lists(file: string): boolean {
    return this.listedAs(file) !== undefined;
  }

  /** The file's own path, or that of a link to it. Undefined if the tsconfig lists neither. */
  listedAs(file: string): string | undefined {
    if ((this.#listed ??= new Set(this.listed.map(pathKey))).has(pathKey(file))) return file;
    return (this.#listedLinks ??= byLinkTarget(this.listed)).get(pathKey(file));
  }

  /** Whether the tsconfig lists the file, or one that imports it. */
  owns(file: string): boolean {
    return !this.isEmpty && !!this.main().source(file);
  }

  override refresh(): boolean {
    if (!super.refresh() && !this.dropIfLost()) return false;
    this.#dropIdleReweavers();
    this.#programs = [];
    this.#listed = this.#listedLinks = this.#ownProgram = undefined;
    this.#visited.clear();
    this.#manifests.clear();
    return true;
  }

  override release(): void {
    for (const reweaver of this.#reweavers.values()) reweaver.release();
    super.release();
  }

  /** Each holds a whole program, so only those of the programs in use are kept. */
  #dropIdleReweavers(): void {
    for (const [outsiders, reweaver] of this.#reweavers) {
      if (!outsiders || this.#programs.some((live) => live.reweaver === reweaver)) continue;
      reweaver.release();
      this.#reweavers.delete(outsiders);
    }
  }

  get configErrors(): ts.Diagnostic[] {
    return this.config.errors.filter(({ code }) => !NO_INPUTS.includes(code));
  }

  checkConfig(): void {
    if (this.configErrors.length) throw buildError(this.ts, this.configErrors);
  }

  /** Those of the sources in the tsconfig's own program. It makes no plan. */
  syntaxErrors(): ts.Diagnostic[] {
    const program = this.#programWith([], this.options);
    return this.reading(() => program.getSyntacticDiagnostics()).filter(({ file }) => file && isSource(file.fileName));
  }

  /** A program that has the file, though the tsconfig may not. Throws what would fail a build. */
  programOf(file: string): LiveProgram {
    const main = this.main();
    const source = main.source(file);
    if (source) this.reading(() => main.leftOut.reportNear([source.fileName]));
    main.throwIfFailed();
    // One test's error must not fail the helpers that it imports.
    const serves = (each: LiveProgram): boolean =>
      each.failed ? each.program.getRootFileNames().some((root) => isSamePath(root, file)) : !!each.source(file);
    const live = this.#programs.find(serves) ?? this.#admit(file, main);
    live.throwIfFailed();
    return live;
  }

  /** Whether the program's outside files might be woven otherwise had the host asked for them in another order. */
  dependsOnOrder(live: LiveProgram): boolean {
    return this.#haphazard.has(live);
  }

  /** Throws if one of `manifests` is this project's, and a build would now write another. */
  checkManifest(manifests: readonly string[]): void {
    const { parsed } = this.config;
    const { declarationDir, outDir } = parsed.options;
    for (const file of manifests.filter((each) => isInside(declarationDir ?? outDir ?? this.folder, each))) {
      const current = cached(this.#manifests, file, () => this.#manifestIfEdited(file));
      if (current && isSamePath(current.file, file) && current.text !== this.ts.sys.readFile(file))
        throw hostError("libraryEdited", shown(this.path));
    }
  }

  /** It takes a program with the tsconfig's own options, so none is made while `file` is newer than every source. */
  #manifestIfEdited(file: string): ManifestOutput | undefined {
    const { ts } = this;
    const timeOf = (path: string): number => ts.sys.getModifiedTime?.(path)?.getTime() ?? Infinity;
    const written = timeOf(file);
    if (this.inputs.every((input) => isSamePath(input, file) || timeOf(input) < written)) return undefined;
    const { parsed, entry = {} } = readProject(ts, this.path);
    const { fileNames: rootNames, projectReferences } = parsed;
    const options = Object.assign(parsed.options, { plugins: [] });
    return weaveProgram(ts, programsOf(ts).create({ rootNames, options, projectReferences }), entry).manifest;
  }

  /** The tsconfig's own program, which may have failed. */
  main(): LiveProgram {
    this.checkConfig();
    return (this.#programs[0] ??= this.#create("", [], this.options));
  }

  /** `place` is the folder or the file that the outside files were added for. */
  #create(place: string, outsiders: readonly string[], options: ts.CompilerOptions): LiveProgram {
    const { ts } = this;
    const { specifiers = "loaded", shelfFor, adapt } = this.settings;
    const { entry } = this.config;
    const program = this.#programWith(outsiders, options);
    const style = typeof specifiers === "string" ? specifiers : specifiers(ts, program);
    const reweaver = cached(
      this.#reweavers,
      outsiders.join("\0"),
      () => new Reweaver(shelfFor?.(`${this.path}\0${place}`)),
    );
    const chosen = { ...entry, ...this.overrides(this) };
    return this.reading(
      () => new LiveProgram(ts, program, chosen, { specifiers: style, isFileByFile: !!adapt }, reweaver),
    );
  }

  #programWith(outsiders: readonly string[], options: ts.CompilerOptions): HostProgram {
    const isOwn = options === this.options;
    if (isOwn && this.#ownProgram) return this.#ownProgram;
    const { fileNames, projectReferences } = this.config.parsed;
    this.programsMade++;
    const program = this.createProgram({ rootNames: [...fileNames, ...outsiders], projectReferences, options });
    if (isOwn) this.#ownProgram = program;
    return program;
  }

  /**
   * A file outside the tsconfig, such as a test, is woven in a second program that adds it. The other files may
   * have been handed over already, so that program must agree with the earlier ones about all of them.
   */
  #admit(file: string, main: LiveProgram): LiveProgram {
    const options = { ...this.options, rootDir: this.options.rootDir ?? main.rootDir };
    const disagreement = (live: LiveProgram): string | undefined =>
      this.#programs.map((other) => !other.failed && live.disagreement(other)).find((path) => !!path) || undefined;

    // A program for each test would be slow, so the first of them brings its neighbours.
    const folder = topFolder(this.folder, file);
    if (folder && !this.#visited.has(pathKey(folder))) {
      this.#visited.add(pathKey(folder));
      const shared = this.#create(folder, this.#neighbours(folder), options);
      if (!shared.failed && !disagreement(shared) && !addsAspects(shared, main)) this.#programs.push(shared);
      if (this.#programs.includes(shared) && shared.source(file)) return shared;
    }
    const alone = this.#create(file, [file], options);
    const other = alone.failed ? undefined : disagreement(alone);
    if (other) throw hostError("outsiderChangesWeave", shown(file), shown(other), shown(this.path));
    if (alone.project.names.length > main.project.names.length + 1) this.#haphazard.add(alone);
    this.#programs.push(alone);
    return alone;
  }

  /** Leaves out those that look like aspects, since one of them would spoil the sharing for all. */
  #neighbours(folder: string): string[] {
    const { sys } = this.ts;
    return sys
      .readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], ["**/node_modules"])
      .map(normalize)
      .filter((file) => isTypeScriptSource(file) && !this.lists(file) && !sys.readFile(file)?.includes("@Aspect"));
  }
}

function addsAspects(live: LiveProgram, main: LiveProgram): boolean {
  return live.weave.aspectCount !== main.weave.aspectCount;
}

function adaptedOptions(ts: Toolchain, { path, parsed }: ProjectConfig, adapt?: Adaptation): ts.CompilerOptions {
  const { options, projectReferences } = parsed;
  const adapted = { ...options, ...adapt?.(ts, options, folderOf(path)) };
  // The copy keeps the hidden link to the tsconfig's syntax. With no plugins, a patched compiler adds no second weaver.
  return Object.assign(
    Object.defineProperties({}, Object.getOwnPropertyDescriptors(options)),
    adapted,
    adapt && inMemory(ts, adapted, folderOf(path)),
    projectReferences || !adapt ? {} : unchecked(ts),
    { plugins: undefined },
  );
}
