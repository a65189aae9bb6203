import type { IncomingHttpHeaders } from "node:http";
import type { Signature } from "../types.js";

/** What the requests of Express and Fastify have in common. */
export interface WebRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly query: Readonly<Record<string, unknown>>;
  readonly body: unknown;
}

export type HeaderValue = string | number | readonly string[];
export type ResponseHeaders = Record<string, HeaderValue>;

export interface BodyContext<Request = WebRequest> {
  readonly request: Request;
  /** Of the controller method that handles the request. With none, its name is `route` or `fallback`. */
  readonly signature: Signature;
  readonly status: number;
  /** By lower-case name. Changes are sent. */
  readonly headers: ResponseHeaders;
  /** The error that a handler took. For one that none did, an `HttpError` with only what the client may see. */
  readonly error: unknown;
}

/** What a `@ControllerAdvice` implements to change every body. */
export interface ResponseBodyAdvice<Request = WebRequest> {
  supports?(signature: Signature): boolean;
  beforeBodyWrite(body: unknown, context: BodyContext<Request>): unknown;
}

/** The body for an error that no handler took. */
export interface ErrorBody {
  readonly status: number;
  /** The status in words: "Not Found". */
  readonly error: string;
  /** Only where the error is meant for the client. */
  readonly message?: string;
  /** For a request that `@Validate` refused, the paths of the fields at fault. */
  readonly fields?: readonly string[];
}

export type ErrorLogger = (error: unknown, request: WebRequest) => unknown;
