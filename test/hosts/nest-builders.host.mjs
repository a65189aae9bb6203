// The manual's recipes for the builders of the Nest CLI that never run the TypeScript compiler.
import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { asFile, blocksUnder, commandsUnder } from "./support/manual.mjs";
import { breakAspect, SPARED, spareService, WOVEN } from "./support/nest.mjs";
import { installNode, NEWER_NODES } from "./support/runtimes.mjs";
import { ASPECT_ERROR } from "./support/shop.mjs";

const PAGE = "docs/tasks/nestjs.md";

const PACKAGES = [
  "typescript@6.0.3",
  "@types/node@20.19.43",
  "@nestjs/cli@12.0.15",
  "@nestjs/common@12.6.0",
  "@nestjs/core@12.6.0",
  "@nestjs/platform-express@12.6.0",
  "reflect-metadata@0.2.2",
  "rxjs@7.8.2",
  "@swc/cli@0.8.2",
  "@swc/core@1.16.31",
  "@rspack/core@2.3.7",
  "webpack-node-externals@3.0.0",
];

describe("the builders of Nest 12", () => {
  let root;
  let node;
  before(() => {
    root = install(PACKAGES);
    node = installNode(NEWER_NODES[0]);
  });

  for (const [heading, watchers] of [
    ["Nest's rspack builder", ["nest start --watch"]],
    ["Nest's swc builder", ["heddle weave -p tsconfig.build.json --out woven --watch", "nest start --watch"]],
  ]) {
    describe(heading.includes("swc") ? heading : `${heading} (long)`, () => {
      const [build] = commandsUnder(PAGE, heading);
      let project;
      beforeEach(() => {
        project = new HostProject(["nest", "nest-builders"], root).prefer(node);
        // The CLI looks for packages, which it leaves out of a bundle, only beside package.json.
        project.link("node_modules", `${root}/node_modules`);
        project.write({ "nest-cli.json": blocksUnder(PAGE, heading, "json")[0] });
        if (heading.includes("rspack")) project.write(asFile(blocksUnder(PAGE, heading, "js")[0]));
      });
      afterEach(() => project.stop());

      it("builds, follows edits to the aspect, and fails on an aspect error", () => {
        project.shell(build);
        expect(project.run("node dist/main.js")).to.include(WOVEN);
        spareService(project).shell(build);
        expect(project.run("node dist/main.js")).to.include(SPARED);
        expect(breakAspect(project).fail(["sh", "-c", build])).to.include(ASPECT_ERROR);
      });

      it("follows edits to the aspect in watch mode (long)", async () => {
        const logs = [];
        for (const command of watchers) {
          logs.push(project.start(command));
          await eventually(() => logs.at(-1).output, command.startsWith("nest") ? WOVEN : "up to date");
        }
        spareService(project);
        await eventually(() => logs.at(-1).output, SPARED);
        breakAspect(project);
        await eventually(() => logs[0].output, ASPECT_ERROR);
      });
    });
  }
});
