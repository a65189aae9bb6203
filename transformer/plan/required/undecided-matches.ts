// What a pointcut asked about, and the build could not tell.
import { UNSEEN } from "../../diagnostics/absence-messages.js";
import { unique } from "../../model/collections.js";
import type { UntracedFunction } from "../../model/functions.js";
import { type Shadow, shadowLabel } from "../../model/shadows.js";
import type { AnnotationUse, TypeRef } from "../../model/types.js";
import type { Matcher } from "../../pointcut/match.js";
import { printValue } from "../../pointcut/print.js";
import { partsOf, requiredBy, type ResolvedPointcut, withFlowEntries } from "../../pointcut/resolved.js";
import { ELLIPSIS } from "../../pointcut/syntax.js";
import { pointcutsOf } from "../aspects.js";
import type { MatchedProgram } from "./matched-program.js";
import { requiredPointcutsOf } from "./readings.js";

export function checkUndecided(program: MatchedProgram): void {
  const enabled = program.aspects.filter((each) => each.enabled);
  const required = unique(withFlowEntries(enabled.flatMap(requiredPointcutsOf)));
  reportUnknownValues(withFlowEntries(enabled.flatMap(pointcutsOf)), required, program);
  for (const pointcut of required) {
    reportUntraced(pointcut, program);
    reportUnprovenArguments(pointcut, program);
  }
}

/** Only where the value would decide a match. */
function reportUnknownValues(
  pointcuts: readonly ResolvedPointcut[],
  required: readonly ResolvedPointcut[],
  { matcher, shadows, problems }: MatchedProgram,
): void {
  const { unknownValues } = matcher.types;
  const asked = new Map(unknownValues);
  const [seen, decisive] = [new Set<AnnotationUse>(), new Set<AnnotationUse>()];
  for (const pointcut of asked.size ? pointcuts : []) {
    for (const shadow of shadows) {
      unknownValues.clear();
      matcher.match(pointcut, shadow);
      const uses = [...unknownValues.keys()];
      const decides =
        uses.length > 0 && required.includes(pointcut) && verdictOf(pointcut, shadow, matcher) === undefined;
      for (const use of uses) (decides ? decisive : seen).add(use);
    }
  }
  // An answer that is remembered, as for a type or a callback, is not asked for a second time.
  for (const [use, value] of asked)
    if (decisive.has(use) || (!seen.has(use) && required.length))
      problems.report(use.span, "valueNotConstant", use.decorator.name, printValue(value));
}

/** Undefined if it rests on an unknown value, or on a test at run time. */
function verdictOf(pointcut: ResolvedPointcut, shadow: Shadow, matcher: Matcher): boolean | undefined {
  const parts = partsOf(pointcut).map((part) => verdictOf(part, shadow, matcher));
  if (pointcut.kind === "not") return parts[0] === undefined ? undefined : !parts[0];
  const decisive = pointcut.kind === "or";
  if (parts.length) return parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
  const [is, isNot] = [true, false].map((holds) =>
    matcher.types.assuming(holds, () => matcher.evaluate(pointcut, shadow).test),
  );
  return is === isNot && typeof is === "boolean" ? is : undefined;
}

function reportUntraced(pointcut: ResolvedPointcut, { matcher, selection, problems }: MatchedProgram): void {
  const leftOut = new Set(selection.leftOut.map(({ file }) => file));
  // An error handler, say, is not what `args(request, ..)` asks for, whichever function it is.
  const isWanted = ({ signatures }: UntracedFunction): boolean =>
    conjunctsOf(pointcut).every(
      (part) =>
        part.kind !== "args" || !signatures.length || signatures.some((each) => matcher.mayTake(part.operands, each)),
    );
  for (const designator of requiredBy(pointcut)) {
    if (designator.kind !== "callback") continue;
    const { untraced, unseen } = matcher.callbacks.of(designator);
    const text = designator.text.replace(/\s+/g, " ");
    for (const each of untraced)
      if (!leftOut.has(each.span.file) && isWanted(each))
        problems.report(each.span, "untracedCallback", each.name, text);
    for (const { span, call } of unseen)
      if (!leftOut.has(span.file)) problems.report(span, "unseenCall", text, call ? UNSEEN.lost : UNSEEN.untyped);
  }
}

function conjunctsOf(pointcut: ResolvedPointcut): readonly ResolvedPointcut[] {
  return pointcut.kind === "and" || pointcut.kind === "named" ? partsOf(pointcut).flatMap(conjunctsOf) : [pointcut];
}

/** A handler that declares `request: any` is given a request like any other, but `args` goes by what it declares. */
function reportUnprovenArguments(pointcut: ResolvedPointcut, { matcher, shadows, problems }: MatchedProgram): void {
  const { instances } = matcher;
  const [asked] = requiredBy(pointcut).flatMap((each) => (each.kind === "args" ? [each] : []));
  if (!asked) return;
  const byCallback = requiredBy(pointcut).some(({ kind }) => kind === "callback");
  for (const shadow of shadows) {
    if (!shadow.isHandedOver) continue;
    const matches = (): boolean => matcher.match(pointcut, shadow).test !== false;
    instances.untestable.clear();
    if (matches()) continue;
    const [untestable] = instances.untestable;
    const [operand] = asked.operands.filter((each) => each !== ELLIPSIS);
    if (untestable && instances.assumingUntestable(matches)) {
      // An error handler takes the request, but in another place.
      const takesItElsewhere = shadow.arguments.some(
        ({ type }, index) => instances.against({ kind: "argument", index }, type, untestable) === true,
      );
      const passed = shadow.passedArguments;
      const takesMore = !!passed?.length && passed.length < shadow.arguments.length;
      const isGiven = !passed?.length || matcher.mayTake(asked.operands, passed);
      if (!takesItElsewhere && !takesMore && isGiven)
        problems.report(shadow.span, "unprovenArgument", shadowLabel(shadow), nameOf(untestable));
    } else if (byCallback && operand?.types[0] && !shadow.arguments.length && !shadow.passedArguments) {
      // It declares nothing, and the call does not say what it passes.
      const others = conjunctsOf(pointcut).filter((part) => part !== asked);
      if (others.every((part) => matcher.evaluate(part, shadow).test !== false))
        problems.report(shadow.span, "unprovenArgument", shadowLabel(shadow), nameOf(operand.types[0]));
    }
  }
}

function nameOf(type: TypeRef): string {
  return type.kind === "named" && type.declaration.origin === "library" ? type.declaration.name : type.text;
}
