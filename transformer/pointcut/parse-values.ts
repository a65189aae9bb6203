// values = "(" test { "," test } ")"      test = [ dotted ( "=" | "!=" ) ] value
// value  = quoted | number | "true" | "false" | "null" | dotted
import type { Constant } from "../model/source.js";
import type { Cursor } from "./cursor.js";
import type { ValuePattern } from "./syntax.js";

const NUMBER = /-?\d+(\.\d+)?(e[+-]?\d+)?(?![\p{ID_Continue}$*.-])/uy;
const KEY = /[\p{ID_Continue}$]+(\.[\p{ID_Continue}$]+)*(?=\s*!?=)/uy;
const NAME = /[\p{ID_Continue}$]+(\.[\p{ID_Continue}$]+)*/uy;
const WORDS: ReadonlyMap<string, Constant> = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** The values after an annotation's name. `@Body(User)` has none: it is a parameter of that type. */
export function parseValues(cursor: Cursor): ValuePattern[] {
  const start = cursor.position;
  if (!cursor.takeTouching("(")) return [];
  const isValue = cursor.namesAreValues || !!cursor.takeMatch(KEY) || takeConstant(cursor) !== undefined;
  cursor.position = start;
  if (!isValue) return [];
  let position = 0;
  cursor.expect("(");
  return cursor.list(")", () => {
    const keys = cursor.takeMatch(KEY)?.split(".") ?? [];
    const negated = keys.length > 0 && cursor.take("!");
    if (keys.length) cursor.expect("=");
    return { position: keys.length ? 0 : position++, keys, negated, value: parseValue(cursor) };
  });
}

function takeConstant(cursor: Cursor): Constant | undefined {
  const number = cursor.takeMatch(NUMBER);
  if (number !== undefined) return Number(number);
  const word = [...WORDS.keys()].find((each) => cursor.takeKeyword(each));
  return word ? WORDS.get(word) : cursor.takeQuoted();
}

function parseValue(cursor: Cursor): ValuePattern["value"] {
  const constant = takeConstant(cursor);
  if (constant !== undefined) return constant;
  const start = cursor.skipSpace();
  const name = cursor.takeMatch(NAME) ?? cursor.expected("a quoted string, a number or the name of a constant");
  return { kind: "name", segments: name.split(".").map((segment) => [segment]), start, end: cursor.position };
}
