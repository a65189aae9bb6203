// `heddle build --watch`: one of TypeScript's watching programs for each project.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { watchLibraries } from "../hosts/manifest/watch.js";
import type { ProjectConfig } from "../hosts/tsconfig.js";
import type { BuildOptions } from "./build.js";
import { emitAndReport, previousBuild, weave } from "./compile.js";
import { Failure } from "./failure.js";
import { counted, paint, printDiagnostics } from "./terminal.js";
import { openWorkspace, outputsOf, referencesOf, type Workspace } from "./workspace.js";

export function watch(options: BuildOptions): void {
  const workspace = openWorkspace(options);
  status("Starting compilation in watch mode...");
  new WorkspaceWatch(options).update(workspace);
}

function status(text: string): void {
  console.log(`${paint("dim", new Date().toLocaleTimeString())} - ${text}`);
}

class WorkspaceWatch {
  readonly #watches = new Map<string, ProjectWatch>();

  constructor(private readonly options: BuildOptions) {}

  /**
   * Starts the projects that are not yet watched, and restarts those that depend on `rebuilt`: an aspect can change
   * with no change to any declaration file, which is all that their own watchers would notice.
   */
  update({ ts, projects }: Workspace, rebuilt?: string): void {
    const changed = new Set(rebuilt === undefined ? [] : [rebuilt]);
    for (const path of this.#watches.keys()) if (!projects.some((each) => each.path === path)) this.#close(path);
    for (const project of projects) {
      const { path } = project;
      if (referencesOf(ts, project).some((reference) => changed.has(reference))) this.#close(path);
      if (this.#watches.has(path)) continue;
      changed.add(path);
      const force = !!this.options.force && rebuilt === undefined;
      this.#watches.set(path, new ProjectWatch(ts, project, force, () => this.#afterRebuild(path)));
    }
    const errors = [...this.#watches.values()].reduce((sum, each) => sum + each.errors, 0);
    status(`Found ${counted(errors, "error")}. Watching for file changes.`);
  }

  #afterRebuild(path: string): void {
    try {
      this.update(openWorkspace(this.options), path);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      console.error(error.message);
      status("Found 1 error. Watching for file changes.");
    }
  }

  #close(path: string): void {
    this.#watches.get(path)?.close();
    this.#watches.delete(path);
  }
}

class ProjectWatch {
  errors = 0;
  #watch: { close(): void } | undefined;

  constructor(ts: Compiler, project: ProjectConfig, force: boolean, onRebuilt: () => void) {
    const { path } = project;
    if (!ts.sys.fileExists(path)) {
      printDiagnostics(ts, project.errors);
      this.errors = project.errors.length;
      return;
    }
    const createProgram: ts.CreateProgram<ts.EmitAndSemanticDiagnosticsBuilderProgram> = (
      rootNames,
      options,
      host,
      old,
      errors,
      projectReferences,
    ) => {
      // With no root names, only the tsconfig's errors have changed, and the old program is still right.
      if (!rootNames || !options || !host)
        return ts.createEmitAndSemanticDiagnosticsBuilderProgram(rootNames, options, host, old, errors);
      const isFirst = !this.#watch;
      if (!isFirst) status("File change detected. Starting incremental compilation...");
      const oldProgram = isFirst ? undefined : old?.getProgram();
      const settings = { rootNames, options, host, oldProgram, projectReferences };
      const program = ts.createProgram({ ...settings, configFileParsingDiagnostics: errors });
      if (rootNames.length) watchLibraries(program, host, weave(ts, program, path)());
      const previous = !isFirst ? old : force ? undefined : previousBuild(ts, options, outputsOf(ts, project), host);
      return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, errors);
    };
    const report = (diagnostic: ts.Diagnostic): void => printDiagnostics(ts, [diagnostic]);
    const host = ts.createWatchCompilerHost(path, undefined, ts.sys, createProgram, report, () => {});
    host.afterProgramCreate = (builder) => {
      this.errors = emitAndReport(ts, builder).errors;
      // The watching program must finish this turn before anything closes it.
      if (this.#watch) queueMicrotask(onRebuilt);
    };
    // Closing a watching program does not cancel an update that it has scheduled.
    host.setTimeout = (update, delay, ...args: unknown[]) => setTimeout(() => this.#watch && update(...args), delay);
    this.#watch = ts.createWatchProgram(host);
  }

  close(): void {
    this.#watch?.close();
    this.#watch = undefined;
  }
}
