// `heddle explain`. Whether advice runs is read from the plan; the matcher only says why.
import { nearest } from "../diagnostics/suggest.js";
import { reachable, unique } from "../model/collections.js";
import type { Shadow } from "../model/shadows.js";
import { memberLabel } from "../model/types.js";
import { pointcutsOf } from "../plan/applications.js";
import type { Advice } from "../plan/aspects.js";
import { runningOrder } from "../plan/running-order.js";
import { describeTest, qualifiedNameOf } from "../pointcut/describe.js";
import { explainMatch, type Explanation, type Verdict, verdictOf } from "../pointcut/explain.js";
import { superclassChain } from "../pointcut/hierarchy.js";
import { type ExitCode, fail } from "./failure.js";
import { type DataOptions, exitCodeOf, inspect, type Weave } from "./inspect.js";
import { inSourceOrder, joinPointData, type JoinPointData } from "./listing.js";
import { formatLocation, inert, paint, printJson, printLines, type Style } from "./terminal.js";

interface AdviceExplanation {
  readonly name: string;
  readonly kind: string;
  readonly verdict: Verdict;
  /** The run-time test; or, for advice that does not run although its pointcut fits, what stops it. */
  readonly reason: string | undefined;
  readonly pointcut: Explanation;
}

type JoinPointExplanation = JoinPointData & { readonly advice: readonly AdviceExplanation[] };

export function explain(member: string, adviceName: string | undefined, options: DataOptions): ExitCode {
  const weaves = inspect(options);
  const explainers = weaves.map((weave) => new Explainer(weave));
  const advice = selectAdvice(weaves, adviceName);
  const wanted = member.replace(/\(.*\)$/, "").replace(/\.constructor$/, ".new");
  const joinPoints = explainers.flatMap((each) => each.find(wanted).map((shadow) => each.explain(shadow, advice)));
  if (!joinPoints.length) {
    const members = explainers.flatMap(({ shadows }) => shadows.map((shadow) => shadow.member));
    const ofType = members.find(({ owner, kind }) => owner.name === wanted && kind !== "constructor");
    const spellings = members.flatMap((each) => [each.name, memberLabel(each), qualifiedNameOf(each)]);
    fail("unknownSubject", "method or function", member, ofType ? memberLabel(ofType) : nearest(wanted, spellings));
  }
  if (options.json) printJson({ joinPoints });
  else printLines(joinPoints.flatMap(joinPointLines).slice(1));
  return exitCodeOf(weaves);
}

function selectAdvice(weaves: readonly Weave[], name: string | undefined): ReadonlySet<Advice> {
  const all = weaves.flatMap(({ plan }) => plan.aspects.flatMap(({ advice }) => advice));
  if (name === undefined) return new Set(all);
  const namesOf = ({ label, declaration, aspect }: Advice): string[] => {
    const { name: simple, qualifiedName } = aspect.declaration;
    return [label, declaration.name, simple, qualifiedName, `${qualifiedName}.${declaration.name}`];
  };
  const found = all.filter((advice) => namesOf(advice).includes(name));
  return found.length ? new Set(found) : fail("unknownSubject", "advice", name, nearest(name, all.flatMap(namesOf)));
}

class Explainer {
  /** Those that are closed to advice too: that may be the very thing to explain. */
  readonly shadows: readonly Shadow[];
  readonly #open: ReadonlySet<Shadow>;

