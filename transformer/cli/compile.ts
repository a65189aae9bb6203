// The steps that `build`, `build --watch` and `check` share.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import { attachWeaver, isAttached } from "../hosts/program.js";
import { pluginEntry } from "../hosts/tsconfig.js";
import type { Weaver } from "../hosts/weaver.js";
import { warn } from "./failure.js";
import { shown } from "./files.js";
import { printDiagnostics } from "./terminal.js";

/** Joins the weaver to a program. With no entry in tsconfig it weaves all the same: unwoven output is never wanted. */
export function weave(ts: Compiler, program: ts.Program, config: string): () => Weaver {
  const options = program.getCompilerOptions();
  const entry = pluginEntry(options);
  const plugins = (Array.isArray(options.plugins) ? options.plugins : []) as ({ transform?: unknown } | null)[];
  // Only ts-patch can have been here first, and it runs the other transformers too.
  for (const plugin of isAttached(program) ? [] : plugins) {
    if (plugin !== entry && typeof plugin?.transform === "string") warn("otherTransformer", plugin.transform);
  }
  const weaver = attachWeaver(ts, program, entry ?? {}, {
    onNotes(notes) {
      if (!entry && weaver().plan?.files.size) warn("noEntryInConfig", shown(config));
      printDiagnostics(ts, notes);
    },
  });
  return weaver;
}

/** As tsc does, this looks for type errors only once the syntax and the options are sound. */
export function diagnose(program: ts.Program | ts.BuilderProgram): ts.Diagnostic[] {
  const { noEmit, declaration, composite } = program.getCompilerOptions();
  const phases: (() => readonly ts.Diagnostic[])[] = [
    () => program.getSyntacticDiagnostics(),
    () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
    () => program.getSemanticDiagnostics(),
    () => (noEmit && (declaration || composite) ? program.getDeclarationDiagnostics() : []),
  ];
  const first = phases.reduce<readonly ts.Diagnostic[]>((found, phase) => (found.length ? found : phase()), []);
  return [...program.getConfigFileParsingDiagnostics(), ...first];
}

export interface Outcome {
  readonly errors: number;
  /** There were errors, and they kept output from being written. */
  readonly skipped: boolean;
}

export function emitAndReport(ts: Compiler, program: ts.Program | ts.BuilderProgram): Outcome {
  const found = diagnose(program);
  const { emitSkipped, diagnostics } = program.emit();
  const errors = ts.sortAndDeduplicateDiagnostics([...found, ...diagnostics]);
  printDiagnostics(ts, errors);
  return { errors: errors.length, skipped: emitSkipped && errors.length > 0 };
}

/** Build information says nothing of outputs that have since been deleted, so it is trusted only if all are there. */
export function previousBuild(
  ts: Compiler,
  options: ts.CompilerOptions,
  outputs: readonly string[],
  host: ts.CompilerHost,
): ts.EmitAndSemanticDiagnosticsBuilderProgram | undefined {
  return outputs.every(ts.sys.fileExists) ? ts.readBuilderProgram(options, host) : undefined;
}
