// A view of a thenable is that object in every way, but for what its methods do.
import { shared } from "./shared.js";

type Method = (...args: unknown[]) => unknown;

export interface Viewed {
  readonly original: object;
  /** The advised outcome, where that is under way whether or not anyone awaits the view. */
  readonly running?: Promise<unknown>;
  /** What made the view. */
  readonly maker?: unknown;
}

const views = shared("views", () => new WeakMap<object, Viewed>());

export function viewed(value: unknown): Viewed | undefined {
  return views.get(value as object);
}

function withoutViews(value: unknown): unknown {
  const inner = viewed(value)?.original;
  return inner ? withoutViews(inner) : value;
}

/** `call` stands for each call of a method, which `perform` makes on the original. */
export function view(of: Viewed, call: (key: PropertyKey, args: unknown[], perform: () => unknown) => unknown): object {
  const { original } = of;
  const intercepted = (key: PropertyKey, member: unknown): unknown => {
    if (member === original) return proxy;
    if (typeof member !== "function" || key === "constructor") return member;
    return new Proxy(member as Method, {
      // The original has private fields that a view lacks, and so has another query that it is given.
      apply: (method, _self, args: unknown[]) => call(key, args, () => method.apply(original, args.map(withoutViews))),
    });
  };

  const fixed = Reflect.ownKeys(original).filter((key) => typeof fixedValue(original, key) === "function");
  // A proxy may not misreport a frozen property of its target, so there the target is a copy.
  const target = fixed.length ? copyOf(original, fixed, intercepted) : original;
  const proxy: object = new Proxy(target, {
    get: (_, key) => fixedValue(target, key) ?? intercepted(key, Reflect.get(original, key)),
    set: (_, key, value) => Reflect.set(original, key, value),
  });
  views.set(proxy, of);
  return proxy;
}

function fixedValue(object: object, key: PropertyKey): unknown {
  const descriptor = Reflect.getOwnPropertyDescriptor(object, key);
  return descriptor && !descriptor.configurable && !descriptor.writable ? descriptor.value : undefined;
}

function copyOf(original: object, keys: PropertyKey[], change: (key: PropertyKey, value: unknown) => unknown): object {
  const descriptors: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(original);
  for (const key of keys) descriptors[key] = { ...descriptors[key], value: change(key, descriptors[key]?.value) };
  const copy = Object.create(Reflect.getPrototypeOf(original), descriptors) as object;
  return Object.isExtensible(original) ? copy : Object.preventExtensions(copy);
}

/** What `then`, `catch` or `finally` gives, with `outcome` in place of the thenable that it was called on. */
export function consume(outcome: Promise<unknown>, method: PropertyKey, args: unknown[]): unknown {
  return Reflect.apply(Reflect.get(outcome, method) as Method, outcome, args);
}
