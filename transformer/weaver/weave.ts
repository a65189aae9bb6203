// One program's weave, shared by every host: scan and plan once, then report and transform from that plan.
import type ts from "typescript";
import type { Checker } from "../compiler/checker.js";
import { ConfigSource } from "../compiler/config-source.js";
import { programsOf } from "../compiler/programs.js";
import type { HostProgram, JavaScript, Toolchain } from "../compiler/toolchain.js";
import { Problems } from "../diagnostics/problems.js";
import type { EmitSettings } from "../emit/file/file-context.js";
import { reportIdleLibraries } from "../libraries/idle-libraries.js";
import { AspectPath, type Extension } from "../libraries/reading/aspect-path.js";
import { ImportedLibraries } from "../libraries/reading/imported-libraries.js";
import { reportUnlisted } from "../libraries/reading/unlisted-libraries.js";
import { Exported } from "../libraries/writing/exported.js";
import { type ManifestOutput, manifestOutputOf } from "../libraries/writing/manifest-output.js";
import type { SpecifierStyle, WeaverOptions } from "../model/options.js";
import type { World } from "../model/world.js";
import type { FilePlan } from "../plan/file-plan.js";
import { planWeave, type WeavePlan } from "../plan/plan.js";
import { namesReadBy } from "../plan/required/readings.js";
import { CheckedProgram } from "../scan/program/checked-program.js";
import { Project } from "../scan/program/project.js";
import { type Scan, scanProgram, type ScanSettings } from "../scan/scan.js";
import { checkAllowances } from "./allowances.js";
import { checkCompiler } from "./compiler-checks.js";
import { faultGuard } from "./fault-guard.js";
import { LeftOutAspects } from "./left-out-aspects.js";
import { reportLostImports } from "./lost-imports.js";
import { reportMissingRuntime } from "./missing-runtime.js";
import { reportOtherTransformers } from "./other-transformers.js";
import { readOptions } from "./plugin-options.js";
import { Report } from "./report.js";
import { type WeavingTransformer, weavingTransformer } from "./transformer.js";
import type { Shift } from "../model/edits.js";

export interface WeaveSettings {
  readonly specifiers?: SpecifierStyle;
  /** Gives one to plan with, in place of the program's own. */
  readonly checker?: (() => Checker) | undefined;
  /** The host may compile some of the program's files with another, so it looks for left-out aspects itself. */
  readonly isFileByFile?: boolean;
  /** The host writes the output, and runs none of the other transformers in tsconfig. */
  readonly isOnlyTransformer?: boolean;
}

interface Attempt {
  readonly ts: Toolchain;
  readonly program: HostProgram;
  readonly report: Report;
  /** The manifests and declaration files of `aspectPath`, for a watching host. They may not be in `program`. */
  readonly libraryFiles: readonly string[];
  /** If the report has errors, it makes each file throw as it loads. */
  readonly transformer: WeavingTransformer;
  /** Undefined where none is to be written or removed. */
  readonly manifest: ManifestOutput | undefined;
  /** The plans of the files that some aspect concerns, by absolute path. Undefined if there is no plan. */
  readonly files: ReadonlyMap<string, FilePlan> | undefined;
  readonly aspectCount: number;
}

/** The program has been planned. Its report may still have errors, which fail a build. */
export interface Weave extends Attempt {
  readonly kind: "planned";
  readonly options: WeaverOptions;
  /** The program that was planned: `program` with its `extension`. */
  readonly whole: HostProgram;
  readonly extension: Extension | undefined;
  /** The one that the symbols in `world` belong to. With `aspectPath`, it is not that of `program`. */
  readonly checker: Checker;
  readonly tables: Scan["tables"];
  readonly world: World;
  readonly plan: WeavePlan;
}

/** The program cannot be woven, or the weaver failed. The report says why. */
export interface Refusal extends Attempt {
  readonly kind: "refused";
}

/** The plan of an earlier version of the program, which the edits since then have left as it was. */
export interface CarriedWeave extends Attempt {
  readonly kind: "carried";
  /** For each file whose text is not as it was then: where its positions have gone. */
  readonly shifts: ReadonlyMap<string, Shift>;
  /** The plan and the world, with the positions of that time. Undefined if another process made them. */
  readonly planned: Weave | undefined;
}

export type WeaveResult = Weave | Refusal | CarriedWeave;

/** `entry` is the plugin's entry in tsconfig, not yet checked. */
export function weaveProgram(
  ts: Toolchain,
  program: HostProgram,
  entry: object,
  settings: WeaveSettings = {},
): Weave | Refusal {
  const weave = planProgram(ts, program, entry, settings);
  if (!settings.isFileByFile) reportLeftOut(weave, entry);
  return weave;
}

