// The default cache key. A miss costs only time, so whatever cannot be compared by value is told apart by identity.
import { createHash, randomUUID } from "node:crypto";
import { types } from "node:util";
import type { JoinPoint } from "../types.js";

// Random, so that two processes that share a store never take each other's objects for their own.
const identities = new WeakMap<object, string>();
const symbols = new Map<symbol, string>();

const BY_VALUE = new Set<unknown>([
  null,
  Object.prototype,
  Array.prototype,
  Date.prototype,
  Map.prototype,
  Set.prototype,
  Buffer.prototype,
  Uint8Array.prototype,
]);

/** Hashed, to keep keys short and arguments out of the store. */
export function defaultKey({ signature, target, args }: JoinPoint): string {
  const hash = createHash("sha256");
  hash.update(`${identityOf(signature)} ${isObject(target) ? identityOf(target) : ""} ${args.length}`);
  // A work list and not recursion, so that depth is no limit. Each value's text gives the number of its parts.
  const pending = [...args];
  const seen = new Map<object, number>();
  for (const value of pending) {
    if (!isObject(value)) {
      hash.update(` ${primitiveText(value)}`);
    } else if (seen.has(value)) {
      hash.update(` @${seen.get(value)}`);
    } else {
      seen.set(value, seen.size);
      const prototype = Object.getPrototypeOf(value) as object | null;
      const kind = BY_VALUE.has(prototype) ? prototype && identityOf(prototype) : identityOf(value);
      const parts = partsOf(value);
      hash.update(` ${kind}(${parts.length})`);
      for (const part of parts) pending.push(part);
    }
  }
  return hash.digest("base64url");
}

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

function identityOf(value: object): string {
  if (!identities.has(value)) identities.set(value, randomUUID());
  return identities.get(value) as string;
}

function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "symbol") return `${typeof value}:${Object.is(value, -0) ? "-0" : String(value)}`;
  if (!symbols.has(value)) symbols.set(value, randomUUID());
  return symbols.get(value) as string;
}

/** Those of a class instance count too, so that changing its fields changes the key. */
function partsOf(value: object): unknown[] {
  if (typeof value === "function") return [];
  if (types.isDate(value)) return [value.getTime()];
  if (types.isMap(value)) return [...value].flat();
  if (types.isSet(value)) return [...value];
  if (types.isAnyArrayBuffer(value)) return [Buffer.from(value).toString("base64")];
  if (ArrayBuffer.isView(value))
    return [Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64")];
  if (value instanceof URL || value instanceof URLSearchParams) return [value.toString()];
  return Reflect.ownKeys(value).flatMap((name) => [name, (value as Record<PropertyKey, unknown>)[name]]);
}
