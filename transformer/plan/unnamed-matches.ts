// What `"functions": "named"` would add to a pointcut.
import { isMethodExecution, type Shadow } from "../model/shadows.js";
import type { Matcher } from "../pointcut/match.js";
import type { ResolvedPointcut } from "../pointcut/resolved.js";
import type { Selection } from "./selection.js";

export function unnamedMatches(pointcut: ResolvedPointcut, selection: Selection, matcher: Matcher): Shadow[] {
  return selection.modules
    .flatMap(({ unnamedExecutions }) => unnamedExecutions)
    .filter((shadow) => selection.isOpen(shadow.within) && isMethodExecution(shadow))
    .filter(
      (shadow) => matcher.evaluate(pointcut, shadow).test !== false && matcher.match(pointcut, shadow).test === false,
    );
}
