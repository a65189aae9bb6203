import path from "node:path";
import { expect } from "chai";
import { Project, ROOT } from "../support/project.mjs";
import { announcer, application, installReleased, library, MANIFEST, quietly, SERVICE } from "./support.mjs";
import { sectionsOf, TOOLKIT, TOOLKIT_APP, TOOLKIT_RUN } from "./toolkit.mjs";

const ASPECT = { "src/index.ts": announcer("Logging", "log") };
const declarations = (project) => Object.entries(project.outputs()).filter(([name]) => name.endsWith(".d.ts"));

describe("writing a manifest", () => {
  it("gives the same text in any folder and any kind of build, with no absolute path", () => {
    const plain = quietly(library("@acme/toolkit", TOOLKIT));
    const composite = quietly(library("@acme/toolkit", TOOLKIT, { options: { composite: true } }));
    expect(composite.read(MANIFEST)).to.equal(plain.read(MANIFEST));
    expect(plain.read(MANIFEST)).not.to.include(path.basename(plain.folder)).and.not.to.include(ROOT);

    const woven = declarations(composite);
    expect(woven)
      .to.have.length(6)
      .and.to.eql(declarations(plain.mustBuild({ woven: false })));
  });

  it("puts it with the declaration files", () => {
    const typed = quietly(library("a", ASPECT, { options: { declarationDir: "types", emitDeclarationOnly: true } }));
    expect(typed.outputs("types")).to.have.keys("index.d.ts", "heddle.manifest.json");
  });

  const without = {
    "emits no declarations": [{ "src/a.ts": announcer("A", "a") + SERVICE }, { options: { declaration: false } }],
    "emits nothing": [ASPECT, { options: { noEmit: true } }],
    "has no aspects": [{ "src/index.ts": "export class A {}" }],
    "does not export its aspect": [{ "src/a.ts": announcer("A", "a").replace("export class", "class") + SERVICE }],
    "says that it is no library": [{ "src/a.ts": announcer("A", "a") + SERVICE }, { plugin: { library: false } }],
  };
  for (const [title, [files, settings]] of Object.entries(without)) {
    it(`writes none for a project that ${title}`, () => {
      expect(quietly(library("a", files, settings)).outputs()).not.to.have.property("heddle.manifest.json");
    });
  }

  for (const incremental of [false, true]) {
    it(`removes it with the last aspect${incremental ? ", in an incremental build" : ""}`, () => {
      const files = { "src/a.ts": announcer("A", "a"), "src/b.ts": announcer("B", "b"), "src/c.ts": "export {};" };
      const project = quietly(library("a", files, { options: { incremental } }));
      const listed = () => JSON.parse(project.read(MANIFEST)).modules.map(({ file }) => file);
      expect(listed()).to.eql(["a.d.ts", "b.d.ts"]);
      if (incremental) expect(project.build().written).to.eql([]);
      quietly(project.write({ "src/b.ts": null }));
      expect(listed()).to.eql(["a.d.ts"]);
      quietly(project.write({ "src/a.ts": null }));
      expect(project.outputs()).not.to.have.property("heddle.manifest.json");
    });
  }

  it("fails on a mistake in an abstract aspect that only other projects extend", () => {
    const source = `import { Before } from "heddle"; export abstract class Base { @Before("within(Nothing)") log() {} }`;
    const project = library("a", { "src/index.ts": source });
    expect(project.build().output).to.include("TS71101");
    expect(project.outputs()).to.eql({});
  });
});

describe("a pointcut that matches nothing in its own project", () => {
  const options = { declaration: true };

  it("still warns, and names the option, in a project that only looks like a library", () => {
    const project = library("a", ASPECT, { options: { composite: true }, plugin: { library: undefined } });
    expect(project.build().output).to.match(/TS71301: .*"library": true/);
  });

  it("still warns in a library, if the aspect is not exported", () => {
    const source = `${announcer("Logging", "log").replace("export class", "class")} export {};`;
    expect(library("a", { "src/index.ts": source }).build().output).to.include("TS71301");
  });

  it("is quiet in a library under a host that turns declarations off", () => {
    expect(quietly(library("a", ASPECT), { declaration: false }).outputs()).to.have.keys("index.js");
  });

  it("follows the library option", () => {
    expect(new Project(ASPECT, { options, plugin: { library: true, strict: true } }).build().output).to.equal("");
    expect(library("a", ASPECT, { plugin: { library: false } }).build().output).to.include("TS71301");
  });
});

describe("reading a manifest", () => {
  it("reads a library built in format 1", () => {
    const app = new Project(TOOLKIT_APP, { plugin: { aspectPath: ["@acme/toolkit"] } });
    installReleased(app, "format-1", "@acme/toolkit");
    const expected = Object.entries(TOOLKIT_RUN).map(([section, [, ...lines]]) => [section, lines]);
    expect(sectionsOf(quietly(app).run())).to.eql(Object.fromEntries(expected));
  });

  let logging;
  before(() => (logging = quietly(library("logging", ASPECT))));
  const buildWith = (file, change) => {
    const app = application([logging], { "src/main.ts": SERVICE });
    return app.write({ [`node_modules/logging/${file}`]: change(logging.read(file)) });
  };

  it("ignores keys that it does not know", () => {
    const app = buildWith(MANIFEST, (text) => text.replace('"name"', '"later": 1, "name"'));
    expect(quietly(app).run()).to.include("log");
  });

  const damaged = {
    missing: [MANIFEST, () => null, /TS71702: 'logging' in 'aspectPath' has no heddle.manifest.json/],
    empty: [MANIFEST, () => '{ "format": 1, "modules": [] }', /TS71702/],
    "cut short": [
      MANIFEST,
      (text) => text.slice(0, 40),
      /TS71703.*logging\/out\/heddle.manifest.json': it is not JSON/,
    ],
    "not an object": [MANIFEST, () => "null", /TS71703.*'format' is missing/],
    malformed: [MANIFEST, (text) => text.replace('"before"', "7"), /TS71703.*modules\[0].classes\[0].advice\[0].kind/],
    newer: [MANIFEST, () => '{ "format": 2 }', /TS71704.*format 2.*Upgrade Heddle/],
    "ahead of its classes": [MANIFEST, (text) => text.replace('"Logging"', '"Gone"'), /TS71705.*'Gone'/],
    "ahead of its methods": [MANIFEST, (text) => text.replace('"announce"', '"gone"'), /TS71705.*'Logging.gone'/],
    "ahead of its files": [MANIFEST, (text) => text.replace("index.d.ts", "gone.d.ts"), /TS71705.*'gone.d.ts'/],
    "beside types that are not installed": [
      "out/index.d.ts",
      (text) => text.replace("announce()", 'announce(request: import("absent").Request)'),
      /TS71706.*'Request'/,
    ],
  };
  for (const [title, [file, change, expected]] of Object.entries(damaged)) {
    it(`refuses one that is ${title}`, () => {
      const app = buildWith(file, change);
      const { ok, output } = app.build();
      expect(output)
        .to.match(expected)
        .and.to.match(/^tsconfig\.json\(\d+,\d+\): error/m);
      expect([ok, app.outputs()]).to.eql([false, {}]);
    });
  }
});
