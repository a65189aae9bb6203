import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { announcer, application, install, library, quietly, SERVICE } from "./support.mjs";
import { sectionsOf, TOOLKIT, TOOLKIT_APP, TOOLKIT_RUN } from "./toolkit.mjs";

for (const [from, to] of [
  ["esm", "esm"],
  ["cjs", "cjs"],
  ["cjs", "esm"],
]) {
  describe(`an installed ${from} library in an ${to} application`, () => {
    let toolkit, printed;
    before(() => {
      toolkit = quietly(library("@acme/toolkit", TOOLKIT, { flavour: from }));
      printed = sectionsOf(quietly(application([toolkit], TOOLKIT_APP, { flavour: to })).run());
    });

    for (const [section, [title, ...lines]] of Object.entries(TOOLKIT_RUN))
      it(title, () => expect(printed[section]).to.deep.equal(lines));

    if (from !== "esm") return;

    it("enforces its declared rules", () => {
      const { ok, output } = application([toolkit], {
        "src/main.ts": "export const f = () => console.trace();",
      }).build();
      expect(ok).to.equal(false);
      expect(output).to.match(/src\/main\.ts\(1,\d+\): error TS71309: Use the logger/);
    });

    it("ranks its annotations before a global of the same name", () => {
      const files = {
        "src/aspect.ts": announcer("Locking", "lock", { pointcut: "@annotation(Lock)" }),
        "src/main.ts": `import * as kit from "@acme/toolkit"; class A { @kit.Lock() m() {} } new A().m();`,
      };
      expect(
        application([toolkit], files, { options: { lib: ["esnext", "dom"] } })
          .mustBuild()
          .run(),
      ).to.eql(["lock"]);
    });
  });
}

describe("aspects of libraries that nothing imports", () => {
  let first, last;
  before(() => {
    first = quietly(library("zebra", { "src/index.ts": announcer("First", "first", { order: -Infinity }) }));
    last = quietly(library("@acme/last", { "src/index.ts": announcer("Last", "last") }));
  });
  const files = { "src/own.ts": announcer("Own", "own", { order: 5 }), "src/main.ts": SERVICE };

  it("apply, in one order with the application's", () => {
    expect(
      quietly(application([last, first], files))
        .run()
        .slice(0, 4),
    ).to.eql(["first", "own", "last", "find"]);
  });

  it("can be disabled by simple or by full name", () => {
    const app = application([last, first], files, { plugin: { disable: ["First", "acme.last.Last"] } });
    expect(quietly(app).run()).to.eql(["own", "find", "own", "save"]);
  });

  it("apply through the classic entry, which also writes a manifest", () => {
    const plugin = { transformProgram: false };
    const classic = quietly(library("classic", { "src/index.ts": announcer("Old", "old") }, { plugin }));
    expect(quietly(application([classic], { "src/main.ts": SERVICE }, { plugin })).run()).to.include("old");
  });

  it("apply once in a library that names itself, as with a shared tsconfig", () => {
    const sources = { "src/index.ts": announcer("Own", "own"), "src/main.ts": SERVICE };
    const own = quietly(library("own", sources, { plugin: { aspectPath: ["own"] } }));
    expect(quietly(own).run()).to.eql(["own", "find", "own", "save"]);
  });

  it("apply once when named twice", () => {
    const app = application(
      [last],
      { "src/main.ts": SERVICE },
      { plugin: { aspectPath: ["@acme/last", "@acme/last"] } },
    );
    expect(quietly(app).run()).to.eql(["last", "find", "last", "save"]);
  });
});

