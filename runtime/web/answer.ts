// What a route, a handler or an envelope returned, taken apart into a status, headers and a body.
import { hasMethod, isError } from "./class-identity.js";
import { bodyOf, headersOf, isFetchResponse } from "./fetch-response.js";
import { ModelAndView } from "./model-and-view.js";
import { isNodeStream } from "./payloads.js";
import { asResponse, checkedStatus } from "./response-entity.js";
import type { ResponseHeaders } from "./types.js";

export interface Answer {
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly body: unknown;
  readonly error?: unknown;
  /** Its body is that of a fetch Response, and so gets no envelope even if it is empty. */
  readonly isFromFetch?: boolean;
}

/** `answer` with `result` as its body, or with the body, status and headers of a ResponseEntity or a fetch Response. */
export async function withResult(answer: Omit<Answer, "body">, result: unknown): Promise<Answer> {
  if (isFetchResponse(result)) {
    const headers = { ...answer.headers, ...headersOf(result) };
    return { ...answer, status: checkedStatus(result.status), headers, body: bodyOf(result), isFromFetch: true };
  }
  if (result instanceof ModelAndView) return { ...answer, status: result.status ?? answer.status, body: result };
  const entity = asResponse(result);
  if (!entity) return { ...answer, body: result };

  const inner = await withResult(answer, isNodeStream(entity.body) ? entity.body : await entity.body);
  const headers = { ...inner.headers, ...entity.headers };
  const cookies = [inner, entity].flatMap((each) => each.headers["set-cookie"] ?? []).map(String);
  if (inner.isFromFetch && cookies.length) headers["set-cookie"] = cookies;
  return { ...inner, status: entity.status, headers };
}

/** An error's own properties are not for the client, unless it has an error's status and its class says how to write it. */
export function hasErrorForBody({ status, body }: Answer): boolean {
  return isError(body) && !(status >= 400 && hasMethod(body, "toJSON"));
}
