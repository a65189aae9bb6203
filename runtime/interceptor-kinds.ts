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
