// Sends one answer: through each advice's beforeBodyWrite, then as JSON, unless it is bytes or text of its own type.
import { aspectOf } from "../instances.js";
import type { Class, Signature } from "../types.js";
import { logError } from "./logging.js";
import { asBytes, asStream, discard, started } from "./payloads.js";
import { asResponse, checkedHeaders } from "./response-entity.js";
import type { Payload, Transport } from "./transport.js";
import type { ResponseBodyAdvice, ResponseHeaders } from "./types.js";

export interface Answer {
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly body: unknown;
  readonly error?: unknown;
}

const BODILESS: ReadonlySet<number> = new Set([204, 205, 304]);

/** `answer` with `result` as its body, or with the body, status and headers of a ResponseEntity. */
export function withResult(answer: Omit<Answer, "body">, result: unknown): Answer {
  const { status = answer.status, headers, body } = asResponse(result) ?? { body: result };
  return { ...answer, status, headers: { ...answer.headers, ...headers }, body };
}

function isText({ body, headers }: Answer): boolean {
  const type = headers["content-type"];
  return typeof body === "string" && type !== undefined && !/^[^;]*[/+]json\s*(;|$)/i.test(String(type));
}

export class Writer {
  constructor(
    private readonly transport: Transport,
    private readonly signature: Signature,
  ) {}

  async write(given: Answer, advice: readonly Class[]): Promise<void> {
    let answer = given;
    let stream = asStream(answer.body);
    for (const type of advice) {
      if (stream || asBytes(answer.body) || isText(answer) || BODILESS.has(answer.status)) break;
      answer = await this.#advise(answer, aspectOf(type) as Partial<ResponseBodyAdvice>);
      stream = asStream(answer.body);
    }

    const { transport } = this;
    const { status, body } = answer;
    const headers = checkedHeaders(answer.headers);
    const send = (payload: Payload, defaultType: string): void => {
      if (payload !== undefined) headers["content-type"] ??= defaultType;
      if (typeof payload === "string")
        headers["content-type"] =
          `${String(headers["content-type"]).replace(/\s*;\s*charset=[^;]*/i, "")}; charset=utf-8`;
      transport.send(status, headers, payload);
    };

    if (BODILESS.has(status) || body === undefined) {
      discard(stream);
      transport.send(status, headers, undefined);
    } else if (stream) {
      const bytes = await started(stream, transport.raw, (error) => logError(transport, error));
      if (bytes) send(bytes, "application/octet-stream");
    } else if (asBytes(body)) send(asBytes(body), "application/octet-stream");
    else send(isText(answer) ? (body as string) : transport.serialize(body, status), "application/json");
  }

  async #advise(answer: Answer, advice: Partial<ResponseBodyAdvice>): Promise<Answer> {
    const { signature } = this;
    if (!advice.beforeBodyWrite || (advice.supports && !(await advice.supports(signature)))) return answer;
    const { body, status, headers, error } = answer;
    const context = { request: this.transport.request, signature, status, headers, error };
    return withResult(answer, await advice.beforeBodyWrite(body, context));
  }
}
