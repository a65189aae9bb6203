// Turns users' values into text for a log line: bounded, on one line, and without throwing.
import { types } from "node:util";
import { Excerpt } from "./excerpt.js";

const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const LONGEST_STACK = 10_000;

/** Escapes whatever could start a line, move a terminal's cursor or reorder the text. */
export function oneLine(text: string): string {
  return text.replace(UNSAFE, (unsafe) => SHORT_ESCAPES[unsafe] ?? `\\u${hex(unsafe.charCodeAt(0))}`);
}

function hex(code: number): string {
  return code.toString(16).padStart(4, "0");
}

/** Fields with a name in `redacted` are hidden, wherever they are in the value. */
export function describe(value: unknown, maxLength: number, redacted: ReadonlySet<string> = new Set()): string {
  return bounded(maxLength, () => {
    if (typeof value === "string") return value;
    if (isError(value)) return Error.prototype.toString.call(value);
    return new Excerpt(maxLength, redacted).print(value);
  });
}

/** Empty for a thrown value that has no stack. */
export function describeStack(error: unknown): string {
  return bounded(LONGEST_STACK, () => {
    const lines = isError(error) && typeof error.stack === "string" ? error.stack.split("\n") : [];
    return lines.flatMap((line) => (/^\s+at /.test(line) ? ` ${line.trim()}` : [])).join("");
  });
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || (!types.isProxy(value) && value instanceof Error);
}

function bounded(maxLength: number, produce: () => string): string {
  let text: string;
  try {
    text = produce();
  } catch {
    return "[unprintable]";
  }
  if (text.length <= maxLength) return oneLine(text);
  return `${oneLine(text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, ""))}...`;
}
