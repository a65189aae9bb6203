// For after advice on a plain function that returns a promise.

/** Whether `value` is a native promise. One that is `declared` so may come from another realm, as under Jest. */
export function isPromise(value: unknown, declared?: boolean): value is Promise<unknown> {
  try {
    return value instanceof Promise || (!!declared && (value as Promise<unknown>)[Symbol.toStringTag] === "Promise");
  } catch {
    // A revoked proxy, or nothing at all.
    return false;
  }
}

/** The `advised` promise stands in for `original`, so it takes over extras such as `cancel`, and a subclass's members. */
export function standIn(advised: Promise<unknown>, original: object): Promise<unknown> {
  for (const key in original) (advised as never)[key] = (original as never)[key];
  let prototype = Object.getPrototypeOf(original) as object | null;
  for (; prototype && prototype !== Promise.prototype; prototype = Object.getPrototypeOf(prototype) as object | null) {
    for (const key of Reflect.ownKeys(prototype)) if (!(key in advised)) forward(advised, original, key);
  }
  return advised;
}

/** For a function that handles the promise that it returns, so that its callers need not handle the stand-in either. */
export function handled(result: unknown): unknown {
  if (isPromise(result)) void Promise.prototype.then.call(result, undefined, () => undefined);
  return result;
}

function forward(advised: Promise<unknown>, original: object, key: PropertyKey): void {
  Reflect.defineProperty(advised, key, {
    get(): unknown {
      // A caller that goes on through the original, as in `request().json()`, hears of a failure there.
      advised.catch(() => undefined);
      const member: unknown = Reflect.get(original, key);
      return typeof member === "function" ? member.bind(original) : member;
    },
  });
}
