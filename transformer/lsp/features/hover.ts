// The advice of a join point, the join points of an advice, or what a part of a pointcut matches.
import { setTimeout as delay } from "node:timers/promises";
import { type Hover, type Location, MarkupKind } from "vscode-languageserver/node";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import { unique } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import { type JoinPoint, type Listed, MOST_LISTED } from "../data/sections.js";
import type { PlannerProcess } from "../state/planner-process.js";
import type { View } from "../state/view.js";
import { code, link } from "./markdown.js";

/** In milliseconds. Only a checker knows what a name refers to, and the planner may be busy. */
const MOST_WAIT = 50;

type Locate = (span: Span) => Location;

export async function hover(view: View, offset: number, planner: PlannerProcess): Promise<Hover | null> {
  const { advised, pointcuts } = view.plan;
  const parts = pointcuts ? view.at(pointcuts.data.parts, pointcuts, offset).filter(({ end }) => offset < end) : [];
  // Each comes after those that it is inside.
  const part = parts.at(-1);
  if (pointcuts && part) {
    const heading = EDITOR_TEXT[part.isTypePattern ? "matchesClasses" : "matches"](code(part.text), part.count);
    const value = listing(heading, part.examples, part.count, view.files.locator(pointcuts));
    return { contents: { kind: MarkupKind.Markdown, value }, range: view.rangeOf(part) };
  }
  if (!advised) return null;

  const locate = view.files.locator(advised);
  const here = view.at(advised.data.joinPoints, advised, offset);
  const advice = view.at(advised.data.advice, advised, offset);
  const isDeclaration = advice.length > 0 || here.some(({ isExecution }) => isExecution);
  const referred = isDeclaration ? [] : await referredTo(view, offset, planner);
  const notes = [
    ...[...here, ...referred].map((joinPoint) => adviceOf(joinPoint, locate)),
    ...advice.map(({ label, joinPoints }) =>
      listing(EDITOR_TEXT.advises(code(label), joinPoints.length), joinPoints, joinPoints.length, locate),
    ),
  ];
  return notes.length ? { contents: { kind: MarkupKind.Markdown, value: unique(notes).join("\n\n") } } : null;
}

/** The advised functions that the name at `offset` is a use of. */
async function referredTo(view: View, offset: number, planner: PlannerProcess): Promise<JoinPoint[]> {
  const { files, file, plan } = view;
  const { advised } = plan;
  const word = file.tokens.find(({ start, end }) => start <= offset && offset < end)?.text;
  const namesakes = advised?.data.joinPoints.filter(({ name, isExecution }) => isExecution && name === word) ?? [];
  if (!advised || !namesakes.length) return [];
  const asked = planner.ask("declarations", file.path, offset);
  const now = { revision: files.revision };
  const declared = (await Promise.race([asked, delay(MOST_WAIT)])) ?? [];
  return namesakes.filter(({ span }) =>
    declared.some(
      (each) => each.file === span.file && files.offsetsOf(each, now).start === files.offsetsOf(span, advised).start,
    ),
  );
}

function item({ label, span, when }: Listed, locate: Locate): string {
  return link(label, locate(span)) + (when ? EDITOR_TEXT.when(code(when)) : "");
}

function adviceOf({ label, steps }: JoinPoint, locate: Locate): string {
  const items = steps.map((step, index) => `${index + 1}. ${step.kind} ${item(step, locate)}`);
  return [EDITOR_TEXT.advisedBy(code(label)), "", ...items].join("\n");
}

function listing(heading: string, places: readonly Listed[], count: number, locate: Locate): string {
  const items = places.slice(0, MOST_LISTED).map((place) => item(place, locate));
  if (count > items.length) items.push(EDITOR_TEXT.andMore(count - items.length));
  return count ? [`${heading}:`, "", ...items.map((each) => `- ${each}`)].join("\n") : `${heading}.`;
}
