// The plan as plain data: what `--json` prints, and what the text and the report are made from.
import type { AdviceDeclaration } from "../model/aspects.js";
import { compareText, unique } from "../model/collections.js";
import { type Shadow, type ShadowKind, shadowLabel } from "../model/shadows.js";
import type { Location } from "../model/source.js";
import { memberLabel } from "../model/types.js";
import { kindOf, labelOf, type Running, type SuppliedApplication } from "../plan/applications.js";
import type { Introduction } from "../plan/introductions.js";
import { runningOrder } from "../plan/running-order.js";
import type { AdvisedController } from "../plan/web/web-planner.js";
import { describeMember, describeTest, qualifiedNameOf } from "../pointcut/describe.js";
import type { Inspection } from "./inspect.js";

export interface JoinPointData extends Location {
  /** "UserService.find" */
  readonly name: string;
  /** As messages name it: "the call of Math.random". */
  readonly label: string;
  readonly qualifiedName: string;
  readonly kind: ShadowKind;
  readonly signature: string;
}

export interface AdviceData {
  /** "Auditing.record" */
  readonly name: string;
  readonly aspect: string;
  readonly kind: AdviceDeclaration["kind"] | "supplied";
  /** The run-time test, if there is one. */
  readonly when: string | undefined;
}

export interface IntroductionData extends Location {
  readonly name: string;
  readonly target: string;
  readonly mixin: string;
  readonly members: readonly string[];
}

/** The location is the controller's. */
export interface ControllerData extends Location {
  readonly controller: string;
  readonly advice: string;
}

export interface FileData {
  readonly file: string;
  readonly joinPoints: readonly (JoinPointData & { readonly advice: readonly AdviceData[] })[];
  readonly introductions: readonly IntroductionData[];
  readonly controllers: readonly ControllerData[];
}

export interface AspectData extends Location {
  readonly name: string;
  readonly order: number | undefined;
  readonly enabled: boolean;
  readonly advice: readonly {
    readonly name: string;
    readonly kind: AdviceData["kind"];
    readonly pointcut: string;
    readonly joinPoints: readonly (JoinPointData & Pick<AdviceData, "when">)[];
  }[];
  readonly introductions: readonly IntroductionData[];
  readonly controllers: readonly ControllerData[];
}

export function joinPointData(inspection: Inspection, shadow: Shadow): JoinPointData {
  const { member, kind, span } = shadow;
  return {
    name: memberLabel(member),
    label: shadowLabel(shadow),
    qualifiedName: qualifiedNameOf(member),
    kind,
    signature: describeMember(member),
    ...inspection.locate(span),
  };
}

/** Stands for the aspect of the interceptors that the weaver supplies. */
const SUPPLIED = "Ready-made annotations";

export function conditionOf(running: Running): string | undefined {
  const doubts = running.kind === "supplied" ? running.unlessIn.map(({ advice }) => `${advice.label} holds none`) : [];
  return [describeTest(running.test, running.shadow) ?? [], ...doubts].flat().join(" and ") || undefined;
}

/** In running order. */
export function adviceData({ plan }: Inspection, shadow: Shadow): AdviceData[] {
  return runningOrder(plan.applications.get(shadow)).map((each) => ({
    name: labelOf(each),
    aspect: each.kind === "advice" ? each.advice.aspect.declaration.name : SUPPLIED,
    kind: kindOf(each),
    when: conditionOf(each),
  }));
}

export function introductionData(
  inspection: Inspection,
  { aspect, declaration, target, members }: Introduction,
): IntroductionData {
  return {
    name: `${aspect.declaration.name}.${declaration.field}`,
    target: target.name,
    mixin: declaration.mixin.name,
    members: members.map(({ name }) => name),
    ...inspection.locate(target.span),
  };
}

export function controllerData(inspection: Inspection, { controller, aspect }: AdvisedController): ControllerData {
  return { controller: controller.name, advice: aspect.declaration.name, ...inspection.locate(controller.span) };
}

