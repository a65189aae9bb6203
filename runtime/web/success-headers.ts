// The headers that the application set for the response which it was about to send, and which a failure must not carry.
import type { Transport } from "./transport.js";

export const BODY_HEADERS = ["type", "length", "encoding", "disposition", "range"].map((name) => `content-${name}`);

const VERSION_HEADERS = ["etag", "last-modified", "expires", "content-location", "content-digest", "repr-digest"];

/** Browsers read the first, and each CDN has one of its own. */
const CACHE_RULES = /^(.+-)?cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

/** A rule that forbids caching holds for a failure too. */
function restrictionsIn(rule: unknown): string[] {
  const directives = String(rule).split(/\s*,\s*/);
  return directives.filter((each) =>
    /^(no-store|no-cache|private|no-transform|must-revalidate|max-age=0)$/i.test(each),
  );
}

export function dropHeadersOfSuccess(transport: Transport): void {
  for (const name of [...BODY_HEADERS, ...VERSION_HEADERS]) transport.removeHeader(name);
  for (const name of transport.headerNames().filter((each) => CACHE_RULES.test(each))) {
    const kept = restrictionsIn(transport.header(name));
    transport.removeHeader(name);
    if (kept.length) transport.raw.setHeader(name, kept.join(", "));
  }
}
