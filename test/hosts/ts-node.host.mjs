import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { ASPECT_ERROR, breakAspect, checkRuns, WOVEN } from "./support/shop.mjs";

describe("ts-node", () => {
  let project;
  beforeEach(() => (project = new HostProject(["shop", "ts-node"]).configure({ type: "commonjs" })));

  function check(command) {
    expect(project.run(command)).to.include(WOVEN);
    expect(breakAspect(project).fail(command)).to.include(ASPECT_ERROR).and.not.include("counted");
  }

  it("finds aspects that nothing imports, follows edits to them, and fails on an aspect error", () => {
    checkRuns(project, "ts-node src/main.ts");
  });

  it("weaves with --transpile-only", () => {
    project.configure({ module: "commonjs", experimentalDecorators: true });
    check("ts-node --transpile-only src/main.ts");
  });

  it("weaves ES modules", () => {
    project.configure({ type: "module" });
    expect(project.run("node --loader ts-node/esm/transpile-only src/main.ts")).to.include(WOVEN);
    check("node --loader ts-node/esm src/main.ts");
  });

  it("weaves a file that it adds to its program while running, with the classic entry", () => {
    project.configure({ plugins: [{ transform: "heddle/transformer" }] }).write({
      "late.ts": 'export class LateOrders { place(): string { return "late"; } }',
      "main.ts": `import "./src/main.js";
        declare const require: (name: string) => any;
        console.log(new (require("./late").LateOrders)().place());`,
    });
    expect(project.run("ts-node main.ts")).to.include(`${WOVEN}\nlate!LateOrders`);
  });

  it("applies aspectPath to the application alone, when that imports a referenced project's sources", () => {
    const { compilerOptions, ...config } = JSON.parse(project.read("tsconfig.json"));
    const [entry] = compilerOptions.plugins;
    const withEntry = (more, options) => ({ ...compilerOptions, ...options, plugins: [{ ...entry, ...more }] });
    project.write({
      "lib/tsconfig.json": JSON.stringify({ compilerOptions: withEntry({ library: true }, { composite: true }) }),
      "lib/src/index.ts": `import { Aspect, Before } from "heddle";
        declare const console: { log(text: string): void };
        @Aspect() export class Greeting { @Before("execution(* place(..))") greet() { console.log("hello"); } }`,
      "src/start.ts": 'import "../lib/src/index.js";\nimport "./main.js";',
      "tsconfig.json": JSON.stringify({
        ...config,
        compilerOptions: withEntry({ aspectPath: ["./lib"] }),
        references: [{ path: "./lib" }],
      }),
    });
    project.run("heddle build -p lib");
    expect(project.run("ts-node --transpile-only src/start.ts")).to.include("hello").and.include(WOVEN);
  });

  it("still checks types", () => {
    project.replace("src/shop/orders.ts", '"placed"', "1");
    expect(project.fail("ts-node src/main.ts")).to.include("TS2322");
  });

  it("weaves with no ts-patch, through heddle/register", () => {
    project.replace("tsconfig.json", '"compiler": "ts-patch/compiler"', '"require": ["heddle/register"]');
    check("ts-node src/main.ts");
  });
});
