import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { isOwnClassic } from "./support/compiler.mjs";
import { buildFixture, fixtureNames, FIXTURES } from "./support/fixtures.mjs";
import { readTree } from "./support/project.mjs";

describe("fixtures", () => {
  for (const name of fixtureNames()) {
    let project;
    const built = () => (project ??= buildFixture(name));

    it(`${name} runs as expected`, () => {
      const expected = fs.readFileSync(path.join(FIXTURES, name, "expected.txt"), "utf8");
      expect(built().run("woven/main.js")).to.deep.equal(expected.trimEnd().split("\n"));
    });

    if (isOwnClassic)
      it(`the committed output of ${name} is current`, () => {
        const committed = readTree(path.join(FIXTURES, name, "woven"));
        expect(built().outputs("woven"), "run `npm run fixtures`").to.deep.equal(committed);
      });
  }
});
