// An aspect's state lives on its class, so every copy of this module agrees on it.
import { notWoven } from "./not-woven.js";
import type { Class } from "./types.js";

export interface AspectState {
  readonly type: AspectClass;
  readonly name: string;
  /** Its constructor takes arguments, so only `useAspect` can provide it. */
  readonly supplied?: boolean;
  /** The instances of a perthis or pertarget aspect. */
  readonly owned?: WeakMap<object, object>;
  instance?: object;
  constructing?: boolean;
}

export interface AspectClass extends Class {
  /** Woven code reads this slot itself, and calls `aspectOf` only while it is empty. */
  readonly $instance?: object;
  readonly $aspect?: AspectState;
}

function fail(state: AspectState, problem: string): never {
  throw new Error(`Heddle: aspect ${state.name} ${problem}.`);
}

function stateOf(type: AspectClass): AspectState {
  if (!type) throw new Error("Heddle: an aspect was used before its module had loaded.");
  return type.$aspect ?? notWoven(`${type.name} is not an @Aspect, or its`);
}

function construct(type: AspectClass, state: AspectState): object {
  if (state.supplied) fail(state, `needs arguments: call useAspect(new ${state.name}(...)) before its advice runs`);
  if (state.constructing) fail(state, "reached its own advice while being constructed: move that call out of it");
  state.constructing = true;
  try {
    return new (type as new () => object)();
  } finally {
    state.constructing = false;
  }
}

/**
 * The slot is added when it is filled, since V8 treats a property that has never changed as a constant. A sealed class
 * refuses it, and its advice then comes through `aspectOf` each time.
 */
function install<T extends object>(state: AspectState, value: T): T {
  Reflect.defineProperty(state.type, "$instance", { value, writable: true });
  return (state.instance = value);
}

/** The aspect's instance, made on first use; with `owner`, that object's perthis or pertarget instance. */
export function aspectOf<T>(aspect: Class<T>, owner?: object): T {
  const state = stateOf(aspect);
  const { owned } = state;
  if (!owned) return (state.instance ?? install(state, construct(aspect, state))) as T;
  if (!owner) fail(state, "is per object: use aspectOf(aspect, owner)");
  if (!owned.has(owner)) owned.set(owner, construct(aspect, state));
  return owned.get(owner) as T;
}

/** Supplies the instance of an aspect that has dependencies: by hand, from a container, in a test. */
export function useAspect<T extends object>(instance: T): T {
  const state = stateOf(instance.constructor as AspectClass);
  if (state.owned) fail(state, "is per object: use aspectOf(aspect, owner)");
  return install(state, instance);
}
