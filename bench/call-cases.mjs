// The source of each case. In all of them, twenty classes share one advice that bumps a counter.
export const CLASSES = 20;

const SCENARIOS = {
  before: { kind: "before" },
  after: { kind: "after" },
  around: { kind: "around" },
  "before, reading the join point": { kind: "before", reads: true },
  "around, reading the join point": { kind: "around", reads: true },
  "around, on a method that uses #private": { kind: "around", isPrivate: true },
  "three around advices": { kind: "around", depth: 3 },
  "before, on an async method": { kind: "before", isAsync: true },
  "after, on an async method": { kind: "after", isAsync: true },
  "around, on an async method": { kind: "around", isAsync: true },
  "async around, against a wrapper by hand": { kind: "around", isAsync: true, awaits: true },
  "before, on an object's method": { kind: "before", form: "object" },
  "around, on an object's method": { kind: "around", form: "object" },
  "before, on a factory's closure": { kind: "before", form: "factory" },
  "around, on a factory's closure": { kind: "around", form: "factory" },
  "a run of a factory, and one call with around": { kind: "around", reads: true, form: "eachTime" },
};

const repeat = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");
const capital = (word) => word[0].toUpperCase() + word.slice(1);

/** Reading means using the method's name and its first argument. */
const bump = ({ reads }, name, first) =>
  reads ? `tally.count += ${name} === "add" && ${first} !== -1 ? 1 : 0;` : "tally.count++;";

const factory = (n, body) =>
  `function Sum${n}(zero: number) { return { add: (a: number, b: number) => { ${body.replace("a + b", "a + b + zero")} } }; }`;

/** The same without classes. A product is kept, so that V8 cannot do without making it. */
const FORMS = {
  object: (n, body) => `const Sum${n} = { add(a: number, b: number) { ${body} } }; export const sum${n} = Sum${n};`,
  factory: (n, body) => `${factory(n, body)} export const sum${n} = Sum${n}(0);`,
  eachTime: (n, body) =>
    `${factory(n, body)} export const sum${n} = { last: {}, add(a: number, b: number) { return (this.last = Sum${n}(0)).add(a, b); } };`,
};

export function classes(scenario, parts) {
  const { imports = "", body = "return a + b;" } = parts;
  return scenario.form
    ? `${imports}\n${repeat(CLASSES, (n) => FORMS[scenario.form](n, body))}`
    : withClasses(scenario, parts);
}

const bodyOf = (body, n) => (typeof body === "function" ? body(n) : body);

const withClasses = (
  { isAsync, isPrivate },
  { imports = "", onClass = "", onMethod = "", body = "return a + b;", make = (made) => made },
) => `
  ${imports}
  ${repeat(CLASSES, (n) => `${onClass} class Sum${n} { ${isPrivate ? "#zero = 0;" : ""} ${onMethod} ${isAsync ? "async " : ""}add(a: number, b: number) { ${isPrivate ? body.replace("a + b", "a + b + this.#zero") : bodyOf(body, n)} } }`)}
  ${repeat(CLASSES, (n) => `export const sum${n} = ${make(`new Sum${n}()`)};`)}`;

export const TALLY = 'import { tally } from "./tally.js";';

/** Runs `call` with the advice, the way that a wrapper would. */
function wrapped(scenario, call, name, first) {
  const advice = bump(scenario, name, first);
  if (scenario.kind !== "after") return `${advice} return ${call};`;
  return `try { return ${scenario.isAsync ? "await " : ""}${call}; } finally { ${advice} }`;
}

const awaiting = (proceed) => `const result = await ${proceed}; tally.count++; return result;`;

/** What sharing an advice that awaits its method takes: the advice, and the body as a function to hand it. */
const wrapperByHand = (scenario) => ({
  "src/counter.ts": `${TALLY} export const counter = { async count(proceed: () => Promise<number>) { ${awaiting("proceed()")} } };`,
  "src/sums.ts": classes(scenario, {
    imports: 'import { counter } from "./counter.js";',
    body: "return await counter.count(async () => a + b);",
  }),
});

