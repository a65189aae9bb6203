export type Severity = "error" | "warning" | "message";

export interface Entry<Arguments extends unknown[]> {
  readonly code: number;
  readonly severity: Severity;
  readonly text: (...args: Arguments) => string;
  /** It says that advice will not run, which a `heddle-allow` comment can accept. */
  readonly isExcusable?: true;
}

const entry =
  (severity: Severity) =>
  <Arguments extends unknown[]>(code: number, text: (...args: Arguments) => string): Entry<Arguments> => ({
    code,
    severity,
    text,
  });
export const error = entry("error");
export const warning = entry("warning");
export const info = entry("message");

/** An error which says that advice will not run. */
export function absence<Arguments extends unknown[]>(
  code: number,
  text: (...args: Arguments) => string,
): Entry<Arguments> {
  return { ...error(code, text), isExcusable: true };
}

export const orAllow = (code: number): string =>
  ` If that is meant, write '// heddle-allow TS${code}: the reason' on the line above.`;

export const didYouMean = (suggestion: string | undefined): string =>
  suggestion ? ` Did you mean '${suggestion}'?` : "";
