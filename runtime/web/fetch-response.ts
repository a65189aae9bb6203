// A `Response` of the Fetch API, made by hand or got from another server, as a response of ours.
import type { Readable } from "node:stream";
import zlib from "node:zlib";
import { hasMethod, tagOf } from "./class-identity.js";
import type { ResponseHeaders } from "./types.js";

/** They describe one connection, and the client has another. */
const HOP_BY_HOP = ["connection", "keep-alive", "proxy-connection", "te", "trailer", "transfer-encoding", "upgrade"];
const DECODED_BY_EVERY_FETCH = /^(gzip|x-gzip|deflate|br)$/;
const PLAIN_TEXT = /^[\t\n\r -~]{4,}$/;
const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);

export function isFetchResponse(value: unknown): value is Response {
  return tagOf(value) === "Response";
}

function listIn(header: unknown): string[] {
  return String(header ?? "")
    .toLowerCase()
    .split(",")
    .map((each) => each.trim());
}

/** Iterating joins them with commas in node-fetch, which has `raw` in place of `getSetCookie`. */
function cookiesOf(headers: Partial<Headers> & { raw?(): Record<string, string[]> }): string[] {
  return headers.getSetCookie?.() ?? headers.raw?.()["set-cookie"] ?? [];
}

export function bodyOf({ body, bodyUsed }: Response): unknown {
  if (bodyUsed || body?.locked)
    throw new TypeError("Heddle: the body of this Response has been read. Read its clone(), or make a new Response.");
  return body ?? undefined;
}

/** Those that are still true of the body as it is now. */
export function headersOf({ headers, body, url }: Response): ResponseHeaders {
  const dropped = new Set([...HOP_BY_HOP, ...listIn(headers.get("connection")), "set-cookie"]);
  const encoding = headers.get("content-encoding");
  const wasFetched = url !== "";
  // One made by hand may have borrowed the headers of another.
  if (!wasFetched || !body || encoding) dropped.add("content-length");
  // node-fetch, whose body is no web stream, can be told not to decode.
  const alwaysDecodes = wasFetched && hasMethod(body, "getReader");
  if (alwaysDecodes && listIn(encoding).every((each) => DECODED_BY_EVERY_FETCH.test(each)))
    dropped.add("content-encoding");
  const kept: ResponseHeaders = Object.fromEntries([...headers].filter(([name]) => !dropped.has(name)));
  const cookies = cookiesOf(headers);
  return cookies.length ? { ...kept, "set-cookie": cookies } : kept;
}

function decodes(decode: (bytes: Buffer, options: object) => Buffer, bytes: Buffer, finishFlush: number): boolean {
  try {
    decode(bytes, { finishFlush, maxOutputLength: 1024 });
    return true;
  } catch (error) {
    return (error as { code?: unknown }).code === "ERR_BUFFER_TOO_LARGE";
  }
}

function canStartWith(encoding: string | undefined, bytes: Buffer): boolean {
  const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH } = zlib.constants;
  switch (encoding) {
    case "gzip":
    case "x-gzip":
      return bytes[0] === 0x1f;
    case "deflate":
      return decodes(zlib.inflateSync, bytes, Z_SYNC_FLUSH);
    case "br":
      // It has no signature, so the start of some texts is valid in it.
      return (
        !PLAIN_TEXT.test(bytes.toString("utf8", 0, 32)) &&
        decodes(zlib.brotliDecompressSync, bytes, BROTLI_OPERATION_FLUSH)
      );
    case "zstd":
      return ZSTD_MAGIC.indexOf(bytes.subarray(0, ZSTD_MAGIC.length)) === 0;
    default:
      return true;
  }
}

/**
 * Whether a `body` that has started lacks the `encoding` that its headers claim. Only its bytes can tell, since
 * `new Response(fetched.body, fetched)` copies the header of a decoded body, and only some versions of fetch decode zstd.
 */
export function isDecoded(body: Readable, encoding: unknown): boolean {
  const first = body.read() as Buffer | null;
  if (!first) return true;
  body.unshift(first);
  return !canStartWith(listIn(encoding).at(-1), first);
}
