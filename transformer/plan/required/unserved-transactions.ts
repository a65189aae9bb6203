// @Transactional only marks a method. Without an advisor to act on it, the method would quietly run in no transaction.
import { cached } from "../../model/collections.js";
import { isMethodExecution, type Shadow, shadowLabel } from "../../model/shadows.js";
import { type AnnotationUse, isOwnAnnotation } from "../../model/types.js";
import type { Applications } from "../applications.js";
import type { Advice } from "../aspects.js";
import { kindsOf } from "../ready-made/items.js";
import type { MatchedProgram } from "./matched-program.js";
import { decoratorsNamedBy, readingsIn } from "./readings.js";

const isTransactional = isOwnAnnotation("Transactional");

export function checkTransactionsAreServed(program: MatchedProgram, applications: Applications): void {
  const { world, options, aspects, selection, matcher, problems } = program;
  if (!world.modules.some(({ erasedAnnotations }) => erasedAnnotations.some(isTransactional))) return;
  const disabled = aspects.flatMap(({ enabled, advice }) => (enabled ? [] : advice));
  const covered = new Map<AnnotationUse, Shadow[]>();
  for (const shadow of selection.modules.flatMap(({ executions }) => executions.filter(isMethodExecution))) {
    // A method with an annotation of its own shows nothing about its class's.
    const nearest = [...shadow.member.annotations, ...shadow.within.annotations].find(isTransactional);
    if (nearest) cached(covered, nearest, () => []).push(shadow);
  }
  const isServed = (shadow: Shadow): boolean =>
    !!applications.get(shadow)?.some((each) => each.kind === "advice" && mayServe(each.advice)) ||
    disabled.some((advice) => mayServe(advice) && matcher.match(advice.pointcut, shadow).test !== false);
  for (const [use, [first, ...others]] of covered) {
    if (!first || [first, ...others].some(isServed) || (options.library && world.offers(use))) continue;
    problems.report(first.span, "noTransactionAdvisor", shadowLabel(first));
  }
}

/** The user's own advice might, if it wraps the method and asks for the annotation. */
function mayServe(advice: Advice): boolean {
  const { declaration, pointcut } = advice;
  if (declaration.kind !== "advisor" && declaration.kind !== "around") return false;
  const kinds = kindsOf(advice).flat();
  if (kinds.includes("transaction") || kinds.includes("unknown")) return true;
  return (
    kinds.includes("own") && decoratorsNamedBy(readingsIn([pointcut])).some(({ name }) => name === "Transactional")
  );
}
