// pointcut = all { ("||" | "or") all }      all = unary { ("&&" | "and") unary }
// unary    = ("!" | "not") unary | "(" pointcut ")" | name "(" … ")"
import { message } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import { Cursor, PointcutError } from "./cursor.js";
import { ASPECTJ_DESIGNATORS } from "./java-habits.js";
import { LIMITS } from "./limits.js";
import { parseSignature, takeEllipsis } from "./parse-signature.js";
import { parseDotted, parseType } from "./parse-types.js";
import { ELLIPSIS, type Ellipsis, literalPath, type Pointcut, type Range, type TypePattern } from "./syntax.js";

// prettier-ignore
export const DESIGNATORS = [
  "execution", "call", "get", "set", "withincode", "within", "this", "target", "args", "bean", "file", "regex", "if",
  "cflow", "cflowbelow", "@annotation", "@within", "@this", "@target", "@args",
] as const;
type Designator = (typeof DESIGNATORS)[number];

type WithoutRange<P> = P extends unknown ? Omit<P, keyof Range> : never;

/** @throws PointcutError */
export function parsePointcut(text: string): Pointcut {
  return parseWhole(text, parseOr);
}

/** @throws PointcutError */
export function parseTypePattern(text: string): TypePattern {
  return parseWhole(text, parseType);
}

function parseWhole<T>(text: string, parse: (cursor: Cursor) => T): T {
  const cursor = new Cursor(text);
  if (text.length > LIMITS.characters) cursor.fail(0, 1, message("overLimit", "characters", LIMITS.characters));
  const parsed = parse(cursor);
  if (cursor.skipSpace() < text.length) cursor.expected("'&&', '||' or nothing more");
  return parsed;
}

function parseOr(cursor: Cursor): Pointcut {
  return joined(cursor, "or", "||", () => joined(cursor, "and", "&&", () => parseUnary(cursor)));
}

function joined(cursor: Cursor, kind: "and" | "or", symbol: string, operand: () => Pointcut): Pointcut {
  const start = cursor.skipSpace();
  const first = operand();
  const operands = [first];
  while (cursor.take(symbol) || takeOperator(cursor, kind)) operands.push(operand());
  return operands.length === 1 ? first : { kind, operands, start, end: cursor.position };
}

function takeOperator(cursor: Cursor, word: string): boolean {
  return cursor.takeKeyword(word) || cursor.takeKeyword(word.toUpperCase());
}

function parseUnary(cursor: Cursor): Pointcut {
  const start = cursor.skipSpace();
  if (cursor.take("!") || takeOperator(cursor, "not")) {
    return { kind: "not", operand: cursor.nested(() => parseUnary(cursor)), start, end: cursor.position };
  }
  if (cursor.take("(")) return closed(cursor, () => cursor.nested(() => parseOr(cursor)));

  const at = cursor.takeTouching("@") ? "@" : "";
  const path = literalPath(parseDotted(cursor, "a designator such as 'execution(...)'"));
  const nameEnd = cursor.position;
  if (!path) {
    cursor.position = start;
    return cursor.expected("a designator such as 'execution(...)'");
  }
  const name = at + path.join(".");
  const designator = DESIGNATORS.find((known) => known === name);
  const unknown = (): never => {
    const instead = ASPECTJ_DESIGNATORS.get(name);
    if (instead) return cursor.fail(start, nameEnd, message("unsupportedDesignator", name, instead));
    const suggestion = nearest(name, DESIGNATORS) ?? (at ? `@annotation(${path.join(".")})` : undefined);
    return cursor.fail(start, nameEnd, message("unknownDesignator", name, suggestion));
  };
  if (!designator && at) unknown();
  cursor.expect("(");
  // `call()` cannot be the designator, so it is a named pointcut called `call`.
  if (designator && (at || designator === "args" || !cursor.sees(")"))) {
    return { ...parseDesignator(cursor, designator), start, end: cursor.position };
  }
  try {
    const operands = cursor.list(")", () => parseType(cursor));
    return { kind: "reference", path, operands, start, end: cursor.position };
  } catch (error) {
    // What follows a misspelt designator is not a list of arguments. The name is the real mistake.
    if (error instanceof PointcutError && (ASPECTJ_DESIGNATORS.has(name) || nearest(name, DESIGNATORS))) unknown();
    throw error;
  }
}

function closed<T>(cursor: Cursor, parse: () => T): T {
  const parsed = parse();
  cursor.expect(")");
  return parsed;
}

function parseDesignator(cursor: Cursor, kind: Designator): WithoutRange<Pointcut> {
  switch (kind) {
    case "execution":
    case "call":
    case "withincode":
    case "get":
    case "set":
      return { kind, signature: closed(cursor, () => parseSignature(cursor, kind === "get" || kind === "set")) };
    case "within":
      return { kind, type: closed(cursor, () => parseType(cursor)) };
    case "args":
    case "@args":
      return { kind, operands: parseArguments(cursor) };
    case "cflow":
    case "cflowbelow":
      return { kind, entry: closed(cursor, () => cursor.nested(() => parseOr(cursor))) };
    case "file":
      return { kind, glob: closed(cursor, () => parseQuoted(cursor)) };
    case "regex":
      return { kind, source: closed(cursor, () => parseQuoted(cursor)) };
    case "bean":
      return { kind, name: closed(cursor, () => parseBeanName(cursor)) };
    case "if":
      return { kind, member: closed(cursor, () => parseCondition(cursor)) };
    default:
      return { kind, operand: closed(cursor, () => parseType(cursor)) };
  }
}

function parseArguments(cursor: Cursor): (TypePattern | Ellipsis)[] {
  let ellipses = 0;
  return cursor.list(")", () => {
    if (!takeEllipsis(cursor)) return parseType(cursor);
    if (++ellipses > 1) cursor.fail(cursor.position - ELLIPSIS.length, cursor.position, message("twoEllipses"));
    return ELLIPSIS;
  });
}

function parseQuoted(cursor: Cursor): string {
  cursor.skipSpace();
  return cursor.takeQuoted() ?? cursor.expected("a quoted string");
}

function parseBeanName(cursor: Cursor): readonly string[] {
  const start = cursor.skipSpace();
  const quoted = cursor.takeQuoted();
  if (quoted !== undefined) return quoted.split("*");
  parseDotted(cursor, "a bean's name");
  return cursor.text.slice(start, cursor.position).split("*");
}

function parseCondition(cursor: Cursor): string {
  cursor.skipSpace();
  const member = cursor.peekWord();
  if (!member || member.includes("*")) cursor.expected("the name of a boolean member of the aspect");
  cursor.position += member.length;
  if (cursor.take("(")) cursor.expect(")");
  return member;
}
