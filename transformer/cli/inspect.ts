// The weave plan, for the commands that show it. They do not look for type errors, so they work on unfinished code.
import path from "node:path";
import type ts from "typescript";
import type { HostProgram, Toolchain } from "../compiler/toolchain.js";
import { unique } from "../model/collections.js";
import type { Location, Span } from "../model/source.js";
import type { World } from "../model/world.js";
import type { WeavePlan } from "../plan/plan.js";
import { formatDiagnostics } from "../weaver/format-diagnostics.js";
import type { ProjectConfig } from "../weaver/tsconfig.js";
import { type Weave, weaveProgram } from "../weaver/weave.js";
import { EXIT, type ExitCode, Failure } from "./failure.js";
import { relativePath } from "./files.js";
import { hasColour, printDiagnostics } from "./terminal.js";
import {
  createPlainProgram,
  openWorkspace,
  type ProjectOption,
  referencedBy,
  requireBuiltReferences,
  type Workspace,
} from "./workspace.js";

export interface DataOptions extends ProjectOption {
  readonly json?: boolean;
}

export interface InspectSettings {
  readonly overrides?: (options: ts.CompilerOptions) => ts.CompilerOptions;
  /** Root files to leave out of the program. */
  readonly without?: (file: string) => boolean;
  /** An error ends the command. Otherwise it is printed, and what could be planned is shown. */
  readonly mustBeSound?: boolean;
}

/** One project's plan. */
export class Inspection {
  readonly ts: Toolchain;
  readonly program: HostProgram;
  readonly weave: Weave;
  readonly world: World;
  readonly plan: WeavePlan;
  readonly hasErrors: boolean;
  /** The folder of the tsconfig that the command was given. */
  readonly folder: string;

  constructor(
    workspace: Workspace,
    readonly project: ProjectConfig,
    { overrides, without, mustBeSound }: InspectSettings,
  ) {
    const ts = (this.ts = workspace.ts);
    const { parsed } = project;
    this.folder = path.dirname(workspace.root.path);
    const fileNames = parsed.fileNames.filter((file) => !without?.(file));
    this.program = createPlainProgram(
      ts,
      { ...project, parsed: { ...parsed, fileNames } },
      overrides?.(parsed.options),
    );
    requireBuiltReferences(workspace, project, this.program);
    const weave = weaveProgram(ts, this.program, project.entry ?? {});
    const { diagnostics, hasErrors } = weave.report;

    const unreadable = [...project.errors, ...this.program.getSyntacticDiagnostics()];
    const problems = [
      ...unreadable,
      ...diagnostics.filter(({ category }) => category !== ts.DiagnosticCategory.Message),
    ];
    this.hasErrors = hasErrors || unreadable.length > 0;
    if (weave.kind === "refused" || !fileNames.length || (mustBeSound && this.hasErrors)) throw this.failure(problems);
    printDiagnostics(ts, problems, process.stderr);
    [this.weave, this.world, this.plan] = [weave, weave.world, weave.plan];
  }

  failure(diagnostics: readonly ts.Diagnostic[]): Failure {
    return new Failure(formatDiagnostics(this.ts, diagnostics, hasColour(process.stderr)));
  }

  pathOf(file: string): string {
    return relativePath(this.folder, file);
  }

  locate({ file, start }: Span): Location {
    const position = this.weave.report.fileNamed(file)?.getLineAndCharacterOfPosition(start);
    return { file: this.pathOf(file), line: (position?.line ?? 0) + 1, column: (position?.character ?? 0) + 1 };
  }
}

/** The project's plan or, for a tsconfig that only lists references, the plans of those. */
export function inspect(options: ProjectOption, settings: InspectSettings = {}): Inspection[] {
  const workspace = openWorkspace(options);
  const withSources = (project: ProjectConfig): ProjectConfig[] => {
    const references = project.parsed.fileNames.length ? [] : referencedBy(workspace, project);
    return references.length ? references.flatMap(withSources) : [project];
  };
  return unique(withSources(workspace.root)).map((project) => new Inspection(workspace, project, settings));
}

export function exitCodeOf(inspections: readonly Inspection[]): ExitCode {
  return inspections.some(({ hasErrors }) => hasErrors) ? EXIT.errorsAndOutput : EXIT.ok;
}
