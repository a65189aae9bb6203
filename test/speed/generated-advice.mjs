// Generates async around advice and interceptors, and programs that log all that they do.
import fc from "fast-check";

const oneOf = (...texts) => fc.constantFrom(...texts);

/** In all of these, `§` stands for the name of the advice. */
const STARTS = oneOf(
  "",
  'log("§ enters", call.signature.name, call.args[0], call.target === service);',
  'if (call.args[0] === 1) return "§ answers";',
  'if (call.args[0] === 2) return later("§ answers later");',
  "if (call.args[0] === 3) return call.proceed();",
  'if (call.args[0] === 4) throw new Error("§ refuses");',
  'if (call.args[0] === 5) return failLater("§ refuses later");',
  'if (call.args[0] === 6) return () => "§ gives a function";',
  "mark = ++this.calls;",
);

const AWAITING = oneOf(
  "return await call.proceed();",
  'try { return await call.proceed(); } finally { log("§ leaves", mark, call.args); }',
  'try { return await call.proceed(); } catch (error) { log("§ saw", error); throw error; }',
  'try { return await call.proceed(); } catch (error) { return later("§ recovers from " + error); }',
  'try { const result = await call.proceed(); log("§ got", result); return result; } finally { log("§ leaves"); }',
  'try { try { await call.proceed(); } finally { log("§ inner"); } } catch { throw new Error("§ translates"); }',
  'try { return await call.proceed(); } finally { if (mark % 2) return "§ overrides"; }',
  'const result = (await call.proceed()) as unknown; log("§ got", result, this.calls); return [result];',
  'await call.proceed(); log("§ is done");',
  'await call.proceed(); return failLater("§ fails afterwards");',
  'mark = await call.proceed(); return "§ has " + show(mark);',
  "return (await call.proceed())?.length;",
  "const { length = -1 } = await call.proceed(); return length;",
  // These cannot be cut in two.
  'try { log("§ tries"); return await call.proceed(); } finally { log("§ leaves"); }',
  "try { return await call.proceed(); } catch { return await call.proceed(); }",
  'const result = await call.proceed(); await later(0); log("§ has waited"); return result;',
  'return await call.proceed([7, "other"]);',
  'log(hoisted()); const result = await call.proceed(); function hoisted() { return "§ hoists"; } return result;',
  "const peek = () => result; const result: unknown = await call.proceed(); return peek();",
  'for (const each of [1, 2]) log("§ turn", each, await call.proceed());',
);

const SYNCHRONOUS = oneOf(
  "return call.proceed();",
  'try { return call.proceed(); } finally { log("§ leaves", mark, call.args, call.kind); }',
  'try { return call.proceed(); } catch (error) { return "§ recovers from " + error; }',
  'return call.proceed([7, "other"]);',
  "const given = [...call.args].reverse(); return call.proceed(given);",
  '(call.args as unknown[])[1] = "changed"; return call.proceed();',
  "return [call.proceed(), call.proceed([])];",
  "return (() => call.proceed())();",
);

const ASYNC_BODIES = oneOf(
  "return tag + n;",
  "",
  'if (n === 0) return; n = 9; log("body", n); return { length: n };',
  'throw new Error("body fails");',
  "throw undefined;",
  'await later(0); log("body resumes"); return tag;',
  'await later(0); throw new Error("body fails later");',
  'return later("body gives a promise");',
  'if (n) return failLater("body gives a rejection"); return "none";',
  'return failLater("body hides a rejection") as unknown as number;',
  'try { return later("kept"); } finally { log("body cleans up"); }',
  "for (const each of [1, 2]) { if (each === n) return this.#own; } return result(); function result() { return -1; }",
);

const SYNC_BODIES = oneOf(
  "return tag + n;",
  'throw new Error("body fails");',
  'log("body", n, tag);',
  "return this.#own;",
);

const codeOf = (ending) => fc.tuple(fc.array(STARTS, { maxLength: 3 }), ending).map((parts) => parts.flat().join(" "));

const around = codeOf(AWAITING).map((code) => ({ kind: "around", code }));
const interceptor = fc.record({ kind: oneOf("class", "heir", "literal", "arrow", "made"), code: codeOf(SYNCHRONOUS) });
const other = fc.record({ kind: oneOf("before", "after", "last", "trace") });

const stackOf = (...layers) => fc.array(fc.oneof(...layers), { minLength: 1, maxLength: 3 });

/** A method, and its advice from the outermost in. */
export const advisedMethod = fc.oneof(
  fc.record({ async: oneOf("async"), body: ASYNC_BODIES, layers: stackOf(around, around, around, other, interceptor) }),
  fc.record({ async: oneOf(""), body: SYNC_BODIES, layers: stackOf(interceptor) }),
);

