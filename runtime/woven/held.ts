// Picks from the value of an @Advisor field what is to run at one place in a method's order.
import { type InterceptorKind, kindOf } from "../interceptor-kinds.js";

function listOf(held: unknown): readonly unknown[] {
  return Array.isArray(held) ? (held as unknown[]) : [held];
}

/** Some of an array, where another interceptor goes between its elements. */
export function part(held: unknown, from: number, to?: number): unknown[] {
  return listOf(held).slice(from, to);
}

// The rest is for a field whose type does not say what it holds.

export function withoutCache(held: unknown): unknown[] {
  return listOf(held).filter((each) => kindOf(each) !== "cache");
}

/** `inner` is advice of the program's own that runs inside the field's, and that nothing says may be skipped. */
export function outside(held: unknown, field: string, inner: string, kinds: readonly InterceptorKind[]): unknown {
  const kind = kinds.find((each) => listOf(held).some((advice) => kindOf(advice) === each));
  if (!kind) return held;
  throw new TypeError(
    `Heddle: @Advisor ${field} holds a ${kind}, which would answer without running ${inner}. ` +
      "Declare the field with its interceptors' own classes, so that the build can put it in order.",
  );
}

/** The interceptor that the weaver supplies, unless one of the `fields` takes its place. */
export function unlessIn(supplied: unknown, ...fields: unknown[]): unknown {
  return fields.flatMap(listOf).some((each) => kindOf(each) === kindOf(supplied)) ? [] : supplied;
}