export function inSourceOrder(shadows: readonly Shadow[]): Shadow[] {
  return shadows.toSorted(({ span: a }, { span: b }) => compareText(a.file, b.file) || a.start - b.start);
}

export interface AffectedFile {
  readonly file: string;
  readonly shadows: Shadow[];
  readonly introductions: Introduction[];
  readonly controllers: AdvisedController[];
}

/** The files in which advice runs or members are introduced. */
export function affectedFiles({ world, plan }: Inspection): AffectedFile[] {
  const files = new Map<string, AffectedFile>(
    world.modules.map(({ file }) => [file, { file, shadows: [], introductions: [], controllers: [] }]),
  );
  for (const shadow of inSourceOrder([...plan.applications.keys()])) {
    if (runningOrder(plan.applications.get(shadow)).length) files.get(shadow.span.file)?.shadows.push(shadow);
  }
  for (const each of plan.introductions) files.get(each.target.span.file)?.introductions.push(each);
  for (const each of plan.controllers) files.get(each.controller.span.file)?.controllers.push(each);
  return [...files.values()].filter(
    (each) => each.shadows.length || each.introductions.length || each.controllers.length,
  );
}

export function byFile(inspection: Inspection): FileData[] {
  return affectedFiles(inspection).map(({ file, shadows, introductions, controllers }) => ({
    file: inspection.pathOf(file),
    joinPoints: shadows.map((shadow) => ({
      ...joinPointData(inspection, shadow),
      advice: adviceData(inspection, shadow),
    })),
    introductions: introductions.map((each) => introductionData(inspection, each)),
    controllers: controllers.map((each) => controllerData(inspection, each)),
  }));
}

/** Outermost first. */
export function byAspect(inspection: Inspection): AspectData[] {
  const { aspects, applications, introductions, controllers } = inspection.plan;
  const applied = inSourceOrder([...applications.keys()]).flatMap((shadow) => runningOrder(applications.get(shadow)));
  const written = aspects.map((aspect) => ({
    name: aspect.declaration.name,
    order: aspect.settings.order,
    enabled: aspect.enabled,
    ...inspection.locate(aspect.declaration.span),
    advice: aspect.advice.map((advice) => ({
      name: advice.label,
      kind: advice.declaration.kind,
      pointcut: advice.declaration.pointcut.text.trim().replace(/\s*\n\s*/g, " "),
      joinPoints: placesOf(
        inspection,
        applied.filter((each) => each.kind === "advice" && each.advice === advice),
      ),
    })),
    introductions: introductions
      .filter((each) => each.aspect === aspect)
      .map((each) => introductionData(inspection, each)),
    controllers: controllers.filter((each) => each.aspect === aspect).map((each) => controllerData(inspection, each)),
  }));
  return [
    ...written,
    ...suppliedAspect(
      inspection,
      applied.filter((each) => each.kind === "supplied"),
    ),
  ];
}

function suppliedAspect(inspection: Inspection, supplied: readonly SuppliedApplication[]): AspectData[] {
  if (!supplied[0]) return [];
  const advice = unique(supplied.map(labelOf)).map((name) => {
    const applied = supplied.filter(({ label }) => label === name);
    const pointcut = unique(applied.map((each) => each.pointcut.text)).join(" || ");
    return { name, kind: "supplied" as const, pointcut, joinPoints: placesOf(inspection, applied) };
  });
  const location = inspection.locate(supplied[0].shadow.span);
  return [{ name: SUPPLIED, order: undefined, enabled: true, ...location, advice, introductions: [], controllers: [] }];
}

/** An advisor whose array is split runs several times at one place. */
function placesOf(inspection: Inspection, applied: readonly Running[]): AspectData["advice"][number]["joinPoints"] {
  return applied
    .filter((each, index) => !("held" in each) || each.shadow !== applied[index - 1]?.shadow)
    .map((each) => ({ ...joinPointData(inspection, each.shadow), when: conditionOf(each) }));
}
