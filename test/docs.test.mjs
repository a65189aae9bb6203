// The examples of the manual do what it says, and its links lead somewhere.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { isNative } from "./support/compiler.mjs";
import { CATALOGUE } from "../dist/transformer/diagnostics/catalogue.js";
import { diagnosticsPage, PAGE } from "../scripts/diagnostics.mjs";
import { databases, withEnv } from "./support/databases.mjs";
import { bodiesOf, checkExamples, needsNext, recipesIn } from "./support/examples.mjs";
import { blocksOf, PAGES, readPage } from "./support/pages.mjs";
import { ROOT } from "./support/project.mjs";

describe("docs", () => {
  const start = databases();

  for (const page of PAGES) {
    const text = readPage(page);

    if (path.basename(page) === "recipes.md") {
      for (const recipe of recipesIn(text).filter((each) => !needsNext(each))) {
        it(`${page}: "${recipe.split("\n")[0]}" does what it shows`, async () => {
          expect(recipe).to.match(/^```text (output|error)\n[^`]/m);
          const server = recipe.includes('from "pg"') ? await start("postgres") : undefined;
          withEnv(server?.env, () => checkExamples(blocksOf(recipe)));
        });
      }
    } else if (bodiesOf(blocksOf(text), "ts").length && !(isNative && text.includes('from "typescript"'))) {
      it(`${page}: the examples build cleanly`, () => checkExamples(blocksOf(text)));
    }

    const links = [...text.matchAll(/]\(([\w./-]+)(#[\w-]+)?\)/g)].map(([, target]) => target);
    if (links.length) {
      it(`${page}: the links lead somewhere`, () => {
        expect(links.filter((target) => !fs.existsSync(path.join(ROOT, path.dirname(page), target)))).to.deep.equal([]);
      });
    }
  }

  it("every message has a code of its own, and its row in docs/reference/diagnostics.md", () => {
    const page = fs.readFileSync(PAGE, "utf8");
    expect(page, "run `npm run docs`").to.equal(diagnosticsPage());
    expect(new Set(page.match(/^\| TS\d+/gm)).size).to.equal(Object.keys(CATALOGUE).length);
  });
});
