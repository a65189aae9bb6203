import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { launchBrowser } from "./support/browser.mjs";
import { eventually, HostProject, TYPESCRIPT } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { installNode, NEWER_NODES } from "./support/runtimes.mjs";
import { ASPECT, ASPECT_ERROR, breakAspect, checkRuns, checkWatch, WOVEN } from "./support/shop.mjs";

const BUILD_FOR_NODE = "vite build --ssr src/main.ts --minify --outDir out";

describe("Vite", () => {
  let project;
  beforeEach(() => (project = new HostProject(["shop", "vite"])));
  afterEach(() => project.stop());

  it("builds for Node, follows edits to aspects, and fails on an aspect error", () => {
    checkRuns(project, BUILD_FOR_NODE, "node out/main.js");
  });

  it("follows edits to aspects with build --watch (long)", async () => {
    const log = project.start(`${BUILD_FOR_NODE} --watch`);
    await checkWatch(project, log, { look: () => project.attempt("node out/main.js").output });
  });

  it("builds once for each edit, though the tsconfig includes its output (long)", async () => {
    project.write({ "tsconfig.app.json": null, test: null });
    project.write({
      "tsconfig.json": '{ "compilerOptions": { "allowJs": true, "noEmit": true }, "exclude": ["*.mjs"] }',
    });
    const log = project.start(`${BUILD_FOR_NODE} --watch`);
    const look = () => project.attempt("node out/main.js").output;
    const words = ["counted", "weighed", "measured", "sorted", "packed"];
    for (const [index, word] of words.entries()) {
      if (index) project.replace("src/shop/stock.ts", words[index - 1], word);
      await eventually(look, word);
    }
    expect(log.output.match(/build started/g)).to.have.length.within(words.length, words.length + 1);
  });

  it("weaves once if it is listed twice, and fails if another plugin gets in first", () => {
    project.replace("vite.config.mjs", "[heddle()", "[heddle(), heddle()").run(BUILD_FOR_NODE);
    expect(project.run("node out/main.js")).to.include(WOVEN);
    const early = '{ name: "early", enforce: "pre", transform: { order: "pre", handler: (code) => ";" + code } }';
    project.replace("vite.config.mjs", "[heddle()", `[${early}`);
    expect(project.fail(BUILD_FOR_NODE)).to.include("TS71904");
  });

  it("has types that fit each bundler's configuration", () => {
    const options = { module: "nodenext", types: [], strict: true, skipLibCheck: true, noEmit: true };
    project.write({
      "tsconfig.json": JSON.stringify({ compilerOptions: options, files: ["configs.ts"] }),
      "configs.ts": `import all from "heddle/unplugin";
        import vite from "heddle/vite";
        import rollup from "heddle/rollup";
        import esbuild from "heddle/esbuild";
        import webpack from "heddle/webpack";
        import rspack from "heddle/rspack";
        import rolldown from "heddle/rolldown";
        const a: import("vite").UserConfig = { plugins: [vite(), all.vite({ tsconfig: "a.json", strict: true })] };
        const b: import("rollup").RollupOptions = { plugins: [rollup()] };
        const c: import("esbuild").BuildOptions = { plugins: [esbuild()] };
        const d: import("webpack").Configuration = { plugins: [webpack()] };
        const e: import("@rspack/core").Configuration = { plugins: [rspack()] };
        const f: import("rolldown").RolldownOptions = { plugins: [rolldown()] };
        // @ts-expect-error
        vite({ unknown: true });`,
    });
    expect(project.run("tsc")).to.equal("");
  });

  describe("in a browser", () => {
    let browser;
    before(async () => (browser = await launchBrowser()));
    after(() => browser?.close());

    /** Opens the server's page, once. Any reload after that is Vite's doing. */
    async function open(log) {
      const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await eventually(() => log.output, "http://127.0.0.1"));
      const page = await browser.newPage();
      await page.goto(url);
      return (id) => page.textContent(id, { timeout: 1000 }).catch(() => "");
    }

    it("runs a minified page and its worker", async () => {
      project.run("vite build");
      const text = await open(project.start("vite preview --host 127.0.0.1"));
      expect(await eventually(() => text("#page"), ">")).to.equal(WOVEN);
      expect(await eventually(() => text("#worker"), ">")).to.equal(WOVEN);
      expect(breakAspect(project).fail("vite build")).to.include(ASPECT_ERROR);
    });

    it("refreshes the dev server's page as aspects are edited (long)", async () => {
      const log = project.start("vite --host 127.0.0.1");
      const text = await open(log);
      expect(await eventually(() => text("#worker"), ">")).to.equal(WOVEN);
      await checkWatch(project, log, { look: () => text("#page") });
    });
  });

  describe("Vitest", () => {
    it("weaves a test file that the tsconfig leaves out", () => {
      expect(project.run("vitest run")).to.include(`${WOVEN} faked!FakeOrders`);
    });

    it("follows edits to aspects past its module cache, and fails on an aspect error", () => {
      const test = { experimental: { fsModuleCache: true, fsModuleCachePath: ".cache" } };
      project.replace("vite.config.mjs", "plugins:", `test: ${JSON.stringify(test)}, plugins:`);
      checkRuns(project, "vitest run");
      expect(fs.readdirSync(path.join(project.folder, ".cache"))).to.have.length.above(2);
    });

    it("reads the patterns of advised fixtures and tests", () => {
      project.write({
        "src/fixtures.ts": `type Use = (value: string) => Promise<void>;
          export async function db({}: object, use: Use) { await use("db"); }
          export const users = async ({ db }: { db: string }, use: Use) => use(db + " users");
          export class Checks { static show({ users }: { users: string }) { console.log("got " + users); } }`,
        "src/spy.ts": `import { Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
          @Aspect() export class Spy {
            @Before('file("src/fixtures.ts")') enter(jp: JoinPoint) { console.log(jp.signature.name, jp.args.length); }
            @Around('file("src/fixtures.ts")') wrap<T>(jp: ProceedingJoinPoint<T>) { return jp.proceed(); }
          }`,
        "test/fixtures.spec.ts": `import { test } from "vitest";
          import { Checks, db, users } from "../src/fixtures.ts";
          test.extend<{ db: string; users: string }>({ db, users })("has users", Checks.show);`,
      });
      expect(project.run("vitest run fixtures")).to.match(/db 2[^]*users 2[^]*show 1[^]*got db users/);
    });

    it("runs cflow in the jsdom environment", () => {
      project.replace(ASPECT, "*Orders.*(..))", "*Orders.*(..)) && cflow(execution(* report()))");
      expect(project.run("vitest run --environment jsdom")).to.include(`${WOVEN} faked\n`);
    });

    it("follows edits past the cache of version 5, with nothing deprecated", () => {
      const root = install([TYPESCRIPT, "vite@8.4.4", "vitest@5.1.2"]);
      project = new HostProject(["shop", "vite"], root).prefer(installNode(NEWER_NODES[0]));
      project.replace(
        "vite.config.mjs",
        "plugins:",
        'test: { fsModuleCache: true, fsModuleCachePath: ".cache" }, plugins:',
      );
      expect(project.run("vitest run"))
        .to.include("v5.")
        .and.not.match(/deprecated/i);
      expect(fs.readdirSync(path.join(project.folder, ".cache"))).to.have.length.above(2);
      checkRuns(project, "vitest run");
    });

    it("runs the tests again as aspects are edited", async () => {
      await checkWatch(project, project.start("vitest --watch"));
    });
  });
});
