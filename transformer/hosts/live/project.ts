// One tsconfig, kept woven while its files change. Programs are made when a host first asks for a file.
import { posix } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import { configFilesOf } from "../../compiler/internals.js";
import { cached, unique } from "../../model/collections.js";
import { MANIFEST_FILE } from "../../model/manifest.js";
import type { WeaverOptions } from "../../model/options.js";
import type { SpecifierStyle } from "../../scan/links.js";
import type { ManifestOutput } from "../manifest/describe.js";
import { type ProjectConfig, readProject } from "../tsconfig.js";
import { Weaver } from "../weaver.js";
import { type Adaptation, inMemory, unchecked } from "./emit-options.js";
import { isInside, isTypeScriptSource, normalize, shown, topFolder } from "./files.js";
import { buildError, hostError } from "./host-error.js";
import { SourceCache } from "./source-cache.js";
import { Weave } from "./weave.js";

/** "No inputs were found" and "The 'files' list is empty": a host brings files of its own. */
const NO_INPUTS = [18002, 18003];

export interface ProjectSettings {
  readonly adapt: Adaptation;
  readonly specifiers?: SpecifierStyle;
}

export class LiveProject {
  programsMade = 0;
  #config: ProjectConfig;
  #listed: ReadonlySet<string>;
  #options: ts.CompilerOptions;
  #cache: SourceCache;
  /** The tsconfig's own program, then those made for files outside it. */
  #weaves: Weave[] = [];
  /** Folders whose outside files have been offered a shared program. */
  readonly #visited = new Set<string>();
  readonly #manifests = new Map<string, ManifestOutput | undefined>();

  constructor(
    readonly ts: Compiler,
    readonly path: string,
    private readonly settings: ProjectSettings,
    /** Gives what wins over Heddle's entry in this tsconfig. */
    private readonly overrides: (project: LiveProject) => WeaverOptions | undefined,
  ) {
    this.#config = readProject(ts, path);
    this.#listed = new Set(this.#config.parsed.fileNames);
    this.#options = this.#adaptedOptions();
    this.#cache = new SourceCache(ts, this.#options);
  }

  get folder(): string {
    return posix.dirname(this.path);
  }

  get options(): ts.CompilerOptions {
    return this.#options;
  }

  get hasEntry(): boolean {
    return !!this.#config.entry;
  }

  get isEmpty(): boolean {
    return !this.#listed.size;
  }

