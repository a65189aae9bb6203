// The imports that weaving adds, under each module format and resolution mode.
import { expect } from "chai";
import { ts } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const aspect = (declaration = "export class Log") => `
  import { Aspect, Before } from "heddle";
  @Aspect() ${declaration} { @Before("execution(* run())") log() { console.log("advised"); } }`;
const TARGET = "export function run() {}\nrun();";
const BUNDLER = { module: "esnext", moduleResolution: "bundler" };
const isSix = ts.version.startsWith("6");

const SETUPS = [
  ["commonjs", "aspect.ts", "main.ts", { flavour: "cjs", options: { module: "commonjs" } }],
  [
    "commonjs, from a script",
    "aspect.ts",
    "main.ts",
    { flavour: "cjs", options: { module: "commonjs" }, target: "function run() {}\nrun();" },
  ],
  ["bundler", "deep/er/aspect.ts", "main.ts", { options: BUNDLER }],
  ["preserve", "aspect.ts", "deep/main.ts", { options: { module: "preserve" } }],
  ["verbatimModuleSyntax", "aspect.ts", "main.ts", { options: { verbatimModuleSyntax: true, isolatedModules: true } }],
  [".mts to .cts", "aspect.cts", "main.mts", {}],
  [".mts to a default export in .cts", "aspect.cts", "main.mts", { declaration: "export default class Log" }],
  [".mts in a CommonJS package", "aspect.mts", "main.mts", { flavour: "cjs" }],
  [".cts in an ES package", "aspect.cts", "main.cts", {}],
  [".tsx", "aspect.tsx", "main.tsx", { options: { jsx: "react" } }],
  ["an anonymous default export", "aspect.ts", "main.ts", { declaration: "export default class" }],
  [
    "the same with legacy decorators",
    "aspect.ts",
    "main.ts",
    { flavour: "cjs", declaration: "export default class", options: { target: "es2017" } },
  ],
  [
    "CommonJS JavaScript",
    "aspect.ts",
    "main.js",
    { flavour: "cjs", options: { allowJs: true }, target: "function run() {}\nmodule.exports = { run };\nrun();" },
  ],
  ...(isSix ? [[".cts to .mts, where require can load it", "aspect.mts", "main.cts", {}]] : []),
];

describe("added imports", () => {
  for (const [name, aspectFile, targetFile, { declaration, target = TARGET, ...settings }] of SETUPS) {
    it(name, () => {
      const project = new Project(
        { [`src/${aspectFile}`]: aspect(declaration), [`src/${targetFile}`]: target },
        settings,
      );
      expect(project.mustBuild().run(`out/${targetFile.replace(/tsx?$/, "js")}`)).to.deep.equal(["advised"]);
    });
  }

  it("an aspect in a namespace, or exported under another name", () => {
    const files = {
      "src/a.ts": `${aspect("class Log").replace("@Aspect() class", "export namespace Deep.Down { @Aspect() export class")} }`,
      "src/b.ts": `${aspect("class Log")}\nexport { Log as Renamed };`,
      "src/c.ts": `${aspect("class Log")}\nexport { Log as catch };`,
      "src/main.ts": `class Log {}\n${TARGET}`,
    };
    for (const flavour of ["esm", "cjs"])
      expect(new Project(files, { flavour }).mustBuild().run()).to.deep.equal(["advised", "advised", "advised"]);
  });

  it("CommonJS that cannot require an ES aspect is an error", () => {
    const project = new Project(
      { "src/aspect.mts": aspect(), "src/main.cts": TARGET },
      { options: { module: "node16" } },
    );
    expect(project.build().output).to.match(/TS71305: main.run is advised by 'Log' but cannot import it: .*\.cts/);
  });

  it("bare imports still run first, and an import used only as a type is still dropped", () => {
    const files = {
      "src/setup.ts": 'console.log("setup"); export {};',
      "src/types.ts": 'console.log("never loaded"); export class Shape {}',
      "src/aspect.ts": `${aspect()}\nconsole.log("aspect loaded");`,
      "src/main.ts":
        '#!/usr/bin/env node\nimport "./setup.js";\nimport { Shape } from "./types.js";\nimport type { Log } from "./aspect.js";\nlet a: Shape, b: Log;\nfunction run() {}\nrun();',
    };
    for (const flavour of ["esm", "cjs"]) {
      expect(new Project(files, { flavour }).mustBuild().run()).to.deep.equal(["setup", "aspect loaded", "advised"]);
    }
  });

  it("ES modules and CommonJS share an aspect's instance", () => {
    const files = {
      "src/aspect.cts": aspect()
        .replace("{ @Before", "{ constructor(readonly name: string) {} @Before")
        .replace('"advised"', "this.name"),
      "src/target.cts": "export function run() {}",
      "src/main.mts":
        'import { useAspect } from "heddle"; import { Log } from "./aspect.cjs"; import { run } from "./target.cjs"; useAspect(new Log("shared")); run();',
    };
    expect(new Project(files).mustBuild().run("out/main.mjs")).to.deep.equal(["shared"]);
  });
});