export function reportLeftOut(weave: WeaveResult, entry: object): void {
  if (weave.kind === "refused") return;
  const { ts, program, report } = weave;
  faultGuard(ts, report.problems)("the program", () =>
    new LeftOutAspects(ts, program, report.problems, entry).reportNear(new Project(ts, program).names),
  );
}

/** The same, but it does not look around the program for aspects that were left out of it. */
export function planProgram(
  ts: Toolchain,
  program: HostProgram,
  entry: object,
  settings: WeaveSettings,
): Weave | Refusal {
  const problems = new Problems();
  const config = new ConfigSource(ts, program.getCompilerOptions());
  const options = readOptions(entry, config, problems);
  const guarded = faultGuard(ts, problems);
  if (settings.isOnlyTransformer) reportOtherTransformers(program.getCompilerOptions(), config, problems);
  const aspectPath = checkCompiler(ts, program, problems)
    ? guarded("'aspectPath'", () => new AspectPath(ts, program, options.aspectPath ?? [], config, problems))
    : undefined;
  const fileNamed = (name: string): ts.SourceFile | undefined =>
    (aspectPath?.program ?? program).getSourceFile(name) ?? config.file(name);
  const report = new Report(ts, problems, !!options.strict, fileNamed);

  const planned =
    aspectPath &&
    guarded("the program", () => {
      const checker = (aspectPath.program === program && settings.checker?.()) || aspectPath.program.getTypeChecker();
      const checked = new CheckedProgram(ts, aspectPath.program, checker, problems);
      return scanAndPlan(checked, aspectPath, { options, config, specifiers: settings.specifiers ?? "output" });
    });
  if (settings.isFileByFile && planned?.plan.aspects.length && options.disable !== true)
    guarded("the imports", () => reportLostImports(ts, program, planned.tables, options));
  if (planned)
    guarded("the imports", () =>
      reportMissingRuntime(ts, program, planned.plan.files.keys(), settings.specifiers ?? "output", problems),
    );
  const attempt = {
    ts,
    program,
    report,
    libraryFiles: aspectPath?.files ?? [],
    manifest: planned && guarded("the manifest", planned.describe),
    transformer: weavingTransformer(ts, program, planned?.plan.files, report),
    files: planned?.plan.files,
    aspectCount: planned?.plan.aspects.length ?? 0,
  };
  if (!aspectPath || !planned) return { kind: "refused", ...attempt };
  const { tables, world, plan } = planned;
  const { program: whole, extension } = aspectPath;
  return { kind: "planned", ...attempt, options, whole, extension, checker: tables.checker, tables, world, plan };
}

/** The plan of a file that an aspect concerns. */
export function filePlanOf(weave: WeaveResult, fileName: string): FilePlan | undefined {
  return weave.files?.get(fileName);
}

/** Gives the woven JavaScript of one file at a time. If weaving a file fails, the report says so. */
export function emitterOf(
  weave: WeaveResult,
  settings?: EmitSettings,
  mayBeAsked: (fileName: string) => boolean = () => true,
): (source: ts.SourceFile) => JavaScript | undefined {
  const { ts, program, report } = weave;
  const emit = programsOf(ts).emitter(
    program,
    (context) => weave.transformer(context, settings),
    concernedFiles(weave).filter(mayBeAsked),
  );
  return (source) => faultGuard(ts, report.problems)(source.fileName, () => emit(source));
}

export function concernedFiles(weave: WeaveResult): string[] {
  return [...(weave.files?.keys() ?? [])];
}

function scanAndPlan(
  checked: CheckedProgram,
  aspectPath: AspectPath,
  settings: ScanSettings,
): { tables: Scan["tables"]; world: World; plan: WeavePlan; describe: () => ManifestOutput | undefined } {
  const { ts } = aspectPath;
  const { options, specifiers } = settings;
  const scan = scanProgram(checked, (tables) => new ImportedLibraries(tables, aspectPath, specifiers), settings);
  const exported = new Exported(ts, scan, options.library);
  const world: World = {
    ...scan.world,
    publishedAnnotations: exported.published,
    publishedParts: exported.publishedParts,
    offers: (subject) => exported.offers(subject),
  };
  const plan = planWeave(world, options, checked.problems);
  const woven = new Set(options.disable === true ? [] : plan.selection.modules.map(({ file }) => file));
  reportUnlisted(scan, namesReadBy(plan.aspects), (file) => woven.has(file));
  reportIdleLibraries(scan.libraries, checked.problems, plan);
  checkAllowances(checked, (file) => !options.disable && woven.has(file));
  return { tables: scan.tables, world, plan, describe: () => manifestOutputOf(ts, scan, exported, plan) };
}