const IMPLEMENTATIONS = {
  "no advice": (scenario) => ({ "src/sums.ts": classes(scenario, {}) }),

  // The least that could do the job: a direct call of the advice from the method, with no wrapper even for around.
  "by hand": (scenario) => {
    if (scenario.awaits) return wrapperByHand(scenario);
    const call = repeat(scenario.depth ?? 1, (n) => `counter.count${n}(${scenario.reads ? '"add", a' : ""});`);
    const body = scenario.kind === "after" ? `try { return a + b; } finally { ${call} }` : `${call} return a + b;`;
    const methods = repeat(
      scenario.depth ?? 1,
      (n) => `count${n}(name?: string, first?: number) { ${bump(scenario, "name", "first")} }`,
    );
    return {
      "src/counter.ts": `${TALLY} class Counter { ${methods} } export const counter = new Counter();`,
      "src/sums.ts": classes(scenario, { imports: 'import { counter } from "./counter.js";', body }),
    };
  },

  Heddle: (scenario) => {
    const { kind, reads, awaits, depth = 1 } = scenario;
    const parameter = kind === "around" ? "jp: heddle.ProceedingJoinPoint" : reads ? "jp: heddle.JoinPoint" : "";
    const plain = `${bump(scenario, "jp.signature.name", "jp.args[0]")} ${kind === "around" ? "return jp.proceed();" : ""}`;
    const body = awaits ? awaiting("jp.proceed()") : plain;
    const methods = repeat(
      depth,
      (n) =>
        `@heddle.${capital(kind)}("execution(* Sum*.add(..))") ${awaits ? "async " : ""}count${n}(${parameter}) { ${body} }`,
    );
    return {
      "src/counter.ts": `import * as heddle from "heddle"; ${TALLY} @heddle.Aspect() export class Counter { ${methods} }`,
      "src/sums.ts": classes(scenario, {}),
    };
  },

  "a decorator": (scenario) => {
    // Around advice decides whether to go on, so a decorator has to hand it a function.
    const isAround = scenario.kind === "around";
    const call = "original.apply(this, args)";
    const imports = `${TALLY}
      const advice = (call: { name: string; args: any[]; proceed(): unknown }) => { ${wrapped(scenario, "call.proceed()", "call.name", "call.args[0]")} };
      function counted(_: object, name: string, descriptor: PropertyDescriptor) {
        const original = descriptor.value;
        descriptor.value = ${scenario.isAsync && scenario.kind === "after" ? "async " : ""}function (this: unknown, ...args: any[]) {
          ${isAround ? `return advice({ name, args, proceed: () => ${call} });` : wrapped(scenario, call, "name", "args[0]")}
        };
      }`.replace(/const advice.*\n/, (line) => (isAround ? line : ""));
    return { "src/sums.ts": classes(scenario, { imports, onMethod: "@counted ".repeat(scenario.depth ?? 1) }) };
  },

  "a Proxy": (scenario) => {
    const imports = `${TALLY}
      const counted = <T extends object>(target: T): T => new Proxy(target, {
        get: (object: any, name) => ${scenario.isAsync && scenario.kind === "after" ? "async " : ""}(...args: any[]) => {
          ${wrapped(scenario, "object[name](...args)", "name", "args[0]")}
        },
      });`;
    const make = (made) => `${"counted(".repeat(scenario.depth ?? 1)}${made}${")".repeat(scenario.depth ?? 1)}`;
    return { "src/sums.ts": classes(scenario, { imports, make }) };
  },

  "@aspectjs/core": (scenario) => {
    const { kind, depth = 1 } = scenario;
    const body = `${bump(scenario, "context.target.propertyKey", "context.args[0]")} ${kind === "around" ? "return proceed(...args);" : ""}`;
    const imports = `${TALLY}
      import { AnnotationFactory } from "@aspectjs/common";
      import * as aop from "@aspectjs/core";
      const Counted = new AnnotationFactory("bench").create(function Counted() {});
      ${repeat(
        depth,
        (n) => `@aop.Aspect() class Counter${n} {
        @aop.${capital(kind)}(aop.on.methods.withAnnotations(Counted)) count(context: any, proceed: any, args: any) { ${body} }
      }
      aop.getWeaver().enable(new Counter${n}());`,
      )}`;
    return { "src/sums.ts": classes(scenario, { imports, onMethod: "@Counted()" }) };
  },

  "aspect.js": (scenario) => {
    const { kind, depth = 1 } = scenario;
    const advice = (n) => `
      @aop.${kind}Method({ classNamePattern: /^Sum/, methodNamePattern: /^add$/ })
      count${n}(meta: any) { ${bump(scenario, "meta.method.name", "meta.method.args[0]")} ${kind === "around" ? "return meta.method.complete(...meta.method.args);" : ""} }`;
    const imports = `${TALLY}
      import "reflect-metadata";
      import * as aop from "aspect.js";
      export class Counter { ${repeat(depth, advice)} }`;
    return { "src/sums.ts": classes(scenario, { imports, onClass: "@aop.Advised()" }) };
  },

  // Its Around is a call before and another after, with no proceed, so Before stands in as the cheaper of the two.
  "ts-aspect": (scenario) => {
    const imports = `${TALLY}
      import { addAspect, Advice } from "ts-aspect";
      function counted<T>(target: T): T {
        ${repeat(
          scenario.depth ?? 1,
          () => `addAspect(target, "add", Advice.${scenario.kind === "after" ? "After" : "Before"}, {
          execute(context: any) { ${bump(scenario, "context.methodName", "context.functionParams[0]")} },
        });`,
        )}
        return target;
      }`;
    return { "src/sums.ts": classes(scenario, { imports, make: (made) => `counted(${made})` }) };
  },
};

export const LIBRARIES = ["@aspectjs/core", "aspect.js", "ts-aspect"];
export const CALLS_PER_CLASS = 500;

/** Each class is called from a loop of its own, as it would be from its own callers. */
export function driver({ isAsync }) {
  const [async, wait] = isAsync ? ["async ", "await "] : ["", ""];
  return `
    import * as sums from "./sums.js";
    export { tally } from "./tally.js";
    ${repeat(
      CLASSES,
      (n) => `${async}function loop${n}(sum: typeof sums.sum${n}) {
      let total = 0;
      for (let i = 0; i < ${CALLS_PER_CLASS}; i++) total = (${wait}sum.add(total, i)) & 0xffff;
      return total;
    }`,
    )}
    const loops: [(sum: any) => any, unknown][] = [${repeat(CLASSES, (n) => `[loop${n}, sums.sum${n}],`)}];
    export ${async}function run() { let total = 0; for (const [loop, sum] of loops) total += ${wait}loop(sum); return total; }`;
}

export function* callCases() {
  for (const [scenario, shape] of Object.entries(SCENARIOS)) {
    for (const [implementation, write] of Object.entries(IMPLEMENTATIONS)) {
      if (shape.awaits && implementation !== "by hand" && implementation !== "Heddle") continue;
      if (shape.form && !["no advice", "by hand", "Heddle"].includes(implementation)) continue;
      const files = {
        ...write(shape),
        "src/main.ts": driver(shape),
        "src/tally.ts": "export const tally = { count: 0 };",
      };
      const advices = implementation === "no advice" ? 0 : (shape.depth ?? 1);
      yield { scenario, implementation, files, counts: { first: advices, later: advices } };
    }
  }
}
