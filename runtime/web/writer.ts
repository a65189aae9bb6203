// Sends one answer: through each advice's beforeBodyWrite, then as JSON, unless it is a view, bytes or typed text.
import { aspectOf } from "../instances.js";
import type { Class, Signature } from "../types.js";
import { type Answer, hasErrorForBody, withResult } from "./answer.js";
import { isDecoded } from "./fetch-response.js";
import { logError } from "./logging.js";
import { ModelAndView } from "./model-and-view.js";
import { modelFor } from "./model.js";
import { addVary } from "./negotiation.js";
import { withNestedValues } from "./nested-values.js";
import { lossOf } from "./opaque-values.js";
import { asBytes, asStream, discard, started } from "./payloads.js";
import { checkedHeaders } from "./response-entity.js";
import type { Payload, Transport } from "./transport.js";
import type { ResponseBodyAdvice } from "./types.js";

const BODILESS: ReadonlySet<number> = new Set([204, 205, 304]);

function isText({ body, headers }: Answer): boolean {
  const type = headers["content-type"];
  return typeof body === "string" && type !== undefined && !/^[^;]*[/+]json\s*(;|$)/i.test(String(type));
}

export class Writer {
  constructor(
    private readonly transport: Transport,
    private readonly signature: Signature,
    private readonly controller: unknown,
    /** What the client may be told of an error that is inside a body. */
    private readonly bodyForNested: (error: Error, answer: Answer) => unknown,
  ) {}

  async write(given: Answer, advice: readonly Class[]): Promise<void> {
    let answer = given;
    let stream = asStream(answer.body);
    for (const type of advice) {
      if (answer.body instanceof ModelAndView) break;
      if (stream || answer.isFromFetch || asBytes(answer.body) || isText(answer) || BODILESS.has(answer.status)) break;
      answer = await this.#advise(answer, aspectOf(type) as Partial<ResponseBodyAdvice>);
      if (hasErrorForBody(answer)) throw answer.body;
      stream = asStream(answer.body);
    }

    const { transport } = this;
    const { status, body } = answer;
    const headers = checkedHeaders(answer.headers);
    addVary(headers, transport);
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
    } else if (body instanceof ModelAndView) {
      const model = { ...(await modelFor(transport.request, this.controller)), ...body.model };
      addVary(headers, transport);
      const html = await transport.render(body.view, model);
      // Something else, such as a timeout, may have answered meanwhile.
      if (!transport.isAnswered()) send(html, "text/html");
    } else if (stream) {
      const bytes = await started(stream, transport.raw, (error) => logError(transport, error));
      if (!bytes) return;
      const encoding = answer.isFromFetch && headers["content-encoding"];
      if (encoding && isDecoded(bytes, encoding)) delete headers["content-encoding"];
      send(bytes, "application/octet-stream");
    } else if (asBytes(body)) send(asBytes(body), "application/octet-stream");
    else if (isText(answer)) send(body as string, "text/plain");
    else {
      const type = String(headers["content-type"] ?? "application/json");
      const serialize = (value: unknown): string | Buffer | undefined => transport.serialize(value, status, type);
      for (const result of new Set([given.body, body])) {
        const loss = lossOf(result, body, serialize);
        if (loss) logError(transport, loss);
      }
      const bodyFor = (error: Error): unknown =>
        hasErrorForBody({ ...answer, body: error }) ? this.bodyForNested(error, answer) : error;
      send(serialize(withNestedValues(body, { result: given.body, serialize, bodyFor })), type);
    }
  }

  async #advise(answer: Answer, advice: Partial<ResponseBodyAdvice>): Promise<Answer> {
    const { signature } = this;
    if (!advice.beforeBodyWrite || (advice.supports && !(await advice.supports(signature)))) return answer;
    const { body, status, headers, error } = answer;
    const context = { request: this.transport.request, signature, status, headers, error };
    return withResult(answer, await advice.beforeBodyWrite(body, context));
  }
}
