// The interceptor for `@Observed`. It is apart from supplied.ts because it needs @opentelemetry/api.
import { supplier } from "../interceptors/supplier.js";
import { OpenTelemetryInterceptor } from "../opentelemetry/interceptor.js";
import type { MethodInterceptor } from "../types.js";

export const observation: () => MethodInterceptor = /* @__PURE__ */ supplier(OpenTelemetryInterceptor);
