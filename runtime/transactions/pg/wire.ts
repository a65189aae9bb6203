// What PostgreSQL says on a connection of pg's, whichever library has sent the statement and whatever it does with errors.
import { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";

/** pg's `Connection`, whose events its client turns into its own. */
export interface Wire {
  readonly stream?: Duplex;
}

/** How many errors each has carried. */
const errors = new WeakMap<Wire, { count: number }>();

interface Client {
  readonly connection?: Wire;
  readonly readyForQuery?: boolean;
  readonly pipeline?: boolean;
}

/** As `healthOfWire`, for a client that other code may hold too. A statement of that code's may be about to fail. */
export function healthOf(given: unknown): (() => boolean) | undefined {
  const client = Object(given) as Client;
  const isHealthy = "escapeIdentifier" in client && !client.pipeline ? healthOfWire(client.connection) : undefined;
  return isHealthy && (() => client.readyForQuery === true && isHealthy());
}

/** Gives a function that is true while the connection is open, and no statement has failed on it since now. */
export function healthOfWire(wire: Wire | undefined): (() => boolean) | undefined {
  if (!wire?.stream || !(wire instanceof EventEmitter)) return undefined;
  const carried = errors.get(wire) ?? { count: 0 };
  // First, since the client's own listener may throw.
  if (!errors.has(wire))
    errors.set(
      wire.prependListener("errorMessage", () => carried.count++),
      carried,
    );
  const before = carried.count;
  return () => carried.count === before && !!wire.stream?.readable && wire.stream.writable;
}
