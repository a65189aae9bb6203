// How the body of a throttled method says which of its calls may borrow its permit:
//
//   await heddle$loans.awaited(() => this.fetch(id));
//   void heddle$loans.unawaited(() => this.fetch(id));
import { shared } from "../shared.js";

export interface Lending {
  awaited<T>(calls: () => T): T;
  unawaited<T>(call: () => T): T;
}

/** A throttle fills it in. */
export const registry: { lending?: Lending } = shared("loans", () => ({}));

export function awaited<T>(calls: () => T): T {
  return registry.lending ? registry.lending.awaited(calls) : calls();
}

export function unawaited<T>(call: () => T): T {
  return registry.lending ? registry.lending.unawaited(call) : call();
}
