export { AsyncExecutionInterceptor, type AsyncExecutionOptions, type Executor, type Task } from "./async-execution.js";
export { type CacheEntry, CacheInterceptor, type CacheOptions, type CacheStore } from "./cache.js";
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
