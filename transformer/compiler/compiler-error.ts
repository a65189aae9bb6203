import { formatMessage, type Message } from "../diagnostics/problems.js";

/** There is no compiler to work with, or no longer. The message says what to do, so it has no stack. */
export class CompilerError extends Error {
  override readonly name = "CompilerError";

  constructor(readonly problem: Message) {
    super(formatMessage(problem));
    this.stack = this.message;
  }
}
