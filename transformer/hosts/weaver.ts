// One program's weave, shared by every host: plan once, then report and transform from that plan.
import type ts from "typescript";
import { type Compiler, isAtLeast } from "../compiler/compiler.js";
import { ConfigSource } from "../compiler/config-source.js";
import { type Problem, Problems } from "../diagnostics/problems.js";
import { weaveFile } from "../emit/weave-file.js";
import type { WeaverOptions } from "../model/options.js";
import { WeaverFault, workingOn } from "../model/work.js";
import type { World } from "../model/world.js";
import { planWeave, type WeavePlan } from "../plan/plan.js";
import type { SpecifierStyle } from "../scan/links.js";
import { AspectPath } from "../scan/manifest/aspect-path.js";
import { Scan } from "../scan/scan.js";
import { scanWorld } from "../scan/world.js";
import { LeftOutAspects } from "./left-out.js";
import { describeProject, type ManifestOutput } from "./manifest/describe.js";
import { LibraryProblems, reportIdleLibraries } from "./manifest/warnings.js";
import { checkCompilerOptions, readOptions } from "./options.js";

export interface WeaverSettings {
  readonly specifiers?: SpecifierStyle;
  readonly checker?: ts.TypeChecker | undefined;
  /** The host may compile some of the program's files with another, so it calls `leftOut` for those that it takes. */
  readonly isFileByFile?: boolean;
}

export class Weaver {
  readonly options: WeaverOptions;
  /** Both are undefined if the build was refused outright, or the weaver failed. `errors` then says why. */
  readonly world: World | undefined;
  readonly plan: WeavePlan | undefined;
  readonly manifest: ManifestOutput | undefined;
  readonly problems = new Problems();
  readonly leftOut: LeftOutAspects;
  readonly #config: ConfigSource;
  readonly #scan: Scan | undefined;

  /** `entry` is the plugin's entry in tsconfig, not yet checked. */
  constructor(
    readonly ts: Compiler,
    readonly program: ts.Program,
    entry: object,
    { specifiers = "output", checker, isFileByFile }: WeaverSettings = {},
  ) {
    const { problems } = this;
    const compilerOptions = program.getCompilerOptions();
    this.#config = new ConfigSource(ts, compilerOptions);
    this.leftOut = new LeftOutAspects(ts, program, problems);
    this.options = readOptions(entry, this.#config, problems);
    if (!isAtLeast(ts, 5, 4)) problems.report(undefined, "unsupportedCompiler", ts.version);
    // The one-file program that transpile-only hosts make up can see no aspect and no marker.
    else if (compilerOptions.noResolve && compilerOptions.noLib) problems.report(undefined, "noChecker");
    else {
      checkCompilerOptions(ts, compilerOptions, problems);
      const scan = (this.#scan = this.#guarded("'aspectPath'", () => this.#startScan(checker)));
      const world = scan && this.#guarded("the program", () => scanWorld(scan, this.options, this.#config, specifiers));
      this.world = world;
      if (!scan || !world) return;
      if (!isFileByFile) for (const source of scan.project.sources) this.leftOut.reportNear(source);
      const plan = this.#guarded("the program", () => planWeave(world, this.options, new LibraryProblems(scan, world)));
      this.plan = plan;
      if (plan) reportIdleLibraries(scan, plan);
      this.manifest = plan && this.#guarded("the manifest", () => describeProject(scan, world, plan));
    }
  }

  /** The manifests and declaration files of `aspectPath`, for a watching host. They may not be in `program`. */
  get libraryFiles(): readonly string[] {
    return this.#scan?.imported.path.files ?? [];
  }

  /** The file that a span is in, which may be a library's or the tsconfig. */
  sourceFile(name: string): ts.SourceFile | undefined {
    return (this.#scan ?? this).program.getSourceFile(name) ?? this.#config.file(name);
  }

  #startScan(checker: ts.TypeChecker | undefined): Scan {
    const { ts, problems } = this;
    const aspectPath = new AspectPath(ts, this.program, this.options.aspectPath ?? [], this.#config, problems);
    const { program } = aspectPath;
    return new Scan(
      ts,
      program,
      (program === this.program && checker) || program.getTypeChecker(),
      problems,
      aspectPath,
    );
  }

  /** What fails the build. */
  get errors(): ts.Diagnostic[] {
    return this.diagnostics.filter(({ category }) => category === this.ts.DiagnosticCategory.Error);
  }

  /** Warnings and messages. */
  get notes(): ts.Diagnostic[] {
    return this.diagnostics.filter(({ category }) => category !== this.ts.DiagnosticCategory.Error);
  }

  get diagnostics(): ts.Diagnostic[] {
    return [...this.ts.sortAndDeduplicateDiagnostics(this.problems.all.map((problem) => this.#toDiagnostic(problem)))];
  }

  get hasErrors(): boolean {
    return this.problems.all.some((problem) => this.#fails(problem));
  }

  /** A file that cannot be woven becomes one that throws as it loads, so it can never run without its advice. */
  readonly transformer: ts.TransformerFactory<ts.SourceFile> = (context) => (source) => {
    const plan = this.plan?.files.get(source.fileName);
    const woven = this.#planFailed
      ? undefined
      : plan
        ? this.#guarded(source.fileName, () => weaveFile(this.ts, context, source, plan))
        : source;
    if (woven) return woven;
    const { factory: f } = context;
    const text = f.createStringLiteral("Heddle could not weave this file. Fix the errors that the build reported.");
    const failure = f.createThrowStatement(f.createNewExpression(f.createIdentifier("Error"), undefined, [text]));
    return f.updateSourceFile(source, [failure, ...source.statements]);
  };

  #failedBeforeEmit: boolean | undefined;

  get #planFailed(): boolean {
    return (this.#failedBeforeEmit ??= this.hasErrors);
  }

  #guarded<T>(subject: string, work: () => T): T | undefined {
    try {
      return workingOn(() => subject, work);
    } catch (error) {
      if (!(error instanceof WeaverFault)) throw error;
      // The editor cancels by throwing, and expects to catch it.
      if (error.cause instanceof this.ts.OperationCanceledException) throw error.cause;
      this.problems.report(
        undefined,
        "fault",
        error.subject,
        process.env.HEDDLE_DEBUG ? String((error.cause as Error).stack) : error.message,
      );
      return undefined;
    }
  }

  #fails({ severity }: Problem): boolean {
    return severity === "error" || (severity === "warning" && !!this.options.strict);
  }

  #toDiagnostic(problem: Problem): ts.Diagnostic {
    const { Error: error, Warning, Message } = this.ts.DiagnosticCategory;
    const { code, message, place, severity } = problem;
    const file = place && this.sourceFile(place.file);
    const category = this.#fails(problem) ? error : severity === "warning" ? Warning : Message;
    return {
      code,
      category,
      source: "heddle",
      messageText: message,
      file,
      start: file && place.start,
      length: file && place.length,
    };
  }
}
