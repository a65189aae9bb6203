// @Transactional and its like only mark a method. Without an advisor to act on it, the method would quietly run as it is.
import type { Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import { isMethodExecution, type Shadow, shadowLabel } from "../model/shadows.js";
import { type AnnotationUse, isOwnAnnotation, type Member, memberLabel, type TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";
import { superclassChain } from "../pointcut/hierarchy.js";
import type { Application, Applications } from "./applications.js";

/** Heddle's annotations, and the interceptor that acts on each. */
const SERVED_BY = {
  Transactional: "TransactionInterceptor",
  Cacheable: "CacheInterceptor",
  CacheEvict: "CacheInterceptor",
  Validate: "ValidationInterceptor",
} as const;

const MOST_NAMED = 5;

export function checkServed(world: World, applications: Applications, problems: Problems): void {
  for (const [name, interceptor] of Object.entries(SERVED_BY)) {
    if (!world.modules.some(({ erasedAnnotations }) => erasedAnnotations.some(isOwnAnnotation(name)))) continue;

    const covered = new Map<AnnotationUse, Shadow[]>();
    for (const shadow of world.modules.flatMap(({ executions }) => executions.filter(isMethodExecution))) {
      const uses = [...shadow.member.annotations, ...shadow.within.annotations].filter(isOwnAnnotation(name));
      for (const use of uses) cached(covered, use, () => []).push(shadow);
    }
    const isServed = (shadow: Shadow): boolean =>
      !!applications.get(shadow)?.some((each) => mayActAs(interceptor, each));
    for (const [first, ...others] of covered.values()) {
      if (!first || [first, ...others].some(isServed)) continue;
      if (name === "Transactional") problems.report(first.span, "noTransactionAdvisor", shadowLabel(first));
      else problems.report(first.span, "noInterceptor", shadowLabel(first), name, interceptor);
    }
  }
}

/** As in Spring, @Transactional on a class does not reach what it inherits. That surprises, but may be meant. */
export function checkInheritedMethods(world: World, applications: Applications, problems: Problems): void {
  const isTransactional = isOwnAnnotation("Transactional");
  const isMarked = ({ annotations }: Member | TypeDeclaration): boolean => annotations.some(isTransactional);
  const hosts = world.modules.flatMap(({ erasedAnnotations }) => erasedAnnotations.filter(isTransactional));
  const classes = new Set(hosts.map(({ host }) => host).filter((type) => type.extended.length && isMarked(type)));
  if (!classes.size) return;

  const holdsInterceptor = (application: Application): boolean =>
    heldBy(application).some((type) => type?.name === SERVED_BY.Transactional);
  const advised = new Set(
    [...applications].flatMap(([{ member }, stack]) => (stack.some(holdsInterceptor) ? [member] : [])),
  );
  for (const type of classes) {
    const uncovered = publicMethodsOf(type).filter(
      (each) => !isMarked(each) && !isMarked(each.owner) && !advised.has(each),
    );
    const named = uncovered.slice(0, MOST_NAMED).map(memberLabel);
    if (named.length)
      problems.report(type.span, "inheritedOutsideTransaction", type.name, named, uncovered.length - named.length);
  }
}

/** Its own and those that it inherits, but not from the platform's classes. */
function publicMethodsOf(type: TypeDeclaration): Member[] {
  const nearest = new Map<string, Member | undefined>();
  for (const owner of superclassChain(type)) {
    if (owner.origin === "global" || /^(@types\/)?node\b/.test(owner.packageName)) break;
    for (const name of owner.memberNames.filter((each) => !each.startsWith("[")))
      if (!nearest.get(name)) nearest.set(name, owner.membersNamed(name)[0]);
  }
  return [...nearest.values()].filter(
    (member): member is Member =>
      member?.kind === "method" && !member.isAbstract && member.modifiers.includes("public"),
  );
}

/** The classes of an advisor's objects. Undefined stands for one that is not Heddle's. */
function heldBy(application: Application): (TypeDeclaration | undefined)[] {
  if (application.kind !== "advice" || application.advice.declaration.kind !== "advisor") return [];
  return application.advice.declaration.holds.map((type) => {
    const declaration = type.kind === "named" ? type.declaration : undefined;
    return declaration?.kind === "class" && declaration.packageName === "heddle" ? declaration : undefined;
  });
}

/** Anything of the user's own that wraps the method might. Of the ready-made interceptors, only one does. */
function mayActAs(interceptor: string, application: Application): boolean {
  if (application.kind !== "advice") return false;
  const { kind } = application.advice.declaration;
  if (kind !== "advisor") return kind === "around";
  const held = heldBy(application);
  return !held.length || held.some((type) => !type || type.name === interceptor);
}