/** Gives what goes before its aspect, and what goes in it. To mention the join point alone rules every twin out. */
function layerCode({ kind, code = "" }, name, pointcut, isGeneral) {
  const body = `{ ${isGeneral ? "void call;" : ""} let mark: any = 0; ${code.replaceAll("§", name)} }`;
  const invoke = `invoke(call: Call): any ${body}`;
  const advisor = (value) => `@Advisor(${pointcut}) held = ${value};`;
  const trace = `new DebugInterceptor({ logger: loggerOf("${name}") })`;
  const parts = {
    around: ["", `@Around(${pointcut}) async run(call: Call): Promise<any> ${body}`],
    last: [
      "",
      `@Around(${pointcut}) run(call: Call) { ${isGeneral ? "void call;" : ""} log("${name}"); return call.proceed(); }`,
    ],
    before: ["", `@Before(${pointcut}) run() { log("${name} before"); }`],
    after: ["", `@After(${pointcut}) run() { log("${name} after"); }`],
    trace: ["", advisor(isGeneral ? `[${trace}, { invoke: (call: Call) => call.proceed() }]` : trace)],
    class: [`class Own${name} { calls = 0; ${invoke} }`, advisor(`new Own${name}()`)],
    heir: [
      `class Own${name} { calls = 0; ${invoke} } class Heir${name} extends Own${name} { before() { log("${name} before"); } }`,
      advisor(`new Heir${name}()`),
    ],
    literal: ["", advisor(`{ calls: 0, ${invoke} }`)],
    arrow: ["", advisor(`{ invoke: (call: Call): any => ${body} }`)],
    made: [`const make${name} = (): MethodInterceptor => ({ calls: 0, ${invoke} });`, advisor(`make${name}()`)],
  };
  return parts[kind];
}

const TOOLS = `
  export const state = { lines: [] as string[], isTracing: false, service: {} as any };
  export const show = (value: unknown): string =>
    value instanceof Promise ? (value.catch(() => {}), "a promise") : typeof value === "function" ? "a function"
      : value instanceof Error ? String(value) : Array.isArray(value) ? \`[\${value.map(show)}]\` : String(JSON.stringify(value));
  export const log = (...values: unknown[]) => void state.lines.push(values.map(show).join(" "));
  export const later = (value: unknown) => new Promise<any>((resolve) => setImmediate(resolve, value));
  export const failLater = (text: string) => later(0).then(() => Promise.reject(new Error(text)));
  export const loggerOf = (name: string) => ({ isTraceEnabled: () => state.isTracing, trace: (line: string) => log(name, line) });`;

const MAIN = `
  import { aspectOf, type ProceedingJoinPoint } from "heddle";
  import { disableAspect, restoreAspects } from "heddle/testing";
  import { STACKS } from "./aspects.js";
  import { Service } from "./service.js";
  import { later, log, state } from "./tools.js";
  process.on("unhandledRejection", (error) => log("unhandled", error));
  async function callEach(method: string, title: string) {
    for (let n = 0; n < 7; n++) {
      try { log("gives", await state.service[method](n)); } catch (error) { log("throws", error); }
      for (let turn = 0; turn < 4; turn++) await later(0);
      console.log(method, title, n, state.lines.splice(0).join(" | "));
    }
  }
  function stub(type: any) {
    const aspect: any = aspectOf(type);
    const replacement = (call?: ProceedingJoinPoint) => (log("stub"), call?.proceed([call.args[0], "stubbed"]));
    if (aspect.run) aspect.run = replacement;
    else [aspect.held].flat()[0].invoke = replacement;
  }
  async function main() {
    state.service = new Service();
    for (const [method, aspects] of Object.entries(STACKS)) {
      await callEach(method, "plain");
      state.isTracing = true;
      await callEach(method, "traced");
      state.isTracing = false;
      disableAspect(aspects[0]);
      await callEach(method, "disabled");
      restoreAspects();
      stub(aspects.at(-1));
      await callEach(method, "stubbed");
    }
  }
  void main();`;

export function programOf(methods, isGeneral) {
  const namesOf = ({ layers }, index) => layers.map((_, depth) => `A${index}x${depth}`);
  const aspects = methods.flatMap((method, index) =>
    namesOf(method, index).map((name, depth) => {
      const [before, member] = layerCode(method.layers[depth], name, `"execution(* Service.m${index}(..))"`, isGeneral);
      return `${before}\n@Aspect() @Order(${depth}) export class ${name} { calls = 0; ${member} }`;
    }),
  );
  return {
    "src/tools.ts": TOOLS,
    "src/main.ts": MAIN,
    "src/service.ts": `import { failLater, later, log } from "./tools.js";
      export class Service {
        #own = "own";
        ${methods.map(({ async, body }, index) => `${async} m${index}(n: number, tag = "?") { ${body} }`).join("\n")}
      }`,
    "src/aspects.ts": `import { Advisor, After, Around, Aspect, Before, Order } from "heddle";
      import type { MethodInterceptor, ProceedingJoinPoint } from "heddle";
      import { DebugInterceptor } from "heddle/interceptors";
      import { failLater, later, log, loggerOf, show, state } from "./tools.js";
      type Call = ProceedingJoinPoint<any>;
      ${aspects.join("\n").replaceAll("=== service", "=== state.service")}
      export const STACKS = { ${methods.map((method, index) => `m${index}: [${namesOf(method, index)}]`)} };`,
  };
}
