// The staleness scenarios, against Heddle's own watch modes.
import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { checkWatch } from "./support/shop.mjs";

const IDLE = "Watching for file changes.";
const COMMANDS = {
  "heddle build --watch": "node out/src/main.js",
  "heddle weave --out woven --watch":
    "esbuild woven/src/main.ts --bundle --platform=node --format=esm | node --input-type=module",
};

for (const [command, run] of Object.entries(COMMANDS)) {
  describe(command, () => {
    let project;
    beforeEach(() => (project = new HostProject(["shop"]).configure({ outDir: "out" })));
    afterEach(() => project.stop());

    it("is never stale, and fails on an aspect error", async () => {
      project.replace("tsconfig.json", '"include"', '"exclude": ["woven", "out"], "include"');
      const log = project.start(command);
      const look = () => (log.output.includes(IDLE) ? project.attempt(["sh", "-c", run]).output : "");
      await checkWatch(project, log, { look });
    });

    it("does nothing for files and folders that are none of the project's", async () => {
      const log = project.start(command);
      await eventually(() => log.output, IDLE);
      project.write({ "../unrelated/data.json": "{}", "notes/todo.ts": "", "src/shop/notes.md": "" });
      // By this build, it has heard of those.
      for (const word of ["weighed", "measured"]) {
        project.write({ "src/shop/stock.ts": `export class Stock { count(): string { return "${word}"; } }` });
        await eventually(() => project.attempt(["sh", "-c", run]).output, word);
        project.write({ [`../${word}/data.json`]: "{}" });
      }
      expect(log.output.match(/File change detected/g)).to.have.length(2);
    });
  });
}
