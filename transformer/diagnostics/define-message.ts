export type Severity = "error" | "warning" | "message";

export interface Entry<Arguments extends unknown[]> {
  readonly code: number;
  readonly severity: Severity;
  readonly text: (...args: Arguments) => string;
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

export const didYouMean = (suggestion: string | undefined): string =>
  suggestion ? ` Did you mean '${suggestion}'?` : "";
