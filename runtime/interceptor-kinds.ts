import { shared } from "./shared.js";
import type { Signature } from "./types.js";

/** The weaver knows the ready-made interceptors by these names, so they are a stored format. */
export type InterceptorKind =
  | "observation"
  | "validation"
  | "background"
  | "fallback"
  | "cache"
  | "retry"
  | "breaker"
  | "limit"
  | "timeout"
  | "transaction";

export const KIND: unique symbol = Symbol.for("heddle.interceptorKind");

export function kindOf(advice: unknown): InterceptorKind | undefined {
  return (advice as { [KIND]?: InterceptorKind } | null | undefined)?.[KIND];
}

/** For each join point, the kinds of the interceptors that the program has made and that have run there. */
export const served: WeakMap<Signature, Set<InterceptorKind>> = shared("servedKinds", () => new WeakMap());
