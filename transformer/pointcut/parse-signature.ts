// method      = annotations modifiers type [ type "." ] name "(" parameters ")"
// constructor = annotations modifiers [ type "." ] "new" "(" parameters ")"
// field       = annotations modifiers type [ type "." ] name
import { message } from "../diagnostics/problems.js";
import { nearest } from "../diagnostics/suggest.js";
import type { NamePattern } from "../model/name-pattern.js";
import { type Cursor, PointcutError } from "./cursor.js";
import { JAVA_MODIFIERS } from "./java-habits.js";
import {
  parseAnnotations,
  parseDotted,
  parseGroup,
  parseName,
  parseSuffixes,
  parseType,
  typeNamed,
} from "./parse-types.js";
import {
  ANY,
  bareName,
  ELLIPSIS,
  type Ellipsis,
  type ParameterPattern,
  PATTERN_MODIFIERS,
  type SignaturePattern,
  type TypePattern,
} from "./syntax.js";

type MemberName = Pick<SignaturePattern, "declaringType" | "name">;

export function parseSignature(cursor: Cursor, isField: boolean): SignaturePattern {
  const annotations = parseAnnotations(cursor);
  const modifiers = parseModifiers(cursor);
  const start = cursor.skipSpace();
  const alone = memberWithoutType(cursor, isField);
  if (alone) {
    const written = cursor.text.slice(start, cursor.position);
    if (isField || alone.name.length !== 1 || alone.name[0] !== "new") {
      const isConstructor = !isField && /(^|\.)constructor$/.test(written);
      const problem = isConstructor
        ? message("otherSpelling", written, written.replace(/constructor$/, "new"))
        : message("missingReturnType", `* ${written}${isField ? "" : "(..)"}`);
      cursor.fail(start, cursor.position, problem);
    }
    const parameters = parseParameters(cursor);
    return { form: "constructor", annotations, modifiers, returnType: ANY, ...alone, parameters };
  }
  const returnType = parseType(cursor);
  const nameStart = cursor.skipSpace();
  const member = parseMemberName(cursor);
  if (!cursor.sees(isField ? ")" : "(")) rejectMisspeltModifier(cursor, returnType);
  if (isField) return { form: "field", annotations, modifiers, returnType, ...member, parameters: [] };
  if (member.name.length === 1 && (member.name[0] === "new" || member.name[0] === "constructor")) {
    const instead = cursor.text.slice(nameStart, cursor.position).replace(/constructor$/, "new");
    cursor.fail(start, cursor.position, message("otherSpelling", cursor.text.slice(start, cursor.position), instead));
  }
  return { form: "method", annotations, modifiers, returnType, ...member, parameters: parseParameters(cursor) };
}

/** In `pubic void save()` the first word passes for the type, and the trouble shows only later. */
function rejectMisspeltModifier(cursor: Cursor, returnType: TypePattern): void {
  const word = bareName(returnType);
  const meant = word && nearest(word.name, PATTERN_MODIFIERS);
  if (meant) cursor.fail(word.start, word.end, message("unknownName", word.name, "a modifier", meant));
}

/** Takes a member's name if no type comes before it: a constructor, or a mistake. */
function memberWithoutType(cursor: Cursor, isField: boolean): MemberName | undefined {
  const start = cursor.position;
  try {
    const member = parseMemberName(cursor);
    const isNew = member.name.join("*") === "new";
    if (isField ? cursor.sees(")") : isNew ? cursor.sees("(") : cursor.touches("(")) return member;
  } catch (error) {
    if (!(error instanceof PointcutError)) throw error;
  }
  cursor.position = start;
  return undefined;
}

function parseModifiers(cursor: Cursor): SignaturePattern["modifiers"] {
  const modifiers: SignaturePattern["modifiers"][number][] = [];
  for (;;) {
    const before = cursor.position;
    const negated = cursor.take("!");
    const start = cursor.skipSpace();
    const word = cursor.peekWord();
    const standsAlone = /\s/.test(cursor.text[start + word.length] ?? "");
    const instead = standsAlone ? JAVA_MODIFIERS.get(word) : undefined;
    if (instead) cursor.fail(start, start + word.length, message("javaOnly", word, instead));
    const name = standsAlone ? PATTERN_MODIFIERS.find((modifier) => modifier === word) : undefined;
    cursor.position = name ? start + word.length : before;
    if (!name) return modifiers;
    modifiers.push({ name, negated });
  }
}

function parseMemberName(cursor: Cursor): MemberName {
  const nameAfter = (declaringType: TypePattern): MemberName => {
    cursor.expect(".", "'.' and the member's name");
    return { declaringType, name: parseName(cursor, "the member's name") };
  };
  if (cursor.sees("(")) return nameAfter(parseSuffixes(cursor, parseGroup(cursor)));
  const dotted = parseDotted(cursor, "the member's name");
  if (["+", "<", "[]"].some((suffix) => cursor.touches(suffix)))
    return nameAfter(parseSuffixes(cursor, typeNamed(dotted)));

  const name = dotted.segments.at(-1) as NamePattern;
  const segments = dotted.segments.slice(0, -1);
  if (!segments.length) return { declaringType: ANY, name };
  // `service..find` is short for `service..*.find`.
  if (segments.at(-1) === ELLIPSIS) segments.push(["", ""]);
  const end = Math.max(dotted.start, dotted.end - name.join("*").length - 1);
  return { declaringType: typeNamed({ ...dotted, segments, end }), name };
}

function parseParameters(cursor: Cursor): SignaturePattern["parameters"] {
  cursor.expect("(", "a parameter list such as '(..)'");
  const parameters = cursor.list(")", () => takeEllipsis(cursor) ?? parseParameter(cursor));
  const instead = "Leave it out, and select errors by the type of an @AfterThrowing parameter.";
  cursor.reject("throws", message("javaOnly", "throws", instead));
  return parameters;
}

export function takeEllipsis(cursor: Cursor): Ellipsis | undefined {
  const rest = /^\s*\.\.\.(?:\w+\s*:\s*)?(\w+)\[]/.exec(cursor.text.slice(cursor.position, cursor.position + 200));
  if (rest) cursor.reject(rest[0].trim(), message("otherSpelling", rest[0].trim(), `${rest[1]}...`));
  cursor.reject("...", message("otherSpelling", "...", ELLIPSIS));
  return cursor.take(ELLIPSIS) ? ELLIPSIS : undefined;
}

function parseParameter(cursor: Cursor): ParameterPattern {
  const start = cursor.skipSpace();
  let annotations = parseAnnotations(cursor);
  // As in AspectJ, `@A (T)` is a parameter that carries A, and `@A T` is one whose type does.
  if (!cursor.sees("(")) [annotations, cursor.position] = [[], start];
  const type = parseType(cursor);
  if (cursor.take(":")) {
    const typeStart = cursor.skipSpace();
    parseType(cursor);
    const { text, position } = cursor;
    cursor.fail(
      start,
      position,
      message("otherSpelling", text.slice(start, position), text.slice(typeStart, position)),
    );
  }
  return { annotations, type, rest: cursor.take("...") };
}
