// Builds generated functions with and without advice that changes nothing, and compares all that they do.
import { expect } from "chai";
import { longWith } from "../support/compiler.mjs";
import { layOut } from "../support/layout.mjs";
import { compileTree, weaveTree } from "../support/other-compilers.mjs";
import { Project } from "../support/project.mjs";
import { sample, scaled, SEED } from "../support/seeded.mjs";
import { DRIVER, EFFECTS, PROBE, recipes, writeSubjects } from "./awkward-parts.mjs";

const metadata = { experimentalDecorators: true, emitDecoratorMetadata: true };

const SETUPS = {
  ES2022: { options: {} },
  "ES2017 as CommonJS": { flavour: "cjs", options: { target: "es2017" }, features: ["typescript", "using"] },
  "ES2017 with defined fields and importHelpers": {
    options: { target: "es2017", useDefineForClassFields: true, importHelpers: true },
    features: ["typescript", "using"],
  },
  "ES2020 with decorator metadata": { flavour: "cjs", options: { target: "es2020", ...metadata } },
  "ES2022 with assigned fields": { options: { useDefineForClassFields: false } },
  // Node 20 has neither `using` nor standard decorators.
  ESNext: { options: { target: "esnext", ...metadata }, features: ["typescript", "es2018"] },
  JavaScript: { options: { allowJs: true }, features: ["javascript", "es2018"], file: "src/subjects.js" },
};

/** The first difference, with the name of the function that made it. */
function firstDifference(plain, woven) {
  const index = plain.findIndex((line, at) => line !== woven[at]);
  if (index < 0) return undefined;
  const subject = plain.slice(0, index + 1).findLast((line) => /^\[ 'f\d+_\w+', \d ]$/.test(line));
  return `${subject}\n  plain: ${plain.slice(index, index + 3).join(" | ")}\n  woven: ${woven.slice(index, index + 3).join(" | ")}`;
}

const BY_TYPESCRIPT = {
  plain: (project) => project.mustBuild({ woven: false, outDir: `${project.folder}/plain` }),
  woven: (project) => project.mustBuild(),
};

const by = (compiler) => ({
  plain: (project) => compileTree(project, compiler, "src", "plain"),
  woven: (project) => compileTree(weaveTree(project), compiler),
});

/** `rewrite` is given each file that is woven. */
function compareRuns(setup, salt, count, rewrite = (_name, text) => text, build = BY_TYPESCRIPT) {
  const { features = ["typescript", "using", "es2018"], file = "src/subjects.ts", ...settings } = setup;
  const subjects = rewrite(file, writeSubjects(sample(recipes, count, salt), features));
  const probe = rewrite("src/probe.ts", PROBE);
  const files = { [file]: subjects, "src/effects.ts": EFFECTS, "src/main.ts": DRIVER, "src/probe.ts": probe };
  const project = new Project(files, { ...settings, plugin: { functions: "named" } });
  const plain = build.plain(project).run("plain/main.js");
  const woven = build.woven(project).run();

  expect(plain.pop()).to.equal("advised:");
  expect(woven.pop()).to.equal("advised: A,B,C,G,J,R,T,V,W,call,get,set");
  const difference = firstDifference(plain, woven);
  expect(difference, `${project.folder} ${difference}\n`).to.equal(undefined);
  expect(woven).to.have.lengthOf(plain.length);
}

describe("a woven function is the same function", () => {
  Object.entries(SETUPS).forEach(([name, setup], index) => {
    for (let round = 0; round < scaled(1); round++) {
      const salt = index + 100 * round;
      it(`${name}, seed ${SEED}, round ${round}`, () => compareRuns(setup, salt, 150));
      it(`${name}, in another layout, seed ${SEED}, round ${round}`, () =>
        compareRuns(setup, salt + 50, 80, (file, text) => layOut(file, text, salt)));
    }
  });
});

describe(`a function from heddle weave is the same function${longWith(6)}`, () => {
  const TOOLS = [
    ["SWC", "ES2022"],
    ["SWC", "ES2020 with decorator metadata"],
    // Babel puts parameter properties after the fields, and woven code keeps TypeScript's order.
    ["Babel", "JavaScript"],
  ];
  TOOLS.forEach(([compiler, name], index) => {
    for (let round = 0; round < scaled(1); round++) {
      const salt = 20 + index + 100 * round;
      const rewrite = (index + round) % 2 ? (file, text) => layOut(file, text, salt) : undefined;
      it(`${name}, compiled by ${compiler}, seed ${SEED}, round ${round}`, () =>
        compareRuns(SETUPS[name], salt, 80, rewrite, by(compiler)));
    }
  });
});
