// `heddle build --watch`. A project reads the output of those that it references, so it follows them as any other files.
import { existsSync } from "node:fs";
import { isNative } from "../../compiler/native/toolchain.js";
import { Reads } from "../../session/disk/reads.js";
import { Project } from "../../session/project/project.js";
import { replaceDeadCompilers } from "../../weaver/load-compiler.js";
import { type Builder, reportEmpty } from "../compile.js";
import { counted, status } from "../terminal.js";
import { attempt, watchLoop } from "../watch-loop.js";
import { openWorkspace } from "../workspace.js";
import type { BuildOptions } from "./build.js";
import { classicBuilder } from "./classic.js";
import { nativeBuilder } from "./native.js";

export function watch(options: BuildOptions): void {
  const workspace = new WatchedWorkspace(options);
  watchLoop(
    () => [...workspace.reads.facts, ...workspace.builds.flatMap(({ project }) => project.facts)],
    () => workspace.update(),
  );
}

class WatchedWorkspace {
  /** What says which projects there are. */
  readonly reads = new Reads();
  builds: WatchedBuild[] = [];
  #isBroken = false;

  constructor(private readonly options: BuildOptions) {
    this.#open();
    status("Starting compilation in watch mode...");
    for (const each of this.builds) each.run(!!options.force);
    this.#sumUp();
  }

  update(): void {
    replaceDeadCompilers();
    const [before, wasBroken] = [this.builds, this.#isBroken];
    if (this.reads.catchUp().length) this.#isBroken = !attempt(() => this.#open());
    else if (wasBroken) return;
    if (this.#isBroken) return status("Found 1 error. Watching for file changes.");
    const isDue = this.builds.map((each) => each.refresh()).includes(true);
    if (!isDue && !wasBroken && before.length === this.builds.length) return;
    status("File change detected. Starting incremental compilation...");
    // Errors are printed again, so that the last round has all that it counts.
    for (const [index, each] of this.builds.entries())
      if ((index ? each.refresh() : each.isDue) || each.hasLostOutput || each.errors) each.run(false);
    this.#sumUp();
  }

  #open(): true {
    const { ts, projects } = this.reads.during(() => openWorkspace(this.options));
    const before = this.builds;
    this.builds = projects.map(
      ({ path }) =>
        before.find(({ project }) => project.path === path && project.ts.version === ts.version) ??
        new WatchedBuild(new Project(ts, path)),
    );
    for (const each of before) if (!this.builds.includes(each)) each.release();
    return true;
  }

  #sumUp(): void {
    const errors = this.builds.reduce((sum, each) => sum + each.errors, 0);
    status(`Found ${counted(errors, "error")}. Watching for file changes.`);
  }
}

class WatchedBuild {
  errors = 0;
  isDue = true;
  #written: readonly string[] = [];
  readonly #builder: Builder;

  constructor(readonly project: Project) {
    this.#builder = isNative(project.ts) ? nativeBuilder(project) : classicBuilder(project);
  }

  get hasLostOutput(): boolean {
    return !this.#written.every((file) => existsSync(file));
  }

  refresh(): boolean {
    return (this.isDue = (attempt(() => this.project.refresh()) ?? true) || this.isDue);
  }

  run(force: boolean): void {
    const { ts, config } = this.project;
    const isWhole = force || this.hasLostOutput;
    const outcome = attempt(() =>
      config.parsed.fileNames.length ? this.#builder.build(isWhole) : reportEmpty(ts, config),
    );
    this.isDue = false;
    this.errors = outcome?.errors.length ?? 1;
    this.project.noteWritten(outcome?.outputs ?? []);
    this.#written = outcome?.outputs?.filter((file) => existsSync(file)) ?? [];
  }

  release(): void {
    this.#builder.release();
    this.project.release();
  }
}
