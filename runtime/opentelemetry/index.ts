import {
  type Attributes,
  context,
  diag,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from "@opentelemetry/api";
import { bracket, type Scope } from "../interceptors/bracket.js";
import { describe, isError } from "../interceptors/log-text.js";
import { aFunction, checkOptions, type Rules, withMethods } from "../interceptors/options.js";
import type { JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "../types.js";

export interface OpenTelemetryOptions {
  /** By default, the global provider's tracer named "heddle". */
  readonly tracer?: Tracer;
  /** By default, "UserService.find". */
  readonly spanName?: (call: JoinPoint) => string;
  /** Further attributes. Arguments and results are recorded only if this puts them in. */
  readonly attributes?: (call: JoinPoint) => Attributes;
  readonly kind?: SpanKind;
}

const RULES: Rules<OpenTelemetryOptions> = {
  tracer: withMethods("startSpan"),
  spanName: aFunction,
  attributes: aFunction,
  kind: { expected: "a SpanKind", accepts: (value) => typeof value === "number" && value in SpanKind },
};

/** Gives each join point a span, which is the active one while the join point runs. */
export class OpenTelemetryInterceptor implements MethodInterceptor {
  readonly #options: OpenTelemetryOptions;

  constructor(options: OpenTelemetryOptions = {}) {
    checkOptions("OpenTelemetryInterceptor", options, RULES);
    this.#options = { ...options };
  }

  invoke(call: ProceedingJoinPoint): unknown {
    return bracket(call, () => this.#start(call));
  }

  #start(call: JoinPoint): Scope {
    const { signature, location } = call;
    // Looked up each time, since the SDK may be registered, or replaced, after the aspect is made.
    const { tracer = trace.getTracer("heddle"), spanName, attributes, kind } = this.#options;
    const span = tracer.startSpan(
      harmlessly(() => spanName?.(call)) ?? `${signature.declaringType}.${signature.name}`,
      {
        kind,
        attributes: {
          "code.function.name": `${signature.declaringTypeName}.${signature.name}`,
          "code.file.path": location.file,
          "code.line.number": location.line,
          ...harmlessly(() => attributes?.(call)),
        },
      },
    );
    const active = trace.setSpan(context.active(), span);
    return {
      within: (step) => context.with(active, step),
      leave: (outcome) => {
        if (outcome.kind === "threw") recordFailure(span, outcome.error);
        span.end();
      },
    };
  }
}

function recordFailure(span: Span, error: unknown): void {
  span.setStatus({ code: SpanStatusCode.ERROR });
  harmlessly(() => {
    const exception = isError(error) ? error : describe(error, 1000);
    const isText = typeof exception === "string";
    span.setStatus({ code: SpanStatusCode.ERROR, message: isText ? exception : exception.message });
    span.setAttribute("error.type", isText ? "_OTHER" : exception.constructor.name);
    span.recordException(exception);
  });
}

/** Telemetry must not fail the call, so its own errors go where OpenTelemetry's do. */
function harmlessly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    diag.error("Heddle: OpenTelemetryInterceptor could not describe a span.", error);
    return undefined;
  }
}
