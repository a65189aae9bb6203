// Watches one project for TypeScript 7, whose API has no watching program. A change in any folder that matters makes a
// new program, which is built if its files or their texts are not those of the last. Edits inside functions are built
// ahead of that, on the last program.
import { existsSync, statSync } from "node:fs";
import { DiskVersions, inputsOf, linkedPackagesFor } from "../../compiler/disk-versions.js";
import { configFilesOf } from "../../compiler/internals.js";
import type { NativeProgram } from "../../compiler/native/program.js";
import type { NativeToolchain } from "../../compiler/native/toolchain.js";
import { folderOf } from "../../compiler/paths.js";
import { type ProjectConfig, readProject } from "../../weaver/tsconfig.js";
import { type ProjectWatch, reportEmpty, type WatchEvents } from "../compile.js";
import { asFailure, Failure } from "../failure.js";
import { foldersAround, foldersUnder, FolderWatch, MAY_MATTER, QUIET_TIME } from "../folder-watch.js";
import { programRequest } from "../workspace.js";
import { buildProgram, buildWeave } from "./native.js";
import { WatchMemory } from "./watch-memory.js";

/** In milliseconds. A file that is caught half-written is no edit inside a function, so it gets the full `QUIET_TIME`. */
const SAVE_TIME = 2;
/** In milliseconds. The tools that wait for an edit's output have the processor first. */
const LOOK_AROUND_TIME = 250;

export class NativeWatch implements ProjectWatch {
  errors = 0;
  readonly #folders = new FolderWatch((path) => this.#notice(path));
  readonly #memory = new WatchMemory();
  #versions = new DiskVersions();
  /** The names of the last program's files. Undefined if its build did not finish. */
  #files: string | undefined;
  #outputs: ReadonlySet<string> = new Set();
  /** Without a manifest that has nothing to say. */
  #written: readonly string[] = [];
  /** Kept until there is another, which then shares its parsed files. */
  #program: NativeProgram | undefined;
  /** Since the last build. */
  readonly #noticed = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly ts: NativeToolchain,
    private project: ProjectConfig,
    force: boolean,
    private readonly events: WatchEvents,
  ) {
    this.#guarded(() => this.#build(this.#load(), force));
  }

  get isSettled(): boolean {
    return !this.errors && this.#written.every((file) => existsSync(file));
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#folders.follow(new Set());
    this.#memory.release();
    this.#program?.release();
  }

  #notice(path: string): void {
    if (this.#outputs.has(path)) return;
    if (!MAY_MATTER.test(path) && !this.#folders.has(path) && !this.ts.sys.directoryExists(path)) return;
    this.#noticed.add(path);
    this.#after(SAVE_TIME, () => {
      // After such a build, a new program still shows what no watch has seen, such as a new package in a scope.
      this.#after(this.#buildEdits() ? LOOK_AROUND_TIME : QUIET_TIME, () => this.#update());
    });
  }

  #after(delay: number, work: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(work, delay);
  }

  /** Says whether all that was noticed were edits that leave the plan as it is. If so, they have been built. */
  #buildEdits(): boolean {
    const { ts, project } = this;
    const memory = this.#memory;
    const last = this.#program;
    if (!last || !memory.hasBuild || !ts.session.owns(last.api)) return false;
    try {
      const edited = this.#editedSources(last);
      if (!edited) return false;
      const accept = this.#versions.doubt(edited);
      const program = (this.#program = last.afterEdits(edited));
      last.release();
      const weave = memory.reweaver.carry(ts, program, project.entry ?? {});
      const earlier = weave && memory.before(weave);
      if (!earlier) return false;
      if (earlier.pending.length) {
        this.events.onRebuilding();
        this.errors = buildWeave(ts, project, program, weave, memory, earlier).errors.length;
        this.events.onRebuiltInside();
      }
      accept();
      this.#noticed.clear();
      return true;
    } catch (error) {
      // The build of a new program reports it, if it lasts.
      if (asFailure(error) instanceof Failure) return false;
      throw error;
    }
  }

  /** Undefined if anything else was noticed. */
  #editedSources(program: NativeProgram): string[] | undefined {
    const sources = new Set(program.getSourceFileNames());
    // An editor may make a file for a moment as it saves.
    const paths = [...this.#noticed].filter(
      (path) => existsSync(path) || this.#versions.has(path) || this.#folders.has(path),
    );
    return paths.length && paths.every((path) => sources.has(path) && existsSync(path)) ? paths : undefined;
  }

  #update(): void {
    let isRebuilt = true;
    this.#noticed.clear();
    this.#guarded(() => {
      const isEdited = this.#versions.takeChanged().length > 0;
      const started = this.#load();
      isRebuilt = isEdited || this.#files !== this.#fileList();
      if (!isRebuilt) return this.#follow(started);
      this.events.onRebuilding();
      this.#build(started, false);
    });
    if (isRebuilt) this.events.onRebuilt();
  }

  /** Gives the time at which it began to read. */
  #load(): number {
    const started = Date.now();
    const last = this.#program;
    this.ts.session.forgetIfDead();
    this.project = readProject(this.ts, this.project.path);
    this.#program = this.project.parsed.fileNames.length
      ? this.ts.createProgram(programRequest(this.project))
      : undefined;
    last?.release();
    return started;
  }

  #build(started: number, force: boolean): void {
    const { ts, project } = this;
    const program = this.#program;
    this.#versions = new DiskVersions();
    const track = (files: readonly string[]): void => {
      for (const file of files) this.#versions.trackSince(file, started);
      this.#follow(started);
    };
    const configs = [project.path, ...configFilesOf(project.parsed.options)];
    track([...configs, ...linkedPackagesFor(folderOf(project.path)), ...(program ? inputsOf(program) : [])]);
    const outcome = program && buildProgram(ts, project, program, force, this.#memory);
    this.errors = (outcome ?? reportEmpty(ts, project)).errors.length;
    this.#files = this.#fileList();
    this.#outputs = new Set(outcome?.outputs);
    this.#written = [...this.#outputs].filter((file) => existsSync(file));
    if (outcome?.libraryFiles.length) track(outcome.libraryFiles);
  }

  #fileList(): string {
    return JSON.stringify([this.project.parsed.fileNames, this.#program?.getSourceFileNames()]);
  }

  /** `started` is when the last program began to be read. */
  #follow(started: number): void {
    const included = Object.entries(this.project.parsed.wildcardDirectories ?? {}).flatMap(([folder, flags]) =>
      flags === this.ts.WatchDirectoryFlags.Recursive ? foldersUnder(folder) : [folder],
    );
    const added = this.#folders.follow(new Set([...foldersAround(this.#versions.files), ...included]));
    // What was saved before its folder was watched has made no event. The disk's clock runs a little behind ours.
    const mayHaveGrown = (folder: string): boolean =>
      (statSync(folder, { throwIfNoEntry: false })?.ctimeMs ?? 0) >= started - QUIET_TIME;
    if (this.#versions.hasDoubts || added.some(mayHaveGrown)) this.#notice(this.project.path);
  }

  /** A build that could not finish does not end the watch. The next change tries again. */
  #guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      const failure = asFailure(error);
      if (!(failure instanceof Failure)) throw error;
      console.error(failure.message);
      this.errors = 1;
      this.#files = undefined;
      this.#memory.forget();
    }
  }
}
