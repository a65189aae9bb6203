// Builds one project with TypeScript 5.4 to 6.0, where the weaver is a transformer.
import type ts from "typescript";
import { diagnose } from "../../compiler/diagnose.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { attachWeaver } from "../../weaver/attach.js";
import type { Reweaver } from "../../weaver/carry/reweaver.js";
import { pluginEntry, type ProjectConfig } from "../../weaver/tsconfig.js";
import type { WeaveResult } from "../../weaver/weave.js";
import { type Outcome, warnOfNoEntry } from "../compile.js";
import { printDiagnostics } from "../terminal.js";
import { outputsOf, programRequest } from "../workspace.js";

export function buildClassic(ts: ClassicCompiler, project: ProjectConfig, force: boolean): Outcome {
  const { options } = project.parsed;
  const host = options.incremental || options.composite ? ts.createIncrementalCompilerHost(options) : undefined;
  const program = ts.createProgram({ ...programRequest(project), host });
  joinWeaver(ts, program, project.path);
  if (!host) return emitAndReport(ts, program);
  const previous = force ? undefined : previousBuild(ts, options, outputsOf(ts, project), host);
  return emitAndReport(ts, ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, project.errors));
}

/** With no entry in tsconfig it weaves all the same: unwoven output is never wanted. */
export function joinWeaver(
  ts: ClassicCompiler,
  program: ts.Program,
  config: string,
  reweaver?: Reweaver,
): () => WeaveResult {
  const entry = pluginEntry(program.getCompilerOptions());
  // If ts-patch has been here first, its settings hold, and it runs the other transformers.
  const weave = attachWeaver(ts, program, entry ?? {}, {
    reweaver,
    isOnlyTransformer: true,
    onNotes(notes) {
      if (!entry) warnOfNoEntry(weave(), config);
      printDiagnostics(ts, notes);
    },
  });
  return weave;
}

export function emitAndReport(ts: ClassicCompiler, program: ts.Program | ts.BuilderProgram): Outcome {
  const found = diagnose(program);
  const { emitSkipped, diagnostics } = program.emit();
  const errors = ts.sortAndDeduplicateDiagnostics([...found, ...diagnostics]);
  printDiagnostics(ts, errors);
  return { errors, skipped: emitSkipped && errors.length > 0 };
}

/** Build information says nothing of outputs that have since been deleted, or written by a compiler that does not weave. */
export function previousBuild(
  ts: ClassicCompiler,
  options: ts.CompilerOptions,
  outputs: readonly string[],
  host: ts.CompilerHost,
): ts.EmitAndSemanticDiagnosticsBuilderProgram | undefined {
  const timeOf = (file: string | undefined): number => (file && ts.sys.getModifiedTime?.(file)?.getTime()) || NaN;
  const recorded = timeOf(ts.getTsBuildInfoEmitOutputFilePath(options));
  return outputs.every((file) => timeOf(file) <= recorded) ? ts.readBuilderProgram(options, host) : undefined;
}
