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

/** Keeps a cache from giving the page to an API client. What middleware has put in `Vary` stays. */
export function addVary(headers: ResponseHeaders, transport: Transport): void {
  if (!negotiated.has(transport.request)) return;
  const names = [headers.vary ?? transport.header("vary") ?? []]
    .flat()
    .join(",")
    .split(",")
    .map((name) => name.trim());
  if (!names.some((name) => /^(accept|\*)$/i.test(name)))
    headers.vary = [...names.filter(Boolean), "Accept"].join(", ");
}
