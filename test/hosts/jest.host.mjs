import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { ASPECT, checkRuns, checkWatch, WOVEN } from "./support/shop.mjs";

const BOTH_WOVEN = `${WOVEN} faked!FakeOrders`;

describe("ts-jest", () => {
  let project;
  const transformWith = (value) => project.replace("jest.config.mjs", '"heddle/jest"', JSON.stringify(value));
  beforeEach(() => (project = new HostProject(["shop", "jest"]).configure({ type: "commonjs", module: "commonjs" })));
  afterEach(() => project.stop());

  it("weaves, follows edits to aspects past Jest's cache, and fails on an aspect error", () => {
    checkRuns(project, "jest");
  });

  it("follows edits to aspects in watch mode, with isolatedModules and a globalSetup (long)", async () => {
    project.write({ "setup.ts": "export default (): void => {};" });
    project.replace("jest.config.mjs", "{\n", '{\n  globalSetup: "./setup.ts",\n');
    project.configure({ module: "nodenext", isolatedModules: true });
    await checkWatch(project, project.start("jest --watchAll --no-watchman"), {
      nudged: "src/report.ts",
      idle: "Ran all test suites",
    });
  });

  it("weaves a test file that the tsconfig leaves out, with jest.mock still first", () => {
    project.configure({ isolatedModules: true, experimentalDecorators: true });
    project.write({ "src/mark.ts": 'export const mark = "real";' });
    project
      .replace(ASPECT, "\n@Aspect", 'import { mark } from "../mark.js";\n@Aspect')
      .replace(ASPECT, "}!", "}!${mark}");
    project.replace("test/shop.spec.ts", "{ expect,", "{ expect, jest,");
    project.replace("test/shop.spec.ts", "class ", 'jest.mock("../src/mark.js", () => ({ mark: "" }));\nclass ');
    expect(project.run("jest --coverage")).to.include(BOTH_WOVEN);
  });

  function useEsModules() {
    project.configure({ type: "module", module: "esnext", moduleResolution: "bundler" });
    transformWith(["heddle/jest", { useESM: true }]);
    project.replace("jest.config.mjs", "{\n", '{\n  extensionsToTreatAsEsm: [".ts"],\n');
    project.env.NODE_OPTIONS = "--experimental-vm-modules";
  }

  it("weaves ES modules", () => {
    useEsModules();
    expect(project.run("jest")).to.include(BOTH_WOVEN);
  });

  for (const [format, isEsm] of [
    ["CommonJS", false],
    ["ES modules", true],
  ]) {
    it(`runs cflow in the jsdom environment, as ${format}`, () => {
      project.replace(ASPECT, "*Orders.*(..))", "*Orders.*(..)) && cflow(execution(* report()))");
      project.replace("test/shop.spec.ts", "  expect(", '  expect(navigator.userAgent).toContain("jsdom");\n  expect(');
      if (isEsm) useEsModules();
      expect(project.run("jest --env=jsdom")).to.include(`${WOVEN} faked\n`);
    });
  }

  it("weaves once on a patched compiler (long)", () => {
    expect(transformWith(["heddle/jest", { compiler: "ts-patch/compiler" }]).run("jest")).to.include(BOTH_WOVEN);
  });

  describe("refuses a set-up that could go stale:", () => {
    it("plain ts-jest on a patched compiler", () => {
      expect(transformWith(["ts-jest", { compiler: "ts-patch/compiler" }]).fail("jest")).to.include("TS71906");
    });

    it("astTransformers", () => {
      transformWith(["ts-jest", { astTransformers: { before: ["heddle/jest"] } }]);
      expect(project.fail("jest")).to.include("TS71906");
    });

    it("watching in band", async () => {
      const log = project.start("jest --watchAll --runInBand --no-watchman");
      expect(await eventually(() => log.output, "TS71907")).not.to.include("counted");
    });
  });
});
