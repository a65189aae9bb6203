// Whether anyone still wants the result of the running code.
import { AsyncLocalStorage } from "node:async_hooks";
import { shared } from "../shared.js";
import type { Unit } from "../transactions/unit-of-work.js";
import type { Signature } from "../types.js";

export interface Cause {
  readonly reason: Error;
  /** The method whose `@Timeout` has run out. Without one, the client has left. */
  readonly deadlineOf?: Signature;
}

export class Cancellation {
  cause: Cause | undefined;
  /** Made on demand, since most calls never ask for a signal. */
  #controller: AbortController | undefined;
  #listeners: Set<(cause: Cause) => void> | undefined;

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.cause) this.#controller.abort(this.cause.reason);
    return this.#controller.signal;
  }

  cancel(cause: Cause): void {
    // A deadline still passes after the client has left.
    if (this.cause?.deadlineOf) return;
    this.cause = cause;
    for (const listener of [...(this.#listeners ?? [])]) listener(cause);
    this.#controller?.abort(cause.reason);
  }

  /** Hears of each outermost transaction that its code begins. */
  began?(unit: Unit): void;

  /** Gives the function that stops listening. */
  listen(listener: (cause: Cause) => void): () => void {
    const listeners = (this.#listeners ??= new Set()).add(listener);
    return () => void listeners.delete(listener);
  }
}

const storage = shared("cancellation", () => new AsyncLocalStorage<Cancellation | undefined>());

export function currentCancellation(): Cancellation | undefined {
  return storage.getStore();
}

export function cancellable<T>(cancellation: Cancellation, work: () => T): T {
  return storage.run(cancellation, work);
}

/** For work that is not one caller's to stop. */
export function uncancelled<T>(work: () => T): T {
  return storage.getStore() ? storage.run(undefined, work) : work();
}

/** Aborts when a `@Timeout` around the running code runs out, or when the client of its `route()` leaves. */
export function currentSignal(): AbortSignal {
  return (currentCancellation() ?? new Cancellation()).signal;
}
