// What teams really run on an async method, against the same work written into each method.
import { classes, driver, TALLY } from "./call-cases.mjs";

const ASYNC = { isAsync: true };
const POINTCUT = '"execution(* Sum*.add(..))"';

/** Each counts once for a call. `shared` is exported to the methods as `tool`. */
const SCENARIOS = {
  "timing, with try and finally": {
    shared: "{ total: 0, record(started: number) { this.total += performance.now() - started; tally.count++; } }",
    byHand: "const started = performance.now(); try { return a + b; } finally { tool.record(started); }",
    aspect: `@heddle.Around(${POINTCUT}) async time(pjp: heddle.ProceedingJoinPoint) {
      const started = performance.now();
      try { return await pjp.proceed(); } finally { tool.record(started); }
    }`,
  },
  "a trace that is disabled": {
    shared: "{ isTraceEnabled() { tally.count++; return false; }, trace(line: string) {} }",
    byHand: 'if (tool.isTraceEnabled()) tool.trace("Entering add"); return a + b;',
    aspect: `@heddle.Advisor(${POINTCUT}) trace = new stock.SimpleTraceInterceptor({ logger: tool });`,
  },
  "a cache hit": {
    shared: "new (class extends Map<string, any> { get(key: string) { tally.count++; return super.get(key); } })()",
    byHand:
      "const key = `${a} ${b}`; const hit = tool.get(key); if (hit) return hit.value; tool.set(key, { value: a + b }); return a + b;",
    aspect: `@heddle.Advisor(${POINTCUT}) cache = new stock.CacheInterceptor({ store: tool });`,
  },
  "a span": {
    imports: `import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
      const provider = new NodeTracerProvider({
        spanProcessors: [{ onStart() {}, onEnd() { tally.count++; }, async shutdown() {}, async forceFlush() {} }],
      });
      provider.register();`,
    shared: 'provider.getTracer("bench")',
    byHand:
      'return tool.startActiveSpan("Sum.add", async (span) => { try { return a + b; } finally { span.end(); } });',
    aspect: `@heddle.Advisor(${POINTCUT}) span = new OpenTelemetryInterceptor({ tracer: tool });`,
  },
};

export function* everydayCases() {
  for (const [scenario, { imports = "", shared, byHand, aspect }] of Object.entries(SCENARIOS)) {
    const common = {
      "src/main.ts": driver(ASYNC),
      "src/tally.ts": "export const tally = { count: 0 };",
      "src/tool.ts": `${TALLY} ${imports} export const tool = ${shared};`,
    };
    const tool = 'import { tool } from "./tool.js";';
    const implementations = {
      "by hand": { "src/sums.ts": classes(ASYNC, { imports: tool, body: byHand }) },
      Heddle: {
        "src/sums.ts": classes(ASYNC, {}),
        "src/aspect.ts": `${tool}
          import * as heddle from "heddle";
          import * as stock from "heddle/interceptors";
          import { OpenTelemetryInterceptor } from "heddle/opentelemetry";
          @heddle.Aspect() export class Everyday { ${aspect} }`,
      },
    };
    for (const [implementation, files] of Object.entries(implementations))
      yield { scenario, implementation, files: { ...common, ...files }, advicesPerCall: 1 };
  }
}
