// The key of a call: its method, its object, its scope and its arguments. All are hashed, so none reaches the store.
import { randomUUID } from "node:crypto";
import { types } from "node:util";
import type { JoinPoint, Signature } from "../../types.js";
import { checkValue, type Rule } from "../options.js";
import type { CacheableOptions, KeyFunction } from "./annotations.js";
import { classOf } from "./classes.js";
import { digestOf } from "./digest.js";
import { isBinary, isObject, stateOf, Unseen } from "./state.js";

/** What an interceptor adds to the key of every call. */
export interface KeyOptions {
  /** Names the tenant or the user whose entries the running code may see. */
  readonly scope?: () => string | number;
  /** Is part of every key, and stands for the arguments whose state cannot be seen. */
  readonly key?: (call: JoinPoint) => string | number;
}

export interface CallKey {
  readonly key: string;
  /** The key by which `@CacheEvict` finds it. Without one, every eviction of its name does. */
  readonly evictedBy: string | undefined;
  /** It was made of objects, which the caller may change. */
  readonly mayChange: boolean;
}

const KEY: Rule = {
  expected: "a string or a number",
  accepts: (value) => typeof value === "string" || typeof value === "number",
};

function checked(given: string | number, option: string, owner: () => string): string | number {
  if (!KEY.accepts(given)) checkValue(`the result of the option "${option}" of ${owner()}`, given, KEY);
  return given;
}

export function givenKey(key: KeyFunction, { args, signature }: JoinPoint): string | number {
  return checked(key(...args), "key", () => `the annotation on ${signature.toShortString()}`);
}

/** Gives the function that makes the keys of one method. */
export function keyMaker(
  signature: Signature,
  { key, shared }: CacheableOptions,
  common: KeyOptions,
): (call: JoinPoint) => CallKey | Unseen {
  const interceptor = (): string => "CacheInterceptor";
  let method: string | undefined;
  return (call) => {
    const { modifiers, declaringTypeName, name, kind } = signature;
    method ??= shared
      ? JSON.stringify([call.location.file, call.kind, kind, declaringTypeName, name, modifiers.includes("static")])
      : randomUUID();
    const scope = common.scope && checked(common.scope(), "scope", interceptor);
    const commonKey = common.key && checked(common.key(call), "key", interceptor);
    const args = key
      ? [givenKey(key, call)]
      : call.args.slice(0, call.args.findLastIndex((each) => each !== undefined) + 1);
    const texts = [scope, commonKey, ...args].map(textOf);
    const unseen = texts.find((text) => text instanceof Unseen);
    if (unseen && !common.key) return unseen;
    const parts = texts.map((text) => (text instanceof Unseen ? "?" : text));
    const [only] = args;
    const isSingle = args.length === 1 && !isObject(only);
    return {
      key: `heddle:entry:${digestOf(`${method} ${ownerOf(call.target, shared)}\n${parts.join("\n")}`)}`,
      evictedBy: isSingle ? String(only) : undefined,
      mayChange: args.some(isObject),
    };
  };
}

function ownerOf(target: unknown, shared: boolean | undefined): string {
  if (!isObject(target)) return primitiveText(target);
  if (!shared) return identityOf(target);
  const prototype: unknown = typeof target === "function" ? target.prototype : Reflect.getPrototypeOf(target);
  return isObject(prototype) ? classOf(prototype).id : "";
}

// Random, so that two processes that share a store never take each other's objects for their own.
const identities = new WeakMap<WeakKey, string>();

function identityOf(value: WeakKey): string {
  let identity = identities.get(value);
  if (!identity) identities.set(value, (identity = randomUUID()));
  return identity;
}

function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "symbol") return `${typeof value}:${Object.is(value, -0) ? "-0" : String(value)}`;
  const name = Symbol.keyFor(value);
  return name === undefined ? identityOf(value) : `symbol:${JSON.stringify(name)}`;
}

function textOf(argument: unknown): string | Unseen {
  if (!isObject(argument)) return primitiveText(argument);
  let text = "";
  // A work list and not recursion, so that depth is no limit. Each value's text gives the number of its parts.
  const pending: unknown[] = [argument];
  const seen = new Map<object, number>();
  for (const value of pending) {
    if (!isObject(value)) {
      text += ` ${primitiveText(value)}`;
    } else if (seen.has(value)) {
      text += ` @${seen.get(value)}`;
    } else if (isClass(value)) {
      text += ` class:${identityOf(value)}`;
    } else {
      seen.set(value, seen.size);
      const parts = partsOf(value);
      if (parts instanceof Unseen) return parts;
      const prototype = Reflect.getPrototypeOf(value);
      text += ` ${prototype && classOf(prototype).id}(${parts.length})`;
      for (const part of parts) pending.push(part);
    }
  }
  return text;
}

function isClass(value: object): boolean {
  return typeof value === "function" && /^class\b/.test(Function.prototype.toString.call(value));
}

function partsOf(value: object): unknown[] | Unseen {
  const state = stateOf(value);
  if (state instanceof Unseen) return isAddress(value) ? [String(value)] : state;
  if (!isBinary(value))
    return [
      state.contents.length,
      ...state.contents,
      ...state.fields.flatMap(([key, field]): unknown[] => [key, field.value]),
    ];
  const bytes = ArrayBuffer.isView(value)
    ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
    : Buffer.from(value);
  return [bytes.toString("base64")];
}

/** Their fields are private, but their text says all. */
function isAddress(value: object): value is URL | URLSearchParams {
  return (
    !types.isProxy(value) && [URL, URLSearchParams].some(({ prototype }) => Reflect.getPrototypeOf(value) === prototype)
  );
}
