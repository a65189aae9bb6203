import Negotiator from "negotiator";
import { shared } from "../shared.js";
import type { Transport } from "./transport.js";
import type { ResponseHeaders, WebRequest } from "./types.js";

const negotiated = shared("negotiatedRequests", () => new WeakSet<object>());

/** Whether the request's `Accept` ranks HTML above JSON, as a browser's does. The response then varies by that header. */
export function prefersHtml(request: Pick<WebRequest, "headers">): boolean {
  negotiated.add(request);
  return new Negotiator(request).mediaType(["application/json", "text/html"]) === "text/html";
}

/** Joins what the answer, the middleware and `prefersHtml` each vary by, or a cache would give one's answer to another. */
export function addVary(headers: ResponseHeaders, transport: Transport): void {
  const own = [headers.vary ?? [], negotiated.has(transport.request) ? "Accept" : []].flat();
  if (!own.length) return;
  const names =
    [transport.header("vary") ?? [], own]
      .flat()
      .join(",")
      .match(/[^\s,]+/g) ?? [];
  const byKey = new Map(names.map((name) => [name.toLowerCase(), name]));
  headers.vary = byKey.has("*") ? "*" : [...byKey.values()].join(", ");
}
