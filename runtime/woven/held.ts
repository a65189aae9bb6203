// Picks from the value of an @Advisor field what is to run at one place in a method's order.
import { type InterceptorKind, kindOf, served } from "../interceptor-kinds.js";
import type { Site } from "../types.js";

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

/** `inner` has each kind that may not go outside what runs inside the field, with the name of that. */
export function outside(held: unknown, field: string, inner: Partial<Record<InterceptorKind, string>>): unknown {
  const kind = listOf(held)
    .map(kindOf)
    .find((each) => each && inner[each]);
  if (!kind) return held;
  throw new TypeError(
    `Heddle: @Advisor ${field} holds a ${kind}, which must not run outside ${inner[kind]}. ` +
      "Declare the field with its interceptors' own classes, so that the build can put them in order.",
  );
}

/** The interceptor that the weaver supplies, unless one of the `fields` takes its place. */
export function unlessIn(supplied: unknown, ...fields: unknown[]): unknown {
  return fields.flatMap(listOf).some((each) => kindOf(each) === kindOf(supplied)) ? [] : supplied;
}

/** The same, where advice outside it may hand the call to an interceptor of that kind, as one for each tenant. */
export function unlessServed(supplied: unknown, { signature }: Site): unknown {
  const kind = kindOf(supplied);
  return kind && served.get(signature)?.has(kind) ? [] : supplied;
}
