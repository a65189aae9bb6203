// What makes woven code fast, checked by its shape and by counting. Times belong to the benchmark.
import { expect } from "chai";
import { Project, weaveAndRun } from "../support/project.mjs";
import { coreRuntimeBytes } from "../support/runtime-size.mjs";

const aspect = (members) => `
  import { After, AfterReturning, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
  @Aspect() export class Log { ${members} }`;

describe("advice pays only for what it reads", () => {
  const MAIN = "export class Sum { add(a: number, b: number) { return a + b; } }\nconsole.log(new Sum().add(1, 2));";
  for (const [advice, prints, lacks] of [
    ['@Before("within(Sum)") log(_: JoinPoint) { console.log("ran"); }', "ran", /site|args|joinPoint|\[a, b]/],
    ['@Before("args(a, ..)") log(a: number) { console.log(a); }', "1", /site|args|typeof|\[a, b]/],
    ['@Before("within(Sum)") log({ args }: JoinPoint) { console.log(args.join()); }', "1,2", /site|target/],
    ['@Before("within(Sum)") log(jp: JoinPoint) { console.log(jp.signature.name); }', "add", /args|\[a, b]|joinPoint/],
    [
      '@Around("within(Sum)") log(pjp: ProceedingJoinPoint) { console.log(pjp.args[1]); return pjp.proceed(); }',
      "2",
      /site|\[a, b]|proceeding|\(a, b\) =>/,
    ],
  ]) {
    it(advice, () => {
      const project = new Project({ "src/aspect.ts": aspect(advice), "src/main.ts": MAIN }).mustBuild();
      expect(project.run()).to.deep.equal([prints, "3"]);
      expect(project.read("out/main.js")).to.not.match(lacks);
    });
  }
});

describe("around advice means the same with proceed compiled away", () => {
  const members = (escape) => `
    #calls = 0;
    @Around("execution(* Api.get(..)) && args(key, ..)") outer(pjp: ProceedingJoinPoint, key: string) {
      ${escape}
      const args = [key.toUpperCase()], proceed = [pjp.kind, pjp.signature.name, pjp.location.line, pjp.target instanceof Object];
      return [pjp.proceed(), pjp.proceed(args), pjp.proceed([key, 7]), pjp.proceed(undefined), pjp.proceed([]), ++this.#calls, ...proceed].join(" ") as never;
    }
    @Around("execution(* Api.get(..))") inner(pjp: ProceedingJoinPoint<string>) { ${escape} return pjp.proceed() + pjp.args.length; }
    @Around("execution(* Api.later(..))") defer(pjp: ProceedingJoinPoint<void>) { ${escape} setTimeout(() => pjp.proceed()); }
    @Around("execution(* Api.count(..))") more(pjp: ProceedingJoinPoint) { ${escape} return pjp.proceed(["x"]); }`;
  const main = `
    export class Api {
      get(key = "none", size = 1) { return key + size; }
      later(text: string) { console.log(text, this instanceof Api); }
      count(first?: string) { return [...arguments].join(); }
    }
    new Api().later("later");
    console.log(new Api().get("k"), Reflect.apply(new Api().count, null, ["a", "b"]));`;
  const expected = ["k12 K12 k72 k12 none12 1 execution get 3 true x,b", "later true"];

  for (const [path, escape] of [
    ["through a twin", ""],
    ["through the general object", "void [pjp];"],
  ]) {
    it(path, () => {
      const project = new Project({ "src/aspect.ts": aspect(members(escape)), "src/main.ts": main }).mustBuild();
      expect(project.run()).to.deep.equal(expected);
      expect(project.read("out/main.js").includes("$direct")).to.equal(!escape);
    });
  }

  it("a subclass or a stub that replaces the advice is still called", () => {
    const files = {
      "src/aspect.ts": aspect(`
        @Around("execution(* a())") first(pjp: ProceedingJoinPoint) { return pjp.proceed(); }
        @Around("execution(* b())") second(pjp: ProceedingJoinPoint) { return pjp.proceed(); }`),
      "src/main.ts": `
        import { aspectOf, useAspect, type ProceedingJoinPoint } from "heddle";
        import { Log } from "./aspect.js";
        const a = (): string => "a", b = (): string => "b";
        useAspect(new (class extends Log { override first(pjp: ProceedingJoinPoint) { return pjp.signature.name + pjp.proceed(); } })());
        Log.prototype.second = (pjp) => "spied " + pjp.proceed();
        console.log(a(), b());
        aspectOf(Log).second = ({ proceed }) => "stubbed " + proceed();
        console.log(b(), Object.getOwnPropertyNames(Log.prototype).join(), Object.keys(Log).length);`,
    };
    expect(weaveAndRun(files)).to.deep.equal(["aa spied b", "stubbed b constructor,first,second 0"]);
  });
});

