// What teams really run, against the same work written into each method, or done by the library that they would pick.
import { classes, driver, TALLY } from "./call-cases.mjs";

const POINTCUT = '"execution(* Sum*.add(..))"';
const HEDDLE = `import * as heddle from "heddle";
  import * as stock from "heddle/interceptors";
  import { OpenTelemetryInterceptor } from "heddle/opentelemetry";`;

/** Advisors of other classes, which run first. A real program has several, and V8 is slower for having seen them. */
const OTHERS = [0, 1, 2, 3, 4, 5].map((n) => ({
  code: `class Other${n} { mark${n} = 0; invoke(call: heddle.ProceedingJoinPoint) { this.mark${n}++; return call.proceed(); } }`,
  field: `@heddle.Advisor("execution(* Crowd.run${n}(..))") other${n} = new Other${n}();`,
  method: `run${n}() { return ${n}; }`,
  call: `crowd.run${n}();`,
}));
const others = (part) => OTHERS.map((each) => each[part]).join("\n");
const CROWD = `export class Crowd { ${others("method")} }`;
const CROWD_RUNS = `import { Crowd } from "./crowd.js";
  const crowd = new Crowd();
  for (let i = 0; i < 1000; i++) { ${others("call")} }`;

/** A hit does not run the body, so a call is counted outside it, and a miss after the first run fails the check. */
const cacheHit = (options) => ({
  shared: "new Map<string, any>()",
  byHand: (n) =>
    `const key = \`${n} \${a} \${b}\`; const hit = tool.get(key); if (hit) return hit.value; tally.count++; tool.set(key, { value: a + b }); return a + b;`,
  onMethod: `@stock.Cacheable(${options})`,
  body: "tally.count++; return a + b;",
  counts: { first: 1, later: 0 },
});

/** Each counts once for a call, unless it has `counts`. `shared` is exported to the methods as `tool`. */
const SCENARIOS = {
  "async around advice that times the call": {
    shared: "{ total: 0, record(started: number) { this.total += performance.now() - started; tally.count++; } }",
    byHand: () => "const started = performance.now(); try { return a + b; } finally { tool.record(started); }",
    aspect: `@heddle.Around(${POINTCUT}) async time(pjp: heddle.ProceedingJoinPoint) {
      const started = performance.now();
      try { return await pjp.proceed(); } finally { tool.record(started); }
    }`,
  },
  "the program's own `@Advisor`, on a synchronous method": {
    isSync: true,
    shared: "new (class { count() { tally.count++; } })()",
    byHand: () => "tool.count(); return a + b;",
    code: "class Counting { invoke(call: heddle.ProceedingJoinPoint) { tool.count(); return call.proceed(); } }",
    aspect: `@heddle.Advisor(${POINTCUT}) count = new Counting();`,
  },
  "`SimpleTraceInterceptor`, disabled": {
    shared: "{ isTraceEnabled() { tally.count++; return false; }, trace(line: string) {} }",
    byHand: () => 'if (tool.isTraceEnabled()) tool.trace("Entering add"); return a + b;',
    aspect: `@heddle.Advisor(${POINTCUT}) trace = new stock.SimpleTraceInterceptor({ logger: tool });`,
  },
  "a `@Cacheable` hit, against a `Map`": cacheHit(""),
  "the same with a `name`, for `@CacheEvict`": cacheHit('{ name: "sums" }'),
  "a span": {
    imports: `import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
      const provider = new NodeTracerProvider({
        spanProcessors: [{
          onStart() {},
          onEnd(span) { if (Object.keys(span.attributes).length === 3) tally.count++; },
          async shutdown() {},
          async forceFlush() {},
        }],
      });
      provider.register();`,
    shared: 'provider.getTracer("bench")',
    byHand: (n) =>
      `const attributes = { "code.function.name": "sums.Sum${n}.add", "code.file.path": "src/sums.ts", "code.line.number": ${n} };
      return tool.startActiveSpan("Sum${n}.add", { attributes }, async (span) => { try { return a + b; } finally { span.end(); } });`,
    aspect: `@heddle.Advisor(${POINTCUT}) span = new OpenTelemetryInterceptor({ tracer: tool });`,
  },
  "`@Retryable @CircuitBreaker @Timeout`, against cockatiel": {
    imports: 'import * as cockatiel from "cockatiel";',
    shared: `Array.from({ length: 20 }, () => cockatiel.wrap(
      cockatiel.retry(cockatiel.handleAll, { maxAttempts: 2 }),
      cockatiel.circuitBreaker(cockatiel.handleAll, { halfOpenAfter: 30_000, breaker: new cockatiel.ConsecutiveBreaker(5) }),
      // By default it also aborts the signal of a call that has succeeded, which takes far longer.
      cockatiel.timeout(1000, { strategy: cockatiel.TimeoutStrategy.Aggressive, abortOnReturn: false }),
    ))`,
    byHand: (n) => `return tool[${n}].execute(async () => { tally.count++; return a + b; });`,
    onMethod: "@stock.Retryable() @stock.CircuitBreaker() @stock.Timeout(1000)",
    body: "tally.count++; return a + b;",
  },
};

export function* everydayCases() {
  for (const [scenario, each] of Object.entries(SCENARIOS)) {
    const {
      imports = "",
      shared,
      byHand,
      code = "",
      aspect = "",
      onMethod,
      body,
      counts = { first: 1, later: 1 },
    } = each;
    const shape = { isAsync: !each.isSync };
    const common = {
      "src/main.ts": `${CROWD_RUNS} ${driver(shape)}`,
      "src/crowd.ts": CROWD,
      "src/tally.ts": "export const tally = { count: 0 };",
      "src/tool.ts": `${TALLY} ${imports} export const tool = ${shared};`,
    };
    const tool = `${TALLY} import { tool } from "./tool.js";`;
    const implementations = {
      reference: { "src/sums.ts": classes(shape, { imports: tool, body: byHand }) },
      Heddle: {
        "src/sums.ts": classes(shape, { imports: `${TALLY} ${HEDDLE}`, onMethod, body }),
        "src/aspect.ts": `${tool} ${HEDDLE} ${code} ${others("code")}
          @heddle.Aspect() export class Everyday { ${aspect} ${others("field")} }`,
      },
    };
    for (const [implementation, files] of Object.entries(implementations))
      yield { scenario, implementation, files: { ...common, ...files }, counts };
  }
}
