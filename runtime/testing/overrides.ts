// Woven code reads an aspect's instance from a slot on its class. A test puts something else there, so calls cost the same.
import { type AspectState, fillSlot, stateOf } from "../instances.js";
import { ANNOTATION_NAME, testState } from "../interceptors/test-state.js";
import type { HeddleMarker } from "../markers.js";
import { asInstanceOf } from "../partial-aspect.js";
import { shared } from "../shared.js";
import type { Class, ProceedingJoinPoint } from "../types.js";

export interface AspectOverride {
  [Symbol.dispose](): void;
  /** Puts back what was there before. */
  restore(): void;
}

interface Override {
  readonly state: AspectState;
  readonly instance: object;
}

/** Oldest first. */
const overrides = shared("aspectOverrides", () => new Set<Override>());

function refresh(state: AspectState): void {
  state.override = [...overrides].findLast((each) => each.state === state)?.instance;
  fillSlot(state);
}

function override(state: AspectState, instance: object): AspectOverride {
  const entry = { state, instance };
  const restore = (): void => {
    if (overrides.delete(entry)) refresh(state);
  };
  overrides.add(entry);
  refresh(state);
  return { restore, [Symbol.dispose]: restore };
}

function passOn(call?: Partial<ProceedingJoinPoint>): unknown {
  // A value that before advice is given may have a `proceed` of its own.
  return typeof call?.proceed === "function" && "location" in call && "args" in call ? call.proceed() : undefined;
}

/** Stands for any member: it is an advice method that does nothing, and an advisor's interceptor that does nothing. */
const IDLE_MEMBER = Object.assign(passOn, { invoke: passOn });

function disableAnnotation(name: string): AspectOverride {
  const entry = { name };
  const restore = (): void => void testState.switchedOff.delete(entry);
  testState.switchedOff.add(entry);
  return { restore, [Symbol.dispose]: restore };
}

/**
 * None of the aspect's advice runs until it is restored. It is not constructed, so it needs no arguments.
 * The members that it introduces stay. A `@ControllerAdvice` is an aspect too.
 * Given a ready-made annotation, such as `Retryable`, the methods that have it run as if they did not.
 */
export function disableAspect(aspect: Class | HeddleMarker<"inheritedAnnotation", never>): AspectOverride {
  const name = (aspect as { [ANNOTATION_NAME]?: string } | undefined)?.[ANNOTATION_NAME];
  return name ? disableAnnotation(name) : disableClass(aspect as Class);
}

function disableClass(aspect: Class): AspectOverride {
  const state = stateOf(aspect);
  const idle = new Proxy(Object.create(aspect.prototype as object) as object, {
    // Under a symbol is the twin of an around advice, which calls the advice itself once it sees that replaced.
    get(instance, key): unknown {
      if (typeof key === "symbol" || key === "constructor") return Reflect.get(instance, key);
      return key === "then" ? undefined : key === "$isOff" || IDLE_MEMBER;
    },
  });
  return override(state, idle);
}

/**
 * The aspect's advice runs on `replacement` until it is restored. That is an instance, or an object with some of the
 * aspect's fields and methods, which gets the other methods from the class. For a perthis or pertarget aspect, it
 * serves every object.
 */
export function replaceAspect<T extends object>(aspect: Class<T>, replacement: Partial<T>): AspectOverride {
  const state = stateOf(aspect);
  if (typeof replacement !== "object" || !replacement)
    throw new TypeError(
      `Heddle: replaceAspect(${state.name}, …) needs an instance, or an object with some of its members.`,
    );
  return override(state, asInstanceOf(aspect, replacement));
}

/** Undoes every `disableAspect` and `replaceAspect`. */
export function restoreAspects(): void {
  const states = [...overrides].map(({ state }) => state);
  overrides.clear();
  testState.switchedOff.clear();
  for (const state of states) refresh(state);
}

/** Forgets the cached results, circuits and limits of the ready-made annotations that no advisor serves. */
export function resetAnnotations(): void {
  testState.kept.clear();
}
