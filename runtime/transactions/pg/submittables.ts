// What pg calls a submittable: a `pg.Query`, a cursor or a stream, which talks to the server itself.
import { Readable } from "node:stream";
import { type OpenStream, watchReadable } from "../orm/streams.js";
import { currentContext, inContext, isMethod, type Method, wrapMethod } from "./contexts.js";

export interface Submittable {
  readonly submit: Method;
  readonly handleError: Method;
  readonly text?: string;
  readonly cursor?: { readonly text?: string };
  readonly close?: Method;
  callback?: unknown;
}

/** How pg tells it what the server said. */
const HANDLERS = [
  "handleRowDescription",
  "handleDataRow",
  "handlePortalSuspended",
  "handleEmptyQuery",
  "handleCommandComplete",
  "handleCopyInResponse",
  "handleCopyData",
  "handleReadyForQuery",
  "handleError",
  "emit",
];

/** A cursor's methods that take a callback. */
const CURSOR_METHODS = ["read", "close"];

export function keepContext(submittable: Submittable): void {
  const context = currentContext();
  for (const name of HANDLERS) wrapMethod(submittable, name, (method) => inContext(context, method));
  for (const name of submittable instanceof Readable ? [] : CURSOR_METHODS) {
    wrapMethod(submittable, name, (method) => (...args) => {
      const caller = currentContext();
      return method.apply(
        submittable,
        args.map((arg) => (isMethod(arg) ? inContext(caller, arg) : arg)),
      );
    });
  }
}

/** Settles when it has let go of the connection. */
export function endOf(submittable: Submittable): Promise<unknown> {
  return new Promise((resolve, reject) => {
    for (const [name, settle] of Object.entries({ handleReadyForQuery: resolve, handleError: reject }))
      wrapMethod(
        submittable,
        name,
        (method) =>
          (...args) => (settle(args[0]), method.apply(submittable, args)),
      );
  });
}

/** Undefined for one that ends without a reader. */
export function readerOf(submittable: Submittable): OpenStream | undefined {
  if (submittable instanceof Readable) return watchReadable(submittable);
  if (!("read" in submittable) || !submittable.close) return undefined;
  let reads = 0;
  let unanswered = 0;
  wrapMethod(submittable, "read", (read) => (rows, callback) => {
    const answered = (): number => (reads++, unanswered--);
    unanswered++;
    if (isMethod(callback))
      return read.call(submittable, rows, (...results: unknown[]) => (answered(), callback(...results)));
    return Promise.resolve(read.call(submittable, rows)).finally(answered);
  });
  return { position: () => (unanswered ? undefined : reads), close: () => submittable.close?.(() => undefined) };
}
