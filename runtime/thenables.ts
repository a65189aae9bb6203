// The kinds of thing that a function may return for a promise. They differ in when their work starts:
//
//   an ordinary promise, or a library's such as Bluebird's   it has started
//   a builder, which has methods besides a promise's         when it is awaited, and the caller may extend it first
//   any other thenable                                       perhaps when it is awaited, which is all that it is for
import type { Completion, Signature } from "./types.js";

/** As woven code gives it. `"optionalPromise"` is a union with a promise in it, which a signature calls `"unknown"`. */
export type WovenCompletion = Completion | "optionalPromise";

/** A promise library's class. Only Bluebird passes `onCancel`. */
export interface Library {
  new (
    executor: (
      resolve: (value: unknown) => void,
      reject: (error: unknown) => void,
      onCancel?: (listener: () => void) => void,
    ) => void,
  ): PromiseLike<unknown>;
}

export interface Cancellation {
  cancel?(): void;
  isCancelled?(): boolean;
}

export type Cancellable = PromiseLike<unknown> & Cancellation;

/** Runs a step in some asynchronous context. */
export type Within = <T>(step: () => T) => T;

export const PROMISE_METHODS: readonly PropertyKey[] = ["then", "catch", "finally"];

/** Prisma's `$transaction([…])` starts each query through this member, once it has seen this tag. */
export const PRISMA = { member: "requestTransaction", tag: "PrismaPromise" } as const;

/** They watch or stop work that is under way, so they do not make a builder. */
const CONTROLS = /^(cancel|abort|is(Cancell?ed|Pending|Fulfilled|Resolved|Rejected|Settled))$/;

export function completionOf(signature: Signature): WovenCompletion {
  return Symbol.for("heddle.optionalPromise") in signature ? "optionalPromise" : signature.completion;
}

/** Whether `value` is a native promise. One that is `declared` so may come from another realm, as under Jest. */
export function isPromise(value: unknown, declared?: boolean): value is Promise<unknown> {
  try {
    return value instanceof Promise || (!!declared && (value as Promise<unknown>)[Symbol.toStringTag] === "Promise");
  } catch {
    // A revoked proxy, or nothing at all.
    return false;
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
  } catch {
    // A proxy that refuses to be looked at.
    return false;
  }
}

/** Whether a join point that returned `value` is not over yet. Where its type is silent, `then` is not even read. */
export function isPending(value: unknown, completion: WovenCompletion): value is PromiseLike<unknown> {
  if (completion === "promise" || completion === "optionalPromise") return isThenable(value);
  return completion !== "sync" && isPromise(value);
}

export function isOrdinary(value: PromiseLike<unknown>): value is Promise<unknown> {
  return value.then === Promise.prototype.then;
}

/** `value` and its prototypes, short of `Object.prototype` of any realm. */
export function* chainOf(value: object): Generator<object> {
  yield value;
  let link = Reflect.getPrototypeOf(value);
  for (; link && !Object.hasOwn(link, "isPrototypeOf"); link = Reflect.getPrototypeOf(link)) yield link;
}

/** The class that gives `value` its `then`, if that is a whole implementation of promises. */
export function libraryOf(value: PromiseLike<unknown>): Library | undefined {
  for (const link of chainOf(value)) {
    if (!Object.hasOwn(link, "then")) continue;
    const type: unknown = link.constructor;
    const isWhole =
      typeof type === "function" && ["resolve", "reject", "all"].every((name) => Object.hasOwn(type, name));
    return isWhole ? (type as Library) : undefined;
  }
  return undefined;
}

export function isBuilder(value: PromiseLike<unknown>): boolean {
  if (isOrdinary(value) || libraryOf(value)) return false;
  if (Reflect.get(value, Symbol.toStringTag) === PRISMA.tag) return true;
  for (const link of chainOf(value)) {
    for (const name of Object.getOwnPropertyNames(link)) {
      if (name in Promise.prototype || CONTROLS.test(name)) continue;
      const isGetter = Reflect.getOwnPropertyDescriptor(link, name)?.get;
      if (!isGetter && typeof Reflect.get(link, name) === "function") return true;
    }
  }
  return false;
}

export function cancelled(): Error {
  return new Error("The promise was cancelled.");
}

/** Calls `then` once, now. */
export function subscribe(value: Cancellable): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const followed = value.then(resolve, reject) as Partial<Promise<unknown>> | undefined;
    if (typeof value.isCancelled !== "function" || !libraryOf(value)) return;
    // Bluebird calls neither handler of a cancelled promise, which would leave a transaction open for ever.
    void followed?.finally?.(() => value.isCancelled?.() && reject(cancelled()));
  });
}

/** An ordinary promise of how `value` settles. A lazy one starts `within` a context, once the caller has had it. */
export function outcomeOf(value: PromiseLike<unknown>, within: Within = (step) => step()): Promise<unknown> {
  return isOrdinary(value) ? value : Promise.resolve().then(() => within(() => subscribe(value)));
}
