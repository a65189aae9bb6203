// A stream keeps its transaction's connection until it has been read.
import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";

export interface OpenStream {
  /** A number that changes as the reader goes on, or undefined while the reader is waiting for the database. */
  position(): number | undefined;
  close(): void;
}

export interface WatchedStream extends OpenStream {
  readonly ended: Promise<unknown>;
}

export function watchReadable(stream: Readable): WatchedStream {
  const { read } = stream;
  let reads = 0;
  stream.read = (size): unknown => (reads++, read.call(stream, size));
  const ended = finished(stream, { writable: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE" && error.name !== "AbortError") throw error;
  });
  ended.catch(() => undefined);
  return {
    ended,
    position: () => (reads && !stream.readableLength ? undefined : reads),
    close: () => stream.destroy(),
  };
}

/** `hold` gets a turn on the connection, and keeps it until the promise of the function that it is given settles. */
export async function* iterateInTurn<Row, Turn>(
  hold: (read: (turn: Turn, watch: (stream: OpenStream) => void) => Promise<void>) => Promise<unknown>,
  open: (turn: Turn) => AsyncIterable<Row>,
): AsyncGenerator<Row> {
  let end: (failure?: Promise<never>) => void = () => undefined;
  let position: number | undefined;
  let wasClosed = false;
  let held: Promise<unknown> | undefined;
  const rows = await new Promise<AsyncIterator<Row>>((opened, failed) => {
    held = hold((turn, watch) => {
      const iterator = open(turn)[Symbol.asyncIterator]();
      const close = (): void => {
        wasClosed = true;
        void Promise.resolve(iterator.return?.()).then(() => end(), end.bind(undefined, undefined));
      };
      watch({ position: () => position, close });
      opened(iterator);
      return new Promise((resolve) => (end = resolve));
    }).catch(failed);
  });
  try {
    let count = 0;
    for await (const row of { [Symbol.asyncIterator]: () => rows }) {
      position = ++count;
      yield row;
      position = undefined;
    }
    if (wasClosed) throw new Error("Heddle: this stream was closed, because its transaction has rolled back.");
  } catch (error) {
    end(Promise.reject(error));
    throw error;
  } finally {
    end();
    await held;
  }
}
