// An aspect's state lives on its class, so every copy of this module agrees on it.
import { notWoven } from "./not-woven.js";
import type { Class } from "./types.js";

export interface AspectState {
  readonly type: AspectClass;
  readonly name: string;
  /** Its constructor takes arguments, so only `useAspect` can provide it. */
  readonly supplied?: boolean;
  /** The instances of an aspect that has many. */
  readonly owned?: WeakMap<object, object> | false;
  /** For a percflow aspect, the owner of the running code's instance. */
  flow?: () => object;
  instance?: object | undefined;
  /** What a test has put in the place of every instance. */
  override?: object | undefined;
  constructing?: boolean;
}

export interface AspectClass extends Class {
  /** Woven code reads this slot itself, and calls `aspectOf` only while it is empty. */
  readonly $instance?: object;
  readonly $aspect?: AspectState;
}

/** Those that have loaded and need arguments, for a container to find. Shared as by `shared`, in fewer bytes. */
export function suppliedAspects(): AspectState[] {
  return ((globalThis as { [key: symbol]: AspectState[] | undefined })[Symbol.for("heddle.supplied")] ??= []);
}

/** The stack starts at the advised method, past the runtime and the woven function that fetches the aspect. */
export function needsArguments(name: string): never {
  const error = new Error(
    `Heddle: aspect ${name} needs arguments: call useAspect(new ${name}(...)) before its advice runs, or use ` +
      `heddle/nest. In a test, call disableAspect(${name}) from heddle/testing.`,
  );
  error.stack = error.stack?.replace(/(\n +at .*){1,4}?\n +at \$.*/, "");
  throw error;
}

function fail(state: AspectState, problem: string): never {
  throw new Error(`Heddle: aspect ${state.name} ${problem}.`);
}

export function stateOf(type: AspectClass): AspectState {
  if (!type) throw new Error("Heddle: an aspect was used before its file loaded.");
  return type.$aspect ?? notWoven(`${type.name} is not an @Aspect, or its`);
}

function construct(type: AspectClass, state: AspectState): object {
  if (state.supplied) needsArguments(state.name);
  if (state.constructing) fail(state, "reached its own advice while being constructed: move that call");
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
export function fillSlot({ type, override, instance }: AspectState): void {
  Reflect.defineProperty(type, "$instance", { value: override ?? instance, writable: true });
}

function install<T extends object>(state: AspectState, value: T): T {
  state.instance = value;
  fillSlot(state);
  return value;
}

/** The aspect's instance, made on first use; with `owner`, that object's perthis or pertarget instance; inside a flow, its percflow one. */
export function aspectOf<T>(aspect: Class<T>, owner?: object): T {
  const state = stateOf(aspect);
  const { owned, override } = state;
  if (override) return override as T;
  if (!owned) return (state.instance ?? install(state, construct(aspect, state))) as T;
  owner ??= state.flow?.() ?? fail(state, "is per object: use aspectOf(aspect, owner)");
  if (!owned.has(owner)) owned.set(owner, construct(aspect, state));
  return owned.get(owner) as T;
}

/** Supplies the instance of an aspect that has dependencies: by hand, from a container, in a test. */
export function useAspect<T extends object>(instance: T): T {
  const state = stateOf(instance.constructor as AspectClass);
  if (state.owned) fail(state, "is per object: use aspectOf(aspect, owner)");
  return install(state, instance);
}
