import { context, propagation, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { expect } from "chai";
import { fail, idle, importSubject, rejection } from "./woven.mjs";

describe("OpenTelemetryInterceptor", () => {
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
    for (const api of [trace, context, propagation]) api.disable();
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
