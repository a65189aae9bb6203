// What woven code puts on classes and asks of objects: brands, annotation values, introductions.
import { type AspectClass, aspectOf, stateOf } from "../instances.js";
import { HAS_MIXIN, type MaybeIntroduced } from "../introduced.js";
import { shared } from "../shared.js";
import type { Annotation, Class } from "../types.js";

type Members = Record<PropertyKey, unknown>;
type Mixin = new () => Members;

function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** Marks the instances of `type`, for a test that needs no import of the class. */
export function brand(type: Class, key: symbol, value: unknown = true): void {
  Object.defineProperty(type.prototype, key, { value, configurable: true });
}

/** A brand that the object's own class carries. A subclass does not inherit it. */
export function ownBrand(value: unknown, key: symbol): unknown {
  const prototype = isObject(value) ? (Object.getPrototypeOf(value) as Members | null) : null;
  return prototype && Object.hasOwn(prototype, key) ? prototype[key] : undefined;
}

const published = shared("annotations", () => new Map<string, Annotation>());

/** Makes an annotation's value known to the classes that inherit it, which may not import its class. */
export function publish(id: string, annotation: Annotation): Annotation {
  published.set(id, annotation);
  return annotation;
}

export function recall(id: string): Annotation {
  const annotation = published.get(id);
  if (!annotation)
    throw new Error(`Heddle: the annotation ${id} was needed before its class was defined or its annotate() had run.`);
  return annotation;
}

/** Gives `owner` its perthis or pertarget instance. */
export function attach(aspect: AspectClass, owner: unknown): void {
  if (isObject(owner)) aspectOf(aspect, owner);
}

/** Lets `aspectOf` find a percflow aspect's instance. `entry` is undefined outside the flow. */
export function ownedByFlow(aspect: AspectClass, entry: () => object | undefined): void {
  const state = stateOf(aspect);
  state.flow = () => {
    const owner = entry();
    if (!owner) throw new Error(`Heddle: aspect ${state.name} has an instance only inside its percflow.`);
    return owner;
  };
}

export function hasAspect(aspect: AspectClass, owner: unknown): boolean {
  const { owned, override } = aspect.$aspect ?? {};
  return !!override || (!!owned && owned.has(owner as object));
}

const delegates = shared("delegates", () => new WeakMap<Mixin, WeakMap<object, Members>>());

function delegateOf(mixin: Mixin, target: object): Members {
  let byTarget = delegates.get(mixin);
  if (!byTarget) delegates.set(mixin, (byTarget = new WeakMap()));
  let delegate = byTarget.get(target);
  if (!delegate) byTarget.set(target, (delegate = new mixin()));
  return delegate;
}

/** `mixin` is a function because the aspect that holds it may load after `type` does. */
export function introduce(type: Class, mixin: () => Mixin, methods: PropertyKey[], properties: PropertyKey[]): void {
  const prototype = type.prototype as MaybeIntroduced;
  const define = (key: PropertyKey, descriptor: PropertyDescriptor): void => {
    if (!(key in prototype)) Object.defineProperty(prototype, key, { ...descriptor, configurable: true });
  };
  for (const key of methods) {
    const forwarder = {
      [key](this: object, ...args: unknown[]): unknown {
        const delegate = delegateOf(mixin(), this);
        return Reflect.apply(delegate[key] as () => unknown, delegate, args);
      },
    };
    define(key, { value: (forwarder as Members)[key], writable: true });
  }
  for (const key of properties) {
    define(key, {
      get(this: object): unknown {
        return delegateOf(mixin(), this)[key];
      },
      set(this: object, value: unknown): void {
        delegateOf(mixin(), this)[key] = value;
      },
    });
  }
  const hadMixin = prototype[HAS_MIXIN];
  brand(
    type,
    HAS_MIXIN,
    (asked: Class) => asked === mixin() || mixin().prototype instanceof asked || !!hadMixin?.(asked),
  );
}

/** A class decorator that undoes the metadata of a constructor the weaver added, so the parent's still shows. */
export function inheritParameterTypes(type: Class): void {
  (Reflect as { deleteMetadata?(key: string, target: object): void }).deleteMetadata?.("design:paramtypes", type);
}

/** A decorator that drops from the metadata a parameter that the weaver added after the first `count`. */
export function keepParameterTypes(count: number): (target: object, key?: PropertyKey) => void {
  const reflect = Reflect as {
    getOwnMetadata?(name: string, target: object, key?: PropertyKey): unknown[] | undefined;
  };
  return (target, key) => void reflect.getOwnMetadata?.("design:paramtypes", target, key)?.splice(count);
}
