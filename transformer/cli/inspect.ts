// The weave plan, for the commands that show it. They do not look for type errors, so they work on unfinished code.
import path from "node:path";
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { formatDiagnostics } from "../hosts/report.js";
import type { ProjectConfig } from "../hosts/tsconfig.js";
import { Weaver } from "../hosts/weaver.js";
import { unique } from "../model/collections.js";
import type { Location, Span } from "../model/source.js";
import type { World } from "../model/world.js";
import type { WeavePlan } from "../plan/plan.js";
import { EXIT, type ExitCode, Failure } from "./failure.js";
import { relativePath } from "./files.js";
import { hasColour, printDiagnostics } from "./terminal.js";
import {
  createPlainProgram,
  openWorkspace,
  type ProjectOption,
  referencesOf,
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
export class Weave {
  readonly ts: Compiler;
  readonly program: ts.Program;
  readonly weaver: Weaver;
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
    const { world, plan, diagnostics, hasErrors } = (this.weaver = new Weaver(ts, this.program, project.entry ?? {}));

    const unreadable = [...project.errors, ...this.program.getSyntacticDiagnostics()];
    const problems = [
      ...unreadable,
      ...diagnostics.filter(({ category }) => category !== ts.DiagnosticCategory.Message),
    ];
    this.hasErrors = hasErrors || unreadable.length > 0;
    if (!world || !plan || !fileNames.length || (mustBeSound && this.hasErrors)) throw this.failure(problems);
    printDiagnostics(ts, problems, process.stderr);
    [this.world, this.plan] = [world, plan];
  }

  failure(diagnostics: readonly ts.Diagnostic[]): Failure {
    return new Failure(formatDiagnostics(this.ts, diagnostics, hasColour(process.stderr)));
  }

  pathOf(file: string): string {
    return relativePath(this.folder, file);
  }

  locate({ file, start }: Span): Location {
    const position = this.weaver.sourceFile(file)?.getLineAndCharacterOfPosition(start);
    return { file: this.pathOf(file), line: (position?.line ?? 0) + 1, column: (position?.character ?? 0) + 1 };
  }
}

/** The project's plan or, for a tsconfig that only lists references, the plans of those. */
export function inspect(options: ProjectOption, settings: InspectSettings = {}): Weave[] {
  const workspace = openWorkspace(options);
  const withSources = (project: ProjectConfig): ProjectConfig[] => {
    const references = project.parsed.fileNames.length ? [] : referencesOf(workspace.ts, project);
    if (!references.length) return [project];
    return workspace.projects.filter((each) => references.includes(each.path)).flatMap(withSources);
  };
  return unique(withSources(workspace.root)).map((project) => new Weave(workspace, project, settings));
}

export function exitCodeOf(weaves: readonly Weave[]): ExitCode {
  return weaves.some(({ hasErrors }) => hasErrors) ? EXIT.errorsAndOutput : EXIT.ok;
}
