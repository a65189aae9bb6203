export { Observed, OpenTelemetryInterceptor, type OpenTelemetryOptions } from "./interceptor.js";
