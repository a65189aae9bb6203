// `heddle explain`. Whether advice runs is read from the plan; the matcher only says why.
import { endOf } from "../compiler/syntax.js";
import type { HoleText } from "../diagnostics/holes.js";
import { nearest } from "../diagnostics/suggest.js";
import type { Hole } from "../model/functions.js";
import { READY_MADE } from "../model/interceptors.js";
import { isMethodExecution, placeOf, type Shadow } from "../model/shadows.js";
import { memberLabel } from "../model/types.js";
import { kindOf, labelOf, type Running } from "../plan/applications.js";
import { type Advice, pointcutsOf } from "../plan/aspects.js";
import { runningOrder } from "../plan/running-order.js";
import { qualifiedNameOf } from "../pointcut/describe.js";
import { explainMatch, type Explanation, type Verdict, verdictOf } from "../pointcut/explain.js";
import { type ExitCode, fail } from "./failure.js";
import { describeHole, placesOfCallbacks } from "./holes.js";
import { type DataOptions, exitCodeOf, inspect, type Inspection } from "./inspect.js";
import { conditionOf, inSourceOrder, type JoinPointData, joinPointData } from "./plan-as-data.js";
import { formatLocation, inert, paint, printJson, printLines, type Style } from "./terminal.js";

interface AdviceExplanation {
  readonly name: string;
  readonly kind: string;
  readonly verdict: Verdict;
  /** The run-time test; or, for advice that does not run although its pointcut fits, what stops it. */
  readonly reason: string | undefined;
  readonly pointcut: Explanation;
}

interface JoinPointExplanation extends JoinPointData {
  /** For a function that is no join point. */
  readonly hole: HoleText | undefined;
  readonly advice: readonly AdviceExplanation[];
}

export function explain(member: string, adviceName: string | undefined, options: DataOptions): ExitCode {
  const inspections = inspect(options);
  const explainers = inspections.map((inspection) => new Explainer(inspection));
  const advice = selectAdvice(inspections, adviceName);
  const wanted = member.replace(/^(\S*)\(.*\)$/, "$1").replace(/\.constructor$/, ".new");
  const joinPoints = explainers.flatMap((each) => each.find(wanted).map((shadow) => each.explain(shadow, advice)));
  if (!joinPoints.length) {
    const members = explainers.flatMap(({ shadows }) => shadows.map((shadow) => shadow.member));
    const ofType = members.find(({ owner, kind }) => owner.name === wanted && kind !== "constructor");
    const spellings = members.flatMap((each) => [each.name, memberLabel(each), qualifiedNameOf(each)]);
    fail("unknownSubject", "method or function", member, ofType ? memberLabel(ofType) : nearest(wanted, spellings));
  }
  if (options.json) printJson({ joinPoints });
  else printLines(joinPoints.flatMap(joinPointLines).slice(1));
  return exitCodeOf(inspections);
}

/** An advice, or the label of a supplied interceptor. */
type Subject = Advice | string;

function subjectOf(running: Running): Subject {
  return running.kind === "advice" ? running.advice : running.label;
}

function isSame(left: Running, right: Running): boolean {
  return subjectOf(left) === subjectOf(right) && labelOf(left) === labelOf(right);
}

function selectAdvice(inspections: readonly Inspection[], name: string | undefined): ReadonlySet<Subject> {
  const written = inspections.flatMap(({ plan }) => plan.aspects.flatMap(({ advice }) => advice));
  const all = [...written, ...Object.keys(READY_MADE).map((each) => `@${each}`)];
  if (name === undefined) return new Set(all);
  const namesOf = (subject: Subject): string[] => {
    if (typeof subject === "string") return [subject, subject.slice(1)];
    const { label, declaration, aspect } = subject;
    const { name: simple, qualifiedName } = aspect.declaration;
    return [label, declaration.name, simple, qualifiedName, `${qualifiedName}.${declaration.name}`];
  };
  const found = all.filter((advice) => namesOf(advice).includes(name));
  return found.length ? new Set(found) : fail("unknownSubject", "advice", name, nearest(name, all.flatMap(namesOf)));
}

class Explainer {
  /** Those that are closed to advice too: that may be the very thing to explain. */
  readonly shadows: readonly Shadow[];
  readonly #holes: ReadonlyMap<Shadow, Hole>;

  constructor(private readonly inspection: Inspection) {
    const { plan, world } = inspection;
    const others = world.modules.flatMap(({ otherFunctions }) => otherFunctions);
    this.#holes = new Map(others.map(({ shadow, hole }) => [shadow, hole]));
    // A callback or a place of use is a new object each time it is looked for, and the plan knows only its own.
    const all = [
      ...this.#holes.keys(),
      ...world.modules.flatMap(({ executions }) => executions),
      ...plan.selection.shadows(plan.aspects.flatMap(pointcutsOf), plan.matcher),
      ...plan.applications.keys(),
    ];
    this.shadows = [...new Map(all.map((shadow) => [placeOf(shadow), shadow])).values()];
  }

