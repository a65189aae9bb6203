// Turns what a route returned or threw into exactly one response. Each step is the fallback of the one before:
//   1. the result, through the envelope;
//   2. the error's handler, or else the error's own status, through the envelope;
//   3. a blank 500 through the envelope;
//   4. a blank 500 that depends on no envelope, schema or serializer.
import type { Class, Signature } from "../types.js";
import { site } from "../woven/core.js";
import type { ControllerCall } from "../woven/web.js";
import { type Answer, hasErrorForBody, withResult } from "./answer.js";
import { isError } from "./class-identity.js";
import { whileClientWaits } from "./client-signal.js";
import { adviceFor, classStatusOf } from "./descriptions.js";
import { type ErrorStatus, invalidRequest, statusOfError } from "./error-status.js";
import { HttpError, statusText } from "./errors.js";
import { chooseHandler } from "./exception-handlers.js";
import { logError } from "./logging.js";
import { asStream, discard } from "./payloads.js";
import { answerIn, inRequest, type Outcome, runRoute } from "./request.js";
import { checkedHeaders } from "./response-entity.js";
import { BODY_HEADERS, dropHeadersOfSuccess } from "./success-headers.js";
import type { Transport } from "./transport.js";
import type { ErrorBody, ResponseHeaders } from "./types.js";
import { Writer } from "./writer.js";

type Origin = "route" | "fallback";

/** So that `supports` always has a signature to read. */
function standInSignature(origin: Origin): Signature {
  return site("execution", "function", ["public"], "unknown", "heddle.web", origin, [], "", 0, 0).signature;
}

function errorBody({ code: status, message, fields }: ErrorStatus): ErrorBody {
  return { status, error: statusText(status), ...(message !== undefined && { message }), ...(fields && { fields }) };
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

function lastResort(): Answer {
  const body = Buffer.from(JSON.stringify(errorBody({ code: 500 })));
  return { status: 500, headers: { "content-type": "application/json; charset=utf-8" }, body };
}

/** What an error says of itself, under the status and headers of the answer that has it for its body. */
function statusWithin({ status: code, headers }: Answer, own: ErrorStatus | undefined): ErrorStatus | undefined {
  if (code < 400) return own;
  const kept = Object.entries(headers).filter(([name]) => !BODY_HEADERS.includes(name));
  return {
    code,
    message: own?.message,
    fields: own?.fields,
    headers: { ...own?.headers, ...Object.fromEntries(kept) },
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
    const signature = call?.site.signature ?? standInSignature(origin);
    this.#writer = new Writer(transport, signature, call?.target, (error, answer) => this.#nested(error, answer));
  }

  async finish({ failed, value }: Outcome): Promise<void> {
    if (failed || isError(value)) return this.#fail(value);
    try {
      const { transport } = this;
      // The route's function is sending the response itself.
      if (transport.isAnswered() && !transport.raw.writableEnded) return;
      const answer = await this.#success(value);
      if (hasErrorForBody(answer)) await this.#fail(answer.body, answer);
      else if (!transport.isAnswered()) await this.#writer.write(answer, this.#advice);
      // Something else, such as a timeout, has answered first.
      else discard(asStream(answer.body));
    } catch (error) {
      await this.#fail(error);
    }
  }

  get #advice(): readonly Class[] {
    return adviceFor(this.call?.target);
  }

  #success(result: unknown): Promise<Answer> {
    const { call, transport } = this;
    const status = (call?.status ?? classStatusOf(call?.target))?.code ?? transport.raw.statusCode;
    const type = transport.header("content-type");
    const headers: ResponseHeaders = typeof type === "string" ? { "content-type": type } : {};
    return withResult({ status, headers }, result);
  }

  /** `holder` is the answer that had the error for its body, if it was returned in one. */
  async #fail(error: unknown, holder?: Answer): Promise<void> {
    const { transport } = this;
    const attempts = [
      async () => this.#writer.write(await this.#answerTo(error, holder), this.#advice),
      () => this.#writer.write(defaultAnswer(), this.#advice),
      () => this.#writer.write(lastResort(), []),
    ];
    for (const attempt of attempts) {
      if (transport.isAnswered()) break;
      try {
        dropHeadersOfSuccess(transport);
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

  async #answerTo(error: unknown, holder?: Answer): Promise<Answer> {
    const refusal = answerIn(error);
    if (refusal) return this.#withoutError(await withResult({ status: refusal.status, headers: {} }, refusal));
    const handler = chooseHandler(error, this.call?.target, this.#advice);
    if (handler) {
      const own = this.#statusOf(handler.error, holder) ?? this.#statusOf(error);
      try {
        const result = await handler.call(this.transport.request);
        const returned = isError(result) && result !== handler.error ? this.#statusOf(result) : undefined;
        const status = (handler.status ?? returned ?? own)?.code ?? 500;
        const answer = { status, headers: checkedHeaders(own?.headers ?? {}), error: handler.error };
        const reason = handler.status?.reason;
        const body = result === undefined && reason ? errorBody({ code: status, message: reason }) : result;
        return this.#withoutError(await withResult(answer, body));
      } catch (thrown) {
        if (answerIn(thrown)) return this.#answerTo(thrown);
        // A handler declines an error by throwing it again.
        if (thrown !== handler.error && thrown !== error) throw thrown;
      }
    }
    return this.#unhandled(error, holder);
  }

  /** An error that a handler returns goes to no other handler, which might return it again. */
  #withoutError(answer: Answer): Answer {
    return hasErrorForBody(answer) ? this.#unhandled(answer.body, answer) : answer;
  }

  #unhandled(error: unknown, holder: Answer | undefined): Answer {
    const status = this.#statusOf(error, holder);
    if (!status || status.code >= 500) this.#log(error);
    return defaultAnswer(status);
  }

  #nested(error: Error, answer: Answer): ErrorBody {
    const own = statusOfError(error, false);
    if (error === answer.error) return errorBody(own ?? { code: answer.status });
    if (!own || own.code >= 500) this.#log(error);
    return errorBody(own ?? { code: 500 });
  }

  #statusOf(error: unknown, holder?: Answer): ErrorStatus | undefined {
    const fromMiddleware = this.origin === "fallback";
    const { statusCode: code } = this.transport.raw;
    // Middleware may also set the status first, and then pass on a plain error.
    const own =
      invalidRequest(error, this.call) ??
      statusOfError(error, fromMiddleware) ??
      (fromMiddleware && code >= 400 ? { code } : undefined);
    return holder ? statusWithin(holder, own) : own;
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
    const { outcome, call } = await whileClientWaits(transport.raw, () => runRoute(transport, work));
    await new Exchange(transport, "route", call).finish(outcome);
  });
}

export function answerError(transport: Transport, error: unknown): Promise<void> {
  return inRequest(transport.request, () => new Exchange(transport, "fallback").finish({ failed: true, value: error }));
}
