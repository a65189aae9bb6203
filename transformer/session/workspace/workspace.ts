// What the hosts that compile one file at a time share: from a file's path to its project, its plan and its output.
import { basename, resolve } from "node:path";
import type ts from "typescript";
import { findUp, isFile } from "../../compiler/config-chain.js";
import { exists, type Fact, realPath } from "../../compiler/disk-reads.js";
import { folderOf, isInside, isSamePath, pathKey, resolveIn } from "../../compiler/paths.js";
import type { Toolchain } from "../../compiler/toolchain.js";
import { cached, once, reachable, unique } from "../../model/collections.js";
import type { WeaverOptions } from "../../model/options.js";
import { formatDiagnostics } from "../../weaver/format-diagnostics.js";
import { isSameText, isSource, isTypeScriptSource, normalize, shown } from "../../weaver/host-paths.js";
import { explaining, loadCompiler, replaceDeadCompilers } from "../../weaver/load-compiler.js";
import { asEsModules } from "../project/emit-options.js";
import { hostError } from "../host-error.js";
import type { LiveProgram } from "../project/live-program.js";
import { LiveProject, type ProjectSettings } from "../project/live-project.js";
import { Reads } from "../disk/reads.js";
import { withNotedReads } from "../../compiler/classic/noted-reads.js";

export interface WorkspaceSettings extends ProjectSettings {
  /** The tsconfig is the one named, from here, or else the nearest at or above here. */
  readonly folder: string;
  readonly tsconfig?: string | undefined;
  /** A bundler plugin's own, which win over Heddle's entry in tsconfig. */
  readonly options?: WeaverOptions;
  /** Heddle's entry as the host read it from that tsconfig, with any changes of its own. */
  readonly entry?: WeaverOptions | undefined;
  readonly ts?: Toolchain;
  /** Those of the host, beside the tsconfig's, by which `resolve` chooses in a package.json. */
  readonly conditions?: readonly string[];
}

export interface Found {
  readonly live: LiveProgram;
  readonly source: ts.SourceFile;
  /** Changes whenever the weaving does. Empty if no aspect concerns the file. */
  readonly stamp: string;
  /** Whether a host that had asked for other files first might have been given another plan. */
  readonly dependsOnOrder: boolean;
}

/** What a watching host must follow. `LiveProject` says what each is. */
export interface Watched {
  readonly inputs: readonly string[];
  readonly inputFolders: readonly string[];
  readonly configs: readonly string[];
}

