// What `build --watch` and `weave --watch` share.
import { formatMessage, type Message } from "../diagnostics/problems.js";
import { HostError } from "../session/host-error.js";
import { asFailure, EXIT, Failure } from "./failure.js";
import type { Watchable } from "../session/watch/watch.js";

/** Calls `update` whenever `facts` may have changed. */
export function watchLoop(facts: Watchable["facts"], update: () => void): void {
  const onError = (problem: Message): never => {
    console.error(formatMessage(problem));
    process.exit(EXIT.errorsAndNoOutput);
  };
  // A single build has no use for chokidar.
  void import("../session/watch/watch.js").then(({ Watch }) => new Watch({ facts, update, onError }));
}

/** Undefined if `work` could not finish. It has then printed why, and a watch goes on. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    const failure = asFailure(error);
    if (!(failure instanceof Failure || failure instanceof HostError)) throw error;
    // Diagnostics go where a build prints them.
    console[failure instanceof HostError ? "log" : "error"](failure.message);
    return undefined;
  }
}
