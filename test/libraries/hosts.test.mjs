// Hosts that compile one file at a time, and so load a referenced project's sources when asked for them.
import { createRequire } from "node:module";
import { expect } from "chai";
import { build } from "esbuild";
import { application, library, quietly, workspace } from "./support.mjs";

const heddle = createRequire(import.meta.url)("../../dist/transformer/hosts/esbuild.js");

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

function referencing(specifier) {
  const plugin = { aspectPath: ["../lib"], strict: true };
  const { lib, app } = workspace({
    lib: { files: LIBRARY, plugin: { strict: true } },
    app: { files: main(specifier), references: ["../lib"], plugin },
  });
  quietly(lib);
  return app;
}

const APPLICATIONS = {
  "an installed package": () => application([quietly(library("limits", LIBRARY))], main("limits")),
  "a referenced project's sources": () => referencing("../../lib/src/index.js"),
  "a referenced project's output": () => referencing("../../lib/out/index.js"),
};

for (const [title, make] of Object.entries(APPLICATIONS)) {
  describe(`an application that imports ${title}`, () => {
    let app;
    before(() => (app = make()));

    it("is woven by esbuild", async () => {
      const options = { entryPoints: ["src/main.ts"], outfile: "bundle.cjs", bundle: true, platform: "node" };
      await build({ ...options, absWorkingDir: app.folder, plugins: [heddle()] });
      expect(app.run("bundle.cjs")).to.eql(["limit 3"]);
    });

    it("is woven by heddle/register", () => {
      expect(app.run("src/main.ts", "--import", "heddle/register")).to.eql(["limit 3"]);
    });
  });
}
