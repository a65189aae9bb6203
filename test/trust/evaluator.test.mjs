// The evaluator against what generated programs do when they run. It may say that it does not know, and then the build
// fails at that place. Whatever else it says must be so.
import { expect } from "chai";
import { Project } from "../support/project.mjs";
import { sample, scaled } from "../support/seeded.mjs";
import { valueProgram } from "./value-programs.mjs";

const PROGRAMS = scaled(40);
const options = { strict: false, noUncheckedIndexedAccess: false };

/** Builds twice: required, to learn the places that the build refuses, and optional, to see what runs at the others. */
function compare(programs, aspect, ask) {
  const files = { "src/main.ts": programs.map((_, index) => `import "./p${index}.js";`).join("\n") };
  const places = programs.flatMap(({ main, other, asked }, index) => {
    const head = `// @ts-nocheck\nimport { Mark, route } from "./marks.js";\nimport * as other from "./other${index}.js";\n${main}\n`;
    files[`src/other${index}.ts`] = other;
    files[`src/p${index}.ts`] = head + asked.map(ask).join("\n");
    return asked.map((text, at) => ({ text, main, where: `p${index}.ts(${head.split("\n").length + at},` }));
  });
  files["src/marks.ts"] = `
    import { annotation } from "heddle";
    export const Mark = annotation<string>({ inherited: false, optional: true });
    export function route(handler: () => void) { handler(); }`;
  const project = new Project({ ...files, "src/aspect.ts": aspect(false) }, { options });
  const { output } = project.build();
  expect(output.split("\n").filter((line) => line && !/TS(71319|71320|71301)/.test(line))).to.deep.equal([]);
  const lines = project
    .write({ "src/aspect.ts": aspect(true) })
    .mustBuild()
    .run();
  expect(lines).to.have.length(places.length);
  const decided = places
    .map((each, index) => ({ ...each, line: lines[index] }))
    .filter(({ where }) => !output.includes(where));
  return { decided, share: decided.length / places.length };
}

describe("the evaluator, on generated programs", () => {
  it("takes a value for a constant only if the program has no other there", () => {
    const VALUES = 7;
    const programs = sample(
      valueProgram("string", (n) => `"v${n % VALUES}"`),
      PROGRAMS,
    );
    const advice = Array.from(
      { length: VALUES },
      (_, n) => `@Before('execution(@Mark("v${n}") * *(..))') v${n}() { process.stdout.write("v${n} "); }`,
    );
    const { decided, share } = compare(
      programs,
      (optional) => `
        import { After, type Annotation, Aspect, Before } from "heddle";
        import type { Mark } from "./marks.js";
        @Aspect({ optional: ${optional} }) export class Probe {
          ${advice.join("\n")}
          @After("@annotation(mark)") actual(mark: Annotation<typeof Mark>) { console.log(mark.value); }
        }`,
      (text, at) => `const asked${at} = ${text}; class C${at} { @Mark(asked${at}) run() {} } new C${at}().run();`,
    );
    for (const { line, text, main } of decided) expect(line, `${main}\n${text}`).to.match(/^(v\d) \1$/);
    expect(share).to.be.within(0.25, 0.95);
  });

  it("finds every function that a call is handed", () => {
    const programs = sample(
      valueProgram("() => void", (n) => `(() => console.log("f${n}"))`),
      PROGRAMS,
      1,
    );
    const { decided, share } = compare(
      programs,
      (optional) => `
        import { Aspect, Before } from "heddle";
        import type {} from "./marks.js";
        @Aspect({ optional: ${optional} }) export class Probe {
          @Before("callback(* route(..))") seen() { process.stdout.write("advised "); }
        }`,
      (text) => `route(${text});`,
    );
    for (const { line, text, main } of decided) expect(line, `${main}\n${text}`).to.match(/^advised f\d+$/);
    expect(share).to.be.within(0.6, 0.99);
  });
});
