import { CATALOGUE } from "./catalogue.js";
import type { Severity } from "./define-message.js";

export interface Place {
  readonly file: string;
  readonly start: number;
  readonly length: number;
}

export interface Problem {
  readonly code: number;
  readonly severity: Severity;
  readonly message: string;
  readonly place: Place | undefined;
}

export type MessageName = keyof typeof CATALOGUE;
export type MessageArguments<Name extends MessageName> = Parameters<(typeof CATALOGUE)[Name]["text"]>;

/** A message with its arguments, waiting for a place. */
export type Message = Omit<Problem, "place">;

export function message<Name extends MessageName>(name: Name, ...args: MessageArguments<Name>): Message {
  const { code, severity, text } = CATALOGUE[name];
  return { code, severity, message: (text as (...args: unknown[]) => string)(...args) };
}

/** The codes that a `heddle-allow` comment can name. */
export const EXCUSABLE: ReadonlySet<number> = new Set(
  Object.values(CATALOGUE).flatMap(({ code, isExcusable }) => (isExcusable ? [code] : [])),
);

/** Hosts raise these, after planning. */
export function isFoundLate(code: number): boolean {
  return code >= 71900;
}

/** After a mistake in an aspect, what seems absent may be only its consequence. */
export function hasFailed(problems: readonly Problem[]): boolean {
  return problems.some(({ severity, code }) => severity === "error" && !EXCUSABLE.has(code));
}

export const formatMessage = ({ severity, code, message: text }: Message): string => `${severity} TS${code}: ${text}`;

/** Collects a build's problems. One reached twice, as in a shared pointcut, is kept once. */
export class Problems {
  readonly #found = new Map<string, Problem>();

  report<Name extends MessageName>(place: Place | undefined, name: Name, ...args: MessageArguments<Name>): void {
    this.add(place, message(name, ...args));
  }

  add(place: Place | undefined, what: Message): void {
    this.#found.set(`${place?.file}:${place?.start}:${what.message}`, { ...what, place });
  }

  get all(): readonly Problem[] {
    return [...this.#found.values()];
  }
}
