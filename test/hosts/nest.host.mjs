import path from "node:path";
import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { emptyFolder, install, npm } from "./support/install.mjs";
import { commandsUnder } from "./support/manual.mjs";
import { breakAspect, SPARED, spareService, WOVEN } from "./support/nest.mjs";
import { ASPECT_ERROR } from "./support/shop.mjs";

const PACKAGES = [
  "typescript@6.0.3",
  "@types/node@20.19.43",
  "@nestjs/cli@11.0.24",
  "@nestjs/common@11.2.14",
  "@nestjs/core@11.2.14",
  "@nestjs/platform-express@11.2.14",
  "reflect-metadata@0.2.2",
  "rxjs@7.8.2",
];

// adoption.host.mjs has the usual way, with `heddle nest`.
describe("NestJS on a compiler that ts-patch has patched (long)", () => {
  let home;
  let project;

  // An install of its own, since `ts-patch install` changes the compiler in it.
  before(() => {
    home = new HostProject(["nest"], emptyFolder());
    home.write({ "package.json": JSON.stringify({ scripts: { prepare: "echo kept > prepared.txt" } }) });
    install([], home.folder);
    npm(home.folder, "install", "--save-dev", "--prefer-offline", ...PACKAGES);
    home.write({ "prepared.txt": null });
    for (const line of commandsUnder("docs/tasks/hosts.md", "ts-patch")) home.shell(line);
  });
  beforeEach(() => (project = new HostProject(["nest"], home.folder)));
  afterEach(() => project.stop());

  it("is set up by the manual's commands, which keep the package's own prepare script", () => {
    expect(home.read("prepared.txt")).to.equal("kept\n");
  });

  it("can then be installed for production, which has no ts-patch", () => {
    const copy = new HostProject(["nest"], path.dirname(home.folder));
    copy.write({ "package.json": home.read("package.json"), "package-lock.json": home.read("package-lock.json") });
    copy.run("npm ci --omit=dev --prefer-offline");
    expect(copy.read("prepared.txt")).to.equal("kept\n");
  });

  it("builds with nest build, follows edits to the aspect, and fails on an aspect error", () => {
    project.run("nest build");
    expect(project.run("node dist/main.js")).to.include(WOVEN);
    spareService(project).run("nest build");
    expect(project.run("node dist/main.js")).to.include(SPARED);
    expect(breakAspect(project).fail("nest build")).to.include(ASPECT_ERROR);
  });

  it("follows edits to the aspect under nest start --watch", async () => {
    const log = project.start("nest start --watch");
    await eventually(() => log.output, WOVEN);
    spareService(project);
    await eventually(() => log.output, SPARED);
    breakAspect(project);
    await eventually(() => log.output, ASPECT_ERROR);
  });

  it("runs from source with heddle/register, and weaves once on a patched compiler", () => {
    expect(project.run("node --import heddle/register src/main.ts")).to.include(WOVEN);
  });
});
