import type ts from "typescript";
import type { Toolchain } from "../compiler/toolchain.js";

/** In tsc's own format: with colour and context if `pretty`. */
export function formatDiagnostics(ts: Toolchain, diagnostics: readonly ts.Diagnostic[], pretty = false): string {
  const host: ts.FormatDiagnosticsHost = {
    getCurrentDirectory: () => ts.sys.getCurrentDirectory(),
    getCanonicalFileName: (name) => name,
    getNewLine: () => ts.sys.newLine,
  };
  return pretty
    ? ts.formatDiagnosticsWithColorAndContext(diagnostics, host) + ts.sys.newLine
    : ts.formatDiagnostics(diagnostics, host);
}

/** tsc fails a build on any diagnostic that it is handed, even a warning, so these are printed past it. */
export function printNotes(ts: Toolchain, notes: readonly ts.Diagnostic[], options: ts.CompilerOptions): void {
  const pretty = (options.pretty as boolean | undefined) ?? (!!ts.sys.writeOutputIsTTY?.() && !process.env.NO_COLOR);
  if (notes.length) ts.sys.write(formatDiagnostics(ts, notes, pretty));
}

/** For a host with no other way to be told. The messages say everything, so it has no stack. */
export class WeaveError extends Error {
  override readonly name = "WeaveError";

  constructor(
    ts: Toolchain,
    readonly diagnostics: readonly ts.Diagnostic[],
  ) {
    super(formatDiagnostics(ts, diagnostics).trimEnd());
    this.stack = this.message;
    // Node prints an uncaught error with its enumerable properties, and these hold whole source files.
    Object.defineProperty(this, "diagnostics", { enumerable: false });
  }
}
