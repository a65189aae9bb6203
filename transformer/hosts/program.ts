// Joins the weaver to a program's own emit and diagnostics, so that every way of building goes through it.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { discardBuildInfo, separateChecker, versionOf } from "../compiler/internals.js";
import { cached, once } from "../model/collections.js";
import { emittingManifest } from "./manifest/emit.js";
import { printNotes } from "./report.js";
import { stampVersions } from "./versions.js";
import { Weaver, type WeaverSettings } from "./weaver.js";

export interface ProgramSettings extends WeaverSettings {
  /** Receives warnings and messages, once. By default they are printed. */
  readonly onNotes?: (notes: readonly ts.Diagnostic[]) => void;
}

const attached = new WeakMap<ts.Program, () => Weaver>();

/** Changes `program` in place, once. Call it before a builder is made from it. Gives a way to get at the plan. */
export function attachWeaver(
  ts: Compiler,
  program: ts.Program,
  entry: object,
  settings: ProgramSettings = {},
): () => Weaver {
  return cached(attached, program, () => attach(ts, program, entry, settings));
}

export function isAttached(program: ts.Program): boolean {
  return attached.has(program);
}

function attach(ts: Compiler, program: ts.Program, entry: object, settings: ProgramSettings): () => Weaver {
  const options = program.getCompilerOptions();
  const { emit, getGlobalDiagnostics, getSemanticDiagnostics } = program;
  const isIncremental = program.getSourceFiles().some((file) => versionOf(file) !== undefined);
  // The order in which types are first asked for shows in declaration files. An incremental build needs the plan
  // before it checks anything, so it plans with another checker; any other build checks first.
  const declares = options.declaration || options.composite;
  const checker = isIncremental && declares ? separateChecker(ts, program) : undefined;
  const weaver = once(() => {
    if (declares && !isIncremental) getSemanticDiagnostics();
    return new Weaver(ts, program, entry, { checker, ...settings });
  });
  const announce = once(() => (settings.onNotes ?? ((notes) => printNotes(ts, notes, options)))(weaver().notes));
  const errors = (): ts.Diagnostic[] => {
    announce();
    return weaver().hasErrors ? weaver().errors : [];
  };
  if (isIncremental) stampVersions(weaver());
  // Under noCheck, --build ignores the errors in its record, and would take a failed build for a finished one.
  if (isIncremental && options.noCheck && weaver().hasErrors) discardBuildInfo(ts, program);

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
    const before = [weaver().transformer, ...(transformers?.before ?? [])];
    const run = (): ts.EmitResult =>
      emit(file, writeFile, token, onlyDeclarations, { ...transformers, before }, ...more);
    if (onlyDeclarations || options.noEmit) return run();
    // Output without its aspects is worse than none.
    if (errors().length) return { emitSkipped: true, diagnostics: file ? [] : errors() };
    const result = run();
    return weaver().hasErrors ? { ...result, diagnostics: [...result.diagnostics, ...errors()] } : result;
  };
  program.emit = emittingManifest(program.emit, weaver);
  return weaver;
}
