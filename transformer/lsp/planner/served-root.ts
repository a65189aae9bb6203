// One tsconfig with those that it refers to. Only the projects that have had an open file are planned.
import type { Fact } from "../../compiler/disk-reads.js";
import { configFilesOf } from "../../compiler/internals.js";
import { folderOf, isSamePath } from "../../compiler/paths.js";
import { cached } from "../../model/collections.js";
import type { WeaverOptions } from "../../model/options.js";
import { Reads } from "../../session/disk/reads.js";
import type { LiveProject } from "../../session/project/live-project.js";
import { Workspace } from "../../session/workspace/workspace.js";
import { isSource } from "../../weaver/host-paths.js";
import { replaceDeadCompilers } from "../../weaver/load-compiler.js";
import { type FromPlanner, PLANNER_EXIT } from "../data/messages.js";
import { problemOfFailure } from "./failures.js";
import { atEntry } from "./problems.js";
import { ShownProject } from "./shown-project.js";

const COMPILER_MANIFEST = /\/typescript6?\/package\.json$/;

export class ServedRoot {
  readonly #workspace: Workspace;
  /** What finding the compiler has read. */
  readonly #reads = new Reads();
  readonly #shown = new Map<LiveProject, ShownProject>();
  #choice: string | undefined;
  #hasNewReads = true;
  #hasFailed = false;

  constructor(
    private readonly path: string,
    private readonly send: (message: FromPlanner) => void,
  ) {
    this.#workspace = new Workspace({ folder: folderOf(path), tsconfig: path, specifiers: "output" }, () => {});
  }

  get facts(): Fact[] {
    return [...this.#reads.facts, ...this.#workspace.facts];
  }

  /** Says whether `facts` may have new paths since it was last asked. */
  takeNewReads(): boolean {
    const hasNew = this.#hasNewReads;
    this.#hasNewReads = false;
    return hasNew;
  }

  projectOf(file: string): ShownProject | undefined {
    return [...this.#shown.values()].find(({ files }) => files.includes(file));
  }

  update(files: readonly string[], revision: number): void {
    try {
      this.#update(files, revision);
      if (this.#hasFailed) this.send({ kind: "dropped", project: this.path });
      this.#hasFailed = false;
    } catch (error) {
      const problem = { ...problemOfFailure(error, this.path), span: atEntry(this.path) };
      this.release();
      this.#hasFailed = this.#hasNewReads = true;
      this.send({ kind: "report", project: this.path, report: { revision, files, problems: [problem] } });
    }
  }

  /** Does a little of the work that can wait, and says whether there was any. */
  step(): boolean {
    return [...this.#shown.values()].some((shown) => shown.step());
  }

  release(): void {
    for (const shown of this.#shown.values()) shown.drop();
    this.#shown.clear();
    this.#workspace.release();
    if (this.#hasFailed) this.send({ kind: "dropped", project: this.path });
  }

  #update(files: readonly string[], revision: number): void {
    if (replaceDeadCompilers()) process.exit(PLANNER_EXIT.compilerDied);
    const isReinstalled = this.#reads.catchUp((path) => COMPILER_MANIFEST.test(path)).length > 0;
    if (isReinstalled) process.exit(PLANNER_EXIT.compilerChanged);
    this.#reads.during(() => this.#workspace.ts);
    this.#workspace.refresh();
    const all = this.#workspace.projects;
    this.#checkChoice(all);

    // A tsconfig that cannot be read may be the one that has the entry.
    const served = all.filter(({ hasEntry, configErrors }) => (configErrors.length ? files.length : hasEntry));
    const owners = new Map(files.map((file) => [file, ownersOf(file, served, all)]));
    for (const project of [...owners.values()].flat())
      cached(this.#shown, project, () => new ShownProject(`${this.path}\0${project.path}`, project, this.send));
    for (const [project, shown] of this.#shown) {
      if (served.includes(project)) {
        const own = files.filter((file) => owners.get(file)?.includes(project));
        const references = all.filter(({ path }) => project.references.some((each) => isSamePath(each, path)));
        if (
          shown.update(
            own,
            revision,
            references.map(({ config }) => config),
          )
        )
          this.#hasNewReads = true;
      } else {
        shown.drop();
        this.#shown.delete(project);
      }
    }
  }

  /** A process keeps the compiler that it has loaded. */
  #checkChoice(projects: readonly LiveProject[]): void {
    const isSix = projects.some(
      ({ config }) => (config.entry as WeaverOptions | undefined)?.compiler === "typescript6",
    );
    if ((this.#choice ??= String(isSix)) !== String(isSix)) process.exit(PLANNER_EXIT.compilerChanged);
  }
}

/** A source has one owner at most. A tsconfig may be extended by many. */
function ownersOf(file: string, served: readonly LiveProject[], all: readonly LiveProject[]): LiveProject[] {
  if (file.endsWith(".json"))
    return served.filter(({ path, config }) =>
      [path, ...configFilesOf(config.parsed.options)].some((each) => isSamePath(each, file)),
    );
  const lists = (project: LiveProject): boolean => project.lists(file);
  const mayImport = isSource(file) && !all.some(lists);
  const owner =
    served.find(lists) ?? served.find((each) => mayImport && (each.configErrors.length > 0 || each.owns(file)));
  return owner ? [owner] : [];
}
