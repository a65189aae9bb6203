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

/** `use` is absent for the interceptor's own options. */
function checked(given: string | number, option: string, use?: JoinPoint): string | number {
  if (KEY.accepts(given)) return given;
  const owner = use ? `the annotation on ${use.signature.toShortString()}` : "CacheInterceptor";
  checkValue(`the result of the option "${option}" of ${owner}`, given, KEY);
  return given;
}

export function givenKey(key: KeyFunction, call: JoinPoint): string | number {
  return checked(key(...call.args), "key", call);
}

/** Makes the keys of one method. */
export class KeyMaker {
  #method: string | undefined;
  /** A call that gives one of several parameters has no single key either. */
  readonly #mayBeSingle: boolean;
  readonly #hasCommonParts: boolean;

  constructor(
    { parameterNames: names }: Signature,
    private readonly options: CacheableOptions,
    private readonly common: KeyOptions,
  ) {
    this.#mayBeSingle = !!options.key || (names.length < 2 && !names[0]?.startsWith("..."));
    this.#hasCommonParts = !!(common.scope ?? common.key);
  }

  /** What tells a call from others of its method and its object. The user's functions run here. */
  partsOf(call: JoinPoint): readonly unknown[] {
    const { common, options } = this;
    const scope = common.scope && checked(common.scope(), "scope");
    const commonKey = common.key && checked(common.key(call), "key");
    const args = options.key ? [givenKey(options.key, call)] : withoutOmitted(call.args);
    return this.#hasCommonParts ? [scope, commonKey, ...args] : args;
  }

  of(call: JoinPoint, parts = this.partsOf(call)): CallKey | Unseen {
    const { shared } = this.options;
    this.#method ??= shared ? sharedName(call) : randomUUID();
    const texts = parts.map(textOf);
    const unseen = texts.find((text) => text instanceof Unseen);
    if (unseen && !this.common.key) return unseen;
    const text = texts.map((each) => (each instanceof Unseen ? "?" : each)).join("\n");
    const [head, args] = this.#hasCommonParts ? ["scoped", parts.slice(2)] : ["", parts];
    const [only] = args;
    return {
      key: `heddle:entry:${digestOf(`${this.#method} ${ownerOf(call.target, shared)} ${head}\n${text}`)}`,
      evictedBy: this.#mayBeSingle && args.length === 1 && !isObject(only) ? String(only) : undefined,
      mayChange: args.some(isObject),
    };
  }
}

function withoutOmitted(args: readonly unknown[]): readonly unknown[] {
  const isWhole = args[args.length - 1] !== undefined;
  return isWhole ? args : args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
}

function sharedName({ location, kind, signature }: JoinPoint): string {
  const { modifiers, declaringTypeName, name } = signature;
  return JSON.stringify([location.file, kind, signature.kind, declaringTypeName, name, modifiers.includes("static")]);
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