  /** By the end of its qualified name, or by `file:line`: what starts on that line, or else the function around it. */
  find(wanted: string): Shadow[] {
    const [, path, line] = /^(?:\.\/)?(.+?):(\d+)(?::\d+)?$/.exec(wanted.replaceAll("\\", "/")) ?? [];
    const named = this.shadows.filter(({ member }) => `.${qualifiedNameOf(member)}`.endsWith(`.${wanted}`));
    if (named.length || !path) return inSourceOrder(named);
    const lineAt = ({ span }: Shadow, start = span.start): number => this.inspection.locate({ ...span, start }).line;
    const inFile = inSourceOrder(
      this.shadows.filter(({ span }) => `/${this.inspection.pathOf(span.file)}`.endsWith(`/${path}`)),
    );
    const starting = inFile.filter((shadow) => lineAt(shadow) === Number(line));
    const around = inFile
      .filter(isMethodExecution)
      .filter((each) => lineAt(each) < Number(line) && lineAt(each, endOf(each.node)) >= Number(line));
    return starting.length ? starting : around.slice(-1);
  }

  explain(shadow: Shadow, wanted: ReadonlySet<Subject>): JoinPointExplanation {
    const { applications, aspects, matcher } = this.inspection.plan;
    const running = runningOrder(applications.get(shadow));
    const explainRunning = (each: Running): AdviceExplanation => ({
      name: labelOf(each),
      kind: kindOf(each),
      verdict: conditionOf(each) ? "sometimes" : verdictOf(each.test),
      reason: conditionOf(each),
      pointcut: explainMatch(matcher, each.kind === "advice" ? each.advice.pointcut : each.pointcut, shadow),
    });
    const explainIdle = (advice: Advice): AdviceExplanation => ({
      name: advice.label,
      kind: advice.declaration.kind,
      verdict: "never",
      reason: this.#obstacle(advice, shadow),
      pointcut: explainMatch(matcher, advice.pointcut, shadow),
    });
    const shown = running.filter((each, index) => running.findIndex((other) => isSame(each, other)) === index);
    const idle = aspects
      .flatMap(({ advice }) => advice)
      .filter((advice) => !running.some((each) => subjectOf(each) === advice));
    const hole =
      running.length || placesOfCallbacks(this.inspection.plan).has(placeOf(shadow))
        ? undefined
        : this.#holes.get(shadow);
    return {
      ...joinPointData(this.inspection, shadow),
      hole: hole && describeHole(hole, this.inspection.world.names),
      advice: [
        ...shown.filter((each) => wanted.has(subjectOf(each))).map(explainRunning),
        ...idle.filter((each) => wanted.has(each)).map(explainIdle),
      ],
    };
  }

  #obstacle({ aspect, pointcut, declaration }: Advice, shadow: Shadow): string | undefined {
    const { plan } = this.inspection;
    if (!aspect.enabled) return "the 'disable' option turns its aspect off";
    if (!plan.selection.isOpen(shadow.within)) return "code inside an aspect is never advised";
    if (!plan.selection.modules.some(({ file }) => file === shadow.span.file))
      return "the 'include' or 'exclude' option leaves this file out";
    if (plan.matcher.evaluate(pointcut, shadow).test === false) return undefined;
    if (plan.matcher.match(pointcut, shadow).test === false) {
      const noun = shadow.kind === "execution" ? shadow.member.kind : "place of use";
      if (shadow.selectedBy === "annotation")
        return "a wrapped function matches only a pointcut that selects it by an annotation";
      if (shadow.selectedBy) return "only callback() can select this function";
      return `a ${noun} matches only a pointcut that asks for it by name, in ${shadow.kind}(...)`;
    }
    if (shadow.obstacle) return shadow.obstacle;
    if (declaration.kind === "advisor" && !aspect.settings.per)
      return "a cache serves only a method that has a result, and is marked @Cacheable or selected by its name";
    const outcome = declaration.kind === "afterReturning" ? declaration.outcome?.text : undefined;
    const formal = "method" in declaration && declaration.method.formals.find(({ name }) => name === outcome);
    const reasons = [
      ...(formal ? [`its result, ${shadow.resultType.text}, does not fit '${formal.name}: ${formal.type.text}'`] : []),
      ...(aspect.settings.per && !aspect.perFlow
        ? [`there is no '${aspect.settings.per.owner}' to own the aspect's instance`]
        : []),
    ];
    return reasons.join(", or ") || "the type of the error that it takes cannot be tested at run time";
  }
}

const MARKS: Record<Verdict, readonly [Style, string]> = {
  always: ["green", "yes  "],
  sometimes: ["yellow", "maybe"],
  never: ["red", "no   "],
};

function joinPointLines({ hole, ...joinPoint }: JoinPointExplanation): string[] {
  return [
    "",
    `${paint("bold", joinPoint.label)}  ${paint("dim", formatLocation(joinPoint))}`,
    inert(joinPoint.signature),
    ...(hole ? ["", inert(`It is no join point: ${hole.reason}.`), inert(`To advise it, ${hole.fix}.`)] : []),
    ...(joinPoint.advice.length ? joinPoint.advice.flatMap(adviceLines) : ["", "This project has no advice."]),
  ];
}

function adviceLines({ kind, name, verdict, reason, pointcut }: AdviceExplanation): string[] {
  const outcome = {
    always: "matches",
    sometimes: `matches when ${reason}`,
    never: reason ? `does not match: ${reason}` : "does not match",
  }[verdict];
  return ["", `${paint("cyan", kind)} ${inert(name)} ${paint(MARKS[verdict][0], outcome)}`, ...partLines(pointcut, "")];
}

function partLines({ text, verdict, reason, parts }: Explanation, indent: string): string[] {
  return [
    `  ${paint(...MARKS[verdict])} ${indent}${inert(text)}${reason ? paint("dim", `: ${reason}`) : ""}`,
    ...parts.flatMap((part) => partLines(part, `${indent}  `)),
  ];
}
