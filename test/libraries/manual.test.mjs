import { expect } from "chai";
import { readPage } from "../support/pages.mjs";
import { application, library, MANIFEST, quietly } from "./support.mjs";

describe("docs/tasks/libraries.md", () => {
  it("shows a library and an application that work, and the manifest that is written", () => {
    const page = readPage("docs/tasks/libraries.md") + readPage("docs/reference/manifest.md");
    const block = (start) => page.split(start)[1].split("```")[0];
    const audit = quietly(library("@acme/audit", { "src/index.ts": block("// audit/src/index.ts") }));
    expect(JSON.parse(audit.read(MANIFEST))).to.eql(JSON.parse(block("```json\n")));
    expect(quietly(application([audit], { "src/main.ts": block("// app/src/main.ts") })).run()).to.eql(["audit a-17"]);
  });
});
