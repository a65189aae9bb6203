import type ts from "typescript";
import type { Compiler } from "../../compiler/compiler.js";
import { message, type MessageArguments, type MessageName } from "../../diagnostics/problems.js";
import { formatDiagnostics } from "../report.js";

/** Text alone: hosts print an error's stack and properties, and copy them between threads. */
class HostError extends Error {
  constructor(text: string) {
    super(text);
    this.stack = text;
  }
}

export function hostError<Name extends MessageName>(name: Name, ...args: MessageArguments<Name>): Error {
  const { code, message: text } = message(name, ...args);
  return new HostError(`error TS${code}: ${text}`);
}

export function buildError(ts: Compiler, diagnostics: readonly ts.Diagnostic[]): Error {
  return new HostError(formatDiagnostics(ts, diagnostics).trimEnd());
}
