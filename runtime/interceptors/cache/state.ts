// What an object holds. Whatever may hold more than can be seen is never guessed at.
import { types } from "node:util";
import { classOf } from "./classes.js";

/** `what` completes "it has …". */
export class Unseen {
  constructor(readonly what: string) {}
}

/** Its contents are numbers, which the caller can read whole. */
export function isBinary(value: object): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || types.isArrayBuffer(value);
}

export interface State {
  /** What a map, a set, a date or a regular expression has inside it. */
  readonly contents: readonly unknown[];
  readonly fields: readonly (readonly [string | symbol, PropertyDescriptor])[];
}

export function stateOf(value: object): State | Unseen {
  if (typeof value === "function") return new Unseen("a function");
  if (types.isProxy(value)) return new Unseen("a proxy");
  const prototype = Reflect.getPrototypeOf(value);
  const known = prototype && classOf(prototype);
  if (known?.hidesState || types.isExternal(value))
    return new Unseen(`an object of the class ${known?.name}, whose state is private`);
  if (isBinary(value)) return { contents: [], fields: [] };
  // Fake timers give each date a `constructor` of its own.
  const keys = Reflect.ownKeys(value).filter((key) => key !== "constructor" || !types.isDate(value));
  const fields = keys.map((key) => [key, Reflect.getOwnPropertyDescriptor(value, key) as PropertyDescriptor] as const);
  const getter = fields.find(([, field]) => !("value" in field));
  return getter ? new Unseen("an object with a getter of its own") : { contents: contentsOf(value), fields };
}

function contentsOf(value: object): unknown[] {
  if (types.isMap(value)) return [...Map.prototype.entries.call(value)].flat();
  if (types.isSet(value)) return [...Set.prototype.values.call(value)];
  if (types.isDate(value)) return [Date.prototype.getTime.call(value)];
  return types.isRegExp(value) ? [value.source, value.flags] : [];
}

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}
