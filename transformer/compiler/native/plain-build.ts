// The part of a build that weaving has no say in: the compiler's errors, the declaration files, and the JavaScript of
// the files that no aspect concerns. All of it comes from the user's own text and options.
import { parse } from "node:path";
import type ts from "typescript";
import { diagnose } from "../diagnose.js";
import { canIsolate } from "./isolation.js";
import type { Sync } from "./modules.js";
import type { NativeProgram } from "./program.js";

export interface PlainBuild {
  readonly errors: readonly ts.Diagnostic[];
  /** By the names that they are to be written under. */
  readonly outputs: ReadonlyMap<string, string>;
  /** Some of the output that was asked for is missing. */
  readonly skipped: boolean;
  /** The files whose JavaScript is left to the second program, though no aspect concerns them. */
  readonly deferred?: readonly string[];
}

/** These are errors without `declaration`, or imply it. */
const NEED_DECLARATIONS = [
  "composite",
  "declarationDir",
  "declarationMap",
  "emitDeclarationOnly",
  "isolatedDeclarations",
];

/** The JavaScript of the `woven` files may be left out. */
export function buildPlain(program: NativeProgram, woven: ReadonlySet<string>): PlainBuild {
  const { noEmit, noEmitOnError, emitDeclarationOnly } = program.getCompilerOptions();
  if (noEmit) return { errors: wouldEmitCleanly(program) ? [] : diagnose(program), outputs: new Map(), skipped: false };

  const { strict, declarations } = checkAndDeclare(program);
  const configErrors = program.getConfigFileParsingDiagnostics();
  const hasAllGlobals = !program.missingGlobals().length;
  if (!declarations.diagnostics.length && !configErrors.length && hasAllGlobals) {
    const others = emitDeclarationOnly ? [] : program.ownFileNames().filter((name) => !woven.has(name));
    // The second program emits faster, and after the checkers have been freed.
    const defers = woven.size > 0 && canIsolate(program);
    const isDeferred = (name: string): boolean => defers && !name.endsWith(".json");
    const now = others.filter((name) => !isDeferred(name));
    const outputs = textsOf(declarations, ...(now.length ? [strict.raw.getJavaScriptEmit(now)] : []));
    strict.release();
    // With no `outDir`, a JSON file would be copied over itself.
    for (const name of now) outputs.delete(name);
    return { errors: [], outputs, skipped: false, deferred: others.filter(isDeferred) };
  }
  strict.release();

  // Only `diagnose` can place an error in the tsconfig.
  const isPlaced = hasAllGlobals && declarations.diagnostics.every(({ fileName }) => fileName);
  const errors = isPlaced ? [...configErrors, ...program.converted(declarations.diagnostics)] : diagnose(program);
  if (noEmitOnError) return { errors, outputs: new Map(), skipped: true };
  const emitted = program.raw.emitToString();
  const inDeclarations = emitted.diagnostics.filter(({ fileName }) => fileName);
  return {
    errors: [...errors, ...program.converted(inDeclarations)],
    outputs: textsOf(emitted),
    skipped: emitted.emitSkipped,
  };
}

/** Options that emit only add to the errors. Those that would add some of their own are put right. */
function wouldEmitCleanly(program: NativeProgram): boolean {
  const options = program.getCompilerOptions();
  const { outDir, rootDir, allowImportingTsExtensions } = options;
  // These have `rootDir` checked even under `noEmit`.
  const checksRoot = ["declarationDir", "sourceRoot", "mapRoot", "composite"].some((name) => options[name]);
  const { root } = parse(program.getCurrentDirectory());
  const { strict, declarations } = checkAndDeclare(program, {
    noEmit: false,
    ...(allowImportingTsExtensions && { rewriteRelativeImportExtensions: true }),
    ...(!outDir && !checksRoot && { outDir: `${root}heddle-unwritten`, rootDir: rootDir ?? root }),
  });
  strict.release();
  const others = [program.getConfigFileParsingDiagnostics(), program.getOptionsDiagnostics(), program.missingGlobals()];
  return [declarations.diagnostics, ...others].every(({ length }) => !length);
}

/** Asked for errors, the API checks on one core. Asked to emit only if there are none, it checks on several. */
function checkAndDeclare(
  program: NativeProgram,
  options: ts.CompilerOptions = {},
): { strict: NativeProgram; declarations: Sync.EmitOutput } {
  const { EmitOnly } = program.host.session.modules.sync;
  const isApart = canDeclareApart(program);
  const strict = program.derive({ ...options, noEmitOnError: true, ...(isApart && { declaration: false }) });
  const checked = strict.raw.emitToString(EmitOnly.OnlyDts);
  if (!isApart || checked.diagnostics.length) return { strict, declarations: checked };
  const sources = program.ownFileNames().filter((name) => !name.endsWith(".json"));
  return { strict, declarations: sources.length ? strict.raw.getDeclarationEmit(sources) : checked };
}

/** With `declaration`, the check makes every declaration file for its errors, and the emit then makes them again. */
function canDeclareApart(program: NativeProgram): boolean {
  const options = program.getCompilerOptions();
  if (!options.declaration || NEED_DECLARATIONS.some((name) => options[name])) return false;
  // Such as a declaration file that would overwrite a source.
  return !program.raw.getProgramDiagnostics().length;
}

/** The same for some files of a program whose others are known to be sound. Undefined if it takes all of them to say. */
export function buildPlainPart(
  program: NativeProgram,
  woven: ReadonlySet<string>,
  files: readonly string[],
): PlainBuild | undefined {
  const { noEmit, noEmitOnError, emitDeclarationOnly, declaration, composite } = program.getCompilerOptions();
  const { raw } = program;
  const errors = program.converted(files.flatMap((name) => raw.getSemanticDiagnostics(name)));
  if (program.missingGlobals(files).length) return undefined;
  if (errors.length && (noEmit || noEmitOnError)) return { errors, outputs: new Map(), skipped: !noEmit };
  const others = noEmit || emitDeclarationOnly ? [] : files.filter((name) => !woven.has(name));
  const emitted = [
    ...(files.length && (declaration || composite) ? [raw.getDeclarationEmit(files)] : []),
    ...(others.length ? [raw.getJavaScriptEmit(others)] : []),
  ];
  if (emitted.some(({ diagnostics, emitSkipped }) => diagnostics.length || emitSkipped)) return undefined;
  return { errors, outputs: noEmit ? new Map() : textsOf(...emitted), skipped: false };
}

function textsOf(...emitted: Sync.EmitOutput[]): Map<string, string> {
  return new Map(emitted.flatMap(({ outputFiles }) => [...outputFiles].map(([name, { text }]) => [name, text])));
}
