// The default cache key. A miss costs only time, so whatever cannot be compared by value is told apart by identity.
import * as crypto from "node:crypto";
import { types } from "node:util";
import type { JoinPoint } from "../types.js";

// Random, so that two processes that share a store never take each other's objects for their own.
const identities = new WeakMap<object, string>();
const symbols = new Map<symbol, string>();

const BY_VALUE: readonly unknown[] = [
  null,
  Object.prototype,
  Array.prototype,
  Date.prototype,
  Map.prototype,
  Set.prototype,
  Buffer.prototype,
  Uint8Array.prototype,
];

export function defaultKey({ signature, target, args }: JoinPoint): string {
  return hashOf(`${identityOf(signature)} ${isObject(target) ? identityOf(target) : ""}`, args);
}

/** In quotes, so that it starts no key of another cache, or of a method that has no name for its own. */
export function prefixOfCache(name: string): string {
  return `${JSON.stringify(name)}:`;
}

/** The same in every method and process, so that one can evict what another has stored. */
export function keyInNamedCache(name: string, given: readonly unknown[]): string {
  const args = given.slice(0, given.findLastIndex((each) => each !== undefined) + 1);
  const [only] = args;
  const isPlain = args.length === 1 && (typeof only === "string" || Number.isFinite(only));
  return prefixOfCache(name) + (isPlain ? JSON.stringify(only) : `#${hashOf("", args)}`);
}

/** Hashed, to keep keys short and arguments out of the store. */
function hashOf(scope: string, args: readonly unknown[]): string {
  let text = `${scope} ${args.length}`;
  // A work list and not recursion, so that depth is no limit. Each value's text gives the number of its parts.
  const pending = [...args];
  let seen: Map<object, number> | undefined;
  for (const value of pending) {
    if (!isObject(value)) {
      text += ` ${primitiveText(value)}`;
    } else if (seen?.has(value)) {
      text += ` @${seen.get(value)}`;
    } else {
      (seen ??= new Map()).set(value, seen.size);
      const prototype = Object.getPrototypeOf(value) as object | null;
      const kind = BY_VALUE.includes(prototype) ? BY_VALUE.indexOf(prototype) : identityOf(value);
      const parts = partsOf(value);
      text += ` ${kind}(${parts.length})`;
      for (const part of parts) pending.push(part);
    }
  }
  return digestOf(text);
}

/** From Node 20.12 there is a way that makes no object, and takes half the time. */
const digestOf: (text: string) => string =
  "hash" in (crypto as object)
    ? (text) => crypto.hash("sha256", text, "base64url")
    : (text) => crypto.createHash("sha256").update(text).digest("base64url");

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

function identityOf(value: object): string {
  if (!identities.has(value)) identities.set(value, crypto.randomUUID());
  return identities.get(value) as string;
}

function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "symbol") return `${typeof value}:${Object.is(value, -0) ? "-0" : String(value)}`;
  if (!symbols.has(value)) symbols.set(value, crypto.randomUUID());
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
