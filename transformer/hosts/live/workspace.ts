// What the hosts that compile one file at a time share: from a file's path to its project, its plan and its output.
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import { cached, once, reachable, unique } from "../../model/collections.js";
import type { WeaverOptions } from "../../model/options.js";
import { loadCompiler } from "../load-compiler.js";
import { formatDiagnostics } from "../report.js";
import { asEsModules } from "./emit-options.js";
import { isInside, isSameText, isSource, isTypeScriptSource, normalize, shown } from "./files.js";
import { hostError } from "./host-error.js";
import { LiveProject, type ProjectSettings } from "./project.js";
import type { Weave } from "./weave.js";

export interface WorkspaceSettings extends ProjectSettings {
  /** The tsconfig is the one named, from here, or else the nearest at or above here. */
  readonly folder: string;
  readonly tsconfig?: string | undefined;
  /** A bundler plugin's own, which win over Heddle's entry in tsconfig. */
  readonly options?: WeaverOptions;
  /** Heddle's entry as the host read it from that tsconfig, with any changes of its own. */
  readonly entry?: WeaverOptions | undefined;
  readonly ts?: Compiler;
  /** Receives each warning or message once. By default they go to stderr. */
  readonly onNote?: (note: string) => void;
}

export interface Found {
  readonly weave: Weave;
  readonly source: ts.SourceFile;
  /** Changes whenever the weaving does. Empty if no aspect concerns the file. */
  readonly stamp: string;
}

export class Workspace {
  readonly #projects = new Map<string, LiveProject>();
  /** How many problems each had when its notes were last passed on. */
  readonly #announced = new WeakMap<Weave, number>();
  readonly #outsiders = new Set<string>();
  readonly #notes = new Set<string>();
  readonly #ts = once(() => this.settings.ts ?? loadCompiler(this.settings.folder));

  constructor(private readonly settings: WorkspaceSettings) {}

  /** Changes when `inputs` may have. */
  get revision(): string {
    return [...this.#projects.values()].map(({ programsMade }) => programsMade).join();
  }

  get inputs(): string[] {
    return unique([...this.#projects.values()].flatMap(({ inputs }) => inputs)).filter((path) => existsSync(path));
  }

  get inputFolders(): string[] {
    return unique([...this.#projects.values()].flatMap(({ inputFolders }) => inputFolders));
  }

  get allowsJavaScript(): boolean {
    return this.#family(this.#root()).some(({ options }) => options.allowJs);
  }

  /** Catches up with the disk. Call it before each build. With `retry`, a failed program is made again regardless. */
  refresh(retry = true): void {
    for (const project of this.#projects.values()) project.refresh(retry);
  }

  /** Undefined for what is no source of a project. Throws what would fail a build. */
  find(path: string): Found | undefined {
    if (!isSource(path) || !existsSync(path)) return undefined;
    const file = normalize(path);
    const project = this.#projectOf(file);
    if (!project) return undefined;
    const weave = project.weaveOf(file);
    const source = weave.source(file);
    if (!source) throw hostError("notCompiled", shown(file));
    // A library's sources are about to run, with advice that was placed by its last build.
    project.checkManifest([...this.#projects.values()].flatMap(({ manifestsRead }) => manifestsRead));
    this.#announce(weave);
    return { weave, source, stamp: weave.stamp(source) };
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
    const file = normalize(importer);
    const candidates = this.#candidates(file).flat();
    const project = candidates.find((each) => each.lists(file)) ?? candidates[0];
    const options = { ...project?.options, ...asEsModules(ts) };
    const mode = format === "esm" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
    const { resolvedModule } = ts.resolveModuleName(specifier, file, options, ts.sys, undefined, undefined, mode);
    const found = resolvedModule && !resolvedModule.isExternalLibraryImport && resolvedModule.resolvedFileName;
    return found && isTypeScriptSource(found) ? realpathSync(found) : undefined;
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
    // The tsconfig may have been read before the file was written.
    if (!this.#outsiders.has(file)) for (const each of this.#projects.values()) each.refresh(false);
    this.#outsiders.add(file);
    const candidates = this.#candidates(file).flat();
    // A tsconfig that cannot be read may be the one that has it.
    for (const each of candidates) each.checkConfig();
    // Of several tsconfigs in one folder, the first may be only for the tools' own configuration.
    const [first] = candidates;
    const project =
      claimant() ?? candidates.find((each) => each.folder === first?.folder && each.mayHaveAspects) ?? first;
    if (!project) throw hostError("noProject", shown(file));
    return project;
  }

  /**
   * The projects that might have the file, in groups, the likeliest first: those that name Heddle before those that
   * do not, and ours before those of another package that the file is in.
   */
  #candidates(file: string): LiveProject[][] {
    const root = this.#root();
    const nearest = this.#nearest(dirname(file));
    const isOtherPackage = (folder: string): boolean =>
      !root || (!isInside(folder, root) && (!isInside(dirname(root), file) || existsSync(`${folder}/package.json`)));
    const rank = ({ isEmpty, hasEntry, folder }: LiveProject): number =>
      (isEmpty ? 4 : 0) + (hasEntry ? 0 : 2) + (isInside(folder, file) ? 0 : 1);
    const families = [root, nearest && isOtherPackage(dirname(nearest)) ? nearest : undefined].map((path) =>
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
      (each) => !each.isEmpty && each.folder !== project.folder && each.references.includes(project.path),
    );
    const isLibrary = isReferenced || ![root.folder, folder].some((each) => isInside(each, project.folder));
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
    if (tsconfig === undefined) return this.#nearest(folder);
    const path = resolve(folder, tsconfig);
    return this.#ts().sys.directoryExists(path) ? `${normalize(path)}/tsconfig.json` : normalize(path);
  }

  #nearest(folder: string): string | undefined {
    return this.#ts().findConfigFile(normalize(folder), existsSync);
  }

  /** A project and all that it refers to. */
  #family(path: string | undefined): LiveProject[] {
    // Hosts name files by their real paths.
    const open = (config: string): LiveProject => {
      const folder = dirname(config);
      const real = existsSync(folder) ? normalize(realpathSync(folder) + config.slice(folder.length)) : config;
      return cached(
        this.#projects,
        real,
        () => new LiveProject(this.#ts(), real, this.settings, (project) => this.#overrides(project)),
      );
    };
    return path ? [...reachable([open(path)], ({ references }) => references.map(open))] : [];
  }

  #announce(weave: Weave): void {
    const { length } = weave.weaver.problems.all;
    if (this.#announced.get(weave) === length) return;
    this.#announced.set(weave, length);
    const { onNote = (note) => void process.stderr.write(`${note}\n`) } = this.settings;
    for (const note of weave.weaver.notes.map((each) => formatDiagnostics(this.#ts(), [each]).trimEnd())) {
      if (!this.#notes.has(note)) onNote(note);
      this.#notes.add(note);
    }
  }
}
