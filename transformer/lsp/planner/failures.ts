import { CompilerError } from "../../compiler/compiler-error.js";
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { type Message, message } from "../../diagnostics/problems.js";
import { explained } from "../../weaver/load-compiler.js";
import { PLANNER_EXIT } from "../data/messages.js";

/** What to say of something that was thrown. If the compiler has died, all that is held is lost, so this process ends too. */
export function problemOfFailure(error: unknown, subject: string): Message {
  const cause = explained(error);
  if (!(cause instanceof CompilerError)) {
    const detail = cause instanceof Error ? cause[process.env.HEDDLE_DEBUG ? "stack" : "message"] : cause;
    return message("fault", subject, String(detail));
  }
  if (cause.problem.code === CATALOGUE.compilerDied.code) process.exit(PLANNER_EXIT.compilerDied);
  return cause.problem;
}
