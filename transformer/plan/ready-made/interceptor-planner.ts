// Gives each shadow's stack its final form: with the interceptors that the weaver supplies, and in a safe order.
import { message } from "../../diagnostics/problems.js";
import { cached, unique } from "../../model/collections.js";
import { type HeldChoice, type InterceptorKind, READY_MADE } from "../../model/interceptors.js";
import type { Shadow } from "../../model/shadows.js";
import { and, not } from "../../pointcut/residue.js";
import { reportEach } from "../advice-checks.js";
import { type Application, type Applications, labelOf, type SuppliedApplication } from "../applications.js";
import type { Advice } from "../aspects.js";
import type { SiteFacts } from "../file-plan.js";
import { wraps } from "../layer-traits.js";
import type { MatchedProgram } from "../required/matched-program.js";
import { evicts, mayCache, NamedCaches } from "./caches.js";
import type { Request } from "./coverage.js";
import { factsAt } from "./facts.js";
import { type AdviceItem, isOwn, isSurely, type Item, itemsOf, kindsOf, mayBe } from "./items.js";
import { areBothNamed, type Conflict, ordered } from "./order.js";

export class InterceptorPlanner {
  readonly facts = new Map<Shadow, SiteFacts>();
  /** By the two sides. */
  readonly #conflicts = new Map<string, { readonly conflict: Conflict; readonly shadows: Shadow[] }>();
  /** For each advisor with a cache, whether that has work anywhere. */
  readonly #cachesAnything = new Map<Advice, boolean>();
  readonly #disabled: readonly Advice[];

  constructor(private readonly program: MatchedProgram) {
    this.#disabled = program.aspects.flatMap(({ enabled, advice }) => (enabled ? [] : advice));
  }

