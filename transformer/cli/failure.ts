import { CompilerError } from "../compiler/compiler-error.js";
import { formatMessage, message, type MessageArguments, type MessageName } from "../diagnostics/problems.js";
import { explained } from "../weaver/load-compiler.js";

/** tsc's. */
export const EXIT = { ok: 0, errorsAndNoOutput: 1, errorsAndOutput: 2, referenceCycle: 4 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** Ends a command. Its message is ready to print. */
export class Failure extends Error {
  constructor(
    text: string,
    readonly exitCode: ExitCode = EXIT.errorsAndNoOutput,
  ) {
    super(text.trimEnd());
  }
}

export function fail<Name extends MessageName>(name: Name, ...args: MessageArguments<Name>): never {
  throw new Failure(formatMessage(message(name, ...args)));
}

export function warn<Name extends MessageName>(name: Name, ...args: MessageArguments<Name>): void {
  console.error(formatMessage(message(name, ...args)));
}

/** A Failure, if the error is one that the user can act on. Otherwise the error itself. */
export function asFailure(error: unknown): unknown {
  const cause = error instanceof Failure ? error : explained(error);
  return cause instanceof CompilerError ? new Failure(cause.message) : cause;
}
