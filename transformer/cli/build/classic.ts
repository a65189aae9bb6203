// Builds one project with TypeScript 5.4 to 6.0, where the weaver is a transformer.
import type ts from "typescript";
import { diagnose } from "../../compiler/diagnose.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { attachWeaver } from "../../session/project/attach.js";
import { Reweaver } from "../../session/carry/reweaver.js";
import { pluginEntry, type ProjectConfig } from "../../weaver/tsconfig.js";
import type { WeaveResult } from "../../weaver/weave.js";
import { type Builder, type Outcome, warnOfNoEntry } from "../compile.js";
import { printDiagnostics } from "../terminal.js";
import { outputsOf, programRequest } from "../workspace.js";
import { setVersion, versionOf } from "../../compiler/internals.js";
import type { Project } from "../../session/project/project.js";

export function buildClassic(ts: ClassicCompiler, project: ProjectConfig, force: boolean): Outcome {
  const { options } = project.parsed;
  const host = options.incremental || options.composite ? ts.createIncrementalCompilerHost(options) : undefined;
  const program = ts.createProgram({ ...programRequest(project), host });
  joinWeaver(ts, program, project.path);
  if (!host) return emitAndReport(ts, program);
  const previous = force ? undefined : previousBuild(ts, options, outputsOf(ts, project), host);
  return emitAndReport(ts, ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, project.errors));
}

export function classicBuilder(project: Project): Builder {
  const ts = project.ts as ClassicCompiler;
  const reweaver = new Reweaver();
  let last: ts.EmitAndSemanticDiagnosticsBuilderProgram | undefined;
  const build = (force: boolean): Outcome => {
    const { config, options } = project;
    const program = project.createProgram(programRequest(config)) as ts.Program;
    // A builder compares these. They are made as tsc makes them, which may read its record.
    for (const file of program.getSourceFiles())
      if (versionOf(file) === undefined) setVersion(file, ts.sys.createHash?.(file.text) ?? file.text);
    const { manifest } = project.reading(() => joinWeaver(ts, program, config.path, reweaver)());
    const outputs = outputsOf(ts, config);
    const host = ts.createIncrementalCompilerHost(options);
    const previous = force ? undefined : (last ?? previousBuild(ts, options, outputs, host));
    last = ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, config.errors);
    return { ...emitAndReport(ts, last), outputs: [...outputs, ...(manifest ? [manifest.file] : [])] };
  };
  return { build, release: () => reweaver.release() };
}

/** With no entry in tsconfig it weaves all the same: unwoven output is never wanted. */
function joinWeaver(ts: ClassicCompiler, program: ts.Program, config: string, reweaver?: Reweaver): () => WeaveResult {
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

function emitAndReport(ts: ClassicCompiler, program: ts.Program | ts.BuilderProgram): Outcome {
  const found = diagnose(program);
  const { emitSkipped, diagnostics } = program.emit();
  const errors = ts.sortAndDeduplicateDiagnostics([...found, ...diagnostics]);
  printDiagnostics(ts, errors);
  return { errors, skipped: emitSkipped && errors.length > 0 };
}

/** Build information says nothing of outputs that have since been deleted, or written by a compiler that does not weave. */
function previousBuild(
  ts: ClassicCompiler,
  options: ts.CompilerOptions,
  outputs: readonly string[],
  host: ts.CompilerHost,
): ts.EmitAndSemanticDiagnosticsBuilderProgram | undefined {
  const timeOf = (file: string | undefined): number => (file && ts.sys.getModifiedTime?.(file)?.getTime()) || NaN;
  const recorded = timeOf(ts.getTsBuildInfoEmitOutputFilePath(options));
  return outputs.every((file) => timeOf(file) <= recorded) ? ts.readBuilderProgram(options, host) : undefined;
}
