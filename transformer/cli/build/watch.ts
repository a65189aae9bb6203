// `heddle build --watch`: a watch for each project, and what passes between them.
import { isNative } from "../../compiler/native/toolchain.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import type { ProjectWatch, WatchEvents } from "../compile.js";
import { asFailure, Failure } from "../failure.js";
import { counted, status } from "../terminal.js";
import { openWorkspace, referencedBy, type Workspace } from "../workspace.js";
import type { BuildOptions } from "./build.js";
import { ClassicWatch } from "./classic-watch.js";
import { NativeWatch } from "./native-watch.js";

export function watch(options: BuildOptions): void {
  const workspace = openWorkspace(options);
  status("Starting compilation in watch mode...");
  new WorkspaceWatch(options).update(workspace);
}

class WorkspaceWatch {
  readonly #watches = new Map<string, ProjectWatch>();

  constructor(private readonly options: BuildOptions) {}

  /**
   * Starts the projects that are not yet watched, and restarts those that depend on `rebuilt`: an aspect can change
   * with no change to any declaration file, which is all that their own watchers would notice.
   */
  update(workspace: Workspace, rebuilt?: string): void {
    const { ts, projects } = workspace;
    const changed = new Set(rebuilt === undefined ? [] : [rebuilt]);
    for (const path of this.#watches.keys()) if (!projects.some((each) => each.path === path)) this.#close(path);
    for (const project of projects) {
      const { path } = project;
      const { errors, isSettled } = this.#watches.get(path) ?? {};
      const lostOutput = isSettled === false && !errors;
      if (lostOutput || referencedBy(workspace, project).some((each) => changed.has(each.path))) this.#close(path);
      if (this.#watches.has(path)) continue;
      changed.add(path);
      const force = !!this.options.force && rebuilt === undefined;
      const events: WatchEvents = {
        onRebuilding: () => status("File change detected. Starting incremental compilation..."),
        onRebuilt: () => this.#afterRebuild(path),
        onRebuiltInside: () => (this.#areOthersSettled(path) ? this.#sumUp() : this.#afterRebuild(path)),
      };
      this.#watches.set(
        path,
        isNative(ts)
          ? new NativeWatch(ts, project, force, events)
          : new ClassicWatch(ts as ClassicCompiler, project, force, events),
      );
    }
    this.#sumUp();
  }

  #areOthersSettled(path: string): boolean {
    return [...this.#watches].every(([other, { isSettled }]) => other === path || isSettled);
  }

  #sumUp(): void {
    const errors = [...this.#watches.values()].reduce((sum, each) => sum + each.errors, 0);
    status(`Found ${counted(errors, "error")}. Watching for file changes.`);
  }

  #afterRebuild(path: string): void {
    try {
      this.update(openWorkspace(this.options), path);
    } catch (error) {
      const failure = asFailure(error);
      if (!(failure instanceof Failure)) throw error;
      console.error(failure.message);
      status("Found 1 error. Watching for file changes.");
    }
  }

  #close(path: string): void {
    this.#watches.get(path)?.close();
    this.#watches.delete(path);
  }
}
