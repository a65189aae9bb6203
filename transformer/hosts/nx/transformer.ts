// `heddle/nx`, for the `transformers` of Nx's `@nx/js:tsc` executor.
import type ts from "typescript";
import { versionOf } from "../../compiler/internals.js";
import { writeManifest } from "../../libraries/writing/write-to-disk.js";
import { isAttached } from "../../session/project/attach.js";
import { compilerOf } from "../compiler-of-program.js";
import { printNotes, WeaveError } from "../../weaver/format-diagnostics.js";
import { hostError } from "../../session/host-error.js";
import { pluginEntry } from "../../weaver/tsconfig.js";
import { weaveProgram } from "../../weaver/weave.js";

/** `options` win over Heddle's entry in tsconfig. Nx reads no diagnostics of ours, so an error is thrown. */
export function before(options: object | undefined, program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  if (isAttached(program)) return () => (source) => source;
  // Only a builder gives files versions, and it has chosen what to emit before it asks for transformers.
  if (program.getSourceFiles().some((file) => versionOf(file) !== undefined)) throw hostError("nxWouldGoStale");
  const ts = compilerOf(program);
  const weave = weaveProgram(ts, program, { ...pluginEntry(program.getCompilerOptions()), ...options });
  const throwIfFailed = (): void => {
    if (weave.report.hasErrors) throw new WeaveError(ts, weave.report.errors);
  };
  throwIfFailed();
  printNotes(ts, weave.report.notes, program.getCompilerOptions());
  writeManifest(weave);
  return (context) => (source) => {
    const woven = weave.transformer(context)(source);
    throwIfFailed();
    return woven;
  };
}
