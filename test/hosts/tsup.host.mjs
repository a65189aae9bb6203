import { expect } from "chai";
import { HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder, commandsUnder } from "./support/manual.mjs";
import { checkRuns, checkWatch, WOVEN } from "./support/shop.mjs";

describe("tsup", () => {
  let root, project;
  before(() => (root = install(["typescript@6.0.3", "tsup@8.5.1", "@swc/core@1.16.31"])));
  beforeEach(() => {
    project = new HostProject(["shop"], root).write(asFile(blocksUnder("docs/tasks/hosts.md", "tsup", "js")[0]));
  });
  afterEach(() => project.stop());

  it("is set up by heddle init where SWC would compile, follows edits to aspects, and fails on an aspect error", () => {
    project.configure({ experimentalDecorators: true, emitDecoratorMetadata: true });
    project
      .replace("tsup.config.mjs", '"heddle/tsup"', '"heddle/esbuild"')
      .replace("tsup.config.mjs", "plugins", "esbuildPlugins");
    expect(project.fail("tsup")).to.include("TS71922");
    project.run("heddle init");
    checkRuns(project, "tsup", "node dist/main.cjs");
  });

  it("is set up by the manual, and follows edits to aspects in watch mode (long)", async () => {
    expect(project.shell(commandsUnder("docs/tasks/hosts.md", "tsup")[0])).to.include(WOVEN);
    await checkWatch(project, project.start("tsup --watch"), {
      look: () => project.attempt("node dist/main.js").output,
    });
  });
});
