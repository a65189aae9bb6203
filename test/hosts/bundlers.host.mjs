import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { itClassic } from "../support/compiler.mjs";
import { eventually, HostProject } from "./support/host-project.mjs";
import { checkRuns, checkWatch, THROW_SITE, throwFromOrders, WOVEN } from "./support/shop.mjs";
import { WARNS } from "../support/warning.mjs";

const BUNDLERS = {
  esbuild: { build: "node build.mjs", bundle: "out/main.mjs" },
  rollup: { build: "rollup --config", bundle: "out/main.mjs" },
  webpack: { build: "webpack", bundle: "out/main.cjs" },
  rspack: { build: "rspack", bundle: "out/main.cjs" },
  rolldown: { build: "rolldown --config", bundle: "out/main.mjs" },
};

for (const [name, { build, bundle }] of Object.entries(BUNDLERS)) {
  describe(name, () => {
    let project;
    beforeEach(() => (project = new HostProject(["shop", name])));
    afterEach(() => project.stop());

    it("weaves a minified bundle, follows edits to aspects, and fails on an aspect error", () => {
      checkRuns(project, build, `node ${bundle}`);
    });

    it(`follows edits to aspects in watch mode${name === "rollup" ? "" : " (long)"}`, async () => {
      await checkWatch(project, project.start(`${build} --watch`), {
        look: () => project.attempt(`node ${bundle}`).output,
      });
    });

    it("maps a minified bundle to its sources, and shows warnings, from a CommonJS tsconfig (long)", () => {
      project.configure({ type: "commonjs", module: "commonjs", experimentalDecorators: true });
      project.write({ "src/outdated.ts": WARNS });
      expect(throwFromOrders(project).run(build)).to.include("warning TS71");
      expect(project.read(bundle)).not.to.include("class Emphasis");
      expect(project.fail(`node --enable-source-maps ${bundle}`)).to.include(THROW_SITE);
    });
  });
}

describe("after an edit inside a function", () => {
  /** Each prints the files that its bundler works on. */
  const SPIES = {
    rollup: '{ name: "spy", transform: (_, id) => void console.log("built", id) }',
    webpack: `{ apply: ({ hooks }) => hooks.thisCompilation.tap("spy", ({ hooks }) =>
      hooks.buildModule.tap("spy", ({ resource }) => console.log("built", resource))) }`,
  };
  const spied = (name) =>
    new HostProject(["shop", name]).replace(`${name}.config.mjs`, "[heddle()", `[heddle(), ${SPIES[name]}`);
  const builtIn = (output) => [...new Set(output.match(/(?<=^built .*\/)src\/.*/gm))];

  for (const name of Object.keys(SPIES)) {
    it(`${name}'s watcher builds that file alone`, async () => {
      const { build, bundle } = BUNDLERS[name];
      const project = spied(name);
      const look = () => project.attempt(`node ${bundle}`).output;
      // webpack builds a second time if its files were written just before it started.
      for (const file of ["", ...fs.readdirSync(project.folder, { recursive: true })])
        fs.utimesSync(path.join(project.folder, file), 1e9, 1e9);
      try {
        const log = project.start(`${build} --watch`);
        await eventually(look, WOVEN);
        log.output = "";
        project.replace("src/shop/orders.ts", 'return "placed"', 'const word = "sent";\nreturn word');
        await eventually(look, "<sent!Orders counted>");
        expect(builtIn(log.output)).to.deep.equal(["src/shop/orders.ts"]);
      } finally {
        await project.stop();
      }
    });
  }

  it("webpack's cache on disk keeps the other files, but no warning that has been mended (long)", () => {
    const project = spied("webpack").write({ "src/outdated.ts": WARNS });
    expect(project.run("webpack")).to.include("warning TS71");
    const output = project.replace("src/shop/stock.ts", "counted", "weighed").run("webpack");
    expect(builtIn(output)).to.deep.equal(["src/shop/stock.ts"]);
    expect(output).to.include("warning TS71");
    expect(project.write({ "src/outdated.ts": "export {};" }).run("webpack")).not.to.include("TS71");
    expect(project.run("node out/main.cjs")).to.include("<placed!Orders weighed>");
  });
});

describe("bundlers beside other plugins (long)", () => {
  itClassic("Rollup weaves though its TypeScript plugin comes first", () => {
    const project = new HostProject(["shop", "rollup"]).configure({ outDir: "out" });
    project.replace(
      "rollup.config.mjs",
      "[heddle(),",
      '[(await import("@rollup/plugin-typescript")).default(), heddle(),',
    );
    project.run("rollup --config");
    expect(project.run("node out/main.mjs")).to.include(WOVEN);
  });

  itClassic("webpack weaves, and ts-loader still checks types", () => {
    const project = new HostProject(["shop", "webpack"]);
    project.replace(
      "webpack.config.mjs",
      "plugins:",
      'module: { rules: [{ test: /ts$/, loader: "ts-loader" }] }, plugins:',
    );
    project.run("webpack --mode development");
    expect(project.run("node out/main.cjs")).to.include(WOVEN);
    expect(project.replace("src/shop/orders.ts", '"placed"', "1").fail("webpack --mode development")).to.include(
      "TS2322",
    );
  });

  it("Rspack takes webpack's plugin too", () => {
    const project = new HostProject(["shop", "rspack"]);
    project.replace("rspack.config.mjs", "heddle/rspack", "heddle/webpack").run("rspack");
    expect(project.run("node out/main.cjs")).to.include(WOVEN);
  });

  it("esbuild fails if an earlier plugin takes a file that is to be woven", () => {
    const project = new HostProject(["shop", "esbuild"]);
    const taker = `{ name: "taker", setup: (build) => build.onLoad({ filter: /orders/ }, () => ({ contents: "export class Orders {}" })) }`;
    project.replace("build.mjs", "[heddle()]", `[${taker}, heddle()]`);
    expect(project.fail("node build.mjs")).to.include("TS71905").and.include("src/shop/orders.ts");
  });

  it("esbuild weaves without bundling, through heddle/unplugin", () => {
    const project = new HostProject(["shop", "esbuild"]);
    project
      .replace("build.mjs", "heddle/esbuild", "heddle/unplugin")
      .replace("build.mjs", "heddle()", "heddle.esbuild()");
    project.replace("build.mjs", "src/main.ts", "src/**/*.ts").replace("build.mjs", "bundle: true", "bundle: false");
    project.replace("build.mjs", 'outfile: "out/main.mjs"', 'outdir: "out"').run("node build.mjs");
    expect(project.run("node out/main.js")).to.include(WOVEN);
  });
});
