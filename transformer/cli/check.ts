// `heddle check`: all that a build would report, with nothing written.
import type ts from "typescript";
import { diagnose } from "../compiler/diagnose.js";
import type { NativeProgram } from "../compiler/native/program.js";
import { isNative } from "../compiler/native/toolchain.js";
import type { Toolchain } from "../compiler/toolchain.js";
import type { ProjectConfig } from "../weaver/tsconfig.js";
import { weaveProgram } from "../weaver/weave.js";
import { checkNative, type Compilation } from "./build/native.js";
import { warnOfNoEntry } from "./compile.js";
import { EXIT, type ExitCode } from "./failure.js";
import { shown } from "./files.js";
import { unwovenScripts } from "./init/unwoven-scripts.js";
import type { DataOptions } from "./inspect.js";
import { counted, hasColour, printDiagnostics, printJson } from "./terminal.js";
import { createPlainProgram, openWorkspace, requireBuiltReferences, type Workspace } from "./workspace.js";

export function check(options: DataOptions): ExitCode {
  const workspace = openWorkspace(options);
  const { ts } = workspace;
  const diagnostics = workspace.projects.flatMap((project) => {
    const found = checkProject(workspace, project);
    if (!options.json) printDiagnostics(ts, found);
    return found;
  });
  const scripts = unwovenScripts(workspace);
  if (!options.json) printDiagnostics(ts, scripts);
  diagnostics.push(...scripts);
  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error).length;
  if (options.json) printJson({ diagnostics: diagnostics.map((diagnostic) => toData(ts, diagnostic)) });
  else if (hasColour()) console.log(`Found ${counted(errors, "error")}.`);
  // The code of `tsc --noEmit`, for which no output is skipped because none was wanted.
  return errors ? EXIT.errorsAndOutput : EXIT.ok;
}

function checkProject(workspace: Workspace, project: ProjectConfig): readonly ts.Diagnostic[] {
  const { ts } = workspace;
  if (!project.parsed.fileNames.length) return project.errors;
  const program = createPlainProgram(ts, project);
  requireBuiltReferences(workspace, project, program);
  const { weave, errors } = isNative(ts)
    ? checkNative(ts, program as NativeProgram, project.entry)
    : checkClassic(ts, program as ts.Program, project.entry);
  if (!project.entry) warnOfNoEntry(weave, project.path);
  return ts.sortAndDeduplicateDiagnostics([...errors, ...weave.report.diagnostics]);
}

function checkClassic(ts: Toolchain, program: ts.Program, entry: object = {}): Pick<Compilation, "weave" | "errors"> {
  const errors = diagnose(program);
  // Not attached, since an attached program's emit also deletes a manifest that is out of date.
  const weave = weaveProgram(ts, program, entry);
  // Some errors, those of declaration files among them, show only while output is made.
  if (!errors.length && !weave.report.hasErrors)
    errors.push(...program.emit(undefined, () => {}, undefined, false, { before: [weave.transformer] }).diagnostics);
  return { weave, errors };
}

function toData(ts: Toolchain, { category, code, file, start = 0, length, messageText }: ts.Diagnostic): object {
  const position = file?.getLineAndCharacterOfPosition(start);
  return {
    severity: ts.DiagnosticCategory[category].toLowerCase(),
    code,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    ...(position &&
      file && { file: shown(file.fileName), line: position.line + 1, column: position.character + 1, length }),
  };
}
