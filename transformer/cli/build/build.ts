// `heddle build`. It does not use tsc's solution builder, which judges a project up to date by its files' times and
// so would keep output that plain tsc wrote, or that was woven with an aspect since changed in another project.
import { setFlagsFromString } from "node:v8";
import { isNative } from "../../compiler/native/toolchain.js";
import type { ClassicCompiler, Toolchain } from "../../compiler/toolchain.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";
import { type Outcome, reportEmpty } from "../compile.js";
import { EXIT, type ExitCode } from "../failure.js";
import { counted, hasColour } from "../terminal.js";
import { openWorkspace, type ProjectOption } from "../workspace.js";
import { buildClassic } from "./classic.js";
import { buildNative } from "./native.js";

export interface BuildOptions extends ProjectOption {
  readonly force?: boolean;
}

export function build(options: BuildOptions): ExitCode {
  const { ts, projects } = openWorkspace(options);
  // The weaver runs too briefly to repay V8's inlining, which takes a core that the compiler's process could use.
  if (isNative(ts)) setFlagsFromString("--no-turbo-inlining");
  let errors = 0;
  let skipped = false;
  for (const project of projects) {
    const outcome = buildProject(ts, project, !!options.force);
    errors += outcome.errors.length;
    // What comes later could be woven against this project's old output.
    if ((skipped = outcome.skipped)) break;
  }
  if (errors && hasColour()) console.log(`Found ${counted(errors, "error")}.`);
  return skipped ? EXIT.errorsAndNoOutput : errors ? EXIT.errorsAndOutput : EXIT.ok;
}

function buildProject(ts: Toolchain, project: ProjectConfig, force: boolean): Outcome {
  if (!project.parsed.fileNames.length) return reportEmpty(ts, project);
  return isNative(ts) ? buildNative(ts, project, force) : buildClassic(ts as ClassicCompiler, project, force);
}