describe("cflow", () => {
  it("wraps its entry once for all the advice that shares it, unless a parameter changes its meaning", () => {
    const project = new Project({
      "src/aspect.ts": `
        import { After, Aspect, Before, Pointcut } from "heddle";
        @Aspect() export class Log {
          @Pointcut("cflow(execution(* serve(..)))") served() {}
          @Pointcut("cflow(execution(* job(..)) && args(who))") working(who: unknown) {}
          @Before("execution(* query()) && served()") enter() { console.log("enter"); }
          @After("execution(* query()) && served()") leave() { console.log("leave"); }
          @Before("execution(* query()) && !cflow(execution(* serve(..)))") outside() { console.log("outside"); }
          @Before("execution(* query()) && working(string)") named() { console.log("named"); }
          @Before("execution(* query()) && working(number)") numbered() { console.log("numbered"); }
        }`,
      "src/query.ts": "export function query() {}",
      "src/serve.ts": 'import { query } from "./query.js"; export function serve() { query(); }',
      "src/main.ts": `
        import { query } from "./query.js";
        import { serve } from "./serve.js";
        function job(who: unknown) { query(); }
        serve(); job("ann"); job(7);`,
    }).mustBuild();
    expect(project.run()).to.deep.equal(["enter", "leave", "outside", "named", "outside", "numbered"]);
    expect(project.read("out/serve.js").match(/\.enter\(/g)).to.have.length(1);
  });
});

describe("async advice", () => {
  it("adds only the microtask turns that it must", () => {
    const files = {
      "src/aspect.ts": aspect(`
        @Before("execution(* *inline*())") before() {}
        @AfterReturning("execution(* *inline*())") returned() {}
        @After("execution(* *inline*())") after() {}
        @Around("execution(* ahead())") last(pjp: ProceedingJoinPoint) { return pjp.proceed(); }
        @Around("execution(* wrapped())") around(pjp: ProceedingJoinPoint) { const result = pjp.proceed(); return result; }
        @Around("execution(* stacked())") async one(pjp: ProceedingJoinPoint) { const result = await pjp.proceed(); return result; }
        @Around("execution(* stacked())") async two(pjp: ProceedingJoinPoint) { const result = await pjp.proceed(); return result; }`),
      "src/main.ts": `
        async function plain() { return 1; }
        async function inline() { return 1; }
        function inlinePromise() { return Promise.resolve(1); }
        async function ahead() { return 1; }
        async function wrapped() { return 1; }
        async function stacked() { return 1; }
        for (const run of [plain, inline, inlinePromise, ahead, wrapped, stacked]) {
          let turns = 0, done = false;
          void run().then(() => (done = true));
          for (await null; !done; await null) turns++;
          console.log(run.name, turns);
        }
        export {};`,
    };
    expect(weaveAndRun(files)).to.deep.equal([
      "plain 0",
      "inline 0",
      "inlinePromise 1",
      "ahead 0",
      "wrapped 1",
      "stacked 0",
    ]);
  });

  it("leaves a wrapped function async, which frameworks look for", () => {
    const files = {
      "src/aspect.ts": aspect(`
        @Around("execution(* hook())") async around(pjp: ProceedingJoinPoint) { return "around " + await pjp.proceed(); }`),
      "src/main.ts": `
        export async function hook() { return "hook"; }
        console.log(hook.constructor.name, await hook());`,
    };
    expect(weaveAndRun(files)).to.deep.equal(["AsyncFunction around hook"]);
  });
});

describe("the core runtime", () => {
  it("is at most 1.5 KB minified and gzipped, and needs nothing of Node's", () => {
    expect(coreRuntimeBytes()).to.be.within(500, 1500);
  });
});
