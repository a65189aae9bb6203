export {
  Async,
  AsyncExecutionInterceptor,
  type AsyncExecutionOptions,
  type Executor,
  type Task,
} from "./async-execution.js";
export { Cacheable, type CacheableOptions, CacheEvict, type CacheEvictOptions } from "./cache/annotations.js";
export { CacheInterceptor, type CacheOptions } from "./cache/interceptor.js";
export type { CacheEntry, CacheStore } from "./cache/store.js";
export { currentSignal } from "./cancellation.js";
export {
  CircuitBreaker,
  CircuitBreakerInterceptor,
  type CircuitBreakerOptions,
  CircuitOpenError,
} from "./circuit-breaker.js";
export type { CircuitState } from "./circuit.js";
export { Fallback, type FallbackFunction, FallbackInterceptor, type FallbackOptions } from "./fallback.js";
export type { Logger, LoggerSource, LogLevel } from "./logger.js";
export { Retryable, RetryInterceptor, type RetryOptions } from "./retry.js";
export {
  ConcurrencyLimit,
  ConcurrencyLimitError,
  ConcurrencyThrottleInterceptor,
  type ConcurrencyThrottleOptions,
  type ThrottleReason,
} from "./throttle.js";
export { Timeout, TimeoutError, TimeoutInterceptor, type TimeoutOptions } from "./timeout.js";
export {
  CustomizableTraceInterceptor,
  type CustomizableTraceOptions,
  DebugInterceptor,
  PerformanceMonitorInterceptor,
  SimpleTraceInterceptor,
} from "./trace.js";
export type { TraceOptions } from "./tracer.js";
export { ValidationError, type ValidationIssue } from "./validation-error.js";
export { type StandardSchema, Validate, ValidationInterceptor } from "./validation.js";
