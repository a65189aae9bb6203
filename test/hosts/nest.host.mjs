import { expect } from "chai";
import { eventually, HostProject } from "./support/host-project.mjs";
import { install } from "./support/install.mjs";
import { ASPECT_ERROR } from "./support/shop.mjs";

const PACKAGES = [
  "typescript@6.0.3",
  "ts-patch@3.3.0",
  "@types/node@20.19.43",
  "@nestjs/cli@11.0.24",
  "@nestjs/common@11.2.14",
  "@nestjs/core@11.2.14",
  "@nestjs/platform-express@11.2.14",
  "reflect-metadata@0.2.2",
  "rxjs@7.8.2",
];

const SERVICE_LINE = "OrdersService.find(..) gave order-7";
const REQUEST_LINES = ["GET :id find([7])", "GET secret secret([])"];

/** The pipe and the guard each turn one request away, before any advice runs. */
const printed = (journal) => JSON.stringify({ answers: ["order-7", 400, 403, "secret"], fromContainer: true, journal });
const WOVEN = printed(REQUEST_LINES.toSpliced(1, 0, SERVICE_LINE));

describe("NestJS", () => {
  let root;
  let project;
  const spareService = () => project.replace("src/auditing.ts", "*Service.*", "Journal.*");
  const breakAspect = () => project.replace("src/auditing.ts", "execution(", "executoin(");

  // An install of its own, since `ts-patch install` changes the compiler in it.
  before(() => new HostProject(["nest"], (root = install(PACKAGES))).run("ts-patch install"));
  beforeEach(() => (project = new HostProject(["nest"], root)));
  afterEach(() => project.stop());

  it("builds with nest build, follows edits to the aspect, and fails on an aspect error", () => {
    project.run("nest build");
    expect(project.run("node dist/main.js")).to.include(WOVEN);
    spareService().run("nest build");
    expect(project.run("node dist/main.js")).to.include(printed(REQUEST_LINES));
    expect(breakAspect().fail("nest build")).to.include(ASPECT_ERROR);
  });

  it("follows edits to the aspect under nest start --watch", async () => {
    const log = project.start("nest start --watch");
    await eventually(() => log.output, WOVEN);
    spareService();
    await eventually(() => log.output, printed(REQUEST_LINES));
    breakAspect();
    await eventually(() => log.output, ASPECT_ERROR);
  });

  it("runs from source with heddle/register, and weaves once on a patched compiler", () => {
    expect(project.run("node --import heddle/register src/main.ts")).to.include(WOVEN);
  });
});
