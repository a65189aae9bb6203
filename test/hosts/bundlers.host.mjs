import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { ASPECT, checkRuns, checkWatch, THROW_SITE, throwFromOrders, WOVEN } from "./support/shop.mjs";

const BUNDLERS = {
  esbuild: { build: "node build.mjs", bundle: "out/main.mjs" },
  rollup: { build: "rollup --config", bundle: "out/main.mjs" },
  webpack: { build: "webpack", bundle: "out/main.cjs" },
};

for (const [name, { build, bundle }] of Object.entries(BUNDLERS)) {
  describe(name, () => {
    let project;
    beforeEach(() => (project = new HostProject(["shop", name])));
    afterEach(() => project.stop());

    it("weaves a minified bundle, follows edits to aspects, and fails on an aspect error", () => {
      checkRuns(project, build, `node ${bundle}`);
    });

    it("follows edits to aspects in watch mode", async () => {
      await checkWatch(project, project.start(`${build} --watch`), () => project.attempt(`node ${bundle}`).output);
    });

    it("maps a minified bundle to its sources, and shows warnings, from a CommonJS tsconfig", () => {
      project.configure({ type: "commonjs", module: "commonjs", experimentalDecorators: true });
      project.replace(ASPECT, "{\n", '{\n  @Around("execution(* *.nothing())") idle(): void {}\n');
      expect(throwFromOrders(project).run(build)).to.include("warning TS71");
      expect(project.read(bundle)).not.to.include("class Emphasis");
      expect(project.fail(`node --enable-source-maps ${bundle}`)).to.include(THROW_SITE);
    });
  });
}

describe("bundlers beside other plugins", () => {
  it("Rollup weaves though its TypeScript plugin comes first", () => {
    const project = new HostProject(["shop", "rollup"]).configure({ outDir: "out" });
    project.replace(
      "rollup.config.mjs",
      "[heddle(),",
      '[(await import("@rollup/plugin-typescript")).default(), heddle(),',
    );
    project.run("rollup --config");
    expect(project.run("node out/main.mjs")).to.include(WOVEN);
  });

  it("webpack weaves, and ts-loader still checks types", () => {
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
