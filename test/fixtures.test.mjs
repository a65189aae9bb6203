import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { buildFixture, fixtureNames, FIXTURES } from "./support/fixtures.mjs";
import { readTree } from "./support/project.mjs";

describe("fixtures", () => {
  for (const name of fixtureNames()) {
    it(`${name} runs as expected, and its committed output is current`, () => {
      const project = buildFixture(name);
      const expected = fs.readFileSync(path.join(FIXTURES, name, "expected.txt"), "utf8");
      expect(project.run("woven/main.js")).to.deep.equal(expected.trimEnd().split("\n"));
      if (process.env.HEDDLE_TEST_TYPESCRIPT) return;
      expect(project.outputs("woven"), "run `npm run fixtures`").to.deep.equal(
        readTree(path.join(FIXTURES, name, "woven")),
      );
    });
  }
});
