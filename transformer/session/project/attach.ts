// Joins the weaver to a program's own emit and diagnostics, so that every way of building goes through it.
import type ts from "typescript";
import { discardBuildInfo, separateChecker, versionOf } from "../../compiler/internals.js";
import type { ClassicCompiler } from "../../compiler/toolchain.js";
import { emittingManifest } from "../../libraries/writing/write-to-disk.js";
import { cached, once } from "../../model/collections.js";
import { printNotes } from "../../weaver/format-diagnostics.js";
import type { Reweaver } from "../carry/reweaver.js";
import { stampVersions } from "./version-stamps.js";
import { weaveProgram, type WeaveResult, type WeaveSettings } from "../../weaver/weave.js";

export interface ProgramSettings extends WeaveSettings {
  /** Receives warnings and messages, once. By default they are printed. */
  readonly onNotes?: (notes: readonly ts.Diagnostic[]) => void;
  /** For a watching build, which has one for all the programs of a project. */
  readonly reweaver?: Reweaver | undefined;
}

const attached = new WeakMap<ts.Program, () => WeaveResult>();

/** Changes `program` in place, once. Call it before a builder is made from it. Gives a way to get at the plan. */
export function attachWeaver(
  ts: ClassicCompiler,
  program: ts.Program,
  entry: object,
  settings: ProgramSettings = {},
): () => WeaveResult {
  return cached(attached, program, () => attach(ts, program, entry, settings));
}

export function isAttached(program: ts.Program): boolean {
  return attached.has(program);
}

function attach(ts: ClassicCompiler, program: ts.Program, entry: object, settings: ProgramSettings): () => WeaveResult {
  const options = program.getCompilerOptions();
  const { emit, getGlobalDiagnostics, getSemanticDiagnostics } = program;
  const isIncremental = program.getSourceFiles().some((file) => versionOf(file) !== undefined);
  // The order in which types are first asked for shows in declaration files. An incremental build needs the plan
  // before it checks anything, so it plans with another checker; any other build checks first.
  const declares = options.declaration || options.composite;
  const checker = isIncremental && declares ? once(() => separateChecker(ts, program)) : undefined;
  const weave = once(() => {
    if (declares && !isIncremental) getSemanticDiagnostics();
    const given = [ts, program, entry, { checker, ...settings }] as const;
    return settings.reweaver?.weave(...given) ?? weaveProgram(...given);
  });
  const announce = once(() => (settings.onNotes ?? ((notes) => printNotes(ts, notes, options)))(weave().report.notes));
  const errors = (): ts.Diagnostic[] => {
    announce();
    return weave().report.hasErrors ? weave().report.errors : [];
  };
  if (isIncremental) stampVersions(program, weave());
  // Under noCheck, --build ignores the errors in its record, and would take a failed build for a finished one.
  if (isIncremental && options.noCheck && weave().report.hasErrors) discardBuildInfo(ts, program);

  // A builder caches semantic diagnostics for each file, but asks for global ones every time. tsc looks no
  // further once there is a global one, so the type errors come along too.
  program.getGlobalDiagnostics = (token) => {
    const own = errors();
    return [...getGlobalDiagnostics(token), ...own, ...(own.length ? getSemanticDiagnostics(undefined, token) : [])];
  };
  program.getSemanticDiagnostics = (file, token) => [
    ...getSemanticDiagnostics(file, token),
    ...errors().filter((error) => !file || error.file === file),
  ];
  program.emit = (file, writeFile, token, onlyDeclarations, transformers, ...more: []) => {
    const before = [weave().transformer, ...(transformers?.before ?? [])];
    const run = (): ts.EmitResult =>
      emit(file, writeFile, token, onlyDeclarations, { ...transformers, before }, ...more);
    if (onlyDeclarations || options.noEmit) return run();
    // Output without its aspects is worse than none.
    if (errors().length) return { emitSkipped: true, diagnostics: file ? [] : errors() };
    const result = run();
    return weave().report.hasErrors ? { ...result, diagnostics: [...result.diagnostics, ...errors()] } : result;
  };
  program.emit = emittingManifest(program.emit, weave);
  return weave;
}
