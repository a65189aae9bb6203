import type ts from "typescript";
import type { EmitContext, Program } from "../compiler/api.js";
import type { Toolchain } from "../compiler/toolchain.js";
import type { EmitSettings } from "../emit/file/file-context.js";
import { weaveFile } from "../emit/weave-file.js";
import { once } from "../model/collections.js";
import type { FilePlan } from "../plan/file-plan.js";
import { faultGuard } from "./fault-guard.js";
import type { Report } from "./report.js";

export type WeavingTransformer = (
  context: EmitContext,
  settings?: EmitSettings,
) => (source: ts.SourceFile) => ts.SourceFile;

/** A file that cannot be woven becomes one that throws as it loads, so it can never run without its advice. */
export function weavingTransformer(
  ts: Toolchain,
  program: Program,
  plans: ReadonlyMap<string, FilePlan> | undefined,
  report: Report,
): WeavingTransformer {
  const guarded = faultGuard(ts, report.problems);
  // A fault in one file does not spoil the plan of the next.
  const soundPlans = once(() => (report.hasErrors ? undefined : plans));
  return (context, settings = {}) =>
    (source) => {
      const files = soundPlans();
      // A host with a program of its own may spell the name with another drive letter's case.
      const filePlan = files?.get(program.getSourceFile(source.fileName)?.fileName ?? source.fileName);
      if (files && !filePlan) return source;
      const woven = filePlan && guarded(source.fileName, () => weaveFile(ts, context, source, filePlan, settings));
      return woven ?? throwingAtLoad(context, source);
    };
}

function throwingAtLoad({ factory: f }: EmitContext, source: ts.SourceFile): ts.SourceFile {
  const text = f.createStringLiteral("Heddle could not weave this file. Fix the errors that the build reported.");
  const failure = f.createThrowStatement(f.createNewExpression(f.createIdentifier("Error"), undefined, [text]));
  return f.updateSourceFile(source, [failure, ...source.statements]);
}
