// Which advice runs at each join point, and where each advice runs.
import { cached, compareText } from "../../model/collections.js";
import { type Shadow, shadowLabel } from "../../model/shadows.js";
import type { Span } from "../../model/source.js";
import { kindOf, labelOf, type Running } from "../../plan/applications.js";
import { conditionOf, runningOrder } from "../../plan/running-order.js";
import type { Weave } from "../../weaver/weave.js";
import type { Advised, JoinPoint, Listed, Step } from "../data/sections.js";

const keyOf = ({ file, start }: Span): string => `${file}:${start}`;

export function* readAdvised(weave: Weave): Generator<undefined, Advised> {
  // The aspects that inherit an advice share its place.
  const advice = new Map<string, Listed & { joinPoints: Listed[] }>();
  for (const { label, declaration } of weave.plan.aspects.flatMap((aspect) => aspect.advice))
    cached(advice, keyOf(declaration.span), () => ({ label, span: declaration.span, joinPoints: [] }));

  const joinPoints: JoinPoint[] = [];
  for (const shadow of [...weave.plan.applications.keys()].sort(bySource)) {
    const steps = stepsAt(weave, shadow);
    if (!steps.length) continue;
    const [label, span] = [shadowLabel(shadow), headOf(weave, shadow)];
    const { kind, name, owner } = shadow.member;
    const isExecution = shadow.kind === "execution";
    joinPoints.push({ label, span, name: kind === "constructor" ? owner.name : name, isExecution, steps });
    for (const step of steps) {
      const places = advice.get(keyOf(step.span))?.joinPoints;
      if (places?.at(-1)?.span !== span) places?.push({ label, span, when: step.when });
    }
    yield;
  }
  return { joinPoints, advice: [...advice.values()] };
}

function stepsAt({ plan }: Weave, shadow: Shadow): Step[] {
  return runningOrder(plan.applications.get(shadow)).map((running) => ({
    label: labelOf(running),
    kind: kindOf(running),
    span: sourceOf(running),
    when: conditionOf(running),
  }));
}

/** An interceptor that the weaver supplies has no declaration, so it leads to the annotation that asks for it. */
function sourceOf(running: Running): Span {
  if (running.kind === "advice") return running.advice.declaration.span;
  const { member, within, span } = running.shadow;
  const uses = [...member.annotations, ...within.annotations];
  return uses.find(({ decorator }) => `@${decorator.name}` === running.label)?.span ?? span;
}

export function bySource({ span: left }: Shadow, { span: right }: Shadow): number {
  return compareText(left.file, right.file) || left.start - right.start;
}

/** A function with no name is marked by all of its text, and a hover belongs only at its head. */
export function headOf({ report }: Weave, { span }: Shadow): Span {
  const text = report.fileNamed(span.file)?.text.slice(span.start, span.start + span.length) ?? "";
  return { file: span.file, start: span.start, length: /^.[^({\r\n]*/.exec(text)?.[0].length ?? span.length };
}
