// Advice that awaits a builder, or puts off the call, can give the caller only a plain promise. The members that the
// declared type has besides must not just be missing: `remove().where(…)` would fail, and yet remove every row. So using
// one throws an error that says why, and keeps the query from starting.
import { onceAwaited, type Watcher } from "./query-builders.js";
import { ignore, inLibrary, markHandled } from "./stand-ins.js";
import {
  type Cancellation,
  cancelled,
  isBuilder,
  isPromise,
  isThenable,
  type Library,
  libraryOf,
  PRISMA,
} from "./thenables.js";
import { viewed } from "./thenable-views.js";
import type { Proceed } from "./woven/core.js";

/** On a promise that lacks members: the `Call` that it came from. */
const CALL = Symbol.for("heddle.call");

/** The members of a promise library that give no promise, and so cannot be answered later. */
const IMMEDIATE = /^(is[A-Z].*|value|reason|cancel|inspect|toJSON|done|suppressUnhandledRejections)$/;

export function cannotUse(joinPoint: string, member: string): TypeError {
  const use = member === PRISMA.member ? "go into $transaction([…])" : `be used through .${member}`;
  return new TypeError(
    `Heddle: the result of ${joinPoint} cannot ${use}, because its advice awaits that result and gives a plain promise. ` +
      "Finish the query inside the method and only await it outside, or leave the method out of the pointcut.",
  );
}

/** One call, as one layer of advice sees it. */
class Call {
  refusal: Error | undefined;
  /** The same call in the layers next to this one. */
  readonly neighbours = new Set<Call>();
  /** What the layers inside returned last. */
  given: unknown;

  constructor(readonly joinPoint: string) {}

  refuse(error: Error): void {
    if (this.refusal) return;
    this.refusal = error;
    for (const neighbour of this.neighbours) neighbour.refuse(error);
  }

  /** For Bluebird: stops the work that is under way, and any that advice has yet to start. */
  cancel(): void {
    this.refuse(cancelled());
    (this.given as Cancellation | undefined)?.cancel?.();
  }
}

const calls = new WeakMap<object, Call>();

/** The members of one declared type. */
class Shape {
  readonly #names: readonly string[];
  /** Known once a call has returned one of its promises. */
  #library: Library | undefined;
  readonly #waiting: (() => void)[] = [];
  readonly #prototype = Object.create(Promise.prototype) as object;

  constructor(members: string) {
    this.#names = members.split(" ").filter((name) => !(name in Promise.prototype));
    const define = (key: PropertyKey, get: (promise: Promise<unknown>) => unknown): void => {
      Reflect.defineProperty(this.#prototype, key, {
        get(this: Promise<unknown>): unknown {
          return get(this);
        },
      });
    };
    define(CALL, (promise) => calls.get(promise));
    if (this.#names.includes(PRISMA.member)) define(Symbol.toStringTag, () => PRISMA.tag);
    const isLibrary = this.#names.includes("isPending");
    for (const name of this.#names) {
      define(name, (promise) => {
        if (!isLibrary || IMMEDIATE.test(name)) return refuse(promise, name);
        return (...args: unknown[]) => this.#callLater(promise, name, args);
      });
    }
  }

  learnFrom(result: PromiseLike<unknown>): void {
    if (isPromise(result, true)) return;
    this.#library = libraryOf(result) ?? this.#library;
    if (this.#library) for (const resume of this.#waiting.splice(0)) resume();
  }

  /** `result`, or something with its outcome and with these members. */
  complete(result: Promise<unknown>, call: Call): unknown {
    if (!this.#names.length || this.#names.some((name) => name in result)) return result;
    if (this.#library) return inLibrary(this.#library, result, call);
    const isPlain = Object.isExtensible(result) && Reflect.getPrototypeOf(result) === Promise.prototype;
    const promise = isPlain ? result : new Promise((resolve) => resolve(result));
    calls.set(promise, call);
    return Object.setPrototypeOf(promise, this.#prototype);
  }

  /** A library's promise is never lazy, so a call such as `tap(…)` can wait until the library is known. */
  #callLater(promise: Promise<unknown>, name: string, args: unknown[]): unknown {
    const call = calls.get(promise) as Call;
    const known = new Promise<void>((resume) => {
      if (this.#library) resume();
      else this.#waiting.push(resume);
    });
    const result = Promise.race([known, promise.catch(ignore)]).then(async () => {
      if (this.#library) {
        const own = inLibrary(this.#library, promise);
        return Reflect.apply(Reflect.get(own, name) as Proceed, own, args);
      }
      await promise;
      throw cannotUse(call.joinPoint, name);
    });
    return this.complete(result, call);
  }
}

function refuse(promise: Promise<unknown>, member: string): never {
  const call = calls.get(promise) as Call;
  const error = cannotUse(call.joinPoint, member);
  call.refuse(error);
  markHandled(promise);
  throw error;
}

const shapes = new Map<string, Shape>();

/** Runs the layer `wrap` around `next`. `members` are the names, with spaces between, that the result should have. */
export function keepingMembers(
  joinPoint: string,
  members: string,
  next: Proceed,
  wrap: (next: Proceed) => unknown,
): unknown {
  const shape = shapes.get(members) ?? (shapes.set(members, new Shape(members)).get(members) as Shape);
  const call = new Call(joinPoint);
  const unlessRefused = <T>(step: () => T): T => {
    if (call.refusal) throw call.refusal;
    return step();
  };
  const gate: Watcher = unlessRefused;

  const result = wrap(function (this: unknown, ...args) {
    const inner = (call.given = unlessRefused(() => next.apply(this, args as unknown[])));
    if (!isThenable(inner)) return inner;
    const neighbour = CALL in inner && (inner[CALL] as Call | undefined);
    if (neighbour) {
      neighbour.neighbours.add(call);
      call.neighbours.add(neighbour);
    }
    shape.learnFrom(inner);
    return isBuilder(inner) ? onceAwaited(inner, gate) : inner;
  });

  const passedOn = viewed(result);
  if (passedOn) return passedOn.maker === gate ? passedOn.original : result;
  return result !== call.given && isPromise(result, true) ? shape.complete(result, call) : result;
}
