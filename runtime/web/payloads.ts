// The bodies that are sent as they are.
import type { ServerResponse } from "node:http";
import { finished, PassThrough, pipeline, Readable } from "node:stream";
import { ReadableStream } from "node:stream/web";
import { types } from "node:util";
import { hasMethod, tagOf } from "./class-identity.js";

export function asBytes(body: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(body)) return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  return types.isAnyArrayBuffer(body) ? Buffer.from(body) : undefined;
}

export function isNodeStream(body: unknown): body is Readable {
  return hasMethod(body, "pipe") && hasMethod(body, "on");
}

/** Such as an async generator. A page of results may be iterable too, but has properties for JSON to write. */
function isBareAsyncIterable(body: unknown): body is AsyncIterable<unknown> {
  return hasMethod(body, Symbol.asyncIterator) && !hasMethod(body, "toJSON") && !Object.keys(body as object).length;
}

export function asStream(body: unknown): Readable | undefined {
  if (isNodeStream(body)) return body;
  if (["Blob", "File"].includes(tagOf(body)) && hasMethod(body, "stream")) return asStream((body as Blob).stream());
  if (body instanceof ReadableStream) return Readable.fromWeb(body);
  // Node converts only its own web streams, but a polyfill's can be iterated.
  const isIterable = hasMethod(body, "getReader") || isBareAsyncIterable(body);
  return isIterable ? Readable.from(body as AsyncIterable<unknown>) : undefined;
}

/** Closes a stream that will not be sent, unless something reads it. It may still fail, as a missing file's does. */
export function discard(stream: Readable | undefined): void {
  if (stream?.readable && !stream.readableFlowing) stream.on("error", () => undefined).destroy();
}

/**
 * Waits for the first bytes, so that a stream that cannot start, such as that of a missing file, is an error like any
 * other. Undefined if the client left meanwhile. `onBreak` gets any later failure.
 */
export function started(
  source: Readable,
  response: ServerResponse,
  onBreak: (error: unknown) => void,
): Promise<Readable | undefined> {
  // This makes an error of a chunk that is not bytes or text, where writing it to the response would end the process.
  const bytes = new PassThrough({ writableObjectMode: true, writableHighWaterMark: 1 });
  let [hasStarted, isAbandoned] = [false, false];
  return new Promise((resolve, reject) => {
    finished(response, () => {
      isAbandoned = true;
      bytes.destroy();
      resolve(undefined);
    });
    pipeline(source, bytes, (error) => {
      if (error && !isAbandoned) (hasStarted ? onBreak : reject)(error);
    });
    bytes.once("readable", () => {
      if (bytes.destroyed) return;
      hasStarted = true;
      resolve(bytes);
    });
  });
}
