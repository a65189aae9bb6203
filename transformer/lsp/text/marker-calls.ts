// Finds the markers that take a pointcut, in text that may be unfinished.
import { PER_CLAUSES } from "../../model/aspects.js";
import type { Range } from "../../pointcut/syntax.js";
import { isName, isString, listAt, type Token } from "./script-tokens.js";

// prettier-ignore
export const MARKERS: ReadonlySet<string> = new Set([
  "Aspect", "Pointcut", "Before", "After", "Around", "AfterReturning", "AfterThrowing", "Advisor", "DeclareParents",
  "DeclareError", "DeclareWarning",
]);
const POINTCUT_KEYS = new Set(["pointcut", "value", ...Object.keys(PER_CLAUSES)]);

export interface Call {
  /** Its opening parenthesis. */
  readonly open: Token;
  /** The tokens of its first argument. */
  readonly argument: readonly Token[];
}

export interface MarkerCall extends Call, Range {
  readonly marker: string;
  /** For each pointcut in it, the strings that are joined to make it. */
  readonly pointcuts: readonly (readonly Token[])[];
  /** The name of what it is written on. */
  readonly subject: Token | undefined;
  /** That method's, but for its join point. */
  readonly parameters: readonly string[];
  /** The name of the class. */
  readonly owner: string | undefined;
}

export function markerCalls(tokens: readonly Token[]): MarkerCall[] {
  const renamed = new Map<string, string>();
  const calls: MarkerCall[] = [];
  let owner: string | undefined;
  for (const [index, { text, start }] of tokens.entries()) {
    const [next, third] = [tokens[index + 1], tokens[index + 2]];
    if (MARKERS.has(text) && next?.text === "as" && third) renamed.set(third.text, text);
    if (text === "class" && isName(next)) owner = next.text;
    if (text !== "@") continue;
    const at = afterName(tokens, index + 1);
    const [written = "", open] = [tokens[at - 1]?.text, tokens[at]];
    const marker = renamed.get(written) ?? written;
    if (!MARKERS.has(marker) || open?.text !== "(") continue;
    const list = listAt(tokens, at);
    const [argument = []] = list.items;
    const { subject, parameters } = subjectAt(tokens, list.next);
    calls.push({
      ...{ marker, start, end: tokens[list.next - 1]?.end ?? Infinity, open, argument, subject, parameters },
      pointcuts: pointcutsIn(argument),
      owner: marker === "Aspect" ? subject?.text : owner,
    });
  }
  return calls;
}

/** The call in `const Name = make<T>(…)`, given where the name starts. */
export function callAssignedTo(tokens: readonly Token[], offset: number): Call | undefined {
  const name = tokens.findIndex(({ start }) => start === offset);
  if (tokens[name - 1]?.text !== "const") return undefined;
  let at = afterName(tokens, tokens.findIndex(({ text }, index) => index > name && text === "=") + 1);
  if (tokens[at]?.text === "<") at = listAt(tokens, at).next;
  const open = tokens[at];
  return open?.text === "(" ? { open, argument: listAt(tokens, at).items[0] ?? [] } : undefined;
}

/** The properties of an object literal, each as its key and the tokens of its value. */
export function propertiesOf(object: readonly Token[]): [key: string, value: Token[]][] {
  return listAt(object, 0).items.map(([key, , ...value]) => [key?.text.replace(/["']/g, "") ?? "", value]);
}

function pointcutsIn(argument: readonly Token[]): Token[][] {
  const values =
    argument[0]?.text === "{"
      ? propertiesOf(argument).flatMap(([key, value]) => (POINTCUT_KEYS.has(key) ? [value] : []))
      : [argument];
  return values.map((value) => value.filter(isString)).filter(({ length }) => length);
}

function afterName(tokens: readonly Token[], first: number): number {
  let index = first + 1;
  while (tokens[index]?.text === ".") index += 2;
  return index;
}

// prettier-ignore
const BEFORE_NAME = new Set([
  ")", "}", "export", "default", "abstract", "class", "public", "protected", "private", "static", "override",
  "readonly", "async",
]);

function subjectAt(tokens: readonly Token[], first: number): Pick<MarkerCall, "subject" | "parameters"> {
  let index = first;
  for (let text; (text = tokens[index]?.text) && (text === "@" || BEFORE_NAME.has(text));) {
    index = text === "@" ? afterName(tokens, index + 1) : index + 1;
    if (text === "@" && tokens[index]?.text === "(") index = listAt(tokens, index).next;
  }
  const open = tokens[index + 1]?.text === "<" ? listAt(tokens, index + 1).next : index + 1;
  const items = tokens[open]?.text === "(" ? listAt(tokens, open).items : [];
  const parameters = items.flatMap(([name, ...type]) =>
    isName(name) && !type.some(({ text }) => /^(Proceeding)?JoinPoint$/.test(text)) ? [name.text] : [],
  );
  return { subject: tokens[index], parameters };
}
