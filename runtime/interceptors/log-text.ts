// Turns users' values into text for a log line: bounded, on one line, and without throwing.
import { types } from "node:util";
import { Excerpt } from "./excerpt.js";
import { Secrets } from "./secrets.js";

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

/** It notes the secrets inside `value`, for the rest of the same call. */
export function describe(value: unknown, maxLength: number, secrets = new Secrets()): string {
  return oneLine(printable(() => shown(value, maxLength, secrets)));
}

function shown(value: unknown, maxLength: number, secrets: Secrets): string {
  secrets.note(value);
  if (typeof value === "string") return secrets.scrub(value, maxLength);
  if (isError(value)) return secrets.scrub(Error.prototype.toString.call(value), maxLength, true);
  const text = new Excerpt(maxLength, secrets).print(value);
  return text.length > maxLength ? `${text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, "")}...` : text;
}

/** Empty for a thrown value that has no stack. */
export function describeStack(error: unknown, secrets = new Secrets()): string {
  return oneLine(printable(() => framesOf(error, secrets).replace(/\n\s+/g, " ")));
}

function framesOf(error: unknown, secrets: Secrets): string {
  if (!isError(error) || typeof error.stack !== "string") return "";
  // A message may have lines that look like frames.
  const lines = error.stack.replace(String(error.message), "").split("\n");
  return secrets.scrub(lines.flatMap((line) => (/^\s+at /.test(line) ? `\n${line}` : [])).join(""), LONGEST_STACK);
}

export interface ErrorFields {
  /** Undefined for a thrown value that is not an error. */
  readonly type: string | undefined;
  readonly message: string;
  readonly stack: string | undefined;
}

/** For a structured logger or a span, which keep line breaks apart by themselves. The error is not changed. */
export function errorFields(error: unknown, maxLength: number, secrets: Secrets): ErrorFields {
  secrets.note(error);
  if (!isError(error)) {
    const text = (): string =>
      typeof error === "string" ? secrets.scrub(error, maxLength, true) : shown(error, maxLength, secrets);
    return { type: undefined, message: printable(text), stack: undefined };
  }
  return {
    type: printable(() => error.constructor.name),
    message: printable(() => secrets.scrub(String(error.message), maxLength, true)),
    stack: printable(() => shown(error, maxLength, secrets) + framesOf(error, secrets)),
  };
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || (!types.isProxy(value) && value instanceof Error);
}

function printable(produce: () => string): string {
  try {
    return produce();
  } catch {
    return "[unprintable]";
  }
}
