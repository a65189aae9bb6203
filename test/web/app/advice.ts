// Nothing imports this file but the weaver.
import { Order, type Signature } from "heddle";
import {
  type BodyContext,
  ControllerAdvice,
  currentRequest,
  ExceptionHandler,
  HttpError,
  MalformedBodyError,
  type ResponseBodyAdvice,
  ResponseEntity,
  ResponseStatus,
  type WebRequest,
} from "heddle/web";
import type { Locked } from "./errors.js";
import { BreaksHandler, Clash, Declined, DomainError, Echoed, Missing, Translated, Wrapper } from "./errors.js";
import { Partner, Reports } from "./selected.js";

@ControllerAdvice()
@Order(2)
export class Broad {
  @ExceptionHandler(DomainError)
  @ResponseStatus(400)
  domain(error: DomainError) {
    return `Broad.domain: ${error.message}`;
  }

  @ExceptionHandler(Missing)
  @ResponseStatus(404)
  async missing(error: Missing, request: WebRequest) {
    await Promise.resolve();
    return `Broad.missing: ${error.message}${request === currentRequest() ? "" : " with another request"}`;
  }

  @ExceptionHandler(Clash)
  clash() {
    return "Broad.clash";
  }

  @ExceptionHandler()
  byParameter(error: EvalError | URIError | Locked) {
    return `Broad.byParameter: ${error.message}`;
  }

  @ExceptionHandler(Declined)
  decline(error: Declined) {
    throw error;
  }

  @ExceptionHandler(Echoed)
  echo(error: Echoed) {
    return ResponseEntity.status(409).body(error);
  }

  @ExceptionHandler(Translated)
  translate() {
    return new HttpError(410, "gone");
  }

  @ExceptionHandler(BreaksHandler)
  broken() {
    throw new Error("secret from the handler");
  }

  @ExceptionHandler(MalformedBodyError)
  malformed(_: MalformedBodyError, request: WebRequest) {
    return `Broad.malformed: ${request.method}`;
  }
}

@Order(1)
@ControllerAdvice()
export class Narrow {
  @ExceptionHandler(Clash, Wrapper)
  @ResponseStatus(418)
  conflict(error: Error) {
    return new ResponseEntity(`Narrow.conflict: ${error.message}`, 409, { "X-Conflict": "yes" });
  }
}

@ControllerAdvice({ basePackages: "admin", assignableTypes: [Reports, "Versioned"], annotations: [Partner] })
@Order(0)
export class Selective {
  @ExceptionHandler(DomainError)
  @ResponseStatus(403)
  domain() {
    return "Selective.domain";
  }

  beforeBodyWrite(body: unknown) {
    return { selected: body };
  }
}

@ControllerAdvice()
export class Envelope implements ResponseBodyAdvice {
  supports({ annotations }: Signature) {
    return !annotations.some(({ name }) => name === "Bare");
  }

  async beforeBodyWrite(body: unknown, { status, signature, headers, error, request }: BodyContext) {
    if (request.headers["x-break"] === "return") return new Error("secret returned by the envelope");
    if (request.headers["x-break"]) throw new Error("secret from the envelope");
    if (request.headers["x-spread"]) body = [...(body as Iterable<unknown>)];
    headers["x-method"] = signature.name;
    return { code: status, message: error instanceof Error ? error.message : "ok", data: body ?? null };
  }
}
