import type { ServerResponse } from "node:http";
import { cancellable, Cancellation } from "../interceptors/cancellation.js";

/** Runs `work` with a `currentSignal()` that aborts if the client leaves before the response is complete. */
export function whileClientWaits<T>(response: ServerResponse, work: () => T): T {
  const cancellation = new Cancellation();
  const onClose = (): void => {
    if (response.writableEnded) return;
    cancellation.cancel({ reason: new DOMException("The client left before it was answered.", "AbortError") });
  };
  if (response.destroyed) onClose();
  else response.once("close", onClose);
  return cancellable(cancellation, work);
}
