// woven-by-0.1.0.txt is what that release emitted, as a published package would still hold it. Never refresh it.
import fs from "node:fs";
import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

describeOnce("code woven by 0.1.0", () => {
  it("still follows promises through after advice, advisors and cflow", () => {
    const woven = fs.readFileSync(new URL("woven-by-0.1.0.txt", import.meta.url), "utf8");
    expect(new Project({ "out/main.js": woven }).run().join("; ")).to.equal(
      "returned 1; cancelled 1; returned 2; returned 3; 2 3; in flow; advised 4; 4; ended",
    );
  });
});
