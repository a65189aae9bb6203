// Matches every pointcut against every shadow, and stacks up what runs at each.
import { OBSTACLES } from "../diagnostics/catalogue.js";
import { message, type Problems } from "../diagnostics/problems.js";
import { cached } from "../model/collections.js";
import { isConstructorExecution, isDefaultShadow, MOST_LEVELS, type Shadow, shadowLabel } from "../model/shadows.js";
import type { Span } from "../model/source.js";
import { UNKNOWN } from "../model/types.js";
import { workingOn } from "../model/weaver-fault.js";
import type { World } from "../model/world.js";
import { allOf, type Match } from "../pointcut/match-result.js";
import type { Matcher } from "../pointcut/match.js";
import { and, type Residue, type Value } from "../pointcut/residue.js";
import { type Flow, flowsOf, type ResolvedPointcut } from "../pointcut/resolved.js";
import { checkAdvice, reportEach } from "./advice-checks.js";
import type { AdviceApplication, Application, Applications } from "./applications.js";
import type { Advice, Aspect } from "./aspects.js";
import { runsOnExit } from "./layer-traits.js";
import { noMatchHint } from "./required/no-match-hints.js";
import type { Selection } from "./selection.js";

/** Who a pointcut belongs to, for reporting. */
interface User {
  readonly label: string;
  readonly span: Span;
  readonly isRequired: boolean;
  /** The percflow aspect that gets an instance at each entry to the flow. */
  readonly instances?: Aspect;
}

export class ApplicationFinder {
  /** The pointcuts and the entries of flows that match nothing, each with the likeliest reason. */
  readonly unmatched = new Map<ResolvedPointcut, string>();
  readonly #stacks = new Map<Shadow, Application[]>();

  constructor(
    private readonly world: World,
    private readonly matcher: Matcher,
    private readonly selection: Selection,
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

  /** The matches that can be woven. Reports the others. */
  #weavable(
    pointcut: ResolvedPointcut,
    { label, isRequired }: User,
    refine?: (match: Match, shadow: Shadow) => Match,
  ): [Shadow, Match][] {
    const { matcher, selection, shadows } = this;
    matcher.instances.untestable.clear();
    matcher.heirs.obstacles.clear();
    const found = this.#matching(pointcut, refine);
    if (!found.length) this.unmatched.set(pointcut, noMatchHint(pointcut, shadows, selection, matcher));
    const obstacleAt = (shadow: Shadow): string | undefined => shadow.obstacle ?? matcher.heirs.obstacles.get(shadow);
    for (const [shadow] of found) {
      const obstacle = obstacleAt(shadow);
      if (obstacle && isRequired)
        this.problems.report(shadow.span, "cannotWeave", label, shadowLabel(shadow), obstacle);
      const { tooDeepAt } = shadow;
      if (tooDeepAt) this.problems.report(tooDeepAt, "nestedTooDeeply", label, MOST_LEVELS);
    }
    return found.filter(([shadow]) => !obstacleAt(shadow));
  }

  #push(application: Application): void {
    cached(this.#stacks, application.shadow, () => []).push(application);
  }

  #enter(flow: Flow, user: User): void {
    const found = this.#weavable(flow.entry, { ...user, label: `the cflow in ${user.label}` });
    for (const [shadow, { test, runs }] of found) {
      this.#push({ kind: "flow", shadow, test, flow, bindings: runs[0] ?? new Map() });
      if (user.instances) this.#push({ kind: "attach", shadow, test: true, aspect: user.instances });
    }
    const blocked = found.map(([shadow]) => shadow).filter((shadow) => shadow.wrapObstacle);
    reportEach(this.problems, user.span, blocked, (joinPoint, others, shadow) =>
      message("cannotWrap", `the cflow in ${user.label}`, joinPoint, others, shadow.wrapObstacle ?? ""),
    );
  }

  #attach(aspect: Aspect): void {
    if (!aspect.perClause || aspect.perFlow) return;
    const owned = (match: Match, shadow: Shadow): Match =>
      hasOwner(aspect, shadow) ? match : { ...match, test: false };
    for (const [shadow, { test }] of this.#weavable(aspect.perClause, userOfAspect(aspect), owned)) {
      this.#push({ kind: "attach", shadow, test, aspect });
    }
    // A clause such as `this(Account)` asks for no constructor, call or field, but holds at those that the advice asks for.
    for (const shadow of this.shadows) {
      if (isDefaultShadow(shadow) || shadow.obstacle || shadow.tooDeepAt || !hasOwner(aspect, shadow)) continue;
      const matches = (pointcut: ResolvedPointcut): boolean => this.matcher.match(pointcut, shadow).test !== false;
      if (matches(aspect.perClause) || !aspect.advice.some(({ pointcut }) => matches(pointcut))) continue;
      const { test } = this.matcher.evaluate(aspect.perClause, shadow);
      if (test !== false) this.#push({ kind: "attach", shadow, test, aspect });
    }
  }

  #apply(advice: Advice): void {
    const { declaration } = advice;
    const formals = declaration.kind === "advisor" ? [] : declaration.method.formals;
    const outcome =
      declaration.kind === "advisor" ? undefined : formals.find(({ name }) => name === declaration.outcome?.text);
    const refine = (match: Match, shadow: Shadow): Match => {
      const owned = { ...match, test: and(this.#hasInstance(advice, shadow), match.test) };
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
  #hasInstance({ aspect, declaration: { kind }, label, isRequired }: Advice, shadow: Shadow): Residue {
    if (!aspect.settings.per) return true;
    if (aspect.perFlow) return { kind: "inFlow", flow: aspect.perFlow.id };
    if (!hasOwner(aspect, shadow)) return false;
    const attach = this.#stacks.get(shadow)?.find((each) => each.kind === "attach" && each.aspect === aspect);
    const test: Residue = { kind: "hasInstance", aspect: aspect.declaration };
    if (!isConstructorExecution(shadow)) return (attach?.test === true && alwaysHasThis(shadow)) || test;
    if (!shadow.within.extended.length || kind === "after" || kind === "afterReturning") return test;
    if (attach && isRequired)
      this.problems.report(shadow.span, "cannotWeave", label, shadowLabel(shadow), OBSTACLES.noOwnerYet);
    return false;
  }

  #enforce({ rules }: Aspect): void {
    for (const { declaration, label, pointcut } of rules) {
      const matches = this.matcher.inheritance.lexically(() => this.#matching(pointcut));
      const found = matches.filter(([{ selectedBy }]) => selectedBy !== "class");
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
    if (aspect.perFlow) users.set(aspect.perFlow, { ...userOfAspect(aspect), instances: aspect });
    for (const advice of aspect.advice) {
      for (const flow of flowsOf(advice.pointcut)) if (!users.get(flow)?.isRequired) users.set(flow, userOf(advice));
    }
  }
  return users;
}

function hasOwner({ settings }: Aspect, shadow: Shadow): boolean {
  return !!(settings.per?.owner === "this" ? shadow.thisType : shadow.targetType);
}

/** An object's method may be called without it, as a route's handler is. */
function alwaysHasThis({ kind, member, within }: Shadow): boolean {
  return kind === "execution" && within.kind === "class" && !member.isWrapped;
}

function userOf({ label, isRequired, declaration: { pointcut } }: Advice): User {
  return { label, isRequired, span: pointcut.spanOf(0, pointcut.text.length) };
}

function userOfAspect({ declaration, settings }: Aspect): User {
  return { label: declaration.name, span: settings.span, isRequired: settings.isOptional === false };
}
