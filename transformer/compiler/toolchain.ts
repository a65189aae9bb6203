// What the floors above scan and emit need of a compiler: to read projects, make programs and emit them. TypeScript 5.4
// to 6.0 has this shape already, but for `Programs`. native/ gives it to TypeScript 7.
import type ts from "typescript";
import type { Compiler, EmitContext, Program } from "./api.js";
import type { Checker } from "./checker.js";
import type { TextTools } from "./text/weave-text.js";

/** TypeScript 5.4 to 6.0, which runs in this process and takes transformers. */
export type ClassicCompiler = typeof ts;

// prettier-ignore
type Borrowed =
  | "DiagnosticCategory" | "EmitHint" | "ModuleDetectionKind" | "ModuleResolutionKind" | "NewLineKind"
  | "isImportClause" | "isImportSpecifier" | "isMemberName" | "isNamespaceImport" | "createSourceFile"
  | "getConfigFileParsingDiagnostics" | "getOutputFileNames" | "resolveProjectReferencePath"
  | "flattenDiagnosticMessageText" | "formatDiagnostics" | "formatDiagnosticsWithColorAndContext";

// prettier-ignore
export type System = Pick<
  ts.System,
  | "deleteFile" | "directoryExists" | "fileExists" | "getCurrentDirectory" | "getModifiedTime" | "newLine"
  | "readDirectory" | "readFile" | "realpath" | "useCaseSensitiveFileNames" | "write" | "writeFile" | "writeOutputIsTTY"
>;

export interface Toolchain extends Compiler, Pick<ClassicCompiler, Borrowed> {
  readonly version: string;
  readonly sys: System;
  /** Only TypeScript 7's has these. Use `programsOf`. */
  readonly programs?: Programs;
  readonly OperationCanceledException?: ClassicCompiler["OperationCanceledException"];
  createPrinter(options: ts.PrinterOptions): Pick<ts.Printer, "printNode">;
  getParsedCommandLineOfConfigFile(
    path: string,
    overrides: ts.CompilerOptions | undefined,
    host: ConfigHost,
  ): ts.ParsedCommandLine | undefined;
  resolveModuleName(
    specifier: string,
    importer: string,
    options: ts.CompilerOptions,
    host: System,
    cache?: undefined,
    reference?: undefined,
    mode?: ts.ResolutionMode,
  ): { readonly resolvedModule?: Pick<ts.ResolvedModule, "resolvedFileName" | "isExternalLibraryImport"> | undefined };
  sortAndDeduplicateDiagnostics(diagnostics: readonly ts.Diagnostic[]): readonly ts.Diagnostic[];
  transpileModule(text: string, options: ts.TranspileOptions): { readonly outputText: string };
}

export type ConfigHost = System & ts.ConfigFileDiagnosticsReporter;

export function isClassic(toolchain: Toolchain): toolchain is ClassicCompiler {
  return !toolchain.programs;
}

export interface HostProgram extends Program, Pick<ts.Program, "getProjectReferences" | "getRootFileNames"> {
  /** Only TypeScript 7's has this. Keeps it usable, though it be released, until the result is called. */
  hold?(): () => void;
  getResolvedProjectReferences(): readonly (ResolvedReference | undefined)[] | undefined;
  getTypeChecker(): Checker;
  getConfigFileParsingDiagnostics(): readonly ts.Diagnostic[];
  getSyntacticDiagnostics(file?: ts.SourceFile): readonly ts.Diagnostic[];
  getOptionsDiagnostics(): readonly ts.Diagnostic[];
  getGlobalDiagnostics(): readonly ts.Diagnostic[];
  getSemanticDiagnostics(file?: ts.SourceFile): readonly ts.Diagnostic[];
  getDeclarationDiagnostics(): readonly ts.Diagnostic[];
}

export interface ResolvedReference {
  readonly sourceFile: { readonly fileName: string };
  readonly commandLine: ts.ParsedCommandLine;
}

export type ProgramRequest = Omit<ts.CreateProgramOptions, "host" | "oldProgram">;

export type FileTransformer = (context: EmitContext) => (source: ts.SourceFile) => ts.SourceFile;

export interface JavaScript {
  readonly code: string;
  /** As JSON. Empty if the options ask for none. */
  readonly map: string;
}

/** `outputs` are one source file's, by name. */
export function javaScriptAmong(outputs: ReadonlyMap<string, string>): JavaScript | undefined {
  const find = (pattern: RegExp): string | undefined => [...outputs].find(([name]) => pattern.test(name))?.[1];
  const code = find(/\.[cm]?jsx?$/);
  return code === undefined ? undefined : { code, map: find(/\.[cm]?jsx?\.map$/) ?? "" };
}

/** What the two kinds of compiler do in ways of their own. */
export interface Programs {
  create(request: ProgramRequest): HostProgram;
  /** For programs that are made again as files change. */
  cache(options: ts.CompilerOptions): ProgramCache;
  /** `program` with more root files. `texts` stand in for those on disk, by file name. */
  extend(program: HostProgram, roots: readonly string[], texts: ReadonlyMap<string, string>): HostProgram;
  /** Gives one file's output at a time, in memory. `transformer` changes no file but those that are `concerned`. */
  emitter(
    program: HostProgram,
    transformer: FileTransformer,
    concerned: readonly string[],
  ): (source: ts.SourceFile) => JavaScript | undefined;
  /** For weaving its files into TypeScript text. */
  textTools(): TextTools;
}

export interface ProgramCache {
  create(request: ProgramRequest): HostProgram;
  /** The compiler's process has died since its programs were made. */
  readonly isLost: boolean;
  /**
   * Its programs will not be used again, since the text of `changed` has. If those `areEdits`, they are scripts that are
   * still there, and nothing else has changed.
   */
  retire(changed: readonly string[], areEdits: boolean): void;
  release(): void;
}

/** The same for requests that differ only in what their files hold, given one tsconfig. */
export function programKey({ rootNames, options }: ProgramRequest): string {
  return JSON.stringify([rootNames, options.rootDir]);
}
