// What heddle/testing changes in the ready-made interceptors. It is apart from them, so that a test need not load them.
import { shared } from "../shared.js";

export const ANNOTATION_NAME: unique symbol = Symbol.for("heddle.readyMade");

export interface TestState {
  /** One for each call of `disableAspect` with an annotation. */
  readonly switchedOff: Set<{ readonly name: string }>;
  /** Supplied interceptors, and named limits and circuits. To clear it is to start afresh. */
  readonly kept: Map<unknown, unknown>;
}

export const testState: TestState = shared("readyMade", () => ({ switchedOff: new Set(), kept: new Map() }));

export function kept<T>(key: unknown, make: () => T): T {
  let value = testState.kept.get(key) as T | undefined;
  if (value === undefined) testState.kept.set(key, (value = make()));
  return value;
}

export function isSwitchedOff(name: string): boolean {
  const { switchedOff } = testState;
  return switchedOff.size > 0 && [...switchedOff].some((each) => each.name === name);
}
