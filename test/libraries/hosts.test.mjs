// Hosts that compile one file at a time, and so load a referenced project's sources when asked for them.
import { createRequire } from "node:module";
import { expect } from "chai";
import { build } from "esbuild";
import { application, library, quietly, workspace } from "./support.mjs";

const heddle = createRequire(import.meta.url)("../../dist/transformer/hosts/bundlers/esbuild.js");

const LIBRARY = {
  "src/index.ts": `
    import { type Annotation, annotation, Aspect, Before } from "heddle";
    export const Limit = annotation<{ max: number }>({ inherited: true });
    export class Page { @Limit({ max: 3 }) show() {} }
    @Aspect() export class Limits {
      word = "unset";
      @Before("within(Home*) && @annotation(limit)")
      private check(limit: Annotation<typeof Limit>) { console.log(this.word, limit.value.max); }
    }`,
};

// The word is set only if woven code has the same copy of the aspect as the application does.
const main = (specifier) => ({
  "src/main.ts": `
    import { aspectOf } from "heddle";
    import { Limits, Page } from "${specifier}";
    class Home extends Page { override show() {} }
    aspectOf(Limits).word = "limit";
    new Home().show();`,
});

function referencing(specifier, plugin = { aspectPath: ["../lib"], strict: true }) {
  const { lib, app } = workspace({
    lib: { files: LIBRARY, plugin: { strict: true } },
    app: { files: main(specifier), references: ["../lib"], plugin },
  });
  return { app, lib: quietly(lib) };
}

async function bundleAndRun(app, plugin = heddle()) {
  const options = { entryPoints: ["src/main.ts"], outfile: "bundle.cjs", bundle: true, platform: "node" };
  await build({ ...options, absWorkingDir: app.folder, plugins: [plugin], logLevel: "silent" });
  return app.run("bundle.cjs");
}

const APPLICATIONS = {
  "an installed package": () => application([quietly(library("limits", LIBRARY))], main("limits")),
  "a referenced project's sources": () => referencing("../../lib/src/index.js").app,
  "a referenced project's output": () => referencing("../../lib/out/index.js").app,
};

for (const [title, make] of Object.entries(APPLICATIONS)) {
  describe(`an application that imports ${title}`, () => {
    let app;
    before(() => (app = make()));

    it("is woven by esbuild", async () => {
      expect(await bundleAndRun(app)).to.eql(["limit 3"]);
    });

    it("is woven by heddle/register", () => {
      expect(app.run("src/main.ts", "--import", "heddle/register")).to.eql(["limit 3"]);
    });
  });
}

describe("a bundler that runs a referenced project's sources", () => {
  it("takes aspectPath from its plugin's options", async () => {
    const { app } = referencing("../../lib/src/index.js", {});
    expect(await bundleAndRun(app, heddle({ aspectPath: ["../lib"] }))).to.eql(["limit 3"]);
  });

  it("follows an edit to the body of an advice, and refuses one to a pointcut until the project is built", async () => {
    const { app, lib } = referencing("../../lib/src/index.js", { aspectPath: ["../lib"] });
    const plugin = heddle();
    const edit = (from, to) => lib.write({ "src/index.ts": lib.read("src/index.ts").replace(from, to) });
    edit("limit.value.max", "-limit.value.max");
    expect(await bundleAndRun(app, plugin)).to.eql(["limit -3"]);
    edit("within(Home*)", "within(Away*)");
    expect(await bundleAndRun(app, plugin).catch(({ message }) => message)).to.include("TS71915");
    quietly(lib);
    expect(await bundleAndRun(app, plugin)).to.eql([""]);
  });
});
