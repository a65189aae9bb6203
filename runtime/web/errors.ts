import { STATUS_CODES } from "node:http";
import { shareAcrossCopies } from "./class-identity.js";
import { checkedStatus } from "./response-entity.js";

export function statusText(status: number): string {
  return STATUS_CODES[status] ?? "Error";
}

/** An error that carries its status. Below 500, the client is shown its message. */
export class HttpError extends Error {
  static {
    shareAcrossCopies(this, "HttpError");
  }

  override name = "HttpError";
  /** These two are the names by which Express and Fastify know such an error. */
  readonly statusCode: number;
  readonly expose: boolean;

  constructor(
    readonly status: number,
    message: string = statusText(status),
    options?: { cause?: unknown },
  ) {
    super(message, options);
    this.statusCode = checkedStatus(status);
    this.expose = status < 500;
  }
}

/** What `fallback()` raises when no route matches. */
export class RouteNotFoundError extends HttpError {
  static {
    shareAcrossCopies(this, "RouteNotFoundError");
  }

  override name = "RouteNotFoundError";

  constructor(method: string, url: string) {
    super(404, `No route for ${method} ${pathOf(url)}`);
  }
}

/** What `fallback()` raises for a body that cannot be parsed, in place of each framework's own error. */
export class MalformedBodyError extends SyntaxError {
  static {
    shareAcrossCopies(this, "MalformedBodyError");
  }

  override name = "MalformedBodyError";
  readonly status: number = 400;
  readonly statusCode: number = 400;
  readonly expose: boolean = true;

  constructor(options?: { cause?: unknown }) {
    super("The request's body is not valid JSON", options);
  }
}

/** A query may hold secrets. */
export function pathOf(url: string): string {
  return url.replace(/\?.*/s, "");
}
