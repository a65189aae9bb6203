// Reads a tsconfig for the hosts that make their own program.
import type ts from "typescript";
import { resolveIn } from "../compiler/paths.js";
import type { Toolchain } from "../compiler/toolchain.js";
import { normalize } from "./host-paths.js";

export interface ProjectConfig {
  /** The tsconfig's absolute path, with forward slashes. */
  readonly path: string;
  /** Empty if the file could not be read. */
  readonly parsed: ts.ParsedCommandLine;
  /** All that is wrong with the file: that it is missing, its syntax, and its options. */
  readonly errors: readonly ts.Diagnostic[];
  /** Heddle's entry in `plugins`, not yet checked. */
  readonly entry: object | undefined;
}

/** `pathOrFolder` is what `tsc -p` takes. `overrides` win over the file's compiler options. */
export function readProject(ts: Toolchain, pathOrFolder: string, overrides?: ts.CompilerOptions): ProjectConfig {
  const given = normalize(pathOrFolder);
  const path = ts.sys.directoryExists(given) ? resolveIn(given, "tsconfig.json") : given;
  const fatal: ts.Diagnostic[] = [];
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (error: ts.Diagnostic) => fatal.push(error) };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, overrides, host) ?? {
    options: {},
    fileNames: [],
    errors: fatal,
  };
  return { path, parsed, errors: ts.getConfigFileParsingDiagnostics(parsed), entry: pluginEntry(parsed.options) };
}

export function pluginEntry({ plugins }: Readonly<Record<string, unknown>>): object | undefined {
  const entries = (Array.isArray(plugins) ? plugins : []) as ({ transform?: unknown } | null)[];
  return entries.find((entry) => entry?.transform === "heddle/transformer") ?? undefined;
}
