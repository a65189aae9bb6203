// Mends a name that is misspelt, or whose declaration has been renamed.
import { distance } from "fastest-levenshtein";
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { suggestionIn } from "../../diagnostics/define-message.js";
import { unique } from "../../model/collections.js";
import type { Range } from "../../pointcut/syntax.js";
import type { ShownProblem } from "../data/messages.js";
import type { View } from "../state/view.js";
import { candidatesFor } from "../text/candidates.js";
import type { Role, Word } from "../text/pointcut-words.js";
import type { PointcutText } from "../text/written-pointcuts.js";

export interface Renaming extends Range {
  readonly name: string;
}

const MOST_OFFERED = 3;

/** The words that each error may be about. A type that is not there has an error of its own. */
const SUSPECTS = new Map<number, readonly Role[]>([
  [CATALOGUE.unknownName.code, ["type", "annotation", "folder"]],
  [CATALOGUE.unknownDesignator.code, ["pointcut"]],
  [CATALOGUE.badCondition.code, ["member"]],
  [CATALOGUE.noMatch.code, ["member", "folder"]],
  [CATALOGUE.deadName.code, ["member", "folder"]],
]);

/** The likeliest first. */
export function renamings(view: View, problem: ShownProblem & Range): Renaming[] {
  const suggestion = suggestionIn(problem.message);
  const written = view.pointcuts().find((each) => each.holds(problem.start));
  const found = written ? inPointcut(view, written, problem, suggestion) : [];
  const isOffered = found.some(({ name }) => name === suggestion);
  const suggested = suggestion && !isOffered ? placed(view.file.text, problem, suggestion) : [];
  return [...suggested, ...found].slice(0, MOST_OFFERED);
}

/** The names that could stand in place of the first word that is none of them. */
function inPointcut(view: View, written: PointcutText, problem: ShownProblem & Range, suggestion?: string): Renaming[] {
  const roles = SUSPECTS.get(problem.code) ?? [];
  const isSuspect = ({ start, end, role, text }: Word): boolean =>
    problem.start <= start && end <= problem.end && roles.includes(role) && !text.includes("*");
  const { vocabulary } = view;
  for (const word of written.words.filter(isSuspect)) {
    const candidates = candidatesFor(word, written, vocabulary);
    if (candidates.some(({ name }) => name === word.text)) continue;
    const isAlike = (role: Role): boolean => role === word.role || (word.role === "folder" && role === "type");
    const names = unique(candidates.filter(({ role }) => isAlike(role)).map(({ name }) => name));
    const rank = (name: string): number => (vocabulary.recent.includes(name) ? 0 : 2) + (name === suggestion ? 0 : 1);
    return names
      .map((name) => ({ name, rank: rank(name), apart: distance(word.text.toLowerCase(), name.toLowerCase()) }))
      .sort((left, right) => left.rank - right.rank || left.apart - right.apart)
      .map(({ name }) => ({ name, start: word.start, end: word.end }));
  }
  return [];
}

/** Puts the message's own suggestion in place of the name that it is for. */
function placed(source: string, { start, end, code }: ShownProblem & Range, name: string): Renaming[] {
  if (code === CATALOGUE.unknownName.code) return [{ start, end, name }];
  const isWhole = /[./@]/.test(name);
  const words = source.slice(start, end).matchAll(isWhole ? /[\p{ID_Continue}$#@./-]+/gu : /[\p{ID_Continue}$#-]+/gu);
  const [nearest] = [...words]
    .filter(([text]) => text !== name)
    .sort(([left], [right]) => distance(left, name) - distance(right, name));
  return nearest ? [{ start: start + nearest.index, end: start + nearest.index + nearest[0].length, name }] : [];
}