describe("a library's advice", () => {
  it("may read more of its join point in a later version, with no rebuild", () => {
    const source = (around, before) => ({
      "src/index.ts": `
        import { Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
        @Aspect() export class Timing {
          @Around("execution(* find())") time(jp: ProceedingJoinPoint) { ${around}; return jp.proceed(); }
          @Before("execution(* save())") note(jp: JoinPoint) { console.log(${before}); }
        }`,
    });
    const timing = quietly(library("timing", source("", "jp.args.length")));
    const app = quietly(application([timing], { "src/main.ts": SERVICE }));
    expect(app.run()).to.eql(["find", "0", "save"]);
    install(app, quietly(timing.write(source("console.log(jp.signature.name + '!')", "jp.location.file"))));
    expect(app.run()).to.eql(["find!", "find", "src/main.ts", "save"]);
  });

  it("follows a cflow that begins in the library", () => {
    const jobs = library("jobs", {
      "src/index.ts": `${announcer("InJob", "in a job", { pointcut: "execution(* work()) && cflow(execution(* Runner.run(..)))" })}
        export class Runner { run(job: () => void) { job(); } }`,
    });
    const main = `import { Runner } from "jobs"; function work() { console.log("work"); } work(); new Runner().run(work);`;
    expect(quietly(application([quietly(jobs)], { "src/main.ts": main })).run()).to.eql(["work", "in a job", "work"]);
  });

  it("keeps its types when they are unexported, inferred, internal or behind a path alias", () => {
    const files = {
      "src/key.ts": "export class Key { id = 1; } export const makeKey = () => new Key();",
      "src/make.ts": `export { makeKey } from "./key.js";`,
      "src/index.ts": `export * from "./key.js"; export * from "./aspect.js";`,
      "src/aspect.ts": `
        import { Aspect, Before } from "heddle";
        import { makeKey } from "./make.js";
        import type { Key } from "~/key.js";
        enum Level { Low = 1, High = 2 }
        interface Request { user: Name }
        type Name = string;
        export namespace Checks {
          @Aspect() export class Typed {
            @Before("args(request)") private request(request: Request) { console.log("request", request.user); }
            @Before("execution(* any(..)) && args(key)") private inferred(key = makeKey()) { console.log("key"); }
            @Before("execution(* any(..)) && args(keys)") private aliased(keys: Key[]) { console.log("keys"); }
            /** @internal */
            @Before("execution(* any(..)) && args(level)") level(level: Level) { console.log("level", level); }
          }
        }`,
    };
    const typed = quietly(library("typed", files, { options: { stripInternal: true, paths: { "~/*": ["./src/*"] } } }));
    expect(typed.read("out/heddle.manifest.json")).not.to.include(typed.folder);
    const main = `
      import { Key } from "typed";
      function handle(request: { user: string }) {}
      function other(request: { user: number }) {}
      function any(value: unknown) {}
      handle({ user: "ann" }); other({ user: 1 });
      [new Key(), [new Key()], 2, 3, "text"].forEach((value) => any(value));`;
    expect(quietly(application([typed], { "src/main.ts": main })).run()).to.eql([
      "request ann",
      "key",
      "keys",
      "level 2",
    ]);
  });

  it("matches an annotation under each name that the library gives it", () => {
    const source = `${announcer("Logging", "log", { pointcut: "@annotation(Log)" })}
      import { annotation } from "heddle";
      const Log = annotation();
      export const Logged = Log, Noted = Logged;`;
    const main = `import { Logged, Noted } from "names"; class A { @Logged() a() {} @Noted() b() {} } new A().a(); new A().b();`;
    const names = quietly(library("names", { "src/index.ts": source }));
    expect(quietly(application([names], { "src/main.ts": main })).run()).to.eql(["log", "log"]);
  });

  it("may come from the aspects option", () => {
    const advice = [{ kind: "afterReturning", pointcut: "execution(* sum(..))", method: "done", returning: "value" }];
    const source = `class Base { private done(value: number) { console.log("done", value); } } export class Plain extends Base {}`;
    const plugin = { aspects: [{ module: "./src/index.ts", class: "Plain", advice }] };
    const plain = quietly(library("plain", { "src/index.ts": source }, { plugin }));
    const app = application([plain], { "src/main.ts": "export function sum() { return 3; } sum();" });
    expect(quietly(app).run()).to.eql(["done 3"]);
  });

  it("may build on another library's aspect and named pointcut", () => {
    const base = library("base", {
      "src/index.ts": `
        import { Before, Pointcut } from "heddle";
        export class Places { @Pointcut("execution(* find())") finders() {} }
        export abstract class Base { abstract where(): void; @Before("where()") log() { console.log("base"); } }`,
    });
    const source = `
      import { Aspect, Pointcut } from "heddle";
      import { Base } from "base";
      @Aspect() export class Derived extends Base { @Pointcut("Places.finders()") where() {} }`;
    const derived = library("derived", { "src/index.ts": source }, { plugin: { aspectPath: ["base"] } });
    quietly(install(derived, quietly(base)));
    fs.rmSync(path.join(derived.folder, "node_modules"), { recursive: true });
    const app = application([base, derived], { "src/main.ts": SERVICE });
    expect(quietly(app).run()).to.eql(["base", "find", "save"]);

    const { ok, output } = app.configure({ plugin: { aspectPath: ["derived"] } }).build();
    expect(ok).to.equal(false);
    expect(output).to.match(/tsconfig\.json.*TS71707: 'Derived' extends 'Base'.*Add 'base'/);
  });
});
