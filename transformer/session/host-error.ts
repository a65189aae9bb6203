import type ts from "typescript";
import type { Toolchain } from "../compiler/toolchain.js";
import { formatMessage, message, type MessageArguments, type MessageName } from "../diagnostics/problems.js";
import { formatDiagnostics } from "../weaver/format-diagnostics.js";

/** Text alone: hosts print an error's stack and properties, and copy them between threads. */
export class HostError extends Error {
  constructor(text: string) {
    super(text);
    this.stack = text;
  }
}

export function hostError<Name extends MessageName>(name: Name, ...args: MessageArguments<Name>): Error {
  return new HostError(formatMessage(message(name, ...args)));
}

export function buildError(ts: Toolchain, diagnostics: readonly ts.Diagnostic[]): Error {
  return new HostError(formatDiagnostics(ts, diagnostics).trimEnd());
}
