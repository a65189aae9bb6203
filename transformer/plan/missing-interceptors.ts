// @Transactional and its like only mark a method. Without an advisor to act on it, the method would quietly run as it is.
import { cached } from "../model/collections.js";
import { isMethodExecution, type Shadow, shadowLabel } from "../model/shadows.js";
import { type AnnotationUse, isOwnAnnotation, type TypeRef } from "../model/types.js";
import { superclassChain } from "../pointcut/hierarchy.js";
import type { Applications } from "./applications.js";
import type { Advice } from "./aspects.js";
import type { MatchedProgram } from "./required/matched-program.js";
import { decoratorsNamedBy, readingsIn } from "./required/readings.js";

/** Heddle's annotations, and the interceptor that acts on each. */
const SERVED_BY = {
  Transactional: "TransactionInterceptor",
  Cacheable: "CacheInterceptor",
  CacheEvict: "CacheInterceptor",
  Validate: "ValidationInterceptor",
} as const;

export function checkServed(program: MatchedProgram, applications: Applications): void {
  const { world, options, aspects, selection, matcher, problems } = program;
  const disabled = aspects.flatMap(({ enabled, advice }) => (enabled ? [] : advice));
  for (const [name, interceptor] of Object.entries(SERVED_BY)) {
    if (!world.modules.some(({ erasedAnnotations }) => erasedAnnotations.some(isOwnAnnotation(name)))) continue;

    const covered = new Map<AnnotationUse, Shadow[]>();
    for (const shadow of selection.modules.flatMap(({ executions }) => executions.filter(isMethodExecution))) {
      // A method with an annotation of its own shows nothing about its class's.
      const nearest = [...shadow.member.annotations, ...shadow.within.annotations].find(isOwnAnnotation(name));
      if (nearest) cached(covered, nearest, () => []).push(shadow);
    }
    const serves = (advice: Advice): boolean => mayActAs(interceptor, name, advice);
    const isServed = (shadow: Shadow): boolean =>
      !!applications.get(shadow)?.some((each) => each.kind === "advice" && serves(each.advice)) ||
      disabled.some((advice) => serves(advice) && matcher.match(advice.pointcut, shadow).test !== false);
    for (const [use, [first, ...others]] of covered) {
      if (!first || [first, ...others].some(isServed) || (options.library && world.offers(use))) continue;
      if (name === "Transactional") problems.report(first.span, "noTransactionAdvisor", shadowLabel(first));
      else problems.report(first.span, "noInterceptor", shadowLabel(first), name, interceptor);
    }
  }
}

/** The user's own advice might, if it asks for the annotation. Of the ready-made interceptors, only one does. */
function mayActAs(interceptor: string, annotation: string, { declaration, pointcut }: Advice): boolean {
  const asksForIt = (): boolean => decoratorsNamedBy(readingsIn([pointcut])).some(({ name }) => name === annotation);
  if (declaration.kind !== "advisor") return declaration.kind === "around" && asksForIt();
  const mayBeIt = (type: TypeRef): boolean => {
    const classes = type.kind === "named" && type.declaration.kind === "class" ? superclassChain(type.declaration) : [];
    const ours = classes.filter(({ packageName }) => packageName === "heddle");
    if (ours.length) return ours.some(({ name }) => name === interceptor);
    // What is typed as an interface may be anything.
    return (type.kind === "named" && !classes.length) || type.kind === "unknown" || asksForIt();
  };
  return !declaration.holds.length || declaration.holds.some(mayBeIt);
}
