// pointcut = all { ("||" | "or") all }      all = unary { ("&&" | "and") unary }
// unary    = ("!" | "not") unary | "(" pointcut ")" | name "(" … ")"
import { message } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import { Cursor, PointcutError } from "./cursor.js";
import { ASPECTJ_DESIGNATORS } from "./java-habits.js";
import { LIMITS } from "./limits.js";
import { parseSignature, takeEllipsis } from "./parse-signature.js";
import { parseDotted, parseType } from "./parse-types.js";
import { parseValues } from "./parse-values.js";
import { ELLIPSIS, type Ellipsis, literalPath, type Pointcut, type Range, type TypePattern } from "./syntax.js";

// prettier-ignore
export const DESIGNATORS = [
  "execution", "call", "get", "set", "withincode", "within", "this", "target", "args", "bean", "file", "regex", "if",
  "cflow", "cflowbelow", "callback", "handler", "@annotation", "@within", "@this", "@target", "@args",
] as const;
type Designator = Exclude<(typeof DESIGNATORS)[number], "handler">;

type WithoutRange<P> = P extends unknown ? Omit<P, keyof Range> : never;

/** @throws PointcutError */
export function parsePointcut(text: string): Pointcut {
  return parseWhole(text, parseOr);
}

/** @throws PointcutError */
export function parseTypePattern(text: string): TypePattern {
  return parseWhole(text, parseType);
}

/** In `@Role(Admin)`, the name is a value only if the text cannot be read with it as a type. */
function parseWhole<T>(text: string, parse: (cursor: Cursor) => T): T {
  const errors: PointcutError[] = [];
  for (const namesAreValues of [false, true]) {
    try {
      return parseToEnd(new Cursor(text, namesAreValues), parse);
    } catch (error) {
      if (!(error instanceof PointcutError)) throw error;
      errors.push(error);
    }
  }
  throw errors.reduce((farthest, each) => (each.range.start > farthest.range.start ? each : farthest));
}

function parseToEnd<T>(cursor: Cursor, parse: (cursor: Cursor) => T): T {
  const { text } = cursor;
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
  const reference = (): Pointcut => {
    const operands = cursor.list(")", () => parseType(cursor));
    return { kind: "reference", path, operands, start, end: cursor.position };
  };
  // A named pointcut may be called `handler`, so resolving tells the two apart. It may be called `callback` too.
  if (designator === "handler") return reference();
  const named = designator === "callback" && cursor.attempt(reference);
  if (named) return named;
  // `call()` cannot be the designator, so it is a named pointcut called `call`.
  if (designator && (at || designator === "args" || !cursor.sees(")"))) {
    return { ...parseDesignator(cursor, designator), start, end: cursor.position };
  }
  try {
    return reference();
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
    case "callback":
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
      return { kind, operand: closed(cursor, () => parseOperand(cursor, kind)) };
  }
}

/** Values belong to a pattern, so `@annotation(Role("admin"))` has another spelling. */
function parseOperand(cursor: Cursor, kind: Designator): TypePattern {
  const start = cursor.skipSpace();
  const operand = parseType(cursor);
  if (kind.startsWith("@") && cursor.attempt(() => parseValues(cursor))?.length) {
    const written = cursor.text.slice(start, cursor.position);
    const instead = kind === "@annotation" ? `execution(@${written} * *(..))` : `within(@${written} *)`;
    cursor.fail(start, cursor.position, message("otherSpelling", `${kind}(${written})`, instead));
  }
  return operand;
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
