// Measures the same tests with and without weaving, and compares all that each tool counts.
import { expect } from "chai";
import { isNative } from "../support/compiler.mjs";
import { HostProject } from "./support/host-project.mjs";

const MEASURED = "src/shop/orders.ts";
const ASPECTS = "src/aspects/watch.ts";

function jest(project, woven, filter) {
  const config = {
    transform: { "\\.ts$": woven ? "heddle/jest" : "ts-jest" },
    moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
    cacheDirectory: "<rootDir>/.cache",
    coverageReporters: ["json-summary", "json"],
  };
  return project.write({ "jest.config.json": JSON.stringify(config) }).run(`jest --coverage -t ${filter}`);
}

const vitest = (provider) => (project, woven, filter) => {
  const test = { globals: true, coverage: { provider, reporter: ["json-summary", "json"] } };
  const config = `import heddle from "heddle/vite";
    export default { plugins: [${woven ? "heddle()" : ""}], cacheDir: ".vite", test: ${JSON.stringify(test)} };`;
  return project.write({ "vite.config.mjs": config }).run(`vitest run --coverage -t ${filter}`);
};

const RUNNERS = {
  ...(!isNative && { Jest: jest }),
  "Vitest with V8": vitest("v8"),
  "Vitest with Istanbul": vitest("istanbul"),
};

function reportOn(project, file) {
  const of = (report) =>
    Object.entries(JSON.parse(project.read(`coverage/${report}.json`))).find(([path]) => path.endsWith(file))[1];
  const { statementMap, s: hits } = of("coverage-final");
  const missed = Object.keys(hits).flatMap((id) => (hits[id] ? [] : [statementMap[id].start.line]));
  return { ...of("coverage-summary"), missed: missed.sort((left, right) => left - right) };
}

const percentages = ({ lines, statements, functions, branches }) =>
  [lines, statements, functions, branches].map(({ pct }) => pct);

for (const [name, run] of Object.entries(RUNNERS)) {
  describe(`coverage under ${name}`, () => {
    const measure = (project, woven, filter) => {
      expect(run(project, woven, filter)).to.include(`advised: ${woven}`);
      return reportOn(project, MEASURED);
    };

    it("is the plain build's for code that is fully tested, and is whole for advice that ran", () => {
      const project = new HostProject(["coverage"]);
      const plain = measure(project, false, "shop");
      expect(percentages(plain)).to.deep.equal([100, 100, 100, 100]);
      expect(measure(project, true, "shop")).to.deep.equal(plain);
      expect(percentages(reportOn(project, ASPECTS))).to.deep.equal([100, 100, 100, 100]);
    });

    it("is the plain build's for code that is partly tested, with advice that wraps and without (long)", () => {
      const project = new HostProject(["coverage"]);
      const plain = measure(project, false, "some");
      expect(plain.missed).to.not.deep.equal([]);
      expect(measure(project, true, "some")).to.deep.equal(plain);
      project.replace(ASPECTS, /@Aspect\(\)\nexport class Wrapping[^]*?\n}\n/.exec(project.read(ASPECTS))[0], "");
      expect(measure(project, true, "some")).to.deep.equal(plain);
    });
  });
}
