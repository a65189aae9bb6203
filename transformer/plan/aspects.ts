// Finds the concrete aspects, gathers what each inherits, resolves its pointcuts and puts its advice in order.
import type { Problems } from "../diagnostics/problems.js";
import {
  type AdviceDeclaration,
  type AspectSettings,
  type IntroductionDeclaration,
  type MarkedClass,
  type MayBeAbsent,
  OUTCOME_OPTIONS,
  type RuleDeclaration,
} from "../model/aspects.js";
import { compareText } from "../model/collections.js";
import type { WeaverOptions } from "../model/options.js";
import type { LocatedText } from "../model/source.js";
import { memberLabel, superclassChain, type TypeDeclaration } from "../model/types.js";
import type { World } from "../model/world.js";
import type { PointcutResolver } from "../pointcut/resolve.js";
import { designatorsOf, type Flow, type ResolvedPointcut } from "../pointcut/resolved.js";
import type { TypePattern } from "../pointcut/syntax.js";
import { readAspectOptions } from "./aspect-options.js";
import { runsOnExit } from "./layer-traits.js";
import { reportUnused } from "./required/offered.js";

export interface Standing {
  /** It is marked `optional`, or its aspect is. */
  readonly isOptional: boolean;
  /** Where it cannot run, the build fails. An old library's is neither this nor optional. */
  readonly isRequired: boolean;
}

export interface Advice extends Standing {
  readonly aspect: Aspect;
  readonly declaration: AdviceDeclaration;
  /** "Auditing.record" */
  readonly label: string;
  readonly pointcut: ResolvedPointcut;
}

export interface Aspect {
  readonly declaration: TypeDeclaration;
  readonly settings: AspectSettings;
  readonly enabled: boolean;
  readonly perClause: ResolvedPointcut | undefined;
  /** For a percflow aspect, the flow whose entries own its instances. */
  readonly perFlow: Flow | undefined;
  /** From the `precedence` option: below zero ahead of `*`, and above it after. */
  readonly rank: number;
  /** Outermost first. */
  readonly advice: Advice[];
  readonly introductions: readonly AspectIntroduction[];
  readonly rules: readonly Rule[];
}

export interface AspectIntroduction extends Standing {
  readonly declaration: IntroductionDeclaration;
  readonly types: TypePattern;
}

export interface Rule extends Standing {
  readonly declaration: RuleDeclaration;
  readonly label: string;
  readonly pointcut: ResolvedPointcut;
}

/** From the outermost layer in. */
const NESTING = { around: 0, advisor: 0, before: 1, after: 2, afterReturning: 3, afterThrowing: 4 } as const;

/** Outermost first. */
export function collectAspects(
  world: World,
  resolver: PointcutResolver,
  options: WeaverOptions,
  problems: Problems,
): Aspect[] {
  const marked = new Map(world.markedClasses.map((each) => [each.declaration, each]));
  const lineageOf = ({ declaration }: MarkedClass): MarkedClass[] =>
    superclassChain(declaration).flatMap((type) => marked.get(type) ?? []);
  const concrete = world.markedClasses.filter(isConcreteAspect);
  checkDeclarations(world, new Set(concrete.flatMap(lineageOf)), resolver, options, problems);

  const { isDisabled, rankOf } = readAspectOptions(
    concrete.map(({ declaration }) => declaration),
    world,
    options,
    problems,
  );
  const aspects = concrete.map((each) => {
    const lineage = lineageOf(each).map((base) => seenFrom(each, base));
    const base = lineage.slice(1).find(isConcreteAspect);
    if (base) problems.report(each.aspect?.span, "extendsConcreteAspect", each.declaration.name, base.declaration.name);
    const standing = { enabled: !isDisabled(each.declaration), rank: rankOf(each.declaration) };
    return assemble(each, lineage, standing, resolver, problems);
  });
  return aspects.sort(
    (left, right) =>
      left.rank - right.rank ||
      compareOrder(left.settings.order, right.settings.order) ||
      compareText(left.declaration.qualifiedName, right.declaration.qualifiedName) ||
      compareText(left.declaration.id, right.declaration.id),
  );
}

/** What goes wrong with the parts that an aspect inherits from a library is reported at that aspect. */
function seenFrom({ declaration: { origin, span } }: MarkedClass, base: MarkedClass): MarkedClass {
  if (origin !== "program" || base.declaration.origin === "program") return base;
  const moved = (text: LocatedText): LocatedText => ({ ...text, spanOf: () => span });
  return {
    ...base,
    advice: base.advice.map((each) => ({ ...each, span, pointcut: moved(each.pointcut) })),
    introductions: base.introductions.map((each) => ({ ...each, types: moved(each.types) })),
  };
}

function isConcreteAspect({ aspect, declaration }: MarkedClass): boolean {
  return !!aspect && !declaration.isAbstract;
}

function compareOrder(left = Infinity, right = Infinity): number {
  return left === right ? 0 : left < right ? -1 : 1;
}

