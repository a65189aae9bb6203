// The bodies that are sent as they are.
import type { ServerResponse } from "node:http";
import { finished, PassThrough, pipeline, Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { types } from "node:util";

export function asBytes(body: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(body)) return Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  return types.isAnyArrayBuffer(body) ? Buffer.from(body) : undefined;
}

export function asStream(body: unknown): Readable | undefined {
  const has = (method: string): boolean =>
    typeof (body as Record<string, unknown> | null | undefined)?.[method] === "function";
  if (has("pipe") && has("on")) return body as Readable;
  if (body instanceof Blob) return asStream(body.stream());
  return has("getReader") ? Readable.fromWeb(body as ReadableStream) : undefined;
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
