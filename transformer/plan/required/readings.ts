// The annotations that a program's aspects go by.
import type { AnnotationUse, TypeDeclaration } from "../../model/types.js";
import { type Reading, readingsOf } from "../../pointcut/asked-annotations.js";
import type { TypeMatcher } from "../../pointcut/match-types.js";
import { type ResolvedPointcut, withFlowEntries } from "../../pointcut/resolved.js";
import { type Aspect, type AspectIntroduction, pointcutsOf } from "../aspects.js";

/** An introduction goes to the classes that `within` would select. */
export function pointcutOf({
  declaration: { types: written, owner },
  types: type,
}: AspectIntroduction): ResolvedPointcut {
  const span = owner.origin === "program" ? written.spanOf(0, written.text.length) : undefined;
  return { kind: "within", text: written.text, type, span };
}

export function readingsIn(pointcuts: readonly ResolvedPointcut[]): Reading[] {
  return withFlowEntries(pointcuts).flatMap(readingsOf);
}

export function allPointcutsOf(aspect: Aspect): ResolvedPointcut[] {
  return [...pointcutsOf(aspect), ...aspect.introductions.map(pointcutOf)];
}

/** Those whose absence fails the build. */
export function requiredPointcutsOf({ settings, perClause, advice, rules, introductions }: Aspect): ResolvedPointcut[] {
  return [
    ...(perClause && settings.isOptional === false ? [perClause] : []),
    ...[...advice, ...rules].flatMap(({ isRequired, pointcut }) => (isRequired ? [pointcut] : [])),
    ...introductions.filter(({ isRequired }) => isRequired).map(pointcutOf),
  ];
}

/** The decorators that they name with no wildcard. */
export function decoratorsNamedBy(readings: readonly Reading[]): TypeDeclaration[] {
  return readings.flatMap(({ decorator }) => (decorator.kind === "declared" ? decorator.declarations : []));
}

export function namesReadBy(aspects: readonly Aspect[]): Set<string> {
  const readings = readingsIn(aspects.filter(({ enabled }) => enabled).flatMap(requiredPointcutsOf));
  return new Set(decoratorsNamedBy(readings).map(({ name }) => name));
}

export function isReadBy(readings: readonly Reading[], { on, decorator }: AnnotationUse, types: TypeMatcher): boolean {
  return readings.some((each) => each.on === on && types.declaration(each.decorator, decorator));
}