  /** A program that failed may hide one. */
  get mayHaveAspects(): boolean {
    return !this.isEmpty && (this.#main().failed || !!this.#main().weaver.plan?.aspects.length);
  }

  /** The manifests of `aspectPath` that the plans made so far rest on. */
  get manifestsRead(): string[] {
    return this.#weaves[0]?.weaver.libraryFiles.filter((file) => posix.basename(file) === MANIFEST_FILE) ?? [];
  }

  /** The paths of the tsconfigs that this one refers to. */
  get references(): string[] {
    return (this.#config.parsed.projectReferences ?? []).map((each) => this.ts.resolveProjectReferencePath(each));
  }

  /** The files that the plans made so far rest on, installed packages aside. */
  get inputs(): string[] {
    const sources = this.#weaves.flatMap(({ program, weaver }) => [
      ...program.getSourceFiles().map(({ fileName }) => fileName),
      ...weaver.libraryFiles,
    ]);
    const all = [this.path, ...configFilesOf(this.#config.parsed.options), ...sources];
    return unique(all).filter((path) => !path.includes("/node_modules/"));
  }

  /** Where a new file would join the project. Never a folder that holds the tsconfig, since the output is there too. */
  get inputFolders(): string[] {
    const folders = Object.keys(this.#config.parsed.wildcardDirectories ?? {}).flatMap((folder) =>
      isInside(folder, this.path) ? [...this.#listed].flatMap((file) => topFolder(folder, file) ?? []) : [folder],
    );
    return unique(folders).filter((folder) => this.ts.sys.directoryExists(folder));
  }

  lists(file: string): boolean {
    return this.#listed.has(file);
  }

  /** Whether the tsconfig lists the file, or one that imports it. */
  owns(file: string): boolean {
    return !this.isEmpty && !!this.#main().source(file);
  }

  /** Catches up with the disk. With `retry`, also forgets a failure, since what was missing may have been installed. */
  refresh(retry: boolean): void {
    const summary = ({ parsed, errors }: ProjectConfig): string =>
      JSON.stringify([parsed.options, parsed.projectReferences, errors.map(({ code, start }) => [code, start])]);
    const before = this.#config;
    this.#config = readProject(this.ts, this.path);
    this.#listed = new Set(this.#config.parsed.fileNames);
    const options = this.#adaptedOptions();
    const isReconfigured =
      summary(before) !== summary(this.#config) || JSON.stringify(options) !== JSON.stringify(this.#options);
    if (isReconfigured) {
      this.#options = options;
      this.#cache = new SourceCache(this.ts, options);
    }
    const isRelisted = before.parsed.fileNames.join("\0") !== this.#config.parsed.fileNames.join("\0");
    const retries = retry && this.#weaves.some(({ failed }) => failed);
    if (this.#cache.dropChanged() || isReconfigured || isRelisted || retries) {
      this.#weaves = [];
      this.#visited.clear();
      this.#manifests.clear();
    }
  }

  checkConfig(): void {
    const errors = this.#config.errors.filter(({ code }) => !NO_INPUTS.includes(code));
    if (errors.length) throw buildError(this.ts, errors);
  }

  /** A weave that has the file, though the tsconfig may not. Throws what would fail a build. */
  weaveOf(file: string): Weave {
    const main = this.#main();
    const source = main.source(file);
    if (source) main.weaver.leftOut.reportNear(source);
    main.throwIfFailed();
    // One test's error must not fail the helpers that it imports.
    const serves = (each: Weave): boolean =>
      each.failed ? each.program.getRootFileNames().includes(file) : !!each.source(file);
    const weave = this.#weaves.find(serves) ?? this.#admit(file, main);
    weave.throwIfFailed();
    return weave;
  }

  /** Throws if one of `manifests` is this project's, and a build would now write another. */
  checkManifest(manifests: readonly string[]): void {
    const { parsed } = this.#config;
    const { declarationDir, outDir } = parsed.options;
    for (const file of manifests.filter((each) => isInside(declarationDir ?? outDir ?? this.folder, each))) {
      const current = cached(this.#manifests, file, () => this.#manifestIfEdited(file));
      if (current?.file === file && current.text !== this.ts.sys.readFile(file))
        throw hostError("libraryEdited", shown(this.path));
    }
  }

  /** It takes a program with the tsconfig's own options, so none is made while `file` is newer than every source. */
  #manifestIfEdited(file: string): ManifestOutput | undefined {
    const { ts } = this;
    const timeOf = (path: string): number => ts.sys.getModifiedTime?.(path)?.getTime() ?? Infinity;
    const written = timeOf(file);
    if (this.inputs.every((input) => input === file || timeOf(input) < written)) return undefined;
    const { parsed, entry = {} } = readProject(ts, this.path);
    const { fileNames: rootNames, projectReferences } = parsed;
    const options = Object.assign(parsed.options, { plugins: [] });
    return new Weaver(ts, ts.createProgram({ rootNames, options, projectReferences }), entry).manifest;
  }

  #adaptedOptions(): ts.CompilerOptions {
    const { ts, folder } = this;
    const { options, projectReferences } = this.#config.parsed;
    const adapted = { ...options, ...this.settings.adapt(ts, options, folder) };
    // The copy keeps the hidden link to the tsconfig's syntax. With no plugins, a patched compiler adds no second weaver.
    return Object.assign(
      Object.defineProperties({}, Object.getOwnPropertyDescriptors(options)),
      adapted,
      inMemory(ts, adapted, folder),
      projectReferences ? {} : unchecked(ts),
      { plugins: undefined },
    );
  }

  #main(): Weave {
    this.checkConfig();
    return (this.#weaves[0] ??= this.#weave([], this.#options));
  }

  #weave(outsiders: readonly string[], options: ts.CompilerOptions): Weave {
    const { ts, settings } = this;
    const { parsed, entry } = this.#config;
    this.programsMade++;
    const program = ts.createProgram({
      rootNames: [...parsed.fileNames, ...outsiders],
      projectReferences: parsed.projectReferences,
      options,
      host: this.#cache.host,
    });
    const weave = new Weave(ts, program, { ...entry, ...this.overrides(this) }, settings.specifiers ?? "source");
    for (const file of weave.weaver.libraryFiles) this.#cache.track(file);
    return weave;
  }

  /**
   * A file outside the tsconfig, such as a test, is woven in a second program that adds it. The other files may
   * have been handed over already, so that program must agree with the earlier ones about all of them.
   */
  #admit(file: string, main: Weave): Weave {
    const options = { ...this.#options, rootDir: this.#options.rootDir ?? main.packageRoot };
    const disagreement = (weave: Weave): string | undefined =>
      this.#weaves.map((other) => !other.failed && weave.disagreement(other)).find((path) => !!path) || undefined;

    // A program for each test would be slow, so the first of them brings its neighbours.
    const folder = topFolder(this.folder, file);
    if (folder && !this.#visited.has(folder)) {
      this.#visited.add(folder);
      const shared = this.#weave(this.#neighbours(folder), options);
      if (!shared.failed && !disagreement(shared) && !addsAspects(shared, main)) this.#weaves.push(shared);
      if (this.#weaves.includes(shared) && shared.source(file)) return shared;
    }
    const alone = this.#weave([file], options);
    const other = alone.failed ? undefined : disagreement(alone);
    if (other) throw hostError("outsiderChangesWeave", shown(file), shown(other), shown(this.path));
    this.#weaves.push(alone);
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

function addsAspects(weave: Weave, main: Weave): boolean {
  return weave.weaver.plan?.aspects.length !== main.weaver.plan?.aspects.length;
}
