import { expect } from "chai";
import { ts } from "../support/compiler.mjs";
import { Project, weaveAndRun } from "../support/project.mjs";

const aspect = (imports, members = "") => `
  import { Aspect, Before } from "heddle";
  ${imports}
  @Aspect() export class Log { ${members} @Before("execution(* run())") log() { console.log("advised"); } }`;

const SUBCLASS = {
  "src/base.ts": "export class Base { run() {} }",
  "src/sub.ts": 'import { Base } from "./base.js"; export class Sub extends Base {}',
  "src/aspect.ts": aspect('import { Sub } from "./sub.js";', "helper = () => new Sub();"),
};

describe("import cycles", () => {
  describe("an aspect that imports a subclass of an advised class", () => {
    const main = 'import { Base } from "./base.js"; new Base().run();';

    it("works under CommonJS", () => {
      expect(weaveAndRun({ ...SUBCLASS, "src/main.ts": main }, { flavour: "cjs" })).to.deep.equal(["advised"]);
    });

    it("fails the build as ES modules, naming the cycle and the way out", () => {
      const { ok, output } = new Project({ ...SUBCLASS, "src/main.ts": main }).build();
      expect(ok).to.equal(false);
      expect(output).to.contain("src/sub.ts(1,35): error TS71401");
      expect(output).to.contain("src/base.ts -> src/aspect.ts -> src/sub.ts -> src/base.ts").and.contain("import type");
    });

    it("only warns if the program never loads the cycle from its bad end", () => {
      const project = new Project({ ...SUBCLASS, "src/main.ts": 'import { Sub } from "./sub.js"; new Sub().run();' });
      expect(project.build().output).to.match(/warning TS71402: .*If 'src\/base.ts' is ever imported first/);
      expect(project.run()).to.deep.equal(["advised"]);
    });

    it("fails the build if another start would read undefined, as CommonJS does", () => {
      const files = {
        "src/job.ts": "export function run() {} export const done = run();",
        "src/limits.ts": 'import { run } from "./job.js"; export const LIMIT = 3, again = () => run();',
        "src/aspect.ts": aspect('import { LIMIT } from "./limits.js"; const most = LIMIT;'),
        "src/main.ts": 'export { done } from "./job.js";',
        "src/other.ts": 'export * from "./main.js"; export * from "./limits.js";',
      };
      const { ok, output } = new Project(files, { flavour: "cjs" }).build();
      expect(output).to.match(/error TS71407: .*If 'src\/limits.ts' is ever imported first/);
      expect(ok).to.equal(false);
      const excused = files["src/aspect.ts"].replace(
        "const most",
        "\n// heddle-allow TS71407: main is first\nconst most",
      );
      const project = new Project({ ...files, "src/aspect.ts": excused }, { flavour: "cjs" });
      expect(project.mustBuild().run()).to.deep.equal(["advised"]);
    });

    it("goes by the order in which the program really imports", () => {
      const project = new Project({ ...SUBCLASS, "src/main.ts": `import "./sub.js"; ${main}` });
      expect(project.mustBuild().run()).to.deep.equal(["advised"]);
    });

    it("is no cycle if the import is used only as a type", () => {
      const project = new Project({
        ...SUBCLASS,
        "src/aspect.ts": aspect('import { Sub } from "./sub.js";', "helper?: Sub;"),
        "src/main.ts": main,
      });
      expect(project.build().output).to.equal("");
      expect(project.run()).to.deep.equal(["advised"]);
    });

    for (const [how, imports, members] of [
      ["after its uses as a type", "{ Sub }", "one?: Sub; Subs = 'Sub'; /* Sub */ helper = (two: Sub) => new Sub();"],
      ["under an escaped name", "{ Sub }", "helper = () => new \\u0053ub();"],
      ["as a namespace", "* as subs", "one?: subs.Sub; helper = () => new subs.Sub();"],
    ]) {
      it(`is a cycle if the import is used as a value ${how}`, () => {
        const own = { "src/aspect.ts": aspect(`import ${imports} from "./sub.js";`, members), "src/main.ts": main };
        expect(new Project({ ...SUBCLASS, ...own }).build().output).to.contain("error TS71401");
      });
    }

    it("tells the modules apart that files of two formats mean by one specifier", () => {
      const targets = { require: "./src/other.cts", import: "./src/sub.ts" };
      const files = {
        ...SUBCLASS,
        "package.json": JSON.stringify({ type: "module", imports: { "#sub": targets } }),
        "src/other.cts": "export class Sub {}",
        "src/a.cts": 'import { Sub } from "#sub"; export const sub = new Sub();',
        "src/aspect.ts": aspect('import { Sub } from "#sub";', "helper = () => new Sub();"),
        "src/main.ts": main,
      };
      expect(new Project(files).build().output).to.contain("src/aspect.ts -> src/sub.ts -> src/base.ts");
    });
  });

  for (const flavour of ["esm", "cjs"]) {
    describe(flavour, () => {
      it("advised code that runs while the aspect is loading fails the build", () => {
        const files = {
          "src/config.ts":
            "export class Config { constructor() { this.run(); } run() {} }\nexport const config = new Config();",
          "src/aspect.ts": aspect('import { config } from "./config.js";', "settings = () => config;"),
          "src/job.ts": "export function run() {}",
          "src/main.ts": 'import { run } from "./job.js"; run();',
        };
        expect(new Project(files, { flavour }).build().output).to.match(
          /src\/config.ts\(2,1\): error TS71401: .*uses 'src\/aspect.ts'/,
        );
      });

      it("a module that its aspect imports may run advised code as it loads, if it loads first", () => {
        const files = {
          "src/lib.ts": "export const db = {}; export function run() {} run();",
          "src/aspect.ts": aspect('import { db } from "./lib.js";', "db = db;"),
          "src/main.ts": 'import "./lib.js";',
        };
        expect(weaveAndRun(files, { flavour })).to.deep.equal(["advised"]);
      });

      it("the file's own imports set things up before its aspect loads", () => {
        const files = {
          "src/setup.ts": 'process.env.URL = "set"; export const ready = true;',
          "src/aspect.ts": aspect("console.log(process.env.URL);"),
          "src/main.ts": 'import { ready } from "./setup.js"; function run() { return ready; } run();',
        };
        expect(weaveAndRun(files, { flavour })).to.deep.equal(["set", "advised"]);
      });

      it("advised code after an await runs once loading is over", () => {
        const main = aspect("function run() {}\nvoid (async () => { await 0; run(); })();");
        expect(weaveAndRun({ "src/main.ts": main }, { flavour })).to.deep.equal(["advised"]);
      });

      it("advised code that runs above its aspect in the same file fails the build", () => {
        const main = aspect("function run() {}\n[1].forEach(() => run());");
        expect(new Project({ "src/main.ts": main }, { flavour }).build().output).to.contain(
          "src/main.ts(4,1): error TS71403",
        );
      });

      it("a function called through the program's own cycle, before its module has run, is advised", () => {
        const files = {
          "src/aspect.ts": `
            import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
            @Aspect() export class Log {
              @Around("execution(* run())") log(pjp: ProceedingJoinPoint) { console.log(pjp.signature.name); return pjp.proceed(); }
            }`,
          "src/a.ts": 'import { early } from "./b.js"; export function run() { return "ran"; } console.log(early);',
          "src/b.ts": 'import { run } from "./a.js"; export const early = run();',
          "src/main.ts": 'import "./a.js";',
        };
        const project = new Project(files, { flavour });
        // Before 5.5, the compiler's CommonJS exported a function only once its module had run that far.
        if (flavour === "cjs" && ts.versionMajorMinor === "5.4") return expect(project.build().ok).to.equal(true);
        expect(project.mustBuild().run()).to.deep.equal(["run", "ran"]);
      });

      it("an aspect whose construction reaches its own advice says so, and can be made later", () => {
        const files = {
          "src/job.ts": "export function run() {}\nexport const state = { eager: true };",
          "src/aspect.ts": aspect('import { run, state } from "./job.js";', "ready = state.eager && run();"),
          "src/main.ts": `
            import { run, state } from "./job.js";
            try { run(); } catch (error) { console.log(String(error)); }
            state.eager = false;
            run();`,
        };
        const [error, ...rest] = weaveAndRun(files, { flavour });
        expect(error).to.contain("aspect Log reached its own advice while being constructed");
        expect(rest).to.deep.equal(["advised"]);
      });
    });
  }

  for (const [what, exported, used] of [
    ["a default export", "export default { level: 1 };", 'import config from "./lib.js"; config.level;'],
    ["a var", "export var on = true;", 'import { on } from "./lib.js"; export const enabled = on;'],
    ["a namespace", "export namespace N { export function f() {} }", 'import { N } from "./lib.js"; N.f();'],
    [
      "a decorator's state",
      "const all: object[] = []; export function Mark(type: object, _: unknown) { all.push(type); }",
      'import { Mark } from "./lib.js"; @Mark',
    ],
  ]) {
    it(`an ES aspect that needs ${what} of an advised module as it loads fails the build`, () => {
      const files = {
        "src/lib.ts": `${exported} export function run() {}`,
        "src/aspect.ts": aspect(used),
        "src/main.ts": 'import "./lib.js";',
      };
      expect(new Project(files).build().output).to.contain("error TS71401");
    });
  }

  it("an awaited import that would wait for itself fails the build", () => {
    const files = {
      "src/lib.ts": "export function run() {}",
      "src/main.ts": `${aspect("")}\nawait import("./lib.js");`,
    };
    expect(new Project(files).build().output).to.contain(
      "TS71404: Weaving makes the import cycle src/main.ts -> src/lib.ts -> src/main.ts",
    );
  });

  it("a bare import may lead back to an advised function", () => {
    const files = {
      "src/aspect.ts": aspect(""),
      "src/a.ts": 'import "./b.js"; export function run() {}',
      "src/b.ts": 'import { run } from "./a.js"; run();',
      "src/main.ts": 'import "./a.js";',
    };
    expect(weaveAndRun(files)).to.deep.equal(["advised"]);
  });

  it("an injected dependency that the aspect also advises keeps its metadata", () => {
    const files = {
      "src/service.ts": "export class Service { run() {} }",
      "src/aspect.ts": aspect(
        'import { Service } from "./service.js"; const Injectable = (_: unknown) => {};\n@Injectable',
        "constructor(readonly service: Service) {}",
      ),
      "src/main.ts": `
        import "reflect-metadata";
        import { useAspect } from "heddle";
        import { Service } from "./service.js";
        import { Log } from "./aspect.js";
        const [Needed] = Reflect.getMetadata("design:paramtypes", Log);
        useAspect(new Log(new Needed()));
        new Service().run();`,
    };
    expect(weaveAndRun(files, { flavour: "cjs", options: { emitDecoratorMetadata: true } })).to.deep.equal(["advised"]);
  });
});
