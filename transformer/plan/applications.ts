// Matches every pointcut against every shadow, and stacks up what runs at each.
import { message, type Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import { type Shadow, shadowLabel } from "../model/shadows.js";
import type { Span } from "../model/source.js";
import { UNKNOWN } from "../model/types.js";
import { workingOn } from "../model/work.js";
import type { World } from "../model/world.js";
import type { Matcher } from "../pointcut/match.js";
import { allOf, type Match } from "../pointcut/matches.js";
import { and, type Residue, type Value } from "../pointcut/residue.js";
import { type Flow, flowsOf, type ResolvedPointcut } from "../pointcut/resolved.js";
import type { Advice, Aspect } from "./aspects.js";
import { checkAdvice, reportEach } from "./checks.js";
import { noMatchHint } from "./hints.js";
import { runsOnExit } from "./needs.js";

interface ApplicationBase {
  readonly shadow: Shadow;
  readonly test: Residue;
}

export interface AdviceApplication extends ApplicationBase {
  readonly kind: "advice";
  readonly advice: Advice;
  /** For the advice's parameters, in order. */
  readonly values: readonly Value[];
}

export type Application =
  | AdviceApplication
  | (ApplicationBase & { readonly kind: "flow"; readonly flow: Flow; readonly bindings: ReadonlyMap<string, Value> })
  | (ApplicationBase & { readonly kind: "attach"; readonly aspect: Aspect });

/** Outermost first. */
export type Applications = ReadonlyMap<Shadow, readonly Application[]>;

/** Who a pointcut belongs to, for reporting. */
interface User {
  readonly label: string;
  readonly span: Span;
}

export function pointcutsOf({ perClause, advice, rules }: Aspect): ResolvedPointcut[] {
  return [...(perClause ? [perClause] : []), ...[...advice, ...rules].map(({ pointcut }) => pointcut)];
}

export class ApplicationFinder {
  readonly #stacks = new Map<Shadow, Application[]>();

  constructor(
    private readonly world: World,
    private readonly matcher: Matcher,
    private readonly shadows: readonly Shadow[],
    private readonly problems: Problems,
  ) {}

  /** A `cflow` opens before all advice at its entry, and a `cflowbelow` after, so that each sees the right state. */
  find(aspects: readonly Aspect[]): Applications {
    const flows = [...firstUsersOfFlows(aspects)];
    for (const [flow, user] of flows) if (!flow.below) this.#enter(flow, user);
    for (const aspect of aspects) this.#attach(aspect);
    for (const aspect of aspects) for (const advice of aspect.advice) this.#apply(advice);
    for (const [flow, user] of flows.toReversed()) if (flow.below) this.#enter(flow, user);
    for (const aspect of aspects) this.#enforce(aspect);
    return this.#stacks;
  }

  #matching(pointcut: ResolvedPointcut, refine?: (match: Match, shadow: Shadow) => Match): [Shadow, Match][] {
    const found: [Shadow, Match][] = [];
    let current: Shadow | undefined;
    workingOn(
      () => (current ? `${shadowLabel(current)} in ${current.path}` : pointcut.text),
      () => {
        for (current of this.shadows) {
          let match = this.matcher.match(pointcut, current);
          if (match.test !== false && refine) match = refine(match, current);
          if (match.test !== false) found.push([current, match]);
        }
      },
    );
    return found;
  }

  /** The matches that can be woven. Warns of the others, and if there are none at all. */
  #weavable(
    pointcut: ResolvedPointcut,
    { label, span }: User,
    refine?: (match: Match, shadow: Shadow) => Match,
  ): [Shadow, Match][] {
    const { untestable } = this.matcher.instances;
    untestable.clear();
    const found = this.#matching(pointcut, refine);
    if (!found.length) this.problems.report(span, "noMatch", label, noMatchHint(pointcut, untestable, this.shadows));
    for (const [shadow] of found) {
      if (shadow.obstacle)
        this.problems.report(shadow.span, "cannotWeave", label, shadowLabel(shadow), shadow.obstacle);
    }
    return found.filter(([shadow]) => !shadow.obstacle);
  }

  #push(application: Application): void {
    cached(this.#stacks, application.shadow, () => []).push(application);
  }

  #enter(flow: Flow, user: User): void {
    const found = this.#weavable(flow.entry, { ...user, label: `the cflow in ${user.label}` });
    for (const [shadow, { test, runs }] of found)
      this.#push({ kind: "flow", shadow, test, flow, bindings: runs[0] ?? new Map() });
    const blocked = found.map(([shadow]) => shadow).filter((shadow) => shadow.wrapObstacle);
    reportEach(this.problems, user.span, blocked, (joinPoint, others, shadow) =>
      message("cannotWrap", `the cflow in ${user.label}`, joinPoint, others, shadow.wrapObstacle ?? ""),
    );
  }

  #attach(aspect: Aspect): void {
    if (!aspect.perClause) return;
    const owned = (match: Match, shadow: Shadow): Match =>
      hasOwner(aspect, shadow) ? match : { ...match, test: false };
    for (const [shadow, { test }] of this.#weavable(aspect.perClause, userOfAspect(aspect), owned)) {
      this.#push({ kind: "attach", shadow, test, aspect });
    }
  }

  #apply(advice: Advice): void {
    const { declaration } = advice;
    const formals = declaration.kind === "advisor" ? [] : declaration.method.formals;
    const outcome =
      declaration.kind === "advisor" ? undefined : formals.find(({ name }) => name === declaration.outcome?.text);
    const refine = (match: Match, shadow: Shadow): Match => {
      const owned = { ...match, test: and(this.#hasInstance(advice.aspect, shadow), match.test) };
      if (!outcome) return owned;
      const operand = { binds: outcome.name, types: [outcome.type], patterns: [] };
      const declared =
        declaration.kind === "afterReturning" && outcome.type.kind !== "unknown" ? shadow.resultType : UNKNOWN;
      return allOf([owned, this.matcher.value(operand, { kind: "outcome" }, declared)], (part) => part);
    };
    const applications = this.#weavable(advice.pointcut, userOf(advice), refine).flatMap(([shadow, { test, runs }]) =>
      (runsOnExit(declaration) ? runs.toReversed() : runs).map((bindings): AdviceApplication => {
        const values = formals.map(({ name }) => bindings.get(name) as Value);
        return { kind: "advice", shadow, test, advice, values };
      }),
    );
    for (const application of applications) this.#push(application);
    checkAdvice(advice, applications, this.world.types, this.matcher.hierarchy, this.problems);
  }

  /** The advice of a per-object aspect runs only for an owner that has reached the per clause. */
  #hasInstance(aspect: Aspect, shadow: Shadow): Residue {
    if (!aspect.settings.per) return true;
    if (!hasOwner(aspect, shadow)) return false;
    const attachesHere = this.#stacks
      .get(shadow)
      ?.some((each) => each.kind === "attach" && each.aspect === aspect && each.test === true);
    return (shadow.kind === "execution" && attachesHere) || { kind: "hasInstance", aspect: aspect.declaration };
  }

  #enforce({ rules }: Aspect): void {
    for (const { declaration, label, pointcut } of rules) {
      const found = this.#matching(pointcut);
      const dynamic = found.find(([, { test }]) => test !== true);
      if (dynamic) {
        const span = declaration.pointcut.spanOf(0, declaration.pointcut.text.length);
        this.problems.report(span, "dynamicRule", label, shadowLabel(dynamic[0]));
        continue;
      }
      const name = declaration.severity === "error" ? "declaredError" : "declaredWarning";
      for (const [shadow] of found)
        this.problems.report(shadow.span, name, declaration.message, label, shadowLabel(shadow));
    }
  }
}

function firstUsersOfFlows(aspects: readonly Aspect[]): Map<Flow, User> {
  const users = new Map<Flow, User>();
  for (const aspect of aspects) {
    for (const flow of aspect.perClause ? flowsOf(aspect.perClause) : [])
      cached(users, flow, () => userOfAspect(aspect));
    for (const advice of aspect.advice) {
      for (const flow of flowsOf(advice.pointcut)) cached(users, flow, () => userOf(advice));
    }
  }
  return users;
}

function hasOwner({ settings }: Aspect, shadow: Shadow): boolean {
  if (shadow.kind === "execution" && shadow.member.kind === "constructor") return false;
  return !!(settings.per?.owner === "this" ? shadow.thisType : shadow.targetType);
}

function userOf({ label, declaration: { pointcut } }: Advice): User {
  return { label, span: pointcut.spanOf(0, pointcut.text.length) };
}

function userOfAspect({ declaration, settings }: Aspect): User {
  return { label: declaration.name, span: settings.span };
}