export class Workspace {
  readonly #projects = new Map<string, LiveProject>();
  /** How many problems each had when its notes were last passed on. */
  readonly #announced = new WeakMap<LiveProgram, number>();
  /** The search for the tsconfig, which may have found none. */
  readonly #search = new Reads();
  readonly #outsiders = new Set<string>();
  readonly #ts = once(() => {
    const { ts: given, folder, options } = this.settings;
    return withNotedReads(given ?? new Reads().during(() => loadCompiler(folder, this.#root(), options?.compiler)));
  });

  constructor(
    private readonly settings: WorkspaceSettings,
    /** Receives the warnings and messages of each program. */
    private readonly onNote: (note: string) => void,
  ) {}

  get ts(): Toolchain {
    return this.#ts();
  }

  /** That of the tsconfig, and all that it refers to. It makes no program. */
  get projects(): LiveProject[] {
    return this.#family(this.#root());
  }

  /** Changes when `watched` may have. */
  get revision(): string {
    return [...this.#projects.values()].map(({ programsMade }) => programsMade).join();
  }

  /** All that its projects rest on. */
  get facts(): Fact[] {
    return [this.#search, ...this.#projects.values()].flatMap(({ facts }) => facts);
  }

  get watched(): Watched {
    const projects = [...this.#projects.values()];
    return {
      inputs: projects.flatMap(({ inputs }) => inputs).filter((path) => exists(path)),
      inputFolders: projects.flatMap(({ inputFolders }) => inputFolders),
      configs: projects.map(({ path }) => path),
    };
  }

  get manifestsRead(): string[] {
    return unique([...this.#projects.values()].flatMap(({ manifestsRead }) => manifestsRead));
  }

  get allowsJavaScript(): boolean {
    return this.#family(this.#root()).some(({ options }) => options.allowJs);
  }

  /** Catches up with the disk, and says whether any plan is out of date. Call it before each build. */
  refresh(): boolean {
    replaceDeadCompilers();
    this.#search.catchUp();
    return [...this.#projects.values()].map((project) => explaining(() => project.refresh())).includes(true);
  }

  /** Lets go of every project. They are opened again if they are asked for. */
  release(): void {
    for (const project of this.#projects.values()) project.release();
    this.#projects.clear();
  }

  /** The project that has a source file, or would take it. */
  projectOf(path: string): LiveProject | undefined {
    return isSource(path) && exists(path) ? explaining(() => this.#projectOf(normalize(path))) : undefined;
  }

  /** Undefined for what is no source of a project. Throws what would fail a build. */
  find(path: string): Found | undefined {
    return explaining(() => this.#find(path));
  }

  #find(path: string): Found | undefined {
    const file = normalize(path);
    const project = this.projectOf(file);
    if (!project) return undefined;
    const live = project.programOf(file);
    const source = live.source(file);
    if (!source) throw hostError("notCompiled", shown(file));
    // A library's sources are about to run, with advice that was placed by its last build.
    project.checkManifest(this.manifestsRead);
    this.#announce(live);
    return { live, source, stamp: live.stamp(source), dependsOnOrder: project.dependsOnOrder(live) };
  }

  /** For a host that has read the file itself. A plan fits only the text that it was made from. */
  findText(path: string, text: string): Found | undefined {
    const found = this.find(path);
    if (!found || isSameText(found.source.text, text)) return found;
    this.refresh();
    const fresh = this.find(path);
    if (fresh?.stamp && !isSameText(fresh.source.text, text)) throw hostError("changedBeforeWeaving", shown(path));
    return fresh;
  }

  /** The TypeScript source that an import names, as `./a.js`, as `./a` or through `paths`. */
  resolve(specifier: string, importer: string, format: "esm" | "cjs" = "esm"): string | undefined {
    if (!isSource(importer)) return undefined;
    const ts = this.#ts();
    const given = normalize(importer);
    const project = this.#likeliest(given);
    // An import in a linked file starts from the link, as it does in a build.
    const file = project?.listedAs(given) ?? given;
    const options = { ...project?.options, ...asEsModules(ts, project?.options ?? {}) };
    options.customConditions = [...(options.customConditions ?? []), ...(this.settings.conditions ?? [])];
    const mode = format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
    const { resolvedModule } = explaining(() =>
      ts.resolveModuleName(specifier, file, options, ts.sys, undefined, undefined, mode),
    );
    const found = resolvedModule && !resolvedModule.isExternalLibraryImport && resolvedModule.resolvedFileName;
    return found && isTypeScriptSource(found) ? realPath(found) : undefined;
  }

  /** The files that are listed in the tsconfig of this one. It makes no program. */
  listedWith(path: string): string[] {
    return this.#likeliest(normalize(path))?.listed ?? [];
  }

  #likeliest(file: string): LiveProject | undefined {
    const candidates = (): LiveProject[] => this.#candidates(file).flat();
    const lister = (): LiveProject | undefined => candidates().find((each) => each.lists(file));
    const listed = lister();
    if (listed) return listed;
    this.#meetOutsider(file);
    return lister() ?? candidates()[0];
  }

  /** The tsconfig may have been read before the file was written. */
  #meetOutsider(file: string): void {
    if (!this.#outsiders.has(file)) for (const each of this.#projects.values()) each.refresh();
    this.#outsiders.add(file);
  }

  #projectOf(file: string): LiveProject | undefined {
    const isTypeScript = isTypeScriptSource(file);
    const claimant = (): LiveProject | undefined => {
      for (const group of this.#candidates(file)) {
        const projects = group.filter(({ options }) => isTypeScript || options.allowJs);
        const project = projects.find((each) => each.lists(file)) ?? projects.find((each) => each.owns(file));
        if (project) return project;
      }
      return undefined;
    };
    const claimed = claimant();
    if (claimed || !isTypeScript) return claimed;
    this.#meetOutsider(file);
    const candidates = this.#candidates(file).flat();
    // A tsconfig that cannot be read may be the one that has it.
    for (const each of candidates) each.checkConfig();
    // Of several tsconfigs in one folder, the first may be only for the tools' own configuration.
    const [first] = candidates;
    const project =
      claimant() ?? candidates.find((each) => isSamePath(each.folder, first?.folder) && each.mayHaveAspects) ?? first;
    if (!project) throw hostError("noProject", shown(file));
    return project;
  }

  /**
   * The projects that might have the file, in groups, the likeliest first: those that name Heddle before those that
   * do not, and ours before those of another package that the file is in.
   */
  #candidates(file: string): LiveProject[][] {
    const root = this.#root();
    const nearest = findUp(folderOf(file), "tsconfig.json");
    const isOtherPackage = (folder: string): boolean =>
      !root || (!isInside(folder, root) && (!isInside(folderOf(root), file) || exists(`${folder}/package.json`)));
    const rank = ({ isEmpty, hasEntry, folder }: LiveProject): number =>
      (isEmpty ? 4 : 0) + (hasEntry ? 0 : 2) + (isInside(folder, file) ? 0 : 1);
    const families = [root, nearest && isOtherPackage(folderOf(nearest)) ? nearest : undefined].map((path) =>
      this.#family(path).sort((left, right) => rank(left) - rank(right)),
    );
    const namesHeddle = (family: LiveProject[]): boolean => family.some(({ hasEntry }) => hasEntry);
    return [...families.filter(namesHeddle), ...families.filter((family) => !namesHeddle(family))];
  }

  /** What the host says of its own files and aspects means nothing to a library that has an entry of its own. */
  #overrides(project: LiveProject): WeaverOptions | undefined {
    const { options, entry, folder } = this.settings;
    const family = this.#family(this.#root());
    const [root] = family;
    if (!root || project === root || !project.hasEntry) return options ?? entry;
    const isReferenced = family.some(
      (each) =>
        !each.isEmpty &&
        !isSamePath(each.folder, project.folder) &&
        each.references.some((path) => isSamePath(path, project.path)),
    );
    const isLibrary = isReferenced || ![root.folder, normalize(folder)].some((each) => isInside(each, project.folder));
    if (!options || !isLibrary) return options;
    const { strict, showWeaveInfo, disable } = options;
    return {
      ...(strict !== undefined && { strict }),
      ...(showWeaveInfo !== undefined && { showWeaveInfo }),
      ...(disable === true && { disable }),
    };
  }

  #root(): string | undefined {
    const { folder, tsconfig } = this.settings;
    if (tsconfig === undefined) return this.#search.during(() => findUp(normalize(folder), "tsconfig.json"));
    const path = resolve(folder, tsconfig);
    return exists(path) && !isFile(path) ? resolveIn(path, "tsconfig.json") : normalize(path);
  }

  /** A project and all that it refers to. */
  #family(path: string | undefined): LiveProject[] {
    // Hosts name files by their real paths.
    const open = (config: string): LiveProject => {
      const folder = folderOf(config);
      const real = exists(folder) ? resolveIn(realPath(folder), basename(config)) : config;
      return cached(
        this.#projects,
        pathKey(real),
        () => new LiveProject(this.#ts(), real, this.settings, (project) => this.#overrides(project)),
      );
    };
    return path ? [...reachable([open(path)], ({ references }) => references.map(open))] : [];
  }

  #announce(live: LiveProgram): void {
    const { length } = live.weave.report.problems.all;
    if (this.#announced.get(live) === length) return;
    this.#announced.set(live, length);
    for (const note of live.weave.report.notes) this.onNote(formatDiagnostics(this.#ts(), [note]).trimEnd());
  }
}
