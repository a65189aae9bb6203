import { validateHeaderName, validateHeaderValue } from "node:http";
import { shareAcrossCopies } from "./class-identity.js";
import type { HeaderValue, ResponseHeaders } from "./types.js";

/** A brand and not `instanceof`, since a program may hold two copies of Heddle. */
const RESPONSE: unique symbol = Symbol.for("heddle.response");

type GivenHeaders = Readonly<Record<string, HeaderValue | undefined>>;

export function checkedStatus(status: number): number {
  if (Number.isInteger(status) && status >= 200 && status <= 599) return status;
  throw new RangeError(`Heddle: ${String(status)} is not the status of a response. Use one from 200 to 599.`);
}

/** With lower-case names. A bad one throws here, before any part of a response has been set. */
export function checkedHeaders(headers: GivenHeaders): ResponseHeaders {
  const entries = Object.entries(headers).flatMap(([name, value]) => {
    if (value === undefined) return [];
    validateHeaderName(name);
    for (const each of [value].flat()) validateHeaderValue(name, String(each));
    return [[name.toLowerCase(), value] as const];
  });
  return Object.fromEntries(entries);
}

function withHeader(headers: ResponseHeaders, name: string, value: HeaderValue): ResponseHeaders {
  const key = name.toLowerCase();
  const earlier = Object.hasOwn(headers, key) ? headers[key] : undefined;
  return { ...headers, [key]: earlier === undefined ? value : [earlier, value].flat().map(String) };
}

/** A body with its status and headers. */
export class ResponseEntity<Body = unknown> {
  static {
    shareAcrossCopies(this, "ResponseEntity");
  }

  readonly status: number;
  readonly headers: Readonly<ResponseHeaders>;

  constructor(body: Body, status?: number, headers?: GivenHeaders);
  constructor(body: Body, options: { status?: number; headers?: GivenHeaders });
  constructor(
    readonly body: Body,
    second: number | { status?: number; headers?: GivenHeaders } = 200,
    third?: GivenHeaders,
  ) {
    const { status = 200, headers = {} } = typeof second === "object" ? second : { status: second, headers: third };
    this.status = checkedStatus(status);
    this.headers = checkedHeaders(headers);
  }

  get [RESPONSE](): ResponseEntity<Body> {
    return this;
  }

  /** A copy with one more header. */
  header(name: string, value: HeaderValue): ResponseEntity<Body> {
    return new ResponseEntity(this.body, this.status, withHeader(this.headers, name, value));
  }

  static status(status: number): ResponseBuilder {
    return new ResponseBuilder(new ResponseEntity(undefined, status));
  }

  /** Whatever a header cannot hold is percent-encoded, and escapes that are already there are kept. */
  static created(location?: string | URL): ResponseBuilder {
    return ResponseEntity.status(201).headers({ location: location?.toString().replace(/[^!-~]+/g, encodeURI) });
  }

  static noContent(): ResponseBuilder {
    return ResponseEntity.status(204);
  }

  static readonly ok: Shortcut = shortcut(200);
  static readonly accepted: Shortcut = shortcut(202);
  static readonly badRequest: Shortcut = shortcut(400);
  static readonly notFound: Shortcut = shortcut(404);
}

/** With a body, the response. With none, a builder for it. */
interface Shortcut {
  (): ResponseBuilder;
  <Body>(body: Body): ResponseEntity<Body>;
}

function shortcut(status: number): Shortcut {
  return ((...args: unknown[]) =>
    args.length ? new ResponseEntity(args[0], status) : ResponseEntity.status(status)) as Shortcut;
}

/** A response that has no body yet. Each step gives a new builder, so one can be shared. */
export class ResponseBuilder {
  constructor(private readonly empty: ResponseEntity<undefined>) {}

  get [RESPONSE](): ResponseEntity<undefined> {
    return this.empty;
  }

  /** Adds a value. To replace one, use `headers`. */
  header(name: string, value: HeaderValue): ResponseBuilder {
    return new ResponseBuilder(this.empty.header(name, value));
  }

  headers(headers: GivenHeaders): ResponseBuilder {
    const merged = { ...this.empty.headers, ...checkedHeaders(headers) };
    return new ResponseBuilder(new ResponseEntity(undefined, this.empty.status, merged));
  }

  contentType(type: string): ResponseBuilder {
    return this.headers({ "content-type": type });
  }

  body<Body>(body: Body): ResponseEntity<Body> {
    return new ResponseEntity(body, this.empty.status, this.empty.headers);
  }

  build(): ResponseEntity<undefined> {
    return this.empty;
  }
}

/** Undefined for a plain body. A builder counts as the response that it would build. */
export function asResponse(value: unknown): ResponseEntity | undefined {
  return (value as Partial<ResponseEntity> | null | undefined)?.[RESPONSE];
}
