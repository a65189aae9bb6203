// type    = all { "||" all }            all = unary { "&&" unary }
// unary   = "!" unary | annotations postfix
// postfix = ( "(" type ")" | dotted ) { "<" types ">" | "+" | "[]" }
import { message } from "../diagnostics/problems.js";
import type { NamePattern } from "../model/name-pattern.js";
import type { Cursor } from "./cursor.js";
import { ASPECTJ_TYPE_PATTERNS } from "./java-habits.js";
import { parseValues } from "./parse-values.js";
import {
  type AnnotationPattern,
  ANY,
  ELLIPSIS,
  type Ellipsis,
  type NameTypePattern,
  type TypePattern,
} from "./syntax.js";

export function parseType(cursor: Cursor): TypePattern {
  return joined(cursor, "or", "||", () => joined(cursor, "and", "&&", () => parseUnary(cursor)));
}

function joined(cursor: Cursor, kind: "and" | "or", symbol: string, operand: () => TypePattern): TypePattern {
  const first = operand();
  const operands = [first];
  while (cursor.take(symbol)) operands.push(operand());
  return operands.length === 1 ? first : { kind, operands };
}

function parseUnary(cursor: Cursor): TypePattern {
  const annotations = parseAnnotations(cursor);
  if (annotations.length) return { kind: "annotated", annotations, type: cursor.nested(() => parseUnary(cursor)) };
  if (cursor.take("!")) return { kind: "not", operand: cursor.nested(() => parseUnary(cursor)) };
  if (cursor.sees("(")) return parseSuffixes(cursor, parseGroup(cursor));
  const name = parseDotted(cursor, "a type");
  const word = cursor.text.slice(name.start, name.end);
  const instead = cursor.touches("(") ? ASPECTJ_TYPE_PATTERNS.get(word) : undefined;
  if (instead) cursor.fail(name.start, name.end, message("unsupportedDesignator", word, instead));
  return parseSuffixes(cursor, typeNamed(name));
}

export function parseGroup(cursor: Cursor): TypePattern {
  cursor.expect("(");
  const type = cursor.nested(() => parseType(cursor));
  cursor.expect(")");
  return type;
}

export function parseSuffixes(cursor: Cursor, base: TypePattern): TypePattern {
  let type = base;
  for (let depth = 1; ; depth++) {
    if (cursor.takeTouching("+")) type = { kind: "subtypes", of: type };
    else if (cursor.takeTouching("[]")) type = { kind: "array", element: type };
    else if (cursor.takeTouching("<")) {
      const typeArguments = cursor.nested(() => cursor.list(">", () => parseTypeArgument(cursor)));
      type = { kind: "generic", base: type, typeArguments };
    } else return type;
    cursor.checkDepth(depth);
  }
}

function parseTypeArgument(cursor: Cursor): TypePattern {
  cursor.reject("?", message("otherSpelling", "?", "*"));
  return parseType(cursor);
}

export function parseAnnotations(cursor: Cursor): AnnotationPattern[] {
  const annotations: AnnotationPattern[] = [];
  for (;;) {
    const negated = cursor.take("!@");
    if (!negated && !cursor.take("@")) return annotations;
    const decorator = cursor.touches("(") ? parseGroup(cursor) : typeNamed(parseDotted(cursor, "a decorator's name"));
    annotations.push({ negated, decorator, values: parseValues(cursor) });
  }
}

export function typeNamed(name: NameTypePattern): TypePattern {
  const [first] = name.segments;
  const isStar = name.segments.length === 1 && first !== ELLIPSIS && first?.length === 2 && first.join("") === "";
  return isStar ? ANY : name;
}

export function parseDotted(cursor: Cursor, what: string): NameTypePattern {
  const start = cursor.skipSpace();
  const segments: (NamePattern | Ellipsis)[] = [parseName(cursor, what)];
  while (cursor.touches(".") && !cursor.touches("...")) {
    if (cursor.takeTouching(ELLIPSIS)) segments.push(ELLIPSIS);
    else cursor.takeTouching(".");
    segments.push(parseName(cursor, "a name or '*'"));
  }
  return { kind: "name", segments, start, end: cursor.position };
}

/** A word with stars, a quoted name, or a computed one such as `[Symbol.iterator]`. */
export function parseName(cursor: Cursor, what: string): NamePattern {
  const quoted = cursor.takeQuoted();
  if (quoted !== undefined) return [quoted];
  const close = cursor.touches("[") ? cursor.text.indexOf("]", cursor.position) : -1;
  const word = close > cursor.position + 1 ? cursor.text.slice(cursor.position, close + 1) : cursor.peekWord();
  if (!word) cursor.expected(what);
  cursor.position += word.length;
  return word.split("*");
}
