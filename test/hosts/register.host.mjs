import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import {
  ASPECT_ERROR,
  breakAspect,
  checkRuns,
  checkWatch,
  THROW_SITE,
  throwFromOrders,
  WOVEN,
} from "./support/shop.mjs";

const NODE = "node --import heddle/register";

describe("heddle/register", () => {
  let project;
  beforeEach(() => (project = new HostProject(["shop", "register"])));
  afterEach(() => project.stop());

  for (const type of ["module", "commonjs"]) {
    describe(`in a package of type ${type}`, () => {
      beforeEach(() => project.configure({ type }));

      it("weaves, follows edits to aspects, and fails on an aspect error", () => {
        checkRuns(project, `${NODE} src/main.ts`);
      });

      it("runs mocha, and weaves a test file that the tsconfig leaves out", () => {
        expect(project.run("mocha")).to.include(`${WOVEN} faked!FakeOrders`);
        project.write({ "test/broken.spec.ts": 'throw new Error("as it loads");' });
        expect(project.fail("mocha")).to.include("Error: as it loads");
        expect(breakAspect(project).fail("mocha")).to.include(ASPECT_ERROR);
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

  it("follows edits to aspects under mocha --watch", async () => {
    await checkWatch(project, project.configure({ type: "commonjs" }).start("mocha --watch"));
  });
});
