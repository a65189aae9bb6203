// Generated code is long and deep. Each build has a process of its own, and so the stack that a user's has.
import { expect } from "chai";
import { isNative, itNative, longWith } from "../support/compiler.mjs";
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

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1, index)).join("\n");

/** Each declares `last`, a long way from `first`. */
const FAR = {
  "3,000 aliases": (first) =>
    `const a0 = ${first};\n${times(3000, (n, m) => `const a${n} = a${m};`)}\nconst last = a3000;`,
  "3,000 aliases in a factory": (first) =>
    `function make() { const a0 = { value: ${first} };\n${times(3000, (n, m) => `const a${n} = a${m};`)}\nreturn a3000; }
     const last = make().value;`,
  "a chain of 600 calls": (first) =>
    `const f0 = () => ${first};\n${times(600, (n, m) => `const f${n} = (): ReturnType<typeof f0> => f${m}();`)}\nconst last = f600();`,
  "1,000 objects, each inside the next": (first) =>
    `const value = ${first};\nconst o0: any = { value };\n${times(1000, (n, m) => `const o${n}: any = { inner: o${m} };`)}
     const i0 = o1000;\n${times(1000, (n, m) => `const i${n} = i${m}.inner;`)}\nconst last: typeof value = i1000.value;`,
};

const farProject = (role, handler) =>
  new Project({
    "src/role.ts": role,
    "src/handler.ts": handler,
    "src/guard.ts": `
          import { annotation, Aspect, Before } from "heddle";
          export const Role = annotation<string>();
          @Aspect() export class Guard {
            @Before('execution(@Role("admin") * *(..))') constant() { console.log("admin"); }
            @Before("callback(* route(..))") callback() { console.log("callback"); }
          }`,
    "src/main.ts": `
          import { Role } from "./guard.js";
          import { handler } from "./handler.js";
          import { role } from "./role.js";
          class Users { @Role(role) ban() {} }
          function route(given: () => void) { given(); }
          new Users().ban();
          route(handler);`,
  });

describe(`a value that is far away${longWith(7)}`, () => {
  for (const [name, lead] of Object.entries(FAR)) {
    it(`is found through ${name}`, () => {
      const project = farProject(
        `${lead('"admin"')}\nexport { last as role };`,
        `${lead('() => console.log("handled")')}\nexport { last as handler };`,
      );
      expect(heddle(project.folder, "build").output).to.equal("");
      expect(project.run()).to.deep.equal(["admin", "callback", "handled"]);
    });
  }

  it("is unknown, and so an error, if working it out would take the square of the program's size", () => {
    const tangle = `const all: any[] = [];
      function mix(one: any, other: any) { all.push(one); one[other.key] = other; return one[one.key]; }
      ${times(400, (n) => `const o${n} = mix({ key: String(${n}), run() {} }, all[${n}]);`)}
      export const handler: () => void = o400.run;`;
    const { output } = heddle(farProject('export const role = "admin";', tangle).folder, "build");
    expect(output).to.match(/^src\/main\.ts\(8,\d+\): error TS71320/m);
  });

  // TypeScript 6 itself cannot compile this.
  itNative("is found inside 1,000 nested literals, where a function is too deep to weave", () => {
    const nested = (value) => `const tree = ${"{ inner: ".repeat(1000)}${value}${" }".repeat(1000)};
      export const last = tree${".inner".repeat(1000)};`;
    const project = farProject(
      `${nested('"admin"')} export { last as role };`,
      `${nested("named")} function named() {} export { last as handler };`,
    );
    expect(heddle(project.folder, "build").output).to.equal("");
    expect(project.run()).to.deep.equal(["admin", "callback"]);
    project.write({ "src/handler.ts": `${nested("() => {}")} export { last as handler };` });
    expect(heddle(project.folder, "build").output).to.match(/^src\/handler\.ts\(1,\d+\): error TS71340/);
  });
});

describe(`deep code${longWith(6)}`, () => {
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
