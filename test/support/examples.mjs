// Builds the examples of a page, or of a recipe, as one project. pages.mjs says which blocks are files; one marked
// `ts ignore` is a fragment. The build must print a ```text error block, or else nothing. If there is a ```text output
// block, src/main.ts must print it. A ```js woven block must be in the output.
import { expect } from "chai";
import { patched } from "./pages.mjs";
import { Project } from "./project.mjs";

/** How a ```jsonc block starts that holds the plugin's options. */
const OPTIONS = "// in Heddle's entry in tsconfig\n";

export const bodiesOf = (blocks, wanted) => blocks.filter(({ info }) => info === wanted).map(({ body }) => body);
const unindented = (text) => text.replace(/^ +/gm, "");
const withoutTimes = (text) => text.replace(/\b\d+ ms\b/g, "some ms");

/** `settings` are those of the `Project`. */
export function checkExamples(blocks, settings = {}) {
  const files = {};
  blocks.forEach((block, index) => {
    const { info, body, file = `src/example${index}.ts` } = block;
    if (info === "ts") files[file] = (files[file] ?? "") + body;
    else if (info === "diff" && block.file) files[file] = patched(files[file], block);
  });
  const [options = "{}"] = bodiesOf(blocks, "jsonc").filter((body) => body.startsWith(OPTIONS));
  const project = new Project(files, { ...settings, plugin: JSON.parse(options.replace(OPTIONS, "")) });
  const errors = bodiesOf(blocks, "text error");
  expect(project.build()).to.include({ ok: !errors.length, output: errors.join("") });
  for (const woven of bodiesOf(blocks, "js woven"))
    expect(unindented(Object.values(project.outputs()).join("\n"))).to.contain(unindented(woven));
  for (const output of bodiesOf(blocks, "text output"))
    expect(withoutTimes(project.run().join("\n"))).to.equal(withoutTimes(output.trimEnd()));
}

/** Each recipe, from its heading on. */
export const recipesIn = (text) => text.split(/^## /m).slice(1);

/** Next.js is too large to install with the repository, so the host tests check its recipe. */
export const needsNext = (recipe) => recipe.includes('from "next/');
