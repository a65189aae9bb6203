// Warns where an annotation that a pointcut names would have no effect.
import { UNREACHED } from "../diagnostics/catalogue.js";
import type { Problems } from "../diagnostics/problems.js";
import { unique } from "../model/collections.js";
import { matchesName } from "../model/name-pattern.js";
import { isMethodExecution, type Shadow } from "../model/shadows.js";
import { alternativesOf, type Member, memberLabel, type TypeDeclaration, type TypeRef } from "../model/types.js";
import { annotationsAskedBy, annotationsIn } from "../pointcut/asked-annotations.js";
import { matchesSignature } from "../pointcut/match-signature.js";
import type { Matcher } from "../pointcut/match.js";
import { partsOf, type ResolvedPointcut, withFlowEntries } from "../pointcut/resolved.js";
import type { TypePattern } from "../pointcut/syntax.js";
import { type Aspect, pointcutsOf } from "./aspects.js";
import type { Selection } from "./selection.js";

export function checkAnnotations(
  aspects: readonly Aspect[],
  { modules, isOpen }: Selection,
  matcher: Matcher,
  problems: Problems,
): void {
  const written = aspects.flatMap(pointcutsOf);
  const introduced = aspects.flatMap(({ introductions }) =>
    introductions.flatMap(({ types }) => annotationsIn(types, "anywhere")),
  );
  const pointcuts = withFlowEntries(written);
  const isAmong = (patterns: readonly TypePattern[], decorator: TypeDeclaration): boolean =>
    patterns.some((pattern) => pattern.kind !== "any" && matcher.types.declaration(pattern, decorator));

  const anywhere = [...pointcuts.flatMap((each) => annotationsAskedBy(each, "anywhere")), ...introduced];
  if (!anywhere.length) return;
  for (const { span, host, decorator } of modules.flatMap((module) => module.doubtfulAnnotations)) {
    if (isOpen(host) && isAmong(anywhere, decorator)) problems.report(span, "doubtfulAnnotation", decorator.name);
  }

  for (const shadow of modules.flatMap((module) => module.unclearWrappers)) {
    const { member, within, span } = shadow;
    if (!isOpen(within) || member.annotations.length) continue;
    const isMissed = (decorator: TypeDeclaration): boolean =>
      pointcuts.some(
        (pointcut) =>
          isAmong(annotationsAskedBy(pointcut, "memberOrClass"), decorator) &&
          covers(matcher, pointcut, shadow) !== false,
      );
    const name = within.annotations.find(({ decorator }) => isMissed(decorator))?.decorator.name;
    if (name && mayHoldFunction(member))
      problems.report(span, "unreachedAnnotation", name, memberLabel(member), UNREACHED.unclearWrapper);
  }

  const onMembers = pointcuts.map((pointcut) => ({ pointcut, patterns: annotationsAskedBy(pointcut, "member") }));
  if (!onMembers.some(({ patterns }) => patterns.length)) return;
  for (const shadow of modules.flatMap((module) => module.annotatedMembers)) {
    const { member, within, span } = shadow;
    if (isMethodExecution(shadow) && !member.isAbstract && isOpen(within)) continue;
    // On an abstract member, an inherited annotation is meant for the implementations.
    const uses = member.annotations.filter(({ inherited }) => !inherited || !member.isAbstract);
    for (const decorator of unique(uses.map((use) => use.decorator))) {
      const naming = onMembers
        .filter(({ pointcut, patterns }) => isAmong(patterns, decorator) && covers(matcher, pointcut, shadow) !== false)
        .map(({ pointcut }) => pointcut);
      const fits = (designator: ResolvedPointcut): boolean => asksFor(matcher, designator, shadow, isOpen(within));
      if (!naming.length || naming.some((pointcut) => requiredBy(pointcut).some(fits))) continue;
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

/** Its designators, but for those under `!`. */
function requiredBy(pointcut: ResolvedPointcut): ResolvedPointcut[] {
  const parts = partsOf(pointcut);
  return pointcut.kind === "not" ? [] : parts.length ? parts.flatMap(requiredBy) : [pointcut];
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
