// What an error says of itself: its status, and whether the client may see its message.
import { ValidationError } from "../interceptors/validation-error.js";
import type { ControllerCall } from "../woven/web.js";
import { classStatusOf } from "./descriptions.js";
import { causesOf } from "./exception-handlers.js";
import type { ResponseHeaders } from "./types.js";

export interface ErrorStatus {
  readonly code: number;
  readonly message?: string | undefined;
  readonly fields?: readonly string[] | undefined;
  readonly headers?: ResponseHeaders | undefined;
}

/** The conventions of `http-errors` and of Fastify's own errors. */
type Conventional = Partial<Record<"status" | "statusCode" | "expose" | "code" | "message" | "headers", unknown>>;

function isStatusFrom(least: number, code: unknown): code is number {
  return Number.isInteger(code) && (code as number) >= least && (code as number) <= 599;
}

function messageOf({ message }: Conventional): string | undefined {
  return typeof message === "string" && message ? message : undefined;
}

function annotatedStatus(error: unknown): ErrorStatus | undefined {
  const status = classStatusOf(error);
  if (!status) return undefined;
  const { code, reason } = status;
  return { code, message: reason ?? (code < 500 ? messageOf(error as Conventional) : undefined) };
}

function conventionalStatus(thrown: unknown, fromMiddleware: boolean): ErrorStatus | undefined {
  const error = (thrown ?? {}) as Conventional;
  const isMeantForClient = typeof error.expose === "boolean";
  const code = [error.status, error.statusCode].find((each) => isStatusFrom(isMeantForClient ? 200 : 400, each));
  if (!code) return undefined;
  const isFastifys = typeof error.code === "string" && error.code.startsWith("FST_");
  // An HTTP client's error has a status and headers too, but they are another server's.
  if (!isMeantForClient && !isFastifys) return fromMiddleware ? { code } : undefined;
  return {
    code,
    message: (error.expose ?? code < 500) ? messageOf(error) : undefined,
    headers: (error.headers ?? undefined) as ResponseHeaders | undefined,
  };
}

/** A client can make a field of every item of an array that it sends, and name one by a key of any length. */
const [MOST_FIELDS, LONGEST_FIELD] = [100, 200];

/** Only the arguments of the method that handles the request are the client's. Any others are the server's own fault. */
export function invalidRequest(error: unknown, call: ControllerCall | undefined): ErrorStatus | undefined {
  if (!(error instanceof ValidationError) || error.signature !== call?.site.signature) return undefined;
  const fields = error.fields.slice(0, MOST_FIELDS).map((field) => field.slice(0, LONGEST_FIELD));
  return { code: 400, message: `Invalid fields: ${fields.join(", ")}`, fields };
}

/** Middleware signals with a bare `status` property, which both frameworks honour. */
export function statusOfError(error: unknown, fromMiddleware: boolean): ErrorStatus | undefined {
  return (
    annotatedStatus(error) ??
    conventionalStatus(error, fromMiddleware) ??
    causesOf(error).map(annotatedStatus).find(Boolean)
  );
}
