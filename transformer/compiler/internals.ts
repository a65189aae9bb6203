// The only uses of TypeScript's internals. The tests in test/trust/ fail if a compiler drops one.
import type ts from "typescript";
import type { Compiler } from "./api.js";
import type { ClassicCompiler } from "./toolchain.js";

type Versioned = ts.SourceFile & { version?: string };

/** The hash by which an incremental or watching build knows that a file has changed. Undefined in any other. */
export function versionOf(file: ts.SourceFile): string | undefined {
  return (file as Versioned).version;
}

export function setVersion(file: ts.SourceFile, version: string): void {
  (file as Versioned).version = version;
}

/** A second checker, whose questions cannot change the order in which the program's own prints union types. */
export function separateChecker(ts: ClassicCompiler, program: ts.Program): ts.TypeChecker {
  return (ts as ClassicCompiler & { createTypeChecker(program: ts.Program): ts.TypeChecker }).createTypeChecker(
    program,
  );
}

/** The tsconfig that the options were read from, then those it extends. native/config.ts keeps them the same way. */
export function configFilesOf(options: ts.CompilerOptions): string[] {
  const { configFilePath, configFile } = options as { configFilePath?: string; configFile?: ts.TsConfigSourceFile };
  return configFilePath ? [configFilePath, ...(configFile?.extendedSourceFiles ?? [])] : [];
}

/** Makes a builder delete its `.tsbuildinfo` in place of writing it. */
export function discardBuildInfo(ts: ClassicCompiler, program: ts.Program): void {
  (program as ts.Program & { emitBuildInfo(): ts.EmitResult }).emitBuildInfo = () => {
    const file = ts.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
    if (file) ts.sys.deleteFile?.(file);
    return { emitSkipped: true, diagnostics: [] };
  };
}

/** The compiler knows a `declare` field by a flag that only its parser sets. Without it, a new node would be emitted. */
export function asAmbient<T extends ts.Node>({ NodeFlags }: Compiler, made: T): T {
  return Object.assign(made, { flags: made.flags | ((NodeFlags as { Ambient?: number }).Ambient ?? 0) });
}
