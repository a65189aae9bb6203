import { CompilerError } from "../compiler/compiler-error.js";
import type { Toolchain } from "../compiler/toolchain.js";
import type { Problems } from "../diagnostics/problems.js";
import { WeaverFault, workingOn } from "../model/weaver-fault.js";
import { explained } from "./load-compiler.js";

/** Runs `work`. If the weaver itself fails there, that is reported as an error, and the result is undefined. */
export type FaultGuard = <T>(subject: string, work: () => T) => T | undefined;

export function faultGuard(ts: Toolchain, problems: Problems): FaultGuard {
  return (subject, work) => {
    try {
      return workingOn(() => subject, work);
    } catch (error) {
      if (!(error instanceof WeaverFault)) throw error;
      // A host cancels by throwing, and expects to catch it.
      if (ts.OperationCanceledException && error.cause instanceof ts.OperationCanceledException) throw error.cause;
      const cause = explained(error.cause);
      if (cause instanceof CompilerError) throw cause;
      const detail = process.env.HEDDLE_DEBUG ? String((error.cause as Error).stack) : error.message;
      problems.report(undefined, "fault", error.subject, detail);
      return undefined;
    }
  };
}
