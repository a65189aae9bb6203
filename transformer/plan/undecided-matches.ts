// What a pointcut asked about, and the build could not tell.
import type { Problems } from "../diagnostics/problems.js";
import { shadowLabel } from "../model/shadows.js";
import type { Matcher } from "../pointcut/match.js";
import { printValue } from "../pointcut/print.js";
import { designatorsOf, type ResolvedPointcut, withFlowEntries } from "../pointcut/resolved.js";

export function reportUnknowns(pointcuts: readonly ResolvedPointcut[], matcher: Matcher, problems: Problems): void {
  for (const [{ span, decorator }, value] of matcher.types.unknownValues)
    problems.report(span, "valueNotConstant", decorator.name, printValue(value));
  const all = withFlowEntries(pointcuts);
  for (const designator of all.flatMap(designatorsOf)) {
    if (designator.kind !== "callback") continue;
    for (const { name, span } of matcher.callbacks.of(designator).untraced)
      problems.report(span, "untracedCallback", name, designator.text.replace(/\s+/g, " "));
  }
  for (const pointcut of all) reportUnprovenArguments(pointcut, matcher, problems);
}

/** A handler that declares `request: any` is given a request like any other, but `args` goes by what it declares. */
function reportUnprovenArguments(pointcut: ResolvedPointcut, matcher: Matcher, problems: Problems): void {
  const { instances, callbacks } = matcher;
  const handed = designatorsOf(pointcut).flatMap((each) =>
    each.kind === "callback" ? [...callbacks.of(each).functions.values()] : [],
  );
  for (const { shadow } of handed) {
    const matches = (): boolean => matcher.match(pointcut, shadow).test !== false;
    instances.untestable.clear();
    if (matches()) continue;
    const [wanted] = instances.untestable;
    if (!wanted || !instances.assumingUntestable(matches)) continue;
    // An error handler takes the request, but in another place.
    const takesItElsewhere = shadow.arguments.some(
      ({ type }, index) => instances.against({ kind: "argument", index }, type, wanted) === true,
    );
    if (!takesItElsewhere) problems.report(shadow.span, "unprovenArgument", shadowLabel(shadow), wanted.text);
  }
}
