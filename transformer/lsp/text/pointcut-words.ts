// Says what each word of a pointcut is, by where it stands. Unlike the parser, it takes text that is wrong or unfinished.
import { DESIGNATORS } from "../../pointcut/parse.js";
import { PATTERN_MODIFIERS, type Range } from "../../pointcut/syntax.js";

export type Role =
  | "designator"
  | "pointcut"
  | "modifier"
  | "folder"
  | "type"
  | "member"
  | "annotation"
  | "parameter"
  | "operator"
  | "value";

/** What is inside a pair of brackets. */
interface Frame {
  readonly holds: "pointcut" | "signature" | "types" | "values";
  /** Or the name of a named pointcut. Empty inside a signature's own brackets. */
  readonly designator: string;
  /** A pointcut has had a whole operand, or a signature its return type. */
  readonly hasOperand: boolean;
}

export interface Word extends Range {
  readonly text: string;
  readonly role: Role;
  readonly frame: Frame;
  /** The dotted name before it, with its last dot. */
  readonly qualifier: string;
}

export interface Surroundings {
  readonly isTypePattern: boolean;
  readonly parameters: readonly string[];
}

const TOKEN = /"[^"]*"?|'[^']*'?|@?[\p{ID_Continue}$#*.+-]+|&&|\|\||\S/gu;
const NAME = /^@?[\p{ID_Continue}$#*.+-]/u;
const OPERATOR = /^(?:&&|\|\||!|and|or|not|AND|OR|NOT)$/;
const SIGNATURES = new Set(["execution", "call", "withincode", "callback", "get", "set"]);
const isAmong = (words: readonly string[], word: string): boolean => words.includes(word);

export function pointcutWords(source: string, { isTypePattern, parameters }: Surroundings): Word[] {
  const words: Word[] = [];
  const outer: Frame[] = [];
  let frame: Frame = { holds: isTypePattern ? "types" : "pointcut", designator: "", hasOperand: false };
  let previous = { text: "", end: 0 };
  for (const { 0: text, index: start } of source.matchAll(TOKEN)) {
    const end = start + text.length;
    const add = (role: Role): unknown => words.push({ text, start, end, role, frame, qualifier: "" });
    if (text === "(" || text === "<") {
      outer.push(frame);
      frame = inside(frame, previous.text, previous.end === start);
    } else if (text === ")" || text === ">") {
      frame = outer.pop() ?? frame;
      if (frame.holds === "pointcut") frame = { ...frame, hasOperand: true };
    } else if (OPERATOR.test(text) && (frame.holds === "pointcut" || !NAME.test(text))) {
      add("operator");
      if (frame.holds === "pointcut") frame = { ...frame, hasOperand: false };
    } else if (/^["']/.test(text) || (frame.holds === "values" && NAME.test(text))) add("value");
    else if (frame.holds === "signature" && isAmong(PATTERN_MODIFIERS, text) && /\s/.test(source[end] ?? ""))
      add("modifier");
    else if (frame.holds === "pointcut" && (text.startsWith("@") || isAmong(DESIGNATORS, text))) add("designator");
    else if (NAME.test(text)) {
      words.push(...segmentsOf(text, start, frame, lastRole(text, frame, source[end], parameters)));
      if (frame.holds === "signature" && !text.startsWith("@")) frame = { ...frame, hasOperand: true };
    }
    previous = { text, end };
  }
  return words;
}

/** The frame that a bracket opens, after the token `name`. */
function inside({ holds, designator }: Frame, name: string, isTouching: boolean): Frame {
  const frame = (inner: Frame["holds"], by: string): Frame => ({ holds: inner, designator: by, hasOperand: false });
  if (holds === "pointcut") {
    const isGroup = !NAME.test(name) || OPERATOR.test(name) || name === "cflow" || name === "cflowbelow";
    return frame(isGroup ? "pointcut" : SIGNATURES.has(name) ? "signature" : "types", name);
  }
  if (name === "@") return frame("types", name);
  if (isTouching && name.startsWith("@")) return frame("values", "");
  return holds === "signature" ? frame("types", "") : frame(holds, designator);
}

function lastRole(name: string, frame: Frame, next: string | undefined, parameters: readonly string[]): Role {
  if (frame.holds === "pointcut") return "pointcut";
  if (name.startsWith("@")) return "annotation";
  if (frame.holds === "signature") return next === "(" || (next === ")" && frame.hasOperand) ? "member" : "type";
  if (frame.designator === "if") return "member";
  if (frame.designator && parameters.includes(name)) return "parameter";
  return frame.designator.startsWith("@") ? "annotation" : "type";
}

function segmentsOf(name: string, offset: number, frame: Frame, last: Role): Word[] {
  return [...name.matchAll(/\.{2,}|\+|[^@.+]+/g)].map(({ 0: text, index }) => {
    const isLast = !name.includes(".", index);
    const role = /^[*.+]+$/.test(text) ? "operator" : isLast ? last : /^[\p{Lu}*]/u.test(text) ? "type" : "folder";
    const [start, qualifier] = [offset + index, name.slice(0, index).replace("@", "")];
    return { text, start, end: start + text.length, role, frame, qualifier };
  });
}
