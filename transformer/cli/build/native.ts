// Builds one project with TypeScript 7. All output is made in memory first, so a build that fails half-way writes nothing.
import type ts from "typescript";
import { inParts } from "../../compiler/native/bulk.js";
import { buildPlain, buildPlainPart } from "../../compiler/native/plain-build.js";
import type { NativeProgram } from "../../compiler/native/program.js";
import type { NativeToolchain } from "../../compiler/native/toolchain.js";
import { emitWoven } from "../../compiler/native/woven-program.js";
import { unique } from "../../model/collections.js";
import { faultGuard } from "../../weaver/fault-guard.js";
import type { ProjectConfig } from "../../weaver/tsconfig.js";
import { concernedFiles, weaveProgram, type WeaveResult } from "../../weaver/weave.js";
import { type Builder, type Outcome, warnOfNoEntry } from "../compile.js";
import { printDiagnostics } from "../terminal.js";
import { programRequest } from "../workspace.js";
import { BuildRecord, type LastBuild } from "../../session/store/build-record.js";
import { type EarlierBuild, WatchMemory } from "./watch-memory.js";
import { writeOutputs } from "./write-outputs.js";
import { noteRead } from "../../compiler/disk-reads.js";
import type { Project } from "../../session/project/project.js";
import { hasText, writeFile } from "../files.js";

/** Woven files take as much memory again as their sources, so they are compiled a part at a time. Each part costs time. */
const [FILES_IN_A_PART, MOST_PARTS] = [50, 6];

export interface Compilation {
  readonly weave: WeaveResult;
  /** The compiler's and the weaver's. */
  readonly errors: readonly ts.Diagnostic[];
  /** By the names that they are to be written under. */
  readonly outputs: ReadonlyMap<string, string>;
  /** Some or all of the output that was asked for is missing. */
  readonly skipped: boolean;
  /** Only the files that an earlier build left pending were checked and emitted. */
  readonly isPart: boolean;
  /** The program that emitted the woven text. */
  readonly second: NativeProgram | undefined;
}

/** The errors of a build. It makes no JavaScript, which can add none. */
export function checkNative(
  ts: NativeToolchain,
  program: NativeProgram,
  entry: object = {},
): Pick<Compilation, "weave" | "errors"> {
  const weave = weaveProgram(ts, program, entry);
  const { errors } = buildPlain(program, new Set(program.ownFileNames()));
  const concerned = concernedFiles(weave);
  const { report } = weave;
  if (needsWeaving(program, concerned, weave))
    faultGuard(ts, report.problems)("the program", () => ts.weave(program, weave.transformer, concerned));
  return { weave, errors: [...errors, ...report.errors] };
}

function needsWeaving(program: NativeProgram, concerned: readonly string[], { report }: WeaveResult): boolean {
  const { noEmit, emitDeclarationOnly } = program.getCompilerOptions();
  return concerned.length > 0 && !noEmit && !emitDeclarationOnly && !report.hasErrors;
}

function compile(ts: NativeToolchain, program: NativeProgram, weave: WeaveResult, earlier?: EarlierBuild): Compilation {
  const { noEmit } = program.getCompilerOptions();
  const { report } = weave;
  const all = new Set(concernedFiles(weave));
  const part = earlier && buildPlainPart(program, all, earlier.pending);
  const plain = part ?? buildPlain(program, all);
  const concerned = part ? earlier.pending.filter((name) => all.has(name)) : [...all];
  let second = earlier?.second;
  const emit = (): Map<string, string> => {
    const outputs: [string, string][] = [];
    // The next version of an earlier program must hold every edit.
    const shares = part ? [concerned] : inParts(concerned, FILES_IN_A_PART, MOST_PARTS);
    const last = shares.pop() ?? [];
    for (const files of shares) {
      const woven = ts.weave(program, weave.transformer, files);
      for (const output of emitWoven(woven, files)) outputs.push(output);
      woven.second.release();
    }
    const woven = ts.weave(program, weave.transformer, last, part && second);
    ({ second } = woven);
    return new Map([...outputs, ...emitWoven(woven, [...last, ...(plain.deferred ?? [])])]);
  };
  const woven = needsWeaving(program, concerned, weave) ? faultGuard(ts, report.problems)("the program", emit) : [];
  const errors = ts.sortAndDeduplicateDiagnostics([...plain.errors, ...report.errors]);
  const attempt = { weave, errors, isPart: !!part, second };
  // Output without its aspects is worse than none.
  if (!woven || report.hasErrors) return { ...attempt, outputs: new Map(), skipped: !noEmit };
  // What the compiler held back, such as output that would overwrite a source, stays so.
  const allowed = [...woven].filter(([name]) => !plain.skipped || plain.outputs.has(name));
  return { ...attempt, outputs: new Map([...plain.outputs, ...allowed]), skipped: plain.skipped };
}

export function buildNative(ts: NativeToolchain, project: ProjectConfig, force: boolean): Outcome {
  const program = ts.createProgram(programRequest(project));
  const outcome = buildProgram(ts, project, program, force);
  program.release();
  return outcome;
}

export function nativeBuilder(project: Project): Builder {
  const memory = new WatchMemory(project);
  const build = (force: boolean): Outcome => {
    if (force) memory.forget();
    const program = project.createProgram(programRequest(project.config)) as NativeProgram;
    const outcome = buildProgram(project.ts as NativeToolchain, project.config, program, force, memory);
    project.reading(() => outcome.libraryFiles.forEach((file) => noteRead("content", file)));
    return outcome;
  };
  return { build, release: () => memory.release() };
}

function buildProgram(
  ts: NativeToolchain,
  project: ProjectConfig,
  program: NativeProgram,
  force: boolean,
  memory?: WatchMemory,
): Outcome & LastBuild {
  const record = BuildRecord.of(ts, project, program);
  const last = force || memory?.hasBuild ? undefined : record?.lastBuild();
  if (last) return { errors: [], skipped: false, ...last };

  const given = [ts, program, project.entry ?? {}, { isOnlyTransformer: true }] as const;
  const weave = memory?.weave(...given) ?? weaveProgram(...given);
  const build = buildWeave(ts, project, program, weave, memory);
  // A build that had something to say must say it again.
  const text = !build.errors.length && !weave.report.notes.length && project.entry && record?.textFor(build);
  if (record && text && !hasText(record.file, text)) writeFile(record.file, text);
  return build;
}

/** Compiles, reports and writes. After an earlier build, it need do so only for the files that are pending there. */
function buildWeave(
  ts: NativeToolchain,
  project: ProjectConfig,
  program: NativeProgram,
  weave: WeaveResult,
  memory: WatchMemory | undefined,
): Outcome & LastBuild {
  const earlier = memory?.before(weave);
  memory?.forget();
  const { errors: found, outputs, skipped, isPart, second } = compile(ts, program, weave, earlier);
  const { libraryFiles, report, manifest } = weave;
  if (!project.entry) warnOfNoEntry(weave, project.path);
  printDiagnostics(ts, report.notes);
  const unwritten = writeOutputs(weave, outputs);
  const errors = [...unwritten, ...found];
  printDiagnostics(ts, errors);
  const written = unique([...(earlier?.outputs ?? []), ...outputs.keys()]);
  if (!errors.length) memory?.keep(weave, { pending: [], outputs: written, second });
  else if (earlier && isPart) memory?.keep(weave, { ...earlier, outputs: written, second });
  second?.release();
  const files = [...written, ...(manifest ? [manifest.file] : [])];
  return { errors, skipped: skipped && errors.length > 0, libraryFiles, outputs: files };
}
