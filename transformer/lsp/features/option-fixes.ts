// Writes down what an error asks to have written: `optional` on a marker or an annotation, or `inherited`.
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { EDITOR_TEXT } from "../../diagnostics/editor-messages.js";
import { unique } from "../../model/collections.js";
import type { Range } from "../../pointcut/syntax.js";
import type { Moment, ShownProblem } from "../data/messages.js";
import type { View } from "../state/view.js";
import { type Call, callAssignedTo, type MarkerCall, propertiesOf } from "../text/marker-calls.js";
import { isString } from "../text/script-tokens.js";

export interface Change {
  readonly title: string;
  readonly edits: readonly (Range & { readonly text: string })[];
}

const MAY_BE_ABSENT = [CATALOGUE.noMatch.code, CATALOGUE.deadName.code, CATALOGUE.unusedAbstractAspect.code];

export function optionFixes(view: View, problem: ShownProblem & Range, moment: Moment): Change[] {
  const { code, start, end } = problem;
  if (code === CATALOGUE.unstatedInheritance.code) {
    const call = callAssignedTo(view.file.tokens, start);
    const name = view.file.text.slice(start, end);
    return call ? [true, false].flatMap((value) => withOption(call, name, "inherited", value)) : [];
  }
  if (!MAY_BE_ABSENT.includes(code)) return [];
  const advice = view.here(problem.advice?.map((span) => ({ span })) ?? [], moment);
  const offsets = [start, ...advice.map((each) => each.start)];
  const isMeant = (call: MarkerCall): boolean =>
    call.marker !== "Pointcut" &&
    offsets.some((offset) => offset === call.subject?.start || (call.start <= offset && offset < call.end));
  return unique(view.markers().filter(isMeant)).flatMap((call) =>
    withOption(
      call,
      call.subject?.text ?? call.marker,
      "optional",
      true,
      call.marker === "DeclareParents" ? "value" : "pointcut",
    ),
  );
}

/** `wrapper` is the key that an argument which is a string then goes under. */
function withOption({ open, argument }: Call, where: string, key: string, value: boolean, wrapper?: string): Change[] {
  const option = `${key}: ${value}`;
  const change = (...edits: Change["edits"]): Change[] => [{ title: EDITOR_TEXT.addOption(option, where), edits }];
  const insert = (at: number, text: string): Change["edits"][number] => ({ start: at, end: at, text });
  const [first, beforeLast, last] = [argument[0], argument.at(-2), argument.at(-1)];
  if (!first || !last) return change(insert(open.end, `{ ${option} }`));
  if (first.text !== "{") {
    const isText = argument.some(isString) || argument.every(({ text }) => text !== "(");
    if (!wrapper || !isText) return [];
    return change(insert(first.start, `{ ${wrapper}: `), insert(last.end, `, ${option} }`));
  }
  if (!beforeLast || last.text !== "}") return [];
  const present = propertiesOf(argument).find(([name]) => name === key)?.[1];
  if (present) return present.length === 1 && present[0] ? change({ ...present[0], text: String(value) }) : [];
  if (beforeLast === first) return change({ start: first.start, end: last.end, text: `{ ${option} }` });
  return change(insert(beforeLast.end, beforeLast.text === "," ? ` ${option},` : `, ${option}`));
}
