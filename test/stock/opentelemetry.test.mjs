import { context, metrics, propagation, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { fail, idle, importSubject, importWoven, rejection } from "./woven.mjs";

describeOnce("OpenTelemetryInterceptor", () => {
  const boom = new RangeError("boom");
  const exporter = new InMemorySpanExporter();
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  let app;
  const traced = (options) => app.advised(new app.OpenTelemetryInterceptor(options));
  const spans = () => exporter.getFinishedSpans();
  const pathOf = (span) => {
    const parent = spans().find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId);
    return parent ? `${pathOf(parent)} > ${span.name}` : span.name;
  };

  before(async () => {
    app = await importSubject();
    provider.register();
  });
  beforeEach(() => exporter.reset());
  after(() => {
    for (const api of [trace, context, metrics, propagation]) api.disable();
    return provider.shutdown();
  });

  it("makes a span that says where the code is, and nothing of its arguments", () => {
    expect(traced().login("ann", "hunter2")).to.equal(true);
    expect(spans()).to.have.length(1);
    expect(spans()[0]).to.deep.include({
      name: "Subject.login",
      kind: SpanKind.INTERNAL,
      status: { code: SpanStatusCode.UNSET },
      attributes: {
        "code.function.name": "shop.Subject.login",
        "code.file.path": "src/shop/subject.ts",
        "code.line.number": 12,
      },
    });
  });

  it("nests spans across await, and keeps concurrent calls apart", async () => {
    const subject = traced({ spanName: ({ args }) => args[1] });
    const branch = (name) =>
      subject.promised(async () => {
        await idle();
        await subject.promised(() => idle().then(() => subject.sync(() => 1, `${name}2`)), `${name}1`);
      }, name);
    await Promise.all([branch("a"), branch("b")]);
    expect(spans().map(pathOf)).to.have.members(["a", "a > a1", "a > a1 > a2", "b", "b > b1", "b > b1 > b2"]);
    expect(new Set(spans().map((span) => span.spanContext().traceId)).size).to.equal(2);
  });

  it("records errors and rejections, whatever is thrown", async () => {
    const subject = traced();
    expect(() => subject.fire(() => fail(boom))).to.throw(boom);
    expect(await rejection(subject.promising(() => idle().then(() => fail(boom))))).to.equal(boom);
    expect(await rejection(subject.promised(() => fail(undefined)))).to.equal(undefined);
    const failures = spans().map(({ status, attributes, events }) => [
      status.code,
      status.message,
      attributes["error.type"],
      events[0].attributes["exception.message"],
    ]);
    expect(failures).to.deep.equal([
      [SpanStatusCode.ERROR, "boom", "RangeError", "boom"],
      [SpanStatusCode.ERROR, "boom", "RangeError", "boom"],
      [SpanStatusCode.ERROR, "undefined", "_OTHER", "undefined"],
    ]);
  });

  it("spans a generator's run, but not its consumer", async () => {
    const subject = traced();
    for (const name of ["rows", "stream"]) {
      exporter.reset();
      let seen = 0;
      for await (const value of subject[name](() => subject.echo(1))) {
        subject.login("ann", String(value));
        if (++seen === 2) break;
      }
      const step = [`Subject.${name} > Subject.echo`, "Subject.login"];
      expect(spans().map(pathOf)).to.deep.equal([...step, ...step, `Subject.${name}`]);
    }
  });

  it("keeps secrets out of the span, and leaves the error as it was", () => {
    const attributes = ({ args }) => ({ "user.token": "t0ken-value", note: `for ${args[1].iban}`, input_tokens: 7 });
    const subject = traced({ attributes, redact: ["iban"] });
    const error = new Error("DE-s3cret refused with t0ken-value and s3cret-word");
    expect(() => subject.sync(() => fail(error), { iban: "DE-s3cret", newPassword: "s3cret-word" })).to.throw(error);
    const [{ status, attributes: recorded, events }] = spans();
    expect(status.message).to.equal("[redacted] refused with [redacted] and [redacted]");
    expect(recorded).to.include({ "user.token": "[redacted]", note: "for [redacted]", input_tokens: 7 });
    expect(events[0].attributes["exception.stacktrace"]).to.match(/^Error: \[redacted].*\n {4}at /);
    expect(JSON.stringify([recorded, events])).not.to.match(/s3cret|t0ken/);
    expect(error.message).to.contain("s3cret");
  });

  it("serves @Observed with a span and a histogram in seconds", async () => {
    const reader = new (class extends MetricReader {
      async onForceFlush() {}
      async onShutdown() {}
    })();
    metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
    const { Orders } = await importWoven({
      "src/main.ts": `
        import { Retryable } from "heddle/interceptors";
        import { Observed } from "heddle/opentelemetry";
        @Observed() export class Orders {
          @Retryable() async place(work: () => void) { this.#check(); this.price(); work(); }
          @Observed({ spanName: () => "pricing" }) price() {}
          #check() {}
        }`,
    });
    await rejection(new Orders().place(() => fail(boom)));
    expect(spans().map(pathOf)).to.deep.equal([...Array(3).fill("Orders.place > pricing"), "Orders.place"]);
    const [{ descriptor, dataPoints }] = (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics;
    expect(descriptor).to.include({ name: "heddle.call.duration", unit: "s" });
    expect(dataPoints.map(({ attributes, value }) => [attributes, value.count])).to.deep.equal([
      [{ "code.function.name": "Orders.price" }, 3],
      [{ "code.function.name": "Orders.place", "error.type": "RangeError" }, 1],
    ]);
    expect(dataPoints[0].value.buckets.boundaries[0]).to.equal(0.005);
  });

  it("takes a tracer, a kind and attributes, and survives callbacks that throw", () => {
    const attributes = ({ args }) => ({ "user.name": args[0].name });
    const subject = traced({ tracer: provider.getTracer("shop"), kind: SpanKind.CLIENT, attributes });
    subject.echo({ name: "ann" });
    expect(subject.echo(null)).to.equal(null);
    expect(spans().map((span) => [span.instrumentationScope.name, span.kind, span.attributes["user.name"]])).to.eql([
      ["shop", SpanKind.CLIENT, "ann"],
      ["shop", SpanKind.CLIENT, undefined],
    ]);
    expect(() => traced({ tracer: "shop" })).to.throw(TypeError, "startSpan");
  });
});
