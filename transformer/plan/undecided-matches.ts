// What a pointcut asked about, and the build could not tell.
import type { Problems } from "../diagnostics/problems.js";
import type { Matcher } from "../pointcut/match.js";
import { printValue } from "../pointcut/print.js";
import { designatorsOf, type ResolvedPointcut, withFlowEntries } from "../pointcut/resolved.js";

export function reportUnknowns(pointcuts: readonly ResolvedPointcut[], matcher: Matcher, problems: Problems): void {
  for (const [{ span, decorator }, value] of matcher.types.unknownValues)
    problems.report(span, "valueNotConstant", decorator.name, printValue(value));
  for (const designator of withFlowEntries(pointcuts).flatMap(designatorsOf)) {
    if (designator.kind !== "callback") continue;
    for (const { name, span } of matcher.callbacks.of(designator).untraced)
      problems.report(span, "untracedCallback", name, designator.text.replace(/\s+/g, " "));
  }
}
