// The key of a call: its method, its object, its scope and its arguments. All are hashed, so none reaches the store.
import { randomUUID } from "node:crypto";
import { types } from "node:util";
import type { JoinPoint } from "../../types.js";
import { checkValue, type Rule } from "../options.js";
import { looksSecret } from "../secrets.js";
import type { CacheableOptions, KeyFunction } from "./annotations.js";
import { classOf } from "./classes.js";
import { digestOf } from "./digest.js";
import { isPlain, type KnownKeys } from "./known-keys.js";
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
  /** Its parts are kept in memory as they are. */
  readonly isKnown: boolean;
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

interface Parameters {
  /** A password or a token must not stay in memory beyond its entry. */
  readonly takesSecret: boolean;
  /** Then a call that gives only one argument has no single key either. */
  readonly takesSeveral: boolean;
}

function parametersOf({ signature: { parameterNames: names } }: JoinPoint): Parameters {
  return { takesSecret: names.some(looksSecret), takesSeveral: names.length > 1 || !!names[0]?.startsWith("...") };
}

/** Makes the keys of one method. */
export class KeyMaker {
  #method: string | undefined;
  #parameters: Parameters | undefined;
  /** For each object, the text that names it and the method. */
  readonly #owners = new WeakMap<object, string>();

  constructor(
    private readonly options: CacheableOptions,
    private readonly common: KeyOptions,
    private readonly known: KnownKeys,
  ) {}

  of(call: JoinPoint): CallKey | Unseen {
    const { common, known } = this;
    const { key } = this.options;
    const owner = this.#ownerOf(call);
    const scope = common.scope && checked(common.scope(), "scope");
    const commonKey = common.key && checked(common.key(call), "key");
    const args = key ? [givenKey(key, call)] : withoutOmitted(call.args);
    const parts = (common.scope ?? common.key) ? [scope, commonKey, ...args] : args;
    const { takesSecret } = (this.#parameters ??= parametersOf(call));
    if (takesSecret || !parts.every(isPlain)) return this.#hashed(owner, parts, false);
    return known.get(owner, parts) ?? this.#add(owner, parts);
  }

  #add(owner: string, parts: readonly unknown[]): CallKey {
    return this.known.add(owner, parts, (copies) => this.#hashed(owner, copies, true) as CallKey);
  }

  #hashed(owner: string, parts: readonly unknown[], isKnown: boolean): CallKey | Unseen {
    const { scope, key } = this.common;
    const all = (scope ?? key) ? parts : [undefined, undefined, ...parts];
    const args = all.slice(2);
    const texts = all.map(textOf);
    const unseen = texts.find((text) => text instanceof Unseen);
    if (unseen && !key) return unseen;
    const text = texts.map((each) => (each instanceof Unseen ? "?" : each)).join("\n");
    const [only] = args;
    const isSingle = args.length === 1 && (!!this.options.key || !this.#parameters?.takesSeveral);
    return {
      key: `heddle:entry:${digestOf(`${owner}\n${text}`)}`,
      evictedBy: isSingle && !isObject(only) ? String(only) : undefined,
      mayChange: args.some(isObject),
      isKnown,
    };
  }

  #ownerOf(call: JoinPoint): string {
    const { target } = call;
    const { shared } = this.options;
    const method = (this.#method ??= shared ? sharedName(call) : randomUUID());
    if (target === undefined) return method;
    if (!isObject(target)) return `${method} ${primitiveText(target)}`;
    // A class's id changes once a namesake turns up.
    if (shared) return `${method} ${classIdOf(target)}`;
    let owner = this.#owners.get(target);
    if (!owner) this.#owners.set(target, (owner = `${method} ${randomUUID()}`));
    return owner;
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

function classIdOf(target: object): string {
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
