// `heddle build`. It does not use tsc's solution builder, which judges a project up to date by its files' times and
// so would keep output that plain tsc wrote, or that was woven with an aspect since changed in another project.
import type { Compiler } from "../compiler/compiler.js";
import type { ProjectConfig } from "../hosts/tsconfig.js";
import { emitAndReport, type Outcome, previousBuild, weave } from "./compile.js";
import { EXIT, type ExitCode } from "./failure.js";
import { counted, hasColour, printDiagnostics } from "./terminal.js";
import { createProgram, openWorkspace, outputsOf, type ProjectOption } from "./workspace.js";

export interface BuildOptions extends ProjectOption {
  readonly force?: boolean;
}

export function build(options: BuildOptions): ExitCode {
  const { ts, projects } = openWorkspace(options);
  let errors = 0;
  let skipped = false;
  for (const project of projects) {
    const outcome = buildProject(ts, project, !!options.force);
    errors += outcome.errors;
    // What comes later could be woven against this project's old output.
    if ((skipped = outcome.skipped)) break;
  }
  if (errors && hasColour()) console.log(`Found ${counted(errors, "error")}.`);
  return skipped ? EXIT.errorsAndNoOutput : errors ? EXIT.errorsAndOutput : EXIT.ok;
}

function buildProject(ts: Compiler, project: ProjectConfig, force: boolean): Outcome {
  const { options, fileNames } = project.parsed;
  if (!fileNames.length) {
    printDiagnostics(ts, project.errors);
    return { errors: project.errors.length, skipped: project.errors.length > 0 };
  }
  const host = options.incremental || options.composite ? ts.createIncrementalCompilerHost(options) : undefined;
  const program = createProgram(ts, project, host);
  weave(ts, program, project.path);
  if (!host) return emitAndReport(ts, program);
  const previous = force ? undefined : previousBuild(ts, options, outputsOf(ts, project), host);
  return emitAndReport(ts, ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, project.errors));
}