  constructor(private readonly weave: Weave) {
    const { plan, world } = weave;
    // A place of use is a new object each time it is looked for, and the plan knows only its own.
    const key = ({ kind, span, node }: Shadow): string => `${kind} ${span.file} ${node}`;
    const planned = new Map([...plan.applications.keys()].map((shadow) => [key(shadow), shadow]));
    const open = plan.selection.shadows(plan.aspects.flatMap(pointcutsOf));
    this.#open = new Set(open.map((shadow) => planned.get(key(shadow)) ?? shadow));
    this.shadows = unique([...world.modules.flatMap(({ executions }) => executions), ...this.#open]);
  }

  /** By the end of its qualified name, or by `file:line`. */
  find(wanted: string): Shadow[] {
    const place = /^(?:\.\/)?(.+?):(\d+)(?::\d+)?$/.exec(wanted.replaceAll("\\", "/"));
    const isWanted = (shadow: Shadow): boolean => {
      if (!place) return `.${qualifiedNameOf(shadow.member)}`.endsWith(`.${wanted}`);
      const { file, line } = this.weave.locate(shadow.span);
      return line === Number(place[2]) && `/${file}`.endsWith(`/${place[1]}`);
    };
    return inSourceOrder(this.shadows.filter(isWanted));
  }

  explain(shadow: Shadow, wanted: ReadonlySet<Advice>): JoinPointExplanation {
    const { applications, aspects, matcher } = this.weave.plan;
    const running = runningOrder(applications.get(shadow));
    const ordered = unique([...running.map(({ advice }) => advice), ...aspects.flatMap(({ advice }) => advice)]);
    const explain = (advice: Advice): AdviceExplanation => {
      const test = running.find((application) => application.advice === advice)?.test ?? false;
      return {
        name: advice.label,
        kind: advice.declaration.kind,
        verdict: verdictOf(test),
        reason: test === false ? this.#obstacle(advice, shadow) : describeTest(test, shadow),
        pointcut: explainMatch(matcher, advice.pointcut, shadow),
      };
    };
    return { ...joinPointData(this.weave, shadow), advice: ordered.filter((each) => wanted.has(each)).map(explain) };
  }

  #obstacle({ aspect, pointcut, declaration }: Advice, shadow: Shadow): string | undefined {
    const { plan, world } = this.weave;
    if (!aspect.enabled) return "the 'disable' option turns its aspect off";
    if (!this.#open.has(shadow)) {
      const { include, exclude } = this.weave.weaver.options;
      const types = [...reachable([shadow.within], ({ enclosing }) => (enclosing ? [enclosing] : []))];
      const isMarked = world.markedClasses.some(
        ({ declaration: marked, aspect: settings, pointcuts }) =>
          (settings ?? pointcuts.some(({ expression }) => expression)) &&
          types.flatMap(superclassChain).includes(marked),
      );
      if (isMarked || !(include ?? exclude)) return "code inside an aspect is never advised";
      return "the 'include' or 'exclude' option leaves this file out";
    }
    if (plan.matcher.evaluate(pointcut, shadow).test === false) return undefined;
    if (plan.matcher.match(pointcut, shadow).test === false) {
      const noun = shadow.kind === "execution" ? shadow.member.kind : "place of use";
      return `a ${noun} matches only a pointcut that asks for it by name, in ${shadow.kind}(...)`;
    }
    if (shadow.obstacle) return shadow.obstacle;
    const outcome = declaration.kind === "afterReturning" ? declaration.outcome?.text : undefined;
    const formal = "method" in declaration && declaration.method.formals.find(({ name }) => name === outcome);
    const reasons = [
      ...(formal ? [`its result, ${shadow.resultType.text}, does not fit '${formal.name}: ${formal.type.text}'`] : []),
      ...(aspect.settings.per ? [`there is no '${aspect.settings.per.owner}' to own the aspect's instance`] : []),
    ];
    return reasons.join(", or ") || "the type of the error that it takes cannot be tested at run time";
  }
}

const MARKS: Record<Verdict, readonly [Style, string]> = {
  always: ["green", "yes  "],
  sometimes: ["yellow", "maybe"],
  never: ["red", "no   "],
};

function joinPointLines(joinPoint: JoinPointExplanation): string[] {
  return [
    "",
    `${paint("bold", joinPoint.label)}  ${paint("dim", formatLocation(joinPoint))}`,
    inert(joinPoint.signature),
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
