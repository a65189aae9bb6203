// Diagnostics have TypeScript 6's shape above the seam. The compiler's own keep their first form too, so that they are
// printed exactly as tsc prints them.
import type ts from "typescript";
import type { Toolchain } from "../toolchain.js";
import type { Ast, NativeModules, Sync } from "./modules.js";

class FromCompiler implements ts.Diagnostic {
  readonly category: ts.DiagnosticCategory;
  readonly code: number;
  readonly start: number | undefined;
  readonly length: number | undefined;

  constructor(
    readonly raw: Sync.Diagnostic,
    readonly messageText: string,
    private readonly fileNamed: (name: string) => ts.SourceFile | undefined,
  ) {
    this.category = raw.category;
    this.code = raw.code;
    this.start = raw.fileName ? raw.pos : undefined;
    this.length = raw.fileName ? raw.end - raw.pos : undefined;
  }

  get file(): ts.SourceFile | undefined {
    return this.raw.fileName ? this.fileNamed(this.raw.fileName) : undefined;
  }
}

export function fromCompiler(
  { sync }: NativeModules,
  diagnostics: readonly Sync.Diagnostic[],
  fileNamed: (name: string) => ts.SourceFile | undefined,
): ts.Diagnostic[] {
  return diagnostics.map((raw) => new FromCompiler(raw, sync.flattenDiagnosticMessage(raw, "\n"), fileNamed));
}

export function toCompiler(diagnostic: ts.Diagnostic): Sync.Diagnostic {
  if (diagnostic instanceof FromCompiler) return diagnostic.raw;
  const { file, start = -1, length = 0, code, category, messageText } = diagnostic;
  const placeless = { pos: start, end: start + length, code, category, text: messageText as string };
  if (!file) return placeless;
  const [startPosition, endPosition] = [start, start + length].map((each) =>
    file.getLineAndCharacterOfPosition(each),
  ) as [ts.LineAndCharacter, ts.LineAndCharacter];
  const starts = file.getLineStarts();
  const all = Array.from(
    { length: endPosition.line - startPosition.line + 1 },
    (_, index) => startPosition.line + index,
  );
  const shown = all.length > 4 ? [...all.slice(0, 2), ...all.slice(-2)] : all;
  const sourceLines = shown.map((line) => ({ line, text: file.text.slice(starts[line], starts[line + 1]) }));
  return { ...placeless, fileName: file.fileName as Ast.RootedFilePath, startPosition, endPosition, sourceLines };
}

type DiagnosticFunctions = Pick<
  Toolchain,
  | "flattenDiagnosticMessageText"
  | "formatDiagnostics"
  | "formatDiagnosticsWithColorAndContext"
  | "sortAndDeduplicateDiagnostics"
>;

export function diagnosticFunctions({ sync }: NativeModules): DiagnosticFunctions {
  const asHost = (host: ts.FormatDiagnosticsHost): Sync.FormatDiagnosticsHost => host as Sync.FormatDiagnosticsHost;
  return {
    flattenDiagnosticMessageText: (text) => text as string,
    formatDiagnostics: (diagnostics, host) => sync.formatDiagnostics(diagnostics.map(toCompiler), asHost(host)),
    formatDiagnosticsWithColorAndContext: (diagnostics, host) =>
      sync.formatDiagnosticsWithColorAndContext(diagnostics.map(toCompiler), asHost(host)),
    sortAndDeduplicateDiagnostics(diagnostics) {
      const byRaw = new Map(diagnostics.map((each) => [toCompiler(each), each]));
      return sync
        .sortAndDeduplicateDiagnostics([...byRaw.keys()])
        .map((raw) => byRaw.get(raw) ?? new FromCompiler(raw, raw.text, () => undefined));
    },
  };
}

/** An error that has no place in a file. */
export function globalError(code: number, messageText: string): ts.Diagnostic {
  return { category: 1, code, messageText, file: undefined, start: undefined, length: undefined };
}