/** Reports what no concrete aspect would: mistakes in unused pointcuts, and advice that nothing applies. */
function checkDeclarations(
  world: World,
  applied: ReadonlySet<MarkedClass>,
  resolver: PointcutResolver,
  options: WeaverOptions,
  problems: Problems,
): void {
  for (const each of world.markedClasses) {
    const { declaration } = each;
    if (declaration.origin !== "program") continue;
    for (const pointcut of each.pointcuts) {
      const { expression, owner, formals } = pointcut;
      if (expression)
        resolver.resolve(expression, {
          label: memberLabel(pointcut),
          owner,
          aspect: undefined,
          formals,
          declaration: pointcut,
        });
    }
    if (applied.has(each)) continue;
    const stranded = [
      ...each.advice.map(({ name, span }) => ({ name, span })),
      ...each.rules.map(({ name, pointcut }) => ({ name, span: pointcut.spanOf(0, 0) })),
      ...each.introductions.map(({ field, types }) => ({ name: field, span: types.spanOf(0, 0) })),
    ];
    if (!declaration.isAbstract)
      for (const { name, span } of stranded) problems.report(span, "adviceOutsideAspect", name, declaration.name);
    else if (
      [...each.advice, ...each.rules, ...each.introductions].some(({ isOptional }) => !isOptional) &&
      !each.aspect?.isOptional
    )
      reportUnused(declaration, world, options, (hint) =>
        problems.report(declaration.span, "unusedAbstractAspect", declaration.name, hint),
      );
  }
}

/** The members of a lineage, base class first. Of those that share a name, only the most derived class's remain. */
function inherited<T>(
  lineage: readonly MarkedClass[],
  members: (each: MarkedClass) => readonly T[],
  name: (member: T) => string,
): T[] {
  return lineage.reduce<T[]>((derived, each) => {
    const overridden = new Set(derived.map(name));
    return [...members(each).filter((member) => !overridden.has(name(member))), ...derived];
  }, []);
}

function assemble(
  own: MarkedClass,
  lineage: readonly MarkedClass[],
  standing: Pick<Aspect, "enabled" | "rank">,
  resolver: PointcutResolver,
  problems: Problems,
): Aspect {
  const { declaration } = own;
  const perOwner = lineage.find((each) => each.aspect?.per);
  const settings: AspectSettings = {
    ...(own.aspect as AspectSettings),
    order: lineage.find((each) => each.aspect?.order !== undefined)?.aspect?.order,
    per: perOwner?.aspect?.per,
  };
  if (settings.per && settings.needsArguments) problems.report(settings.span, "perObjectArguments", declaration.name);
  const user = { aspect: declaration, formals: [] };
  const standingOf = (part: MayBeAbsent & { owner: TypeDeclaration }, pointcut?: ResolvedPointcut): Standing => {
    const settingsOfOwner = lineage.find((each) => each.declaration === part.owner)?.aspect;
    const isOptional = !!(part.isOptional || settings.isOptional || settingsOfOwner?.isOptional);
    const couldSay = part.isOptional !== undefined || (!!pointcut && designatorsOf(pointcut).some(({ span }) => span));
    return { isOptional, isRequired: couldSay && !isOptional };
  };

  const { per } = settings;
  const perClause =
    per && resolver.resolve(per.pointcut, { ...user, label: declaration.name, owner: perOwner?.declaration });
  const below = per?.owner === "flowBelow";
  const isPerFlow = perClause && (below || per.owner === "flow");
  const aspect: Aspect = {
    declaration,
    settings,
    ...standing,
    perClause,
    perFlow: isPerFlow ? { id: `${declaration.id}:percflow`, below, entry: perClause, binds: [] } : undefined,
    advice: [],
    introductions: inherited(
      lineage,
      (each) => each.introductions,
      ({ field }) => field,
    ).flatMap((introduction) => {
      const types = resolver.resolveTypePattern(introduction.types);
      return types ? [{ declaration: introduction, types, ...standingOf(introduction) }] : [];
    }),
    rules: inherited(
      lineage,
      (each) => each.rules,
      ({ name }) => name,
    ).flatMap((rule) => {
      const label = `${declaration.name}.${rule.name}`;
      const pointcut = resolver.resolve(rule.pointcut, { ...user, label, owner: rule.owner });
      return pointcut ? [{ declaration: rule, label, pointcut, ...standingOf(rule, pointcut) }] : [];
    }),
  };
  for (const advice of byNesting(
    inherited(
      lineage,
      (each) => each.advice,
      ({ name }) => name,
    ),
  )) {
    const label = `${declaration.name}.${advice.name}`;
    const bound =
      advice.kind === "advisor"
        ? {}
        : {
            formals: advice.method.formals,
            outcome: advice.outcome?.text,
            outcomeOption: OUTCOME_OPTIONS[advice.kind],
          };
    const pointcut = resolver.resolve(advice.pointcut, { ...user, ...bound, label, owner: advice.owner });
    if (pointcut) aspect.advice.push({ aspect, declaration: advice, label, pointcut, ...standingOf(advice, pointcut) });
  }
  return aspect;
}

function byNesting(advice: readonly AdviceDeclaration[]): AdviceDeclaration[] {
  const running = advice.toSorted((left, right) => compareOrder(left.order, right.order));
  const onEntry = running.filter((each) => !runsOnExit(each));
  const onExit = running.filter(runsOnExit).reverse();
  return [...onEntry, ...onExit].sort((left, right) => NESTING[left.kind] - NESTING[right.kind]);
}

export function pointcutsOf({ perClause, advice, rules }: Aspect): ResolvedPointcut[] {
  return [...(perClause ? [perClause] : []), ...[...advice, ...rules].map(({ pointcut }) => pointcut)];
}
