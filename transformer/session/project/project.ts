// One tsconfig, on either compiler. It makes programs, and knows from what they read when they are out of date.
import type ts from "typescript";
import { withNotedReads } from "../../compiler/classic/noted-reads.js";
import type { Fact } from "../../compiler/disk-reads.js";
import { folderOf, foldersUp } from "../../compiler/paths.js";
import { programsOf } from "../../compiler/programs.js";
import type { HostProgram, ProgramCache, ProgramRequest, Toolchain } from "../../compiler/toolchain.js";
import { SCRIPT_FILE } from "../../weaver/host-paths.js";
import { type ProjectConfig, readProject } from "../../weaver/tsconfig.js";
import { Reads } from "../disk/reads.js";

/** Gives the options that programs are made with. */
export type OptionsOf = (ts: Toolchain, config: ProjectConfig) => ts.CompilerOptions;

const isEdit = ([kind, path, outcome]: Fact): boolean => kind === "content" && !!outcome && SCRIPT_FILE.test(path);

export class Project {
  readonly ts: Toolchain;
  config: ProjectConfig;
  options: ts.CompilerOptions;
  /** Apart from the others, since a new file in an included folder is often none of the project's. */
  readonly #configReads = new Reads();
  readonly #reads = new Reads();
  #programs: ProgramCache;

  /** TypeScript 7 must have been loaded while reads were being noted. */
  constructor(
    ts: Toolchain,
    readonly path: string,
    private readonly optionsOf: OptionsOf = (_, { parsed }) => parsed.options,
  ) {
    this.ts = withNotedReads(ts);
    [this.config, this.options] = this.#readConfig();
    this.#programs = programsOf(this.ts).cache(this.options);
  }

  get folder(): string {
    return folderOf(this.path);
  }

  /** All that it rests on. */
  get facts(): Fact[] {
    return [...this.#configReads.facts, ...this.#reads.facts];
  }

  /** What `work` reads counts among that. */
  reading<T>(work: () => T): T {
    return this.#reads.during(work);
  }

  createProgram(request: ProgramRequest): HostProgram {
    return this.reading(() => this.#programs.create(request));
  }

  /** Catches up with the disk, and says whether the programs made so far are out of date. */
  refresh(): boolean {
    const [settings, files] = this.#summary();
    if (this.#configReads.catchUp().length) [this.config, this.options] = this.#readConfig();
    const [settingsNow, filesNow] = this.#summary();
    const changed = this.#reads.catchUp();
    if (settings !== settingsNow) {
      this.#programs.release();
      this.#programs = programsOf(this.ts).cache(this.options);
      return true;
    }
    if (!changed.length && files === filesNow) return false;
    const paths = changed.flatMap(([kind, path]) => (kind === "content" ? [path] : []));
    this.#programs.retire(paths, files === filesNow && changed.every(isEdit));
    return true;
  }

  /** Says whether the compiler's process has died, and its programs with it. */
  protected dropIfLost(): boolean {
    const { isLost } = this.#programs;
    if (isLost) this.#programs.retire([], false);
    return isLost;
  }

  /** What a build has just written is no change for its own project. */
  noteWritten(files: readonly string[]): void {
    const touched = new Set(files.flatMap((file) => [file, ...foldersUp(folderOf(file))]));
    this.#reads.catchUp((path) => touched.has(path));
  }

  release(): void {
    this.#programs.release();
  }

  #readConfig(): [ProjectConfig, ts.CompilerOptions] {
    return this.#configReads.during(() => {
      const config = readProject(this.ts, this.path);
      return [config, this.optionsOf(this.ts, config)];
    });
  }

  #summary(): [settings: string, files: string] {
    const { parsed, errors, entry } = this.config;
    const places = errors.map(({ code, start }) => [code, start]);
    return [JSON.stringify([this.options, entry, parsed.projectReferences, places]), parsed.fileNames.join("\0")];
  }
}
