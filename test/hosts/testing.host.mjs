// The test of docs/tasks/testing.md, under each runner.
import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { blocksUnder } from "./support/manual.mjs";

const [SHOP, SPEC] = blocksUnder("docs/tasks/testing.md", "Testing code that has advice", "ts");
const FORGETFUL = 'it("forgets the aspect", async () => void (await new Orders().place(1)));\n';
const LINE_OF_METHOD = SHOP.split("\n").findIndex((line) => line.includes("async place")) + 1;

const RUNNERS = [
  { command: "mocha", layer: "register", passed: /2 passing[^]*1 failing/ },
  { command: "jest", layer: "jest", from: "@jest/globals", passed: /1 failed, 2 passed/, type: "commonjs" },
  { command: "vitest run", layer: "vite", from: "vitest", passed: /1 failed \| 2 passed/ },
];

describe("heddle/testing", () => {
  for (const { command, layer, from, passed, type } of RUNNERS) {
    it(`works under ${command}, where a test that forgets it is shown the advised method`, () => {
      const project = new HostProject(["shop", layer]);
      if (type) project.configure({ type, module: type, types: ["node"] });
      const spec = SPEC.replace(/^.*"node:test";$/m, (line) => (from ? line.replace("node:test", from) : ""));
      project.write({
        "src/shop.ts": SHOP,
        "test/shop.spec.ts": spec.replace("./shop.js", "../src/shop.js") + FORGETFUL,
      });
      const output = project.fail(command);
      expect(output, output).to.match(passed).and.contain("disableAspect(Transactions)");
      const [, line] = /src\/shop\.ts:(\d+)/.exec(output) ?? [];
      expect(Number(line), output).to.be.within(LINE_OF_METHOD - 1, LINE_OF_METHOD);
    });
  }
});
