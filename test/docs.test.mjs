// Builds the examples of each page as one project. A block that starts with `// src/name.ts` is that file, and one
// marked `ts ignore` is a fragment. If the page has a ```text output block, src/main.ts must print it.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { CATALOGUE } from "../dist/transformer/diagnostics/catalogue.js";
import { diagnosticsPage, PAGE } from "../scripts/diagnostics.mjs";
import { Project, ROOT } from "./support/project.mjs";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`),
];
const blocksOf = (text, info) =>
  [...text.matchAll(new RegExp(`^\`\`\`${info}\\n([^]*?)^\`\`\`$`, "gm"))].map(([, body]) => body);

describe("docs", () => {
  for (const page of PAGES.filter((name) => name.endsWith(".md"))) {
    const text = fs.readFileSync(path.join(ROOT, page), "utf8");
    const examples = blocksOf(text, "ts");

    if (examples.length) {
      it(`${page}: the examples build cleanly`, () => {
        const files = {};
        examples.forEach((code, index) => {
          const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `src/example${index}.ts`;
          files[name] = (files[name] ?? "") + code;
        });
        const project = new Project(files);
        expect(project.build().output).to.equal("");
        for (const output of blocksOf(text, "text output"))
          expect(project.run()).to.deep.equal(output.trimEnd().split("\n"));
      });
    }

    const links = [...text.matchAll(/]\(([\w./-]+)(#[\w-]+)?\)/g)].map(([, target]) => target);
    if (links.length) {
      it(`${page}: the links lead somewhere`, () => {
        expect(links.filter((target) => !fs.existsSync(path.join(ROOT, path.dirname(page), target)))).to.deep.equal([]);
      });
    }
  }

  it("every message has a code of its own, and its row in docs/diagnostics.md", () => {
    const page = fs.readFileSync(PAGE, "utf8");
    expect(page, "run `npm run docs`").to.equal(diagnosticsPage());
    expect(new Set(page.match(/^\| TS\d+/gm)).size).to.equal(Object.keys(CATALOGUE).length);
  });
});