  plan(matched: Applications, requests: ReadonlyMap<Shadow, readonly Request[]>): Applications {
    const { world, problems } = this.program;
    const stacks = new Map(matched);
    const hasInterceptor = (each: Application): boolean =>
      each.kind === "advice" &&
      kindsOf(each.advice)
        .flat()
        .some((kind) => kind !== "own");
    const shadows = unique([
      ...[...matched].flatMap(([at, stack]) => (stack.some(hasInterceptor) ? [at] : [])),
      ...requests.keys(),
    ]);
    world.expectResultsOf(shadows);
    const caches = new NamedCaches(matched);
    for (const shadow of shadows) {
      const stack = this.#stackAt(shadow, matched.get(shadow) ?? [], requests.get(shadow) ?? [], caches);
      if (stack.length) stacks.set(shadow, stack);
      else stacks.delete(shadow);
    }

    for (const [{ aspect, declaration, label, isRequired }, isAtWork] of this.#cachesAnything)
      if (!isAtWork && isRequired && aspect.declaration.origin === "program")
        problems.report(declaration.span, "cachesNothing", label);
    for (const { conflict, shadows: places } of this.#conflicts.values()) {
      const [outer, inner] = [conflict.outer.application, conflict.inner.application];
      const isOurs = outer.kind === "advice" && outer.advice.aspect.declaration.origin === "program";
      reportEach(problems, isOurs ? outer.advice.declaration.span : places[0]?.span, places, (joinPoint, others) =>
        message(conflict.problem, joinPoint, labelOf(outer), labelOf(inner), others),
      );
    }
    return stacks;
  }

  #stackAt(
    shadow: Shadow,
    stack: readonly Application[],
    requests: readonly Request[],
    caches: NamedCaches,
  ): Application[] {
    const matched = stack.flatMap((each) => (each.kind === "advice" ? itemsOf(each) : []));
    const uncached = new Set(matched.filter((item) => mayBe(item, "cache") && !this.#mayCache(item)));
    const kept = matched.filter((item) => !(uncached.has(item) && isSurely(item, "cache")));
    const written = this.#inAspectOrder([...kept, ...caches.missingAt(shadow, matched)]);
    const caching = (item: Item): boolean => !evicts(shadow) && !uncached.has(item as AdviceItem);
    const answers = (item: Item): boolean =>
      item.kinds.includes("fallback") || (item.kinds.includes("cache") && caching(item));

    const supplied = requests.flatMap((request) => this.#supply(shadow, request, written));
    const items = ordered(written, supplied, answers, (conflict) => {
      const key = [conflict.problem, labelOf(conflict.outer.application), labelOf(conflict.inner.application)].join();
      cached(this.#conflicts, key, () => ({ conflict, shadows: [] })).shadows.push(shadow);
    });
    const facts = factsAt(shadow, items);
    if (facts) this.facts.set(shadow, facts);

    const choiceFor = (item: Item, at: number): HeldChoice => ({
      ...(uncached.has(item as AdviceItem) && { withoutCache: true }),
      ...(item.kinds.includes("unknown") && guardFor(item as AdviceItem, items.slice(at + 1), caching(item))),
    });
    // A cflow opens before all advice, and a cflowbelow after.
    const isBelow = (each: Application): boolean => each.kind === "flow" && each.flow.below;
    const others = stack.filter(({ kind }) => kind !== "advice");
    const firstBelow = others.some(isBelow) ? others.findIndex(isBelow) : others.length;
    return others.toSpliced(firstBelow, 0, ...joined(items, choiceFor));
  }

  #mayCache({ application, kinds }: AdviceItem): boolean {
    const { advice } = application;
    const isAtWork = mayCache(application, this.program.matcher);
    if (kinds.includes("cache")) this.#cachesAnything.set(advice, isAtWork || !!this.#cachesAnything.get(advice));
    return isAtWork;
  }

  #inAspectOrder(items: readonly AdviceItem[]): AdviceItem[] {
    const { aspects } = this.program;
    return items.toSorted(({ application: { advice: left } }, { application: { advice: right } }) =>
      left.aspect === right.aspect
        ? left.aspect.advice.indexOf(left) - left.aspect.advice.indexOf(right)
        : aspects.indexOf(left.aspect) - aspects.indexOf(right.aspect),
    );
  }

  /** Nothing where an advisor takes its place, even one that is switched off. */
  #supply(shadow: Shadow, { name, test: asked, pointcut }: Request, written: readonly AdviceItem[]): Item[] {
    const interceptor = READY_MADE[name];
    const isOff = (advice: Advice): boolean =>
      kindsOf(advice).flat().includes(interceptor) &&
      this.program.matcher.match(advice.pointcut, shadow).test !== false;
    const replacing = written.filter((item) => isSurely(item, interceptor)).map(({ application }) => application.test);
    // Where the advisor's test fails, a cache without its scope would be worse than none.
    if (this.#disabled.some(isOff) || (interceptor === "cache" && replacing.length)) return [];
    const test = and(asked, ...replacing.map((each) => not(each)));
    if (test === false) return [];
    const doubtful = written.filter((item) => mayBe(item, interceptor) && !isSurely(item, interceptor));
    const unlessIn = unique(doubtful.map(({ application }) => application).filter((each) => each.test === true));
    const application = { kind: "supplied", shadow, test, interceptor, label: `@${name}`, pointcut, unlessIn } as const;
    return [{ application, index: 0, kinds: [interceptor] }];
  }
}

/** What a field of unknown type must not turn out to hold, because of what is inside it. */
function guardFor({ application: { advice } }: AdviceItem, inside: readonly Item[], isCaching: boolean): HeldChoice {
  const skipped = inside.find(
    ({ application, kinds }) =>
      kinds.includes("own") && application.kind === "advice" && !areBothNamed(advice, application.advice),
  );
  const background = inside.find(({ kinds }) => kinds.includes("background"));
  const forbid = (inner: Item | undefined, ...kinds: InterceptorKind[]): (readonly [InterceptorKind, string])[] =>
    inner ? kinds.map((kind) => [kind, labelOf(inner.application)]) : [];
  const forbidden = [
    ...forbid(skipped, "fallback"),
    ...(isCaching ? forbid(skipped, "cache") : []),
    ...forbid(background, "transaction"),
  ];
  return forbidden.length ? { forbidden } : {};
}

/** The program's own advice may use one of Heddle's interceptors by hand. Two caches would undo each other's scope. */
function withDoubt(supplied: SuppliedApplication, items: readonly Item[]): SuppliedApplication {
  const outside = items.slice(
    0,
    items.findIndex(({ application }) => application === supplied),
  );
  const isWrapped = outside.some(
    (item) => isOwn(item) && item.application.kind === "advice" && wraps(item.application.advice.declaration),
  );
  const takesTurns = items.some((item) => item.application !== supplied && isSurely(item, supplied.interceptor));
  return isWrapped && !takesTurns ? { ...supplied, unlessServed: true } : supplied;
}

/** The elements of an array that are still side by side run as one. */
function joined(items: readonly Item[], choiceFor: (item: Item, at: number) => HeldChoice): Application[] {
  const runs: { first: Item; count: number; choice: HeldChoice }[] = [];
  for (const [at, item] of items.entries()) {
    const [run, choice] = [runs.at(-1), choiceFor(item, at)];
    const follows = run?.first.application === item.application && run.first.index + run.count === item.index;
    if (follows && JSON.stringify(choice) === JSON.stringify(run.choice)) run.count++;
    else runs.push({ first: item, count: 1, choice });
  }
  return runs.map(({ first: { application, index: from }, count, choice }) => {
    if (application.kind === "supplied") return withDoubt(application, items);
    const isToEnd = from + count === kindsOf(application.advice).length;
    const held = { ...choice, ...((from > 0 || !isToEnd) && { from }), ...(!isToEnd && { to: from + count }) };
    return Object.keys(held).length ? { ...application, held } : application;
  });
}
