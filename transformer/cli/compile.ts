// The steps that `build`, `build --watch` and `check` share, on either kind of compiler.
import type ts from "typescript";
import { isNative } from "../compiler/native/toolchain.js";
import type { Toolchain } from "../compiler/toolchain.js";
import type { ProjectConfig } from "../weaver/tsconfig.js";
import type { WeaveResult } from "../weaver/weave.js";
import { warn } from "./failure.js";
import { shown } from "./files.js";
import { printDiagnostics } from "./terminal.js";

const NO_INPUTS = 18003;

export interface Outcome {
  readonly errors: readonly ts.Diagnostic[];
  /** There were errors, and they kept output from being written. */
  readonly skipped: boolean;
  /** What it has written, or found to be up to date. */
  readonly outputs?: readonly string[];
}

/** Builds one project again and again, and each time does only what has changed. */
export interface Builder {
  /** With `force`, it relies on no earlier build. */
  build(force: boolean): Outcome;
  release(): void;
}

/** For a project that has no files of its own, or whose tsconfig cannot be read. */
export function reportEmpty(ts: Toolchain, { errors, parsed }: ProjectConfig): Outcome {
  printDiagnostics(ts, errors);
  // To tsc 7, a project with no inputs has no output to skip.
  const goesOn = isNative(ts) && !parsed.options.noEmitOnError && errors.every(({ code }) => code === NO_INPUTS);
  return { errors, skipped: errors.length > 0 && !goesOn };
}

/** Other tools would build the same project with no advice. */
export function warnOfNoEntry(weave: WeaveResult, config: string): void {
  if (weave.files?.size) warn("noEntryInConfig", shown(config));
}
