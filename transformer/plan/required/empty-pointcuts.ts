// Reports the pointcuts that match nothing, and the parts of the others that name what is not there.
import { once } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import type { AnnotationUse } from "../../model/types.js";
import { readingsOf } from "../../pointcut/asked-annotations.js";
import { type Flow, flowsOf, partsOf, requiredBy, type ResolvedPointcut } from "../../pointcut/resolved.js";
import type { Advice, Aspect, AspectIntroduction } from "../aspects.js";
import type { Introduction } from "../introductions.js";
import { DeadNames } from "./dead-names.js";
import type { MatchedProgram } from "./matched-program.js";
import { reportUnused } from "./offered.js";
import { isReadBy, pointcutOf } from "./readings.js";

/** A pointcut, and who counts on it. */
interface Claim {
  readonly aspect: Aspect;
  readonly pointcut: ResolvedPointcut;
  readonly label: string;
  readonly span: Span;
  readonly isRequired: boolean;
  /** What to write if it may be absent. */
  readonly line: string;
}

export class EmptyPointcuts {
  /** What matches nothing, though nothing turns it off and it waits for no annotation. */
  readonly idle = new Set<Advice | AspectIntroduction>();
  readonly #dead: DeadNames;
  readonly #uses = once((): AnnotationUse[] => this.program.world.modules.flatMap(({ annotations }) => annotations));

  /** `unmatched` gives the likeliest reason for each. */
  constructor(
    private readonly program: MatchedProgram,
    private readonly unmatched: ReadonlyMap<ResolvedPointcut, string>,
  ) {
    this.#dead = new DeadNames(program);
  }

  check(aspect: Aspect, introduced: readonly Introduction[]): void {
    const { declaration, settings, perClause } = aspect;
    if (perClause) {
      const claim = { aspect, pointcut: perClause, label: declaration.name, span: settings.span };
      this.#pointcut({ ...claim, isRequired: settings.isOptional === false, line: "@Aspect({ ..., optional: true })" });
    }
    for (const advice of aspect.advice) {
      const { pointcut: written } = advice.declaration;
      const line = `{ pointcut: ${JSON.stringify(written.text.replace(/\s+/g, " "))}, optional: true }`;
      if (this.#pointcut({ ...advice, span: written.spanOf(0, written.text.length), line })) this.idle.add(advice);
    }
    for (const each of aspect.introductions) this.#introduction(aspect, each, introduced);
    for (const { pointcut, isRequired } of aspect.rules) if (isRequired) this.#deadNames(aspect, pointcut, true);
  }

  /** True if it is idle. */
  #pointcut(claim: Claim): boolean {
    const { pointcut, label } = claim;
    // A library's flow may begin in its own woven code.
    const flows = claim.aspect.declaration.origin === "program" ? flowsOf(pointcut) : [];
    const flow = flows.find((each) => this.unmatched.has(each.entry) && needs(pointcut, each));
    const empty = this.unmatched.has(pointcut) ? pointcut : flow?.entry;
    const isIdle = !!empty && !this.#awaitsAnnotation(empty) && !this.#matchesLeftOut(empty);
    if (isIdle)
      this.#report(
        empty === pointcut ? claim : { ...claim, label: `the cflow in ${label}` },
        this.unmatched.get(empty),
      );
    else if (claim.isRequired) this.#deadNames(claim.aspect, pointcut, false);
    return isIdle;
  }

  #introduction(aspect: Aspect, introduction: AspectIntroduction, introduced: readonly Introduction[]): void {
    const { selection, matcher } = this.program;
    const { declaration, types, isRequired } = introduction;
    const pointcut = pointcutOf(introduction);
    const isAtWork =
      introduced.some((each) => each.aspect === aspect && each.declaration === declaration) ||
      this.#awaitsAnnotation(pointcut) ||
      selection.leftOut.some(({ classes }) => classes.some((each) => matcher.types.declaration(types, each)));
    if (isAtWork) return isRequired ? this.#deadNames(aspect, pointcut, false) : undefined;
    this.idle.add(introduction);
    const { text } = declaration.types;
    const [label, span] = [`${aspect.declaration.name}.${declaration.field}`, declaration.types.spanOf(0, text.length)];
    this.#report({
      aspect,
      pointcut,
      label,
      span,
      isRequired,
      line: `{ value: ${JSON.stringify(text)}, optional: true }`,
    });
  }

  #report({ aspect, label, span, isRequired, line }: Claim, reason = ""): void {
    const { world, options, problems } = this.program;
    if (isRequired && aspect.declaration.origin === "program")
      reportUnused(aspect.declaration, world, options, (hint) =>
        problems.report(span, "noMatch", label, reason + hint, line),
      );
  }

  #deadNames(aspect: Aspect, pointcut: ResolvedPointcut, onlyPlaces: boolean): void {
    const { world, options } = this.program;
    if (options.library && world.offers(aspect.declaration)) return;
    for (const designator of requiredBy(pointcut)) {
      if (designator.kind === "flow") this.#deadNames(aspect, designator.flow.entry, onlyPlaces);
      else this.#dead.check(designator, onlyPlaces);
    }
  }

  /** Whether it asks for an annotation that is nowhere yet, of the kinds of place where it looks. */
  #awaitsAnnotation(pointcut: ResolvedPointcut): boolean {
    const { types } = this.program.matcher;
    const readings = readingsOf(pointcut);
    const found = readings.length ? this.#uses().filter((use) => isReadBy(readings, use, types)) : [];
    return readings.some(
      ({ decorator, isNegated }) => !isNegated && !found.some((use) => types.declaration(decorator, use.decorator)),
    );
  }

  #matchesLeftOut(pointcut: ResolvedPointcut): boolean {
    const { selection, matcher } = this.program;
    const shadows = selection.leftOut.length ? selection.shadows([pointcut], matcher, selection.leftOut) : [];
    return shadows.some((shadow) => matcher.match(pointcut, shadow).test !== false);
  }
}

/** Whether the pointcut can hold only inside the flow. */
function needs(pointcut: ResolvedPointcut, flow: Flow): boolean {
  if (pointcut.kind === "flow") return pointcut.flow === flow || needs(pointcut.flow.entry, flow);
  const parts = pointcut.kind === "not" ? [] : partsOf(pointcut).map((part) => needs(part, flow));
  return pointcut.kind === "or" ? parts.every(Boolean) : parts.includes(true);
}
