// Heddle's own interceptors and annotations, as the weaver knows them. The kinds are those of the runtime.
import { type AnnotationUse, ancestorsOf, type TypeDeclaration, type TypeRef } from "./types.js";

/** Outermost first, where nothing else settles it. The program's own advice goes with the first two. */
export const KINDS = [
  "trace",
  "observation",
  "validation",
  "background",
  "fallback",
  "cache",
  "retry",
  "breaker",
  "limit",
  "timeout",
  "transaction",
] as const;
export type InterceptorKind = (typeof KINDS)[number];
export type SuppliedKind = Exclude<InterceptorKind, "trace" | "transaction">;

/** An advice object is one of Heddle's, the program's `own`, or of a type that does not say. */
export type HeldKind = InterceptorKind | "own" | "unknown";

const CLASSES = new Map<string, InterceptorKind>([
  ["SimpleTraceInterceptor", "trace"],
  ["DebugInterceptor", "trace"],
  ["PerformanceMonitorInterceptor", "trace"],
  ["CustomizableTraceInterceptor", "trace"],
  ["OpenTelemetryInterceptor", "observation"],
  ["ValidationInterceptor", "validation"],
  ["AsyncExecutionInterceptor", "background"],
  ["FallbackInterceptor", "fallback"],
  ["CacheInterceptor", "cache"],
  ["RetryInterceptor", "retry"],
  ["CircuitBreakerInterceptor", "breaker"],
  ["ConcurrencyThrottleInterceptor", "limit"],
  ["TimeoutInterceptor", "timeout"],
  ["TransactionInterceptor", "transaction"],
]);

export const READY_MADE = {
  Observed: "observation",
  Validate: "validation",
  Async: "background",
  Fallback: "fallback",
  Cacheable: "cache",
  CacheEvict: "cache",
  Retryable: "retry",
  CircuitBreaker: "breaker",
  ConcurrencyLimit: "limit",
  Timeout: "timeout",
} as const satisfies Record<string, SuppliedKind>;
export type ReadyMadeName = keyof typeof READY_MADE;

export function readyMadeName({ decorator }: Pick<AnnotationUse, "decorator">): ReadyMadeName | undefined {
  const isOurs = Object.hasOwn(READY_MADE, decorator.name) && decorator.packageName === "heddle";
  return isOurs ? (decorator.name as ReadyMadeName) : undefined;
}

export function heldKindOf(type: TypeRef): HeldKind {
  if (type.kind === "anonymous") return "own";
  if (type.kind !== "named") return "unknown";
  const { declaration } = type;
  const kindOf = ({ name, packageName }: TypeDeclaration): InterceptorKind | undefined =>
    packageName === "heddle" ? CLASSES.get(name) : undefined;
  const kind = [...ancestorsOf(declaration)].map(kindOf).find(Boolean);
  if (kind) return kind;
  // Heddle's interceptors have `invoke` and nothing else, so only an interface that asks for no more may hide one.
  const asksForMore = ["before", "afterReturning", "afterThrowing"].some((name) => declaration.hasMember(name));
  return declaration.kind === "interface" && !asksForMore ? "unknown" : "own";
}

/** The type of a function that is written as an annotation's argument. */
export interface GivenFunction {
  /** Up to a rest parameter. */
  readonly parameters: readonly { readonly type: TypeRef; readonly isOptional: boolean }[];
  readonly returnType: TypeRef;
}

/** What of an advisor's field is to run at one place in a stack. */
export interface HeldChoice {
  /** The elements of its array, as for `slice`. */
  readonly from?: number;
  readonly to?: number;
  readonly withoutCache?: true;
  /** The kinds that it must not turn out to hold, each with what runs inside it. */
  readonly forbidden?: readonly (readonly [InterceptorKind, string])[];
}
