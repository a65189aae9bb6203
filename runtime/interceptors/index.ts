export { AsyncExecutionInterceptor, type AsyncExecutionOptions, type Executor, type Task } from "./async-execution.js";
export { Cacheable, type CacheableOptions, CacheEvict, type CacheEvictOptions } from "./cache-annotations.js";
export type { CacheEntry, CacheStore } from "./cache-store.js";
export { CacheInterceptor, type CacheOptions } from "./cache.js";
export type { Logger, LoggerSource, LogLevel } from "./logger.js";
export { RetryInterceptor, type RetryOptions } from "./retry.js";
export {
  ConcurrencyLimitError,
  ConcurrencyThrottleInterceptor,
  type ConcurrencyThrottleOptions,
  type ThrottleReason,
} from "./throttle.js";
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
