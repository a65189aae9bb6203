// What the output is like to debug, and what weaving leaves alone.
import { SourceMap } from "node:module";
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const FILES = {
  "src/aspect.ts": `import { AfterReturning, Around, Aspect, Before, type ProceedingJoinPoint } from "heddle";
@Aspect() export class Log {
  @Around("execution(* wrapped(..))") around(pjp: ProceedingJoinPoint) {
    return pjp.proceed();
  }
  @AfterReturning("within(Work) || execution(* pick(..))") after() {}
  @Before("execution(* refused())") refuse() {
    throw new Error();
  }
}`,
  "src/work.ts": `/*! The licence. */

// About the class.
export class Work {
  /** About the method. */
  wrapped(fail: boolean) {
    // First in the body.
    if (fail) return fault(); // After a return.
    /* Before the last return. */
    return 1;
    // Last in the body.
  }
  arrow = () =>
    fault();
  refused() {
    // Nothing else.
  }
}
function fault(): never {
  throw new Error();
}
export function pick(n: number) {
  return n ? "b" : "a";
}`,
  "src/bystander.ts":
    'import { Work } from "./work.js";\n// Left alone.\nexport const letter = Math.random() < 2 ? "a" : "b";\nexport const work = [new Work()];',
  "src/main.ts": `import { Work } from "./work.js";
for (const run of [() => new Work().wrapped(true), new Work().arrow, new Work().refused]) {
  try { run(); } catch (error) { console.log((error as Error).stack!.match(/(work|aspect)\\.ts:\\d+/g)!.join()); }
}`,
};

for (const flavour of ["esm", "cjs"]) {
  describe(`woven output (${flavour})`, () => {
    const settings = { flavour, options: { sourceMap: true, declaration: true } };
    let project, woven, plain;
    before(() => {
      plain = new Project(FILES, settings).mustBuild({ woven: false }).outputs();
      project = new Project(FILES, settings).mustBuild();
      woven = project.outputs();
    });

    it("puts stack frames on the original lines", () => {
      expect(project.run()).to.deep.equal([
        "work.ts:20,work.ts:8,aspect.ts:4,work.ts:6",
        "work.ts:20,work.ts:14",
        "aspect.ts:8,work.ts:15",
      ]);
    });

    it("has a place for a breakpoint on each statement", () => {
      const map = new SourceMap(JSON.parse(woven["work.js.map"]));
      const lines = woven["work.js"].split("\n");
      const originOf = (text) => {
        const line = lines.findIndex((each) => each.includes(text));
        return map.findEntry(line, lines[line].indexOf(text)).originalLine + 1;
      };
      expect(["if (fail)", "result = 1", "throw new Error", "result = n ?"].map(originOf)).to.deep.equal([
        8, 10, 20, 23,
      ]);
    });

    it("keeps every comment once, and the licence at the top", () => {
      const comments = FILES["src/work.ts"].match(/\/\/.*|\/\*.*\*\//g);
      expect(comments.map((comment) => woven["work.js"].split(comment).length - 1)).to.deep.equal(
        comments.map(() => 1),
      );
      expect(woven["work.js"]).to.match(/^("use strict";\n)?\/\*! The licence/);
    });

    it("keeps the lines of a comment under each other", () => {
      const source = FILES["src/work.ts"].replace("/** About the method. */", "/**\n   * About the method.\n   */");
      const built = new Project({ ...FILES, "src/work.ts": source }, settings).mustBuild();
      expect(built.read("out/work.js")).to.contain("    /**\n     * About the method.\n     */\n");
    });

    it("leaves declaration files, and files that no aspect concerns, as they were", () => {
      const unchanged = Object.keys(plain).filter((name) => plain[name] === woven[name]);
      expect(unchanged).to.include.members([
        "aspect.d.ts",
        "work.d.ts",
        "bystander.d.ts",
        "bystander.js",
        "bystander.js.map",
        "main.js",
      ]);
      const incremental = new Project(FILES, { flavour, options: { declaration: true, incremental: true } })
        .mustBuild()
        .outputs();
      for (const name of ["work.d.ts", "bystander.d.ts"]) expect(incremental[name]).to.equal(plain[name]);
    });

    it("is the same from any folder", () => {
      expect(new Project(FILES, settings).mustBuild().outputs()).to.deep.equal(woven);
    });
  });
}

describe("a signature", () => {
  it("holds no absolute path, even for the type of a module", () => {
    const project = new Project({
      "src/other.ts": "export const x = 1;",
      "src/main.ts": `
        import { Aspect, Before, type JoinPoint } from "heddle";
        @Aspect() export class Log { @Before("execution(* load())") log(jp: JoinPoint) { console.log(jp.signature.returnType); } }
        function load() { return import("./other.js"); }
        await load();`,
    }).mustBuild();
    expect(project.run()[0]).to.match(/^Promise<typeof import\("other/);
    expect(project.read("out/main.js")).to.not.contain(project.folder);
  });
});
