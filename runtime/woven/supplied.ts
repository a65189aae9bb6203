// The interceptor for a ready-made annotation that no advisor serves. Only programs that have one load this.
import { AsyncExecutionInterceptor } from "../interceptors/async-execution.js";
import { suppliedCache } from "../interceptors/cache/interceptor.js";
import { CircuitBreakerInterceptor } from "../interceptors/circuit-breaker.js";
import { FallbackInterceptor } from "../interceptors/fallback.js";
import { RetryInterceptor } from "../interceptors/retry.js";
import { supplier } from "../interceptors/supplier.js";
import { ConcurrencyThrottleInterceptor } from "../interceptors/throttle.js";
import { TimeoutInterceptor } from "../interceptors/timeout.js";
import { ValidationInterceptor } from "../interceptors/validation.js";
import type { MethodInterceptor } from "../types.js";

type Supplier = () => MethodInterceptor;

export const validation: Supplier = /* @__PURE__ */ supplier(ValidationInterceptor);
export const background: Supplier = /* @__PURE__ */ supplier(AsyncExecutionInterceptor);
export const fallback: Supplier = /* @__PURE__ */ supplier(FallbackInterceptor);
export const cache: Supplier = suppliedCache;
export const retry: Supplier = /* @__PURE__ */ supplier(RetryInterceptor);
export const breaker: Supplier = /* @__PURE__ */ supplier(CircuitBreakerInterceptor);
export const limit: Supplier = /* @__PURE__ */ supplier(ConcurrencyThrottleInterceptor);
export const timeout: Supplier = /* @__PURE__ */ supplier(TimeoutInterceptor);
