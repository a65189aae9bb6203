// `import "./setup.js"` comes first, so that later modules find what it sets. Weaving must not overtake it.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const HELPER = "export function job() { return 1; }";

/** For each kind of shared state: how setup.ts writes it, and how config.ts, which the aspect imports, reads it. */
const STATES = {
  "the environment": ['process.env.STAGE = "set";', "export const stage = process.env.STAGE;"],
  "the environment, filled at once": [
    'Object.assign(process.env, { STAGE: "set" });',
    "export const { STAGE: stage } = process.env;",
  ],
  "the environment, through functions": [
    'function prepare() { process.env["STAGE"] ??= "set"; } prepare();',
    "const read = () => process.env.STAGE; export const stage = read();",
  ],
  "a global": ['(globalThis as any).stage = "set";', "export const stage = (globalThis as any).stage;"],
  "an object of a third module": [
    'import { settings } from "./settings.js"; settings.stage = "set";',
    'import { settings } from "./settings.js"; export const stage = settings.stage;',
  ],
};

const program = (setUp, config, others = {}) => ({
  "src/settings.ts": 'export const settings = { stage: "unset" };',
  "src/setup.ts": setUp,
  "src/config.ts": config,
  "src/aspect.ts": `import { Aspect, Before } from "heddle";
    import { stage } from "./config.js";
    @Aspect() export class Log { @Before("execution(* job())") log() { console.log("advised", stage); } }`,
  "src/main.ts": `import "./setup.js";
    import { stage } from "./config.js";
    import { job } from "./setup.js";
    console.log(stage);
    job();`,
  ...others,
});

function built(files, settings) {
  const project = new Project(files, settings);
  const { ok, output } = project.build();
  expect(ok, output).to.equal(true);
  return { project, output };
}

function refusal(files, settings) {
  const { ok, output } = new Project(files, settings).build();
  expect(ok, output).to.equal(false);
  return output;
}

describe("a module that sets up others", () => {
  for (const [name, [write, read]] of Object.entries(STATES)) {
    const direct = program(`${write}\n${HELPER}`, read);
    const indirect = program(`import "./jobs.js"; export { job } from "./jobs.js";\n${write}`, read, {
      "src/jobs.ts": HELPER,
    });

    it(`keeps its place under CommonJS, for ${name}`, () => {
      for (const files of [direct, indirect]) {
        const { project, output } = built(files, { flavour: "cjs" });
        expect(output).to.equal("");
        expect(project.run()).to.deep.equal(["set", "advised set"]);
      }
    });

    it(`fails the build as an ES module, for ${name}`, () => {
      expect(refusal(direct)).to.match(
        /src\/setup.ts\(1,\d+\): error TS71405: 'src\/config.ts' reads .* 'src\/setup.ts' is advised/,
      );
      expect(refusal(indirect)).to.match(/src\/setup.ts\(2,\d+\): error TS71405: .* 'src\/jobs.ts' is advised/);
    });
  }

  const [write, read] = STATES["the environment"];

  it("works as an ES module once the error's remedy is followed", () => {
    const main = `import "./setup.js"; import { stage } from "./config.js"; import { job } from "./jobs.js";
      console.log(stage); job();`;
    const { project, output } = built(program(write, read, { "src/jobs.ts": HELPER, "src/main.ts": main }));
    expect(output).to.equal("");
    expect(project.run()).to.deep.equal(["set", "advised set"]);
  });

  it("fails the build under CommonJS too, if advice runs before the state is set", () => {
    const output = refusal(program(`${HELPER}\njob();\n${write}`, read), { flavour: "cjs" });
    expect(output).to.contain("src/setup.ts(3,1): error TS71405");
  });

  it("may run advice under CommonJS once the state is set", () => {
    const { project, output } = built(program(`${HELPER}\n${write}\njob();`, read), { flavour: "cjs" });
    expect(output).to.equal("");
    expect(project.run()).to.deep.equal(["advised set", "set", "advised set"]);
  });

  it("counts a call of dotenv as setting the environment", () => {
    const dotenv = {
      "node_modules/dotenv/package.json": '{ "main": "index.js" }',
      "node_modules/dotenv/index.js": 'exports.config = () => { process.env.STAGE = "set"; };',
      "node_modules/dotenv/index.d.ts": "export function config(): void;",
    };
    const files = program(`import { config } from "dotenv"; config();\n${HELPER}`, read, dotenv);
    expect(refusal(files)).to.contain("error TS71405");
    expect(built(files, { flavour: "cjs" }).project.run()).to.deep.equal(["set", "advised set"]);
  });

  it("fails the build, and shows the comment that excuses it, where what it does cannot be seen", () => {
    const files = program(`process.chdir("..");\n${HELPER}`, "export const stage = process.cwd();");
    expect(refusal(files)).to.contain("error TS71406").and.contain("// heddle-allow TS71406: ");
    const setUp = `// heddle-allow TS71406: any folder will do\n${files["src/setup.ts"]}`;
    expect(built({ ...files, "src/setup.ts": setUp }).output).to.equal("");
  });

  it("keeps its place or fails the build, however indirectly it writes", () => {
    const hidden = [
      ['const { env } = process; env.STAGE = "set";', "const { env } = process; export const stage = env.STAGE;"],
      ['Object.defineProperty(globalThis, "stage", { value: "set" });', STATES["a global"][1]],
      [
        'import { settings } from "./settings.js"; settings.use("set");',
        'import { settings } from "./settings.js"; export const stage = settings.stage;',
      ],
    ];
    const settings = 'export const settings = { stage: "unset", use(stage: string) { this.stage = stage; } };';
    for (const [write, read] of hidden) {
      const files = program(`${write}\n${HELPER}`, read, { "src/settings.ts": settings });
      expect(refusal(files)).to.contain("TS71406");
      expect(built(files, { flavour: "cjs" }).project.run()).to.deep.equal(["set", "advised set"]);
    }
  });

  it("gets no message where the aspect loads nothing that could notice", () => {
    for (const config of ['export const stage = "fixed";', "export const stage = () => process.env.STAGE;"])
      expect(built(program(`${write}\n${HELPER}`, config)).output).to.equal("");
  });
});
