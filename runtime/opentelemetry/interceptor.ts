import {
  type Attributes,
  type AttributeValue,
  context,
  createNoopMeter,
  diag,
  type Histogram,
  type Meter,
  metrics,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from "@opentelemetry/api";
import { bracket, type Scope } from "../interceptors/bracket.js";
import { errorFields, isError } from "../interceptors/log-text.js";
import { aFunction, checkOptions, type Rules, withMethods } from "../interceptors/options.js";
import {
  type Handler,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "../interceptors/ready-made.js";
import { aRedaction, REDACTED, type Redaction, Secrets } from "../interceptors/secrets.js";
import type { Annotation, JoinPoint, Signature } from "../types.js";

export interface OpenTelemetryOptions {
  /** By default, the global provider's tracer named "heddle". */
  readonly tracer?: Tracer;
  /** By default, the global provider's meter named "heddle". */
  readonly meter?: Meter;
  /** By default, "UserService.find". */
  readonly spanName?: (call: JoinPoint) => string;
  /** Further attributes of the span. Arguments and results are recorded only if this puts them in. */
  readonly attributes?: (call: JoinPoint) => Attributes;
  readonly kind?: SpanKind;
  /** More names of parameters, fields and attributes whose values are never recorded. */
  readonly redact?: Redaction;
}

const RULES: Rules<OpenTelemetryOptions> = {
  tracer: withMethods("startSpan"),
  meter: withMethods("createHistogram"),
  spanName: aFunction,
  attributes: aFunction,
  kind: { expected: "a SpanKind", accepts: (value) => typeof value === "number" && value in SpanKind },
  redact: aRedaction,
};

const LONGEST_TEXT = 10_000;

/** Gives each call a span, and records how long it took. */
export const Observed: ReadyMadeAnnotation<[options?: OpenTelemetryOptions]> = readyMade("Observed");

/** Gives each join point a span, which is the active one while the join point runs, and records how long it took. */
export class OpenTelemetryInterceptor extends ReadyMadeInterceptor {
  readonly #defaults: OpenTelemetryOptions;

  constructor(options: OpenTelemetryOptions = {}) {
    super("observation", "Observed");
    checkOptions("OpenTelemetryInterceptor", options, RULES);
    this.#defaults = { ...options };
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    const given = (use?.value ?? {}) as OpenTelemetryOptions;
    if (use) checkOptions(ownerOf(use, signature), given, RULES);
    const redact = [...(this.#defaults.redact ?? []), ...(given.redact ?? [])];
    const options = { ...withDefaults(given, this.#defaults), redact };
    let described: Description | undefined;
    return (call) => bracket(call, () => start(call, options, (described ??= describe(call))));
  }
}

/** What all the calls of a join point have in common. */
interface Description {
  readonly name: string;
  readonly ofDuration: Attributes;
  readonly ofSpan: Attributes;
}

function describe({ signature, location }: JoinPoint): Description {
  const ofDuration = { "code.function.name": `${signature.declaringTypeName}.${signature.name}` };
  const ofSpan = { ...ofDuration, "code.file.path": location.file, "code.line.number": location.line };
  return { name: `${signature.declaringType}.${signature.name}`, ofDuration, ofSpan };
}

function start(call: JoinPoint, options: OpenTelemetryOptions, { name, ofDuration, ofSpan }: Description): Scope {
  // Looked up each time, since the SDK may be registered, or replaced, after the aspect is made.
  const {
    tracer = trace.getTracer("heddle"),
    meter = metrics.getMeter("heddle"),
    spanName,
    attributes,
    kind,
  } = options;
  const secrets = new Secrets(options.redact);
  const isDescribed = !!(spanName ?? attributes);
  if (isDescribed) secrets.ofCall(call);
  const further = attributes && harmlessly(() => withoutSecrets(attributes(call), secrets));
  const parent = context.active();
  const span = tracer.startSpan(
    (spanName && harmlessly(() => secrets.scrub(spanName(call), LONGEST_TEXT))) ?? name,
    { kind, attributes: Object.assign({}, ofSpan, further) },
    parent,
  );
  // Now, since the method may remove a secret from an argument.
  if (!isDescribed && span.isRecording()) secrets.ofCall(call);
  const active = trace.setSpan(parent, span);
  const isTimed = meter !== createNoopMeter();
  const started = isTimed ? performance.now() : 0;
  return {
    within: (step) => context.with(active, step),
    leave: (outcome) => {
      const seconds = isTimed ? (performance.now() - started) / 1000 : 0;
      const failure = outcome.kind === "threw" ? { "error.type": typeOf(outcome.error) } : undefined;
      if (failure) span.setAttributes(failure);
      if (outcome.kind === "threw" && span.isRecording()) recordFailure(span, outcome.error, secrets.ofCall(call));
      span.end();
      if (isTimed) harmlessly(() => durationsOf(meter).record(seconds, Object.assign({}, ofDuration, failure), active));
    },
  };
}

function withoutSecrets(attributes: Attributes, secrets: Secrets): Attributes {
  secrets.note(attributes);
  const scrubbed = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(scrubbed) : typeof value === "string" ? secrets.scrub(value, LONGEST_TEXT) : value;
  // A count, such as gen_ai.usage.input_tokens, is no secret.
  const isHidden = (name: string, value: unknown): boolean =>
    secrets.isSecret(name) && !(typeof value === "number" && /tokens$/i.test(name));
  const entries = Object.entries(attributes).map(([name, value]) => [
    name,
    isHidden(name, value) ? REDACTED : scrubbed(value),
  ]);
  return Object.fromEntries(entries) as Record<string, AttributeValue>;
}

const histograms = new WeakMap<Meter, Histogram>();

/** In seconds, with the buckets that the conventions give for HTTP and RPC durations. */
function durationsOf(meter: Meter): Histogram {
  let histogram = histograms.get(meter);
  if (histogram) return histogram;
  const explicitBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];
  const description = "Duration of calls to observed methods.";
  histogram = meter.createHistogram("heddle.call.duration", {
    unit: "s",
    description,
    advice: { explicitBucketBoundaries },
  });
  histograms.set(meter, histogram);
  return histogram;
}

function typeOf(error: unknown): string {
  return harmlessly(() => (isError(error) ? error.constructor.name : undefined)) ?? "_OTHER";
}

function recordFailure(span: Span, error: unknown, secrets: Secrets): void {
  const { type, message, stack } = errorFields(error, LONGEST_TEXT, secrets);
  span.setStatus({ code: SpanStatusCode.ERROR, message });
  if (type === undefined) return span.recordException(message);
  harmlessly(() => {
    const { name, code } = error as NodeJS.ErrnoException;
    span.recordException({ name, code, message, stack });
  });
}

/** Telemetry must not fail the call, so its own errors go where OpenTelemetry's do. */
function harmlessly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    diag.error("Heddle: OpenTelemetryInterceptor could not describe a call.", error);
    return undefined;
  }
}
