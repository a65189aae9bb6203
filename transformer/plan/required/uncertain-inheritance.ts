// Where an annotation should be inherited, but the build cannot tell by what, or `this` will not show it.
import { UNREACHED } from "../../diagnostics/absence-messages.js";
import { OBSTACLES } from "../../diagnostics/catalogue.js";
import { cached } from "../../model/collections.js";
import { shadowLabel } from "../../model/shadows.js";
import { ancestorsOf, type AnnotationUse, memberLabel, overriddenBy } from "../../model/types.js";
import type { Annotated } from "../../pointcut/inheritance.js";
import type { ResolvedPointcut } from "../../pointcut/resolved.js";
import { type Applications, labelOf, type Running } from "../applications.js";
import type { MatchedProgram } from "./matched-program.js";
import { isReadBy, readingsIn, requiredPointcutsOf } from "./readings.js";

/** A mixin, or a class that extends one of several, may or may not have a base class's annotation. */
export function checkPossibleBases(
  { aspects, selection, matcher, shadows, problems }: MatchedProgram,
  readyMade: readonly ResolvedPointcut[],
): void {
  const readings = readingsIn([...aspects.filter(({ enabled }) => enabled).flatMap(requiredPointcutsOf), ...readyMade]);
  if (!readings.length) return;
  const lostFrom = (holder: Annotated, heir: Annotated): AnnotationUse | undefined =>
    holder.annotations.find(
      (use) =>
        use.inherited !== false &&
        isReadBy(readings, use, matcher.types) &&
        !heir.annotations.some(({ decorator }) => decorator === use.decorator),
    );
  for (const type of selection.classes) {
    const bases = type.possibleBases.flatMap((base) => [...ancestorsOf(base)]);
    if (!bases.length) continue;
    // A mixin's subclasses have their own bases, and their annotations cover it.
    const isMixin = matcher.hierarchy.subclasses(type).length > 1;
    for (const base of isMixin ? [] : type.possibleBases) {
      const use = lostFrom(base, type) ?? lostFrom(type, base);
      const missed = use?.host === type ? base : type;
      if (use)
        problems.report(
          type.span,
          "unreachedAnnotation",
          use.decorator.name,
          missed.name,
          UNREACHED.possibleBase(type.name, base.name, use.decorator.name),
        );
    }
    for (const { kind, member, span } of shadows) {
      for (const overridden of kind === "execution" && member.owner === type ? overriddenBy(member, bases) : []) {
        const name = lostFrom(overridden, member)?.decorator.name;
        if (name)
          problems.report(
            span,
            "unreachedAnnotation",
            name,
            memberLabel(member),
            UNREACHED.possibleBase(type.name, overridden.owner.name, name),
          );
      }
    }
  }
}

/** In `app.get("/users", users.list)`, the method will run with no `this` to say that it is a guarded subclass's. */
export function checkDetachedMethods(
  { world, selection, matcher, problems }: MatchedProgram,
  applications: Applications,
): void {
  const { inheritance, hierarchy } = matcher;
  const byName = new Map<string, Running[]>();
  for (const [shadow, stack] of applications)
    for (const each of stack)
      if (
        (each.kind === "supplied" || (each.kind === "advice" && each.advice.isRequired)) &&
        inheritance.heirsOf(shadow).size
      )
        cached(byName, shadow.member.name, () => []).push(each);
  const woven = new Set(selection.modules.map(({ file }) => file));
  for (const { member, receivers, span } of byName.size ? world.detachedMethods([...byName.keys()]) : []) {
    for (const running of woven.has(span.file) ? (byName.get(member.name) ?? []) : []) {
      const { shadow } = running;
      const { pointcut } = running.kind === "advice" ? running.advice : running;
      if (shadow.member !== member) continue;
      if (
        matcher.heirs
          .deciding(() => matcher.match(pointcut, shadow))
          .some((heir) => receivers.some((each) => hierarchy.isSubtype(heir, each)))
      )
        problems.report(span, "cannotWeave", labelOf(running), shadowLabel(shadow), OBSTACLES.detached);
    }
  }
}
