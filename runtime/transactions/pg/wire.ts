// What PostgreSQL says on a connection of pg's, whichever library has sent the statement and whatever it does with errors.
import { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";

/** pg's `Connection`, whose events its client turns into its own. */
export interface Wire {
  readonly stream?: Duplex;
}

/** How many errors each has carried. */
const errors = new WeakMap<Wire, { count: number }>();

export function wireOf(client: unknown): Wire | undefined {
  const { escapeIdentifier, connection } = Object(client) as { escapeIdentifier?: unknown; connection?: Wire };
  return escapeIdentifier ? connection : undefined;
}

/** Gives a function that is true while the connection is open, and no statement has failed on it since now. */
export function healthOf(wire: Wire | undefined): (() => boolean) | undefined {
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
