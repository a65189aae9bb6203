import { expect } from "chai";
import { Project } from "../support/project.mjs";
import { announcer, application, install, library, quietly, SERVICE, workspace } from "./support.mjs";

const FILES = { "src/index.ts": "export {};", "src/aspects/logging.ts": announcer("Logging", "log") };
const APP = { "src/main.ts": SERVICE };
const ADVISED = ["log", "find", "log", "save"];

describe("how woven code imports a library's aspect", () => {
  let logging;
  before(() => (logging = quietly(library("logging", FILES))));
  const packaged = (json) =>
    logging.write({ "package.json": JSON.stringify({ name: "logging", type: "module", ...json }) });

  const layouts = {
    "a subpath": [{ exports: { ".": "./out/index.js", "./aop": "./out/aspects/logging.js" } }, "logging/aop"],
    "a subpath and no main entry": [{ exports: { "./aop": { import: "./out/aspects/logging.js" } } }, "logging/aop"],
    "a pattern": [{ exports: { "./aop/*": "./out/aspects/*.js" } }, "logging/aop/logging"],
    "no exports map": [{ main: "out/index.js" }, "logging/out/aspects/logging.js"],
  };
  for (const [title, [json, specifier]] of Object.entries(layouts)) {
    it(`with ${title}`, () => {
      const app = quietly(application([packaged(json)], APP));
      expect(app.run()).to.eql(ADVISED);
      expect(app.read("out/main.js")).to.include(`from "${specifier}"`);
    });
  }

  it("through a symbolic link", () => {
    const app = new Project(APP, { plugin: { aspectPath: ["logging"] } });
    expect(quietly(install(app, packaged({ main: "out/index.js" }), { link: true })).run()).to.eql(ADVISED);
  });

  it("is an error if the exports map hides it, unless it is disabled", () => {
    const app = application([packaged({ exports: "./out/index.js" })], APP);
    expect(app.build().output).to.match(/error TS71305.*no entry point of 'logging' exports it/);
    app.configure({ plugin: { aspectPath: ["logging"], disable: ["Logging"] } });
    expect(quietly(app).run()).to.eql(["find", "save"]);
  });

  it("is an error if CommonJS cannot require it", () => {
    const app = application([packaged({ main: "out/index.js" })], APP, {
      flavour: "cjs",
      options: { module: "node16" },
    });
    expect(app.build().output).to.match(/error TS71305.*CommonJS cannot require/);
  });

  it("as the default export of CommonJS", () => {
    const files = { "src/index.ts": announcer("Logging", "log").replace("export class", "export default class") };
    const old = quietly(library("old", files, { flavour: "cjs" }));
    expect(quietly(application([old], APP)).run()).to.eql(ADVISED);
  });
});

describe("a package with two builds", () => {
  let dual;
  before(() => {
    const json = { exports: { import: "./out/esm/index.js", require: "./out/cjs/index.js" } };
    const source = `${announcer("Logging", "log", { pointcut: "@annotation(Log)" })}
      import { annotation } from "heddle"; export const Log = annotation();`;
    dual = library("dual", { "src/index.ts": source }, { json, options: { outDir: "out/esm" } });
    const cjs = quietly(library("dual", { "src/index.ts": source }, { flavour: "cjs" }));
    for (const [name, text] of Object.entries(cjs.outputs())) dual.write({ [`out/cjs/${name}`]: text });
    quietly(dual.write({ "out/cjs/package.json": '{ "type": "commonjs" }' }));
  });
  const main = `import { Log } from "dual"; class A { @Log() m() {} } new A().m();`;

  for (const flavour of ["esm", "cjs"]) {
    it(`gives an ${flavour} application the build that it imports`, () => {
      expect(quietly(application([dual], { "src/main.ts": main }, { flavour })).run()).to.eql(["log"]);
    });
  }

  it("is an error in a program that imports both", () => {
    expect(application([dual], { "src/main.ts": main, "src/old.cts": main }).build().output).to.include(
      "error TS71710",
    );
  });
});

describe("a referenced project", () => {
  const app = (settings) => ({ files: APP, references: ["../lib"], plugin: { aspectPath: ["../lib"] }, ...settings });

  for (const flavour of ["esm", "cjs"]) {
    it(`is imported by path from the output folder, as ${flavour}`, () => {
      const projects = workspace({ lib: { files: FILES, flavour }, app: app({ flavour, options: { outDir: "a/b" } }) });
      quietly(projects.lib);
      expect(quietly(projects.app).run("a/b/main.js")).to.eql(ADVISED);
    });
  }

  it("is imported by name if it is also a workspace package whose types are its sources", () => {
    const files = { "src/index.ts": announcer("Logging", "log") };
    const projects = workspace({ lib: { files }, app: app() });
    const exports = { types: "./src/index.ts", default: "./out/index.js" };
    quietly(projects.lib.write({ "package.json": JSON.stringify({ name: "@acme/lib", type: "module", exports }) }));
    install(projects.app, projects.lib, { link: true });
    for (const entry of ["../lib/tsconfig.json", "@acme/lib"]) {
      const config = projects.app.read("tsconfig.json").replace(/("aspectPath": \[\s*)"[^"]*"/, `$1"${entry}"`);
      expect(quietly(projects.app.write({ "tsconfig.json": config }), { composite: false }).run()).to.eql(ADVISED);
      expect(projects.app.read("out/main.js")).to.include('from "@acme/lib"');
    }
  });

  it("may share an output folder, and be imported through its sources", () => {
    const options = { rootDir: "..", outDir: "../out" };
    const source = `import { annotation, Aspect, Before } from "heddle";
      export const Log = annotation();
      @Aspect() export class Logging { @Before("@annotation(Log)") private log() { console.log("log"); } }`;
    const main = `import { Log } from "../../lib/src/index.js"; class A { @Log() m() {} } new A().m();`;
    const projects = workspace({
      lib: { files: { "src/index.ts": source }, options },
      app: app({ files: { "src/main.ts": main }, options }),
    });
    quietly(projects.lib.write({ "../package.json": '{ "type": "module" }' }));
    expect(quietly(projects.app).run("../out/app/src/main.js")).to.eql(["log"]);
    expect(projects.lib.outputs("../out/lib")).to.have.property("heddle.manifest.json");
  });

  it("must be built first", () => {
    expect(workspace({ lib: { files: FILES }, app: app() }).app.build().output).to.match(/TS71702.*Build it first/);
  });

  it("must be built again once an aspect's file is gone", () => {
    const projects = workspace({ lib: { files: FILES }, app: app() });
    quietly(projects.lib).write({ "src/aspects/logging.ts": null });
    expect(projects.app.build().output).to.include("error TS71714");
  });

  it("must be in references under --build", () => {
    const projects = workspace({ lib: { files: FILES }, app: app({ references: [] }) });
    quietly(projects.lib);
    expect(quietly(projects.app).run()).to.eql(ADVISED);
    expect(projects.app.build({ tscBuild: true }).output).to.include("error TS71712");
  });

  it("must not be compiled into the application as well", () => {
    const files = { "src/main.ts": `import "../../lib/src/aspects/logging.js"; ${SERVICE}` };
    const options = { composite: false, rootDir: ".." };
    const projects = workspace({ lib: { files: FILES }, app: app({ files, references: [], options }) });
    quietly(projects.lib);
    expect(projects.app.build().output).to.include("error TS71711");
  });
});
