// Advice gives the caller another promise than the function returned. It has to pass for the original.
import { shared } from "./shared.js";
import {
  type Cancellable,
  type Cancellation,
  isOrdinary,
  isPromise,
  type Library,
  libraryOf,
  PROMISE_METHODS,
} from "./thenables.js";
import { consume, view, viewed } from "./thenable-views.js";

type Method = (...args: unknown[]) => unknown;

const fromLibraries = shared("libraryStandIns", () => new WeakSet<object>());

const NOT_FROZEN = Symbol("not frozen");

export function ignore(): void {}

/** What the caller gets for `original`, which has been started: the same kind of thing, with the outcome of `advised`. */
export function standInFor(advised: Promise<unknown>, original: PromiseLike<unknown>): unknown {
  if (isOrdinary(original) || isPromise(original, true)) return standIn(advised, original);
  const library = libraryOf(original);
  if (library) return lockedLike(original, withExtras(inLibrary(library, advised, original as Cancellable), original));
  return view({ original, running: advised }, (key, args, perform) =>
    PROMISE_METHODS.includes(key) ? consume(advised, key, args) : perform(),
  );
}

/** For a native promise: `advised` takes over its extras such as `cancel`, and a subclass's members. */
export function standIn(advised: Promise<unknown>, original: object): Promise<unknown> {
  return Reflect.isExtensible(original) ? withMembers(advised, original) : lockedStandIn(advised, original);
}

function lockedStandIn(advised: Promise<unknown>, original: object): Promise<unknown> {
  // Node keeps the asynchronous context on the promise whose callback is running, so that one cannot be locked.
  const lockable = new Promise((resolve, reject) => void advised.then(resolve, reject));
  return lockedLike(original, withMembers(lockable, original));
}

function withMembers(advised: Promise<unknown>, original: object): Promise<unknown> {
  // Reading `then` tells V8 the promise's shape, which spares the next test a call into the engine.
  const isPlain = !!(original as Promise<unknown>).then && Object.getPrototypeOf(original) === Promise.prototype;
  for (const key of Reflect.ownKeys(original)) {
    // Node keeps each promise's asynchronous context under symbols, of which `advised` has its own.
    if (!Object.hasOwn(advised, key) && !PROMISE_METHODS.includes(key)) shareOwn(advised, original, key);
  }
  return isPlain ? advised : withInherited(advised, original);
}

/** Data such as `status` may change as the original settles, so it is read from there. */
function shareOwn(advised: Promise<unknown>, original: object, key: PropertyKey): void {
  const own = Reflect.getOwnPropertyDescriptor(original, key) as PropertyDescriptor;
  if (typeof own.value === "function") own.value = actingOn(original, advised, own.value as Method);
  const isFixed = own.writable === false || typeof own.value === "function";
  const get = (): unknown => Reflect.get(original, key);
  const set = (value: unknown): void => void Reflect.set(original, key, value);
  Reflect.defineProperty(advised, key, isFixed ? own : { get, set, enumerable: own.enumerable, configurable: true });
}

/** A method such as `cancel` may keep its state on `this`, where the original's work looks for it. */
function actingOn(original: object, advised: object, method: Method): Method {
  return new Proxy(method, {
    apply(target, self: unknown, args: unknown[]): unknown {
      if (self !== advised) return Reflect.apply(target, self, args);
      const result = Reflect.apply(target, original, args);
      return result === original ? advised : result;
    },
  });
}

function withInherited(advised: Promise<unknown>, original: object): Promise<unknown> {
  let prototype = Reflect.getPrototypeOf(original);
  // They go on a prototype, where the stand-in for this stand-in finds them in turn. Behind it is the
  // original's, for `instanceof`.
  const members = Object.create(prototype) as object;
  for (; prototype && prototype !== Promise.prototype; prototype = Reflect.getPrototypeOf(prototype)) {
    for (const key of Reflect.ownKeys(prototype)) {
      const isPromises = key in advised && key !== Symbol.toStringTag;
      const value: unknown = isPromises && Reflect.get(advised, key);
      Reflect.defineProperty(members, key, isPromises ? { value, writable: true } : forwarding(advised, original, key));
    }
  }
  Reflect.setPrototypeOf(advised, members);
  return advised;
}

function forwarding(advised: Promise<unknown>, original: object, key: PropertyKey): PropertyDescriptor {
  return {
    get(): unknown {
      // A caller that goes on through the original, as in `request().json()`, hears of a failure there.
      if (typeof key === "string") advised.catch(ignore);
      const member: unknown = Reflect.get(original, key);
      return typeof member === "function" ? member.bind(original) : member;
    },
    set: (value: unknown) => void Reflect.set(original, key, value),
  };
}

/** `advised` as a promise of `library`. Cancelling it cancels `original`, and the other way round. */
export function inLibrary(library: Library, advised: Promise<unknown>, original?: Cancellation): PromiseLike<unknown> {
  const made: Cancellable = new library((resolve, reject, onCancel) => {
    advised.then(resolve, (error: unknown) => (original?.isCancelled?.() ? made.cancel?.() : reject(error)));
    onCancel?.(() => original?.cancel?.());
  });
  fromLibraries.add(made);
  return made;
}

/** Those that `made` lacks. The rest are the library's record of how `original` is getting on. */
function withExtras<T extends object>(made: T, original: object): T {
  for (const key of Object.keys(original)) {
    if (!(key in made) && /^[a-z]/i.test(key)) (made as never)[key] = (original as never)[key];
  }
  return made;
}

function lockedLike<T extends object>(original: object, made: T): T {
  if (Object.isExtensible(original)) return made;
  if (Object.isFrozen(original)) return Object.freeze(made);
  // The original's data has become accessors here, and a sealed object with nothing else counts as frozen.
  Object.defineProperty(made, NOT_FROZEN, { writable: true, configurable: true });
  return Object.isSealed(original) ? Object.seal(made) : Object.preventExtensions(made);
}

/** Keeps a rejection of `result` from counting as unhandled, and starts nothing that is lazy. */
export function markHandled(result: unknown): void {
  const standing = viewed(result);
  if (standing) standing.running?.catch(ignore);
  else if (isPromise(result)) void Promise.prototype.then.call(result, undefined, ignore);
  else if (fromLibraries.has(result as object)) (result as PromiseLike<unknown>).then(undefined, ignore);
}
