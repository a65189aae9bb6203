// Generated code is long and deep. Each build has a process of its own, and so the stack that a user's has.
import { expect } from "chai";
import { isNative } from "../support/compiler.mjs";
import { heddle } from "../cli/command.mjs";
import { Project } from "../support/project.mjs";

const projectWith = (statement) =>
  new Project({
    "src/count.ts": `
      import { AfterReturning, Around, Aspect, Before, type ProceedingJoinPoint } from "heddle";
      @Aspect() export class Count {
        static uses = 0;
        @Before("call(* Link.*(..)) || get(* Link.*) || set(* Link.n) && withincode(* run())") use() { Count.uses++; }
        @AfterReturning("execution(* run())") after() {}
        @Around("execution(* run())") around(pjp: ProceedingJoinPoint) { return pjp.proceed(); }
      }`,
    "src/main.ts": `import { Count } from "./count.js";
      class Link { n = 1; self: Link = this; next(): Link { return this; } of(n: number) { return n; } }
      const link = new Link();
      function run(): unknown { void arguments;
${statement}
      }
      console.log(run(), Count.uses);`,
  });

const WOVEN = {
  "a chain of 400 calls": [`return link${".next()".repeat(400)}.n;`, "1 401"],
  "a chain of 400 optional calls": [`return link${"?.next()".repeat(400)}.n;`, "1 401"],
  "400 calls after one ?.": [`return link?.next()${".next()".repeat(399)}.n;`, "1 401"],
  "400 calls that ?. skips": [`return (link.n ? undefined : link)?.next()${".next()".repeat(399)}.n;`, "undefined 1"],
  "a chain of 800 fields": [`return link${".self".repeat(800)}.n;`, "1 801"],
  "a sum of 3,000 calls": [`return 0${" + link.of(1)".repeat(3000)};`, "3000 3000"],
  // TypeScript 6 itself cannot compile this.
  ...(isNative && { "a chain of 3,000 calls": [`return link${".next()".repeat(3000)}.n;`, "1 3001"] }),
  "700 branches": [`${"if (link.of(0)) return 0; else ".repeat(700)} return 2;`, "2 700"],
  "245 compound assignments": [`return ${"link.n *= ".repeat(245)}1;`, "1 490"],
};

const REFUSED = {
  "900 branches": `${"if (link.of(0)) return 0; else ".repeat(900)} return 2;`,
  "300 compound assignments": `return ${"link.n *= ".repeat(300)}1;`,
};

describe("deep code", () => {
  for (const [name, [statement, printed]] of Object.entries(WOVEN)) {
    it(`weaves ${name}`, () => {
      const project = projectWith(statement);
      expect(heddle(project.folder, "build").output).to.equal("");
      expect(project.run()).to.deep.equal([printed]);
    });
  }

  for (const [name, statement] of Object.entries(REFUSED)) {
    it(`refuses ${name}, at their place`, () => {
      const { status, output } = heddle(projectWith(statement).folder, "build");
      expect(status).to.not.equal(0);
      expect(output).to.match(/^src\/main\.ts\(5,\d+\): error TS71340: .* limit of 750 levels/);
    });
  }
});
