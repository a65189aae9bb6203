import type { AsyncResource } from "node:async_hooks";
import type { Lease } from "../orm/library-transaction.js";
import { currentContext, inContext, type Method, wrapMethod } from "./contexts.js";
import type { PgClient } from "./shapes.js";
import { healthOf } from "./wire.js";

/** A client of the pool, for as long as a transaction holds it. */
export class PgConnection<Client extends PgClient = PgClient> implements Lease {
  readonly isHealthy: Lease["isHealthy"];
  readonly #query: Method;
  readonly #release: PgClient["release"];
  readonly #undo: (() => void)[] = [];
  #onLost: ((error: Error) => void) | undefined;
  #isBroken = false;
  #isLent = false;
  #hasBorrowers = false;
  /** That of the statement which the client is busy with, and so of its events. */
  #context: AsyncResource | undefined;

  constructor(readonly client: Client) {
    this.isHealthy = healthOf(client);
    this.#query = (client.query as Method).bind(client);
    this.#release = client.release.bind(client);
    // The pool does not listen to a client that it has lent, and an error event with no listener ends the process.
    const onError = (error: Error): void => ((this.#isBroken = true), this.#onLost?.(error));
    client.on("error", onError);
    this.atRelease(() => client.off("error", onError));
  }

  query(...args: unknown[]): unknown {
    if (this.#hasBorrowers) this.#context = currentContext();
    return this.#query(...args);
  }

  onLost(listener: (error: Error) => void): void {
    this.#onLost = listener;
  }

  atRelease(undo: () => void): void {
    this.#undo.push(undo);
  }

  /** From now on, the client's events are in the context of the statement that causes them. */
  showEvents(): void {
    if (this.#hasBorrowers) return;
    this.#hasBorrowers = true;
    this.#context = currentContext();
    const emitting =
      (emit: Method): Method =>
      (...args) =>
        (this.#context ? inContext(this.#context, emit) : emit).apply(this.client, args);
    this.atRelease(wrapMethod(this.client, "emit", emitting));
  }

  /** Gives the client itself, with other methods until the transaction ends. */
  lend(members: () => Record<"query" | "release", Method>): Client {
    if (this.#isLent) return this.client;
    this.#isLent = true;
    this.showEvents();
    for (const [name, method] of Object.entries(members())) this.atRelease(wrapMethod(this.client, name, () => method));
    return this.client;
  }

  /** Closes it at once, so that no statement waits behind one that has timed out. */
  discard(): void {
    this.#isBroken = true;
    void this.client.end?.().catch(() => undefined);
  }

  release(): void {
    for (const undo of this.#undo.splice(0)) undo();
    this.#release(this.#isBroken);
  }
}
