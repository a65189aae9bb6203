// Reports where an annotation that a pointcut names would have no effect.
import { UNREACHED } from "../../diagnostics/absence-messages.js";
import { unique } from "../../model/collections.js";
import { matchesName } from "../../model/name-pattern.js";
import { isMethodExecution, type Shadow } from "../../model/shadows.js";
import { alternativesOf, type Member, memberLabel, type TypeDeclaration, type TypeRef } from "../../model/types.js";
import { annotationsAskedBy } from "../../pointcut/asked-annotations.js";
import { matchesSignature } from "../../pointcut/match-signature.js";
import type { Matcher } from "../../pointcut/match.js";
import { partsOf, requiredBy, type ResolvedPointcut, withFlowEntries } from "../../pointcut/resolved.js";
import type { TypePattern } from "../../pointcut/syntax.js";
import { pointcutsOf } from "../aspects.js";
import type { MatchedProgram } from "./matched-program.js";
import { decoratorsNamedBy, readingsIn, requiredPointcutsOf } from "./readings.js";

export function checkAnnotationsAreReached({ world, aspects, selection, matcher, problems }: MatchedProgram): void {
  const { modules, isOpen, leftOut } = selection;
  const required = aspects.filter(({ enabled }) => enabled).flatMap(requiredPointcutsOf);
  const pointcuts = withFlowEntries(required);
  const isAmong = (patterns: readonly TypePattern[], decorator: TypeDeclaration): boolean =>
    patterns.some((pattern) => pattern.kind !== "any" && matcher.types.declaration(pattern, decorator));

  const readings = readingsIn(required);
  const anywhere = readings.map(({ decorator }) => decorator);
  if (!anywhere.length) return;
  for (const decorator of unique(decoratorsNamedBy(readings)))
    for (const span of world.appliedByHand(decorator))
      if (!leftOut.some(({ file }) => file === span.file)) problems.report(span, "appliedByHand", decorator.name);
  for (const { span, host, decorator } of modules.flatMap((module) => module.doubtfulAnnotations)) {
    if (isOpen(host) && isAmong(anywhere, decorator)) problems.report(span, "doubtfulAnnotation", decorator.name);
  }

  for (const shadow of modules.flatMap((module) => module.unclearWrappers)) {
    const { member, within, span } = shadow;
    if (!isOpen(within) || member.annotations.length) continue;
    const isMissed = (decorator: TypeDeclaration): boolean =>
      pointcuts.some(
        (pointcut) => isAmong(annotationsAskedBy(pointcut), decorator) && covers(matcher, pointcut, shadow) !== false,
      );
    // An inherited one covers each function that the call is given.
    const name = within.annotations.find((use) => !use.inherited && isMissed(use.decorator))?.decorator.name;
    if (name && mayHoldFunction(member))
      problems.report(span, "unreachedAnnotation", name, memberLabel(member), UNREACHED.unclearWrapper);
  }

  if (!pointcuts.some((each) => annotationsAskedBy(each, "member").length)) return;
  const all = withFlowEntries(aspects.flatMap(pointcutsOf));
  for (const shadow of modules.flatMap((module) => module.annotatedMembers)) {
    const { member, within, span } = shadow;
    if (isMethodExecution(shadow) && !member.isAbstract && isOpen(within)) continue;
    // On an abstract member, an inherited annotation is meant for the implementations.
    const uses = member.annotations.filter(({ inherited }) => !inherited || !member.isAbstract);
    for (const decorator of unique(uses.map((use) => use.decorator))) {
      const names = (pointcut: ResolvedPointcut): boolean =>
        isAmong(annotationsAskedBy(pointcut, "member"), decorator) && covers(matcher, pointcut, shadow) !== false;
      const fits = (designator: ResolvedPointcut): boolean => asksFor(matcher, designator, shadow, isOpen(within));
      if (!pointcuts.some(names) || all.some((pointcut) => names(pointcut) && requiredBy(pointcut).some(fits)))
        continue;
      const remedy = remedyFor(member, decorator.name, isOpen(within));
      problems.report(span, "unreachedAnnotation", decorator.name, memberLabel(member), remedy);
    }
  }
}

/** Whether the pointcut would select the member if it were a method. Undefined if that depends on more than its place. */
function covers(matcher: Matcher, pointcut: ResolvedPointcut, shadow: Shadow): boolean | undefined {
  const parts = partsOf(pointcut).map((part) => covers(matcher, part, shadow));
  const unless = (decisive: boolean): boolean | undefined =>
    parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
  const { member } = shadow;
  switch (pointcut.kind) {
    case "named":
    case "and":
      return unless(false);
    case "or":
      return unless(true);
    case "not":
      return parts[0] === undefined ? undefined : !parts[0];
    case "within":
    case "file":
    case "@within":
    case "@annotation":
    case "regex":
    case "constant":
      return matcher.evaluate(pointcut, shadow).test !== false;
    case "execution":
    case "call":
    case "get":
    case "set": {
      const { name, annotations, declaringType } = pointcut.signature;
      const owners = [...matcher.hierarchy.ancestors(member.owner), ...matcher.hierarchy.subclasses(member.owner)];
      const isAbout =
        matchesName(name, member.name) &&
        matcher.types.annotations(annotations, member) &&
        owners.some((owner) => matcher.types.declaration(declaringType, owner));
      return isAbout ? undefined : false;
    }
    default:
      return undefined;
  }
}

/** Whether a designator selects join points of the member, whether or not the program has any yet. */
function asksFor(matcher: Matcher, designator: ResolvedPointcut, shadow: Shadow, isOpen: boolean): boolean {
  const { member, within } = shadow;
  if (!("signature" in designator) || covers(matcher, designator, shadow) === false) return false;
  if (designator.kind === "execution") return isOpen && matchesSignature(matcher.types, designator, member, [within]);
  if (designator.kind === "call") return member.kind === "method" || mayHoldFunction(member);
  return (designator.kind === "get" || designator.kind === "set") && member.kind === "field";
}

function mayHoldFunction({ kind, signature }: Member): boolean {
  const isFunction = (type: TypeRef): boolean =>
    type.kind === "unknown" ||
    (type.kind === "anonymous" && type.form === "function") ||
    (type.kind === "named" && type.declaration.isCallable) ||
    (type.kind === "intersection" && type.members.some(isFunction));
  return kind !== "setter" && alternativesOf(signature.returnType).some(isFunction);
}

function remedyFor(member: Member, annotation: string, isOpen: boolean): string {
  const { kind, isAbstract } = member;
  if (!isOpen) return UNREACHED.inAspect;
  if (kind === "getter" || kind === "setter") return UNREACHED.accessor(kind === "getter" ? "get" : "set", annotation);
  if (!mayHoldFunction(member)) return UNREACHED.data(annotation);
  return isAbstract ? UNREACHED.abstract(annotation) : UNREACHED.notLiteral(annotation);
}
