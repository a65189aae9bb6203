// What every command prints with. Colour goes only to a terminal.
import type ts from "typescript";
import type { Toolchain } from "../compiler/toolchain.js";
import type { Location } from "../model/source.js";
import { formatDiagnostics } from "../weaver/format-diagnostics.js";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Style = keyof typeof STYLES;

export function hasColour(stream: NodeJS.WriteStream = process.stdout): boolean {
  return !!stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** A name or a line of source may hold control characters, which must not drive the terminal. */
export function inert(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function paint(style: Style, text: string): string {
  return hasColour() ? `\x1b[${STYLES[style]}m${inert(text)}\x1b[0m` : inert(text);
}

export function printLines(lines: readonly string[]): void {
  if (lines.length) console.log(lines.join("\n"));
}

/** A line of a watching command. */
export function status(text: string): void {
  console.log(`${paint("dim", new Date().toLocaleTimeString())} - ${text}`);
}

export function printJson(data: unknown): void {
  console.log(JSON.stringify(data, undefined, 2));
}

export function printDiagnostics(
  ts: Toolchain,
  diagnostics: readonly ts.Diagnostic[],
  stream: NodeJS.WriteStream = process.stdout,
): void {
  if (diagnostics.length) stream.write(formatDiagnostics(ts, diagnostics, hasColour(stream)));
}

/** "1 error", "2 errors" */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}
