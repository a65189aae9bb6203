// Turns what a route returned or threw into exactly one response. Each step is the fallback of the one before:
//   1. the result, through the envelope;
//   2. the error's handler, or else the error's own status, through the envelope;
//   3. a blank 500 through the envelope;
//   4. a blank 500.
import type { Class, Signature } from "../types.js";
import { site } from "../woven/core.js";
import type { ControllerCall } from "../woven/web.js";
import { adviceFor, classStatusOf } from "./descriptions.js";
import { type ErrorStatus, statusOfError } from "./error-status.js";
import { HttpError, statusText } from "./errors.js";
import { chooseHandler } from "./exception-handlers.js";
import { logError } from "./logging.js";
import { asStream, discard } from "./payloads.js";
import { answerIn, inRequest, type Outcome, runRoute } from "./request.js";
import { asResponse, checkedHeaders } from "./response-entity.js";
import type { Transport } from "./transport.js";
import type { ErrorBody, ResponseHeaders } from "./types.js";
import { type Answer, withResult, Writer } from "./writer.js";

type Origin = "route" | "fallback";

/** They describe the body that the application was about to send. */
const BODY_HEADERS = ["type", "length", "encoding", "disposition", "range"].map((name) => `content-${name}`);

/** So that `supports` always has a signature to read. */
function standInSignature(origin: Origin): Signature {
  return site("execution", "function", ["public"], "unknown", "heddle.web", origin, [], "", 0, 0).signature;
}

function errorBody({ code: status, message }: ErrorStatus): ErrorBody {
  return { status, error: statusText(status), ...(message !== undefined && { message }) };
}

/** The envelope gets a stand-in for the error, so it cannot show by accident what the client may not see. */
function defaultAnswer(status: ErrorStatus = { code: 500 }): Answer {
  const { code, message, headers = {} } = status;
  return {
    status: code,
    headers: checkedHeaders(headers),
    body: errorBody(status),
    error: new HttpError(code, message),
  };
}

class Exchange {
  readonly #writer: Writer;
  readonly #logged = new Set<unknown>();

  constructor(
    private readonly transport: Transport,
    private readonly origin: Origin,
    private readonly call?: ControllerCall,
  ) {
    this.#writer = new Writer(transport, call?.site.signature ?? standInSignature(origin));
  }

  async finish({ failed, value }: Outcome): Promise<void> {
    if (failed) return this.#fail(value);
    try {
      if (!this.transport.isAnswered()) await this.#writer.write(this.#success(value), this.#advice);
      // Something else, such as a timeout, has answered first.
      else if (this.transport.raw.writableEnded) discard(asStream(asResponse(value)?.body ?? value));
    } catch (error) {
      await this.#fail(error);
    }
  }

  get #advice(): readonly Class[] {
    return adviceFor(this.call?.target);
  }

  #success(result: unknown): Answer {
    const { call, transport } = this;
    const status = (call?.status ?? classStatusOf(call?.target))?.code ?? transport.raw.statusCode;
    const type = transport.contentType();
    const headers: ResponseHeaders = typeof type === "string" ? { "content-type": type } : {};
    return withResult({ status, headers }, result);
  }

  async #fail(error: unknown): Promise<void> {
    const { transport } = this;
    const attempts = [
      async () => this.#writer.write(await this.#answerTo(error), this.#advice),
      () => this.#writer.write(defaultAnswer(), this.#advice),
      () => this.#writer.write(defaultAnswer(), []),
    ];
    for (const attempt of attempts) {
      if (transport.isAnswered()) break;
      try {
        for (const name of BODY_HEADERS) transport.removeHeader(name);
        return await attempt();
      } catch (fault) {
        this.#log(error);
        if (attempt === attempts[0]) this.#log(fault);
      }
    }
    this.#log(error);
    // Only a broken connection can tell the client that what it has so far is not all.
    if (!transport.raw.writableEnded) transport.raw.destroy();
  }

  async #answerTo(error: unknown): Promise<Answer> {
    const refusal = answerIn(error);
    if (refusal) return withResult({ status: refusal.status, headers: {} }, refusal);
    const handler = chooseHandler(error, this.call?.target, this.#advice);
    if (handler) {
      const own = this.#statusOf(handler.error) ?? this.#statusOf(error);
      const status = (handler.status ?? own)?.code ?? 500;
      try {
        const result = await handler.call(this.transport.request);
        const answer = { status, headers: checkedHeaders(own?.headers ?? {}), error: handler.error };
        const reason = handler.status?.reason;
        return withResult(
          answer,
          result === undefined && reason ? errorBody({ code: status, message: reason }) : result,
        );
      } catch (thrown) {
        if (answerIn(thrown)) return this.#answerTo(thrown);
        // A handler declines an error by throwing it again.
        if (thrown !== handler.error && thrown !== error) throw thrown;
      }
    }
    const status = this.#statusOf(error);
    if (!status || status.code >= 500) this.#log(error);
    return defaultAnswer(status);
  }

  #statusOf(error: unknown): ErrorStatus | undefined {
    const fromMiddleware = this.origin === "fallback";
    const { statusCode: code } = this.transport.raw;
    // Middleware may also set the status first, and then pass on a plain error.
    return statusOfError(error, fromMiddleware) ?? (fromMiddleware && code >= 400 ? { code } : undefined);
  }

  #log(error: unknown): void {
    if (!this.#logged.has(error)) logError(this.transport, error);
    this.#logged.add(error);
  }
}

export function checkRouteFunction(handler: unknown): void {
  if (typeof handler !== "function")
    throw new TypeError("Heddle: route() takes a function, such as (request) => users.find(request.params.id).");
}

export function answerRoute(transport: Transport, work: () => unknown): Promise<void> {
  return inRequest(transport.request, async () => {
    const { outcome, call } = await runRoute(transport.request, work);
    await new Exchange(transport, "route", call).finish(outcome);
  });
}

export function answerError(transport: Transport, error: unknown): Promise<void> {
  return inRequest(transport.request, () => new Exchange(transport, "fallback").finish({ failed: true, value: error }));
}
