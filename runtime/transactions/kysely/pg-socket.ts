// Kysely keeps pg's client to itself, and does not listen for its errors, so a connection that breaks would end the
// process. pg shows its socket to a query that it is given as an object, and the errors are caught there.
import { once } from "node:events";
import { wrapMethod } from "../pg/contexts.js";
import { healthOfWire, type Wire } from "../pg/wire.js";
import type { Connection } from "./shapes.js";

const wires = new WeakMap<Connection, Wire | undefined>();

function catchUnheardErrors(wire: Wire): void {
  wrapMethod(wire, "emit", (emit) => (event, ...args) => {
    try {
      return emit.call(wire, event, ...args);
    } catch (error) {
      // The statements have failed by now, and the pool drops the client.
      const isUnheard = event === "end" ? /^Connection terminated/.test((error as Error).message) : error === args[0];
      if (!isUnheard) throw error;
      return false;
    }
  });
}

/** Sends nothing to the server. */
export async function guardSocket(connection: Connection): Promise<void> {
  const prototype = Object.getPrototypeOf(connection) as Connection;
  // Only Kysely's own connection has private methods under symbols. A bundler may have changed its name.
  if (wires.has(connection) || !Object.getOwnPropertySymbols(prototype).length) return;
  wires.set(connection, undefined);
  // Past the logger, which is set on the object.
  const send = (sql: unknown): Promise<unknown> =>
    prototype.executeQuery.call(connection, { sql: sql as string, parameters: [] }).catch(String);
  // Only pg answers so. An object in place of the text would corrupt another driver, such as PGlite behind a pool.
  if (!String(await send(null)).includes("Client was passed a null or undefined query")) return;
  const query = {
    callback: undefined as (() => void) | undefined,
    submit: () => new Error("Heddle only wanted to see the socket."),
    handleError(_error: unknown, wire: Wire | undefined): void {
      if (wire?.stream) catchUnheardErrors(wire);
      wires.set(connection, wire);
      this.callback?.();
    },
  };
  await send(query);
}

export function healthOfSocket(connection: Connection): (() => boolean) | undefined {
  return healthOfWire(wires.get(connection));
}

export async function closeSocket(connection: Connection): Promise<void> {
  const stream = wires.get(connection)?.stream;
  if (stream && !stream.destroyed) await once(stream.destroy(), "close");
}
