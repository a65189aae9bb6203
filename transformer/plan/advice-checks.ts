// Checks each advice against each join point that it matches.
import { type Message, message, type Problems } from "../diagnostics/problems.js";
import type { MethodAdvice } from "../model/aspects.js";
import { isConstructorExecution, type Shadow, shadowLabel } from "../model/shadows.js";
import type { Span } from "../model/source.js";
import { alternativesOf, isNullish, isPromiseType, memberLabel, type TypeRef } from "../model/types.js";
import type { TypeOracle } from "../model/world.js";
import type { Hierarchy } from "../pointcut/hierarchy.js";
import { isGeneric } from "../pointcut/match-signature.js";
import { type Residue, type Value, visitParts } from "../pointcut/residue.js";
import type { AdviceApplication } from "./applications.js";
import type { Advice } from "./aspects.js";
import { returnsPromise } from "./async-advice.js";
import { isAsyncAdvice, wraps } from "./layer-traits.js";
import { withoutResponses } from "./web/request-methods.js";

/** One mistake in a broad pointcut can reach thousands of join points. The rest are counted. */
const MOST_NAMED = 5;

export function reportEach(
  problems: Problems,
  span: Span | undefined,
  shadows: readonly Shadow[],
  describe: (joinPoint: string, others: number, shadow: Shadow) => Message,
): void {
  shadows.slice(0, MOST_NAMED).forEach((shadow, index) => {
    const others = index === MOST_NAMED - 1 ? shadows.length - MOST_NAMED : 0;
    problems.add(span, describe(shadowLabel(shadow), others, shadow));
  });
}

export function checkAdvice(
  advice: Advice,
  applications: readonly AdviceApplication[],
  types: TypeOracle,
  hierarchy: Hierarchy,
  problems: Problems,
): void {
  const { declaration, label } = advice;
  const report = (
    offends: (shadow: Shadow, application: AdviceApplication) => boolean,
    describe: Parameters<typeof reportEach>[3],
  ): void => {
    const offenders = applications.filter((each) => offends(each.shadow, each)).map(({ shadow }) => shadow);
    reportEach(problems, declaration.span, offenders, describe);
  };

  if (declaration.kind !== "before" && applications.some(({ shadow }) => shadow.kind === "handler"))
    return report(
      ({ kind }) => kind === "handler",
      (joinPoint, others) => message("onlyBefore", label, joinPoint, others),
    );

  const isAsync = isAsyncAdvice({ returnsPromise: returnsPromise(declaration, hierarchy) });
  if (isAsync)
    report(
      (shadow) => !canWait(shadow),
      (...at) => message("asyncOnSync", label, at[0], at[1]),
    );
  if (wraps(declaration)) {
    report(
      (shadow) => !!shadow.wrapObstacle,
      (joinPoint, others, shadow) => message("cannotWrap", label, joinPoint, others, shadow.wrapObstacle ?? ""),
    );
  }
  if (declaration.kind === "advisor") return;

  if (declaration.kind === "around") {
    const { returnType } = declaration;
    report(
      (shadow) => (!isAsync || canWait(shadow)) && !fitsReturn(returnType, shadow, types, hierarchy),
      (joinPoint, others, shadow) =>
        message("aroundReturnType", label, returnType.text, joinPoint, shadow.returnType.text, others),
    );
  }
  if (declaration.kind !== "after" && declaration.kind !== "afterReturning") {
    report(
      (shadow, { values }) =>
        isConstructorExecution(shadow) && values.some(({ kind }) => kind === "this" || kind === "target"),
      (joinPoint, others) => message("noTargetYet", label, joinPoint, others),
    );
  }
  warnOfRecursion(declaration, label, applications, problems);
}

function canWait({ completion }: Shadow): boolean {
  return completion === "async" || completion === "promise" || completion === "asyncGenerator";
}

function fitsReturn(returned: TypeRef, shadow: Shadow, types: TypeOracle, hierarchy: Hierarchy): boolean {
  if (returned.kind === "unknown" || returned.kind === "parameter") return true;
  const members = returned.kind === "union" ? returned.members : [returned];
  return members.every((member) => {
    if (isNullish(member) && isConstructorExecution(shadow)) return true;
    const settles = shadow.completion === "async" || (shadow.completion === "promise" && isPromiseType(member));
    if (shadow.completion === "asyncGenerator") return fits(types.awaited(member), shadow.returnType, types);
    const value = withoutResponses(settles ? types.awaited(member) : member, shadow, hierarchy);
    return fits(value, settles ? shadow.resultType : shadow.returnType, types);
  });
}

function fits(returned: TypeRef, wanted: TypeRef, types: TypeOracle): boolean {
  const wantedTypes = wanted.kind === "union" ? wanted.members : [wanted];
  if ([returned, ...wantedTypes].some(({ kind }) => kind === "unknown" || kind === "parameter")) return true;
  if (returned.kind === "union") return returned.members.every((member) => fits(member, wanted, types));
  if (returned.text === "void") return wantedTypes.some(isNullish) || !wantedTypes.length;
  if (types.isAssignable(returned, wanted)) return true;
  // `return "a"` is inferred as a string, though the method returns `"a" | "b"`.
  const mayBeWidened = returned.kind !== "named" && !isNullish(returned);
  if (mayBeWidened && alternativesOf(wanted).some((each) => types.isAssignable(each, returned))) return true;
  // `Observable<unknown>` and `T[]` promise no more than their outer type.
  const isOpen = isGeneric(wanted) || isGeneric(returned) || hasUnknownArgument(returned);
  return (
    isOpen &&
    alternativesOf(wanted).some((each) => hasSameOuterType(each, returned) || types.isAssignable(each, returned))
  );
}

function hasUnknownArgument(type: TypeRef): boolean {
  const parts = type.kind === "array" ? [type.element] : type.kind === "named" ? type.typeArguments : [];
  return parts.some(({ kind }) => kind === "unknown");
}

function hasSameOuterType(left: TypeRef, right: TypeRef): boolean {
  if (left.kind === "named" && right.kind === "named") return left.declaration === right.declaration;
  return left.kind === "array" && right.kind === "array";
}

function warnOfRecursion(
  declaration: MethodAdvice,
  label: string,
  applications: readonly AdviceApplication[],
  problems: Problems,
): void {
  if (!applications.length || !declaration.method.calls.length) return;
  const unguarded = applications.filter(({ shadow, test }) => shadow.kind === "execution" && !mayStopRecursion(test));
  const advised = new Set(unguarded.map(({ shadow }) => shadow.member));
  for (const { member, span } of declaration.method.calls) {
    if (advised.has(member)) problems.report(span, "advisesItself", label, memberLabel(member));
  }
}

function mayStopRecursion(test: Residue | Value): boolean {
  let found = false;
  visitParts(test, ({ kind }) => (found ||= kind === "condition" || kind === "inFlow"));
  return found;
}
