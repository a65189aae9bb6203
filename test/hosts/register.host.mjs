// scripts/newer-nodes.mjs runs this file on other versions of Node too.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { hasSoundSyncHooks } from "../../dist/transformer/hosts/node/node-versions.js";
import { eventually, HostProject, TYPESCRIPT } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { commandsUnder } from "./support/manual.mjs";
import {
  ASPECT,
  ASPECT_ERROR,
  breakAspect,
  checkRuns,
  checkWatch,
  QUESTION,
  THROW_SITE,
  throwFromOrders,
  WOVEN,
} from "./support/shop.mjs";

const NODE = "node --import heddle/register";

const [RUN, WATCH, MOCHA] = commandsUnder("docs/tasks/hosts.md", "Node");

async function afterEdit(log, edit, wanted) {
  log.output = "";
  edit();
  await eventually(() => log.output, wanted);
}

describe("heddle/register", () => {
  let root;
  let project;
  before(() => (root = install([TYPESCRIPT, "mocha@12.0.3"])));
  beforeEach(() => (project = new HostProject(["shop", "register"], root)));
  afterEach(() => project.stop());

  for (const type of ["module", "commonjs"]) {
    describe(`in a package of type ${type}`, () => {
      beforeEach(() => project.configure({ type }));

      it("weaves, follows edits to aspects, and fails on an aspect error", () => {
        checkRuns(project, RUN);
      });

      it("runs mocha, and weaves a test file that the tsconfig leaves out", () => {
        expect(project.run("mocha")).to.include(`${WOVEN} faked!FakeOrders`);
        project.write({ "test/broken.spec.ts": 'throw new Error("as it loads");' });
        expect(project.fail("mocha")).to.include("Error: as it loads");
        expect(breakAspect(project).fail("mocha")).to.include(ASPECT_ERROR);
      });

      it("runs mocha with the manual's command", () => {
        expect(project.write({ ".mocharc.json": null }).shell(MOCHA)).to.include(`${WOVEN} faked!FakeOrders`);
      });

      it("restarts under node --watch when an aspect that matches nothing is corrected", async () => {
        const log = project.replace(ASPECT, "Orders.*", "Orders.plcae").start(["sh", "-c", WATCH]);
        await eventually(() => log.output, "TS71301");
        await afterEdit(log, () => project.replace(ASPECT, "plcae", "place"), WOVEN);
      });

      it("runs a bundler's tsconfig, with its paths and its imports that have no extension", () => {
        project.configure({ module: "esnext", moduleResolution: "bundler", noEmit: true, target: "esnext" });
        project.configure({ paths: { "@shop/*": ["./src/shop/*"] } });
        project
          .replace("src/report.ts", "./shop/orders.js", "@shop/orders")
          .replace("src/report.ts", "stock.js", "stock");
        project.write({ "src/shop/stock.js": "throw new Error('an earlier build');" });
        expect(project.run(`${NODE} src/main.ts`)).to.include(WOVEN);
      });

      it("gives named imports to JavaScript", () => {
        project.write({ "main.mjs": 'import { report } from "./src/report.js";\nconsole.log(report());' });
        expect(project.run(`${NODE} main.mjs`)).to.include(WOVEN);
      });

      it("maps stack traces, and loads through --require too", () => {
        expect(throwFromOrders(project).fail("node --require heddle/register src/main.ts")).to.include(THROW_SITE);
      });
    });
  }

  it("applies a CommonJS aspect to files of both formats", () => {
    project.write({ "src/shop/orders.ts": null, "src/shop/orders.cts": project.read("src/shop/orders.ts") });
    project.write({ "src/aspects/emphasis.ts": null, "src/emphasis.cts": project.read("src/aspects/emphasis.ts") });
    project.replace("src/report.ts", "orders.js", "orders.cjs").replace("src/emphasis.cts", "*Orders.", "src.shop.*.");
    expect(project.run(`${NODE} src/main.ts`)).to.include("<placed!Orders counted!Stock>");
  });

  it("leaves CommonJS its own require, beside another tool's hooks too", () => {
    project.write({
      "node_modules/old/index.js": "module.exports = [typeof require.cache, typeof require.extensions].join();",
      "src/main.ts": 'import old from "old";\nimport { report } from "./report.js";\nconsole.log(old, report());',
      "idle-hooks.mjs": "export const load = (url, context, next) => next(url, context);",
      "other.mjs": `import { register } from "node:module";
        process.noDeprecation = true;
        register("./idle-hooks.mjs", import.meta.url);`,
    });
    for (const command of [NODE, `${NODE} --import ./other.mjs`, "node --import ./other.mjs --import heddle/register"])
      expect(project.run(`${command} src/main.ts`), command).to.include(`object,object ${WOVEN}`);
  });

  it("runs a CommonJS entry as the main module, with the real require", () => {
    project.configure({ type: "commonjs" });
    project.replace("src/main.ts", "report())", "report(), require.main === module, typeof require.cache)");
    expect(project.run(RUN)).to.equal(`${WOVEN} true object\n`);
  });

  it("lets require() load an ES module where Node's hooks allow, and otherwise refuses", () => {
    project.write({ "main.cjs": 'console.log(require("./src/report.js").report());' });
    const { output } = project.attempt(`${NODE} main.cjs`);
    expect(output).to.include(hasSoundSyncHooks(process.versions.node) ? WOVEN : "TS71909");
  });

  it("weaves in a worker thread", () => {
    project.write({ "main.mjs": 'import { Worker } from "node:worker_threads";\nnew Worker("./src/main.ts");' });
    expect(project.run("node --require heddle/register main.mjs")).to.include(WOVEN);
  });

  describe("in a package with no type (long)", () => {
    const KIND = 'export const kind = typeof require === "undefined" ? "module" : "commonjs";';
    const main = (first, shown = "") =>
      `${first}\nimport { report } from "./report.js";\nimport { kind } from "./kind.js";
       console.log(report(), kind, ${shown});`;
    beforeEach(() => project.write({ "package.json": "{}", "src/kind.ts": KIND }));

    for (const [syntax, first] of Object.entries({
      "import.meta": "void import.meta.url;",
      "a top-level await": "await null;",
      "a top-level for await": "for await (const each of []) void each;",
      "its own __dirname": 'const __dirname = ".";',
      "an import of a file with a top-level await": 'import "./late.js";',
      "an import of a package that require() cannot find": 'import "modern";',
    })) {
      it(`goes by syntax, as Node does, for a program with ${syntax}`, () => {
        project.write({
          "src/main.ts": main(first),
          "src/late.ts": "await null;",
          "node_modules/modern/package.json": '{ "exports": { "import": "./index.mjs" } }',
          "node_modules/modern/index.mjs": "",
        });
        expect(project.run(RUN)).to.equal(`${WOVEN} module\n`);
      });
    }

    it("does so for an aspect's sake, and still runs a file with no import or export as CommonJS", () => {
      project.configure({ module: "preserve" }).replace(ASPECT, "\n@Aspect", "\nawait null;\n@Aspect");
      project.write({ "src/old.ts": "console.log(typeof require);", "src/main.ts": main('import "./old.js";') });
      expect(project.run("node --require heddle/register src/main.ts")).to.equal(`function\n${WOVEN} module\n`);
    });

    it("keeps to CommonJS for a program that can run as it, whatever else is in the project", () => {
      project.write({
        "src/script.ts": 'import "./report.js";\nexport interface Shape {}\nawait null;',
        "src/main.ts": main('import { Shape } from "./script.js";\nasync () => await null;', "typeof __dirname"),
      });
      expect(project.run(RUN)).to.equal(`${WOVEN} commonjs string\n`);
    });

    it("lets such a program import an ES module later, and shares its files with that", () => {
      project.write({
        "src/shared.ts": "export default class Shared { static made = 0; }",
        "src/late.ts": main('import Shared from "./shared.js";\nawait null;', "Shared.made"),
        "src/main.ts": 'import Shared from "./shared.js";\nShared.made++;\nvoid import("./late.js");',
      });
      expect(project.run(RUN)).to.equal(`${WOVEN} commonjs 1\n`);
    });

    it("runs mocha on a test with a top-level await", () => {
      project.replace("test/shop.spec.ts", "class ", "await null;\nclass ").write({ ".mocharc.json": null });
      expect(project.shell(MOCHA)).to.include(`${WOVEN} faked!FakeOrders`);
    });

    it("weaves JavaScript that Node takes for an ES module", () => {
      project.configure({ allowJs: true }).write({
        "src/plain.js": `class PlainOrders { place() { return "plain"; } }
          console.log(new PlainOrders().place(), typeof require);
          export {};`,
      });
      expect(project.run(`${NODE} src/plain.js`)).to.include("plain!PlainOrders undefined");
    });
  });

  describe("under node --watch (long)", () => {
    it("follows aspects that are edited, added, broken and deleted", async () => {
      await checkWatch(project, project.start(WATCH));
    });

    it("follows a tsconfig's base, a type that never loads, and package.json", async () => {
      project.write({ "base.json": project.read("tsconfig.json"), "tsconfig.json": '{ "extends": "./base.json" }' });
      project.write({ "src/word.d.ts": "type Word = string;" }).replace("src/shop/orders.ts", "string", "Word");
      project.replace("src/main.ts", "report())", "report(), typeof require)");
      const log = project.start(WATCH);
      await eventually(() => log.output, `${WOVEN} undefined`);
      await afterEdit(log, () => project.replace("package.json", "module", "commonjs"), `${WOVEN} function`);
      await afterEdit(log, () => project.replace("src/word.d.ts", "string", "number"), "<placed counted>");
      await afterEdit(log, () => project.replace("base.json", "true }", 'true, "nonsense": 1 }'), "nonsense");
    });

    it("starts again once a lost tsconfig, or a lost folder of sources, is back", async () => {
      const log = project.start(WATCH);
      const move = (from, to) => () => fs.renameSync(path.join(project.folder, from), path.join(project.folder, to));
      await eventually(() => log.output, WOVEN);
      for (const name of ["tsconfig.json", "src"]) {
        await afterEdit(log, move(name, ".aside"), "Failed running");
        await afterEdit(log, move(".aside", name), WOVEN);
      }
    });

    it("takes no other process for its helper, and says so if it has no temporary folder", async () => {
      project.env.TMPDIR = fs.mkdtempSync(path.join(root, "tmp-"));
      const leftOver = "d=$TMPDIR/heddle-watch-$$; mkdir $d; printf $$ >$d/pid; touch -t 200001010000 $d/pid";
      const log = project.start(["sh", "-c", `${leftOver}; exec ${WATCH}`]);
      await eventually(() => log.output, WOVEN);
      await afterEdit(log, () => project.write({ "src/question.ts": QUESTION }), "?");

      project.env.TMPDIR = path.join(project.folder, "package.json/tmp");
      const refused = project.start(WATCH);
      await eventually(() => refused.output, "TS71925");
    });

    it("lets each file of node --test finish", async () => {
      const test = (name, word) => ({
        [`src/${name}.test.ts`]: `// @ts-nocheck
          import test from "node:test";
          test("${word}", () => new Promise((resolve) => setTimeout(resolve, 1500)));`,
      });
      project.write({ ...test("a", "first"), ...test("b", "other") });
      const log = project.start(`${NODE} --test --test-reporter spec --watch src/a.test.ts src/b.test.ts`);
      for (const word of ["first", "other"]) await eventually(() => log.output, `✔ ${word}`);
      await afterEdit(log, () => project.write(test("a", "second")), "✔ second");
      expect(log.output).not.to.include("✖");
    });

    it("starts again once an aspect's error is corrected, and leaves nothing behind", async () => {
      const scratch = (project.env.TMPDIR = fs.mkdtempSync(path.join(root, "tmp-")));
      const leftBehind = () => `[${fs.readdirSync(scratch).filter((name) => name.startsWith("heddle"))}]`;
      const log = breakAspect(project).start(WATCH);
      await eventually(() => log.output, ASPECT_ERROR);
      await afterEdit(log, () => project.replace(ASPECT, "executoin", "execution"), WOVEN);
      expect(leftBehind()).to.include("heddle-watch-");
      await project.stop();
      await eventually(leftBehind, "[]");
    });
  });

  it("follows edits to aspects under mocha --watch", async () => {
    await checkWatch(project, project.configure({ type: "commonjs" }).start("mocha --watch"), {
      nudged: "src/report.ts",
    });
  });
});
