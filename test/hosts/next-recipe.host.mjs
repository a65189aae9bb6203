// The recipe for Next.js, against its real types and classes.
import { expect } from "chai";
import { checkExamples, needsNext, recipesIn } from "../support/examples.mjs";
import { blocksOf, readPage } from "../support/pages.mjs";
import { install } from "./support/install.mjs";

describe("the recipe for Next.js (long)", () => {
  it("does what it shows", () => {
    const recipes = recipesIn(readPage("docs/tasks/recipes.md")).filter(needsNext);
    expect(recipes).to.have.lengthOf(1);
    const folder = install(["--omit=optional", "next@16.5.3", "@types/react@19", "@types/node@20"]);
    checkExamples(blocksOf(recipes[0]), { folder, flavour: "cjs", native: false });
  });
});
