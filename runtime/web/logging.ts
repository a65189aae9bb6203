import { inspect } from "node:util";
import { oneLine } from "../interceptors/log-text.js";
import { pathOf } from "./errors.js";
import type { Transport } from "./transport.js";
import type { ErrorLogger } from "./types.js";

const LOGGER = Symbol.for("heddle.errorLogger");
const shared = globalThis as { [LOGGER]?: ErrorLogger | undefined };

/** Sends unhandled errors to `logger`, for the whole process. `undefined` goes back to the default. */
export function useErrorLogger(logger: ErrorLogger | undefined): void {
  if (logger !== undefined && typeof logger !== "function")
    throw new TypeError("Heddle: useErrorLogger takes a function, such as (error) => log.error(error).");
  shared[LOGGER] = logger;
}

/** A message may quote the client, so no line of it starts at the margin, where it could pass for an entry. */
function indented(entry: string): string {
  return entry.split("\n").map(oneLine).join("\n  ");
}

/** Never fails, and never waits for the logger: the client must still get its answer. */
export function logError({ request, url, log }: Transport, error: unknown): void {
  const print: ErrorLogger = (each) =>
    console.error(indented(`Unhandled error in ${request.method} ${pathOf(url)}: ${inspect(each)}`));
  new Promise((resolve) => resolve((shared[LOGGER] ?? log ?? print)(error, request)))
    .catch((fault: unknown) => [error, fault].map((each) => print(each, request)))
    .catch(() => undefined);
}
