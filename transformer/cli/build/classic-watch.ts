// Watches one project with the watching program of TypeScript 5.4 to 6.0.
import type ts from "typescript";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { watchLibraries } from "../../libraries/reading/watch-manifests.js";
import { Reweaver } from "../../weaver/carry/reweaver.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";
import { type ProjectWatch, reportEmpty, type WatchEvents } from "../compile.js";
import { printDiagnostics } from "../terminal.js";
import { outputsOf } from "../workspace.js";
import { emitAndReport, joinWeaver, previousBuild } from "./classic.js";

export class ClassicWatch implements ProjectWatch {
  errors = 0;
  #watch: { close(): void } | undefined;

  constructor(ts: ClassicCompiler, project: ProjectConfig, force: boolean, { onRebuilding, onRebuilt }: WatchEvents) {
    const { path } = project;
    if (!ts.sys.fileExists(path)) {
      this.errors = reportEmpty(ts, project).errors.length;
      return;
    }
    const reweaver = new Reweaver();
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
      if (!isFirst) onRebuilding();
      const oldProgram = isFirst ? undefined : old?.getProgram();
      const settings = { rootNames, options, host, oldProgram, projectReferences };
      const program = ts.createProgram({ ...settings, configFileParsingDiagnostics: errors });
      if (rootNames.length) watchLibraries(ts, program, host, joinWeaver(ts, program, path, reweaver)().libraryFiles);
      const previous = !isFirst ? old : force ? undefined : previousBuild(ts, options, outputsOf(ts, project), host);
      return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, errors);
    };
    const report = (diagnostic: ts.Diagnostic): void => printDiagnostics(ts, [diagnostic]);
    const host = ts.createWatchCompilerHost(path, undefined, ts.sys, createProgram, report, () => {});
    host.afterProgramCreate = (builder) => {
      this.errors = emitAndReport(ts, builder).errors.length;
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
