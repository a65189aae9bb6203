// One class can exist twice in a process: ours, when a bundle and an external package each hold a copy of Heddle, and
// the language's own errors, in another realm such as Jest's sandbox. Both must still count as the same class.
import { types } from "node:util";
import type { Class } from "../types.js";

const SHARED_NAME = Symbol.for("heddle.class");
const BUILT_IN_ERROR = /^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error$/;

/** The prototypes of `value`'s classes, nearest first. */
export function prototypesOf(value: unknown): object[] {
  const parent = typeof value === "object" && value ? (Object.getPrototypeOf(value) as object | null) : null;
  return parent ? [parent, ...prototypesOf(parent)] : [];
}

function ownValue(prototype: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(prototype, key)?.value;
}

function identityOf(prototype: object): unknown {
  const name = ownValue(prototype, "name");
  const isBuiltIn = typeof name === "string" && BUILT_IN_ERROR.test(name) && ownValue(prototype, "message") === "";
  return isBuiltIn ? name : (ownValue(prototype, SHARED_NAME) ?? prototype);
}

export function isPrototypeOfClass(prototype: object, type: Class): boolean {
  return identityOf(prototype) === identityOf(type.prototype as object);
}

export function isInstance(value: unknown, type: Class): boolean {
  return prototypesOf(value).some((prototype) => isPrototypeOfClass(prototype, type));
}

/** Makes exception handlers and `instanceof` take every copy's class of this `name` for `type`. */
export function shareAcrossCopies(type: Class, name: string): void {
  Object.defineProperty(type.prototype, SHARED_NAME, { value: name });
  Object.defineProperty(type, Symbol.hasInstance, {
    configurable: true,
    writable: true,
    // A subclass inherits this, and asks about itself.
    value(this: Class, value: unknown): boolean {
      return isInstance(value, this);
    },
  });
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || isInstance(value, Error);
}

/** The name that the platform's classes give themselves, in any realm and in the packages that imitate them. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[name] === "function";
}
