// From nothing, through `heddle init` and the project's own scripts, to production.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { expectNoCompiler, followDockerfile, freshProject, guardOf, statusFrom } from "./support/adoption.mjs";
import { eventually } from "./support/host-project.mjs";
import { emptyFolder, installOnly, npm, pack } from "./support/install.mjs";
import { asFile, blocksUnder, commandsUnder } from "./support/manual.mjs";
import { installNode, NEWER_NODES } from "./support/runtimes.mjs";

const DEPLOYING = "docs/tasks/deploying.md";
const GUARD = guardOf("execution(* shop..secret())");

/** Puts the tarball where a Docker build would find it too. */
function withTarball(project) {
  return project.write({ "vendor/heddle.tgz": fs.readFileSync(pack()) });
}

const toolsFolder = (name) => path.join(installOnly([name], emptyFolder("tool")), "node_modules/.bin");

describe("an Express service on tsc, tsx and Vitest", () => {
  let project;
  before(() => {
    project = withTarball(freshProject("express-service"));
    project.run("npm install ./vendor/heddle.tgz");
    project.run("npx heddle init");
    project.write({ "src/guard.ts": GUARD }).run("npx heddle check");
  });
  after(() => project.stop());

  it("passes its tests, which have the advice", () => {
    project.run("npm test");
    expect(project.fail(["sh", "-c", "LOCKED=1 npm test"])).to.include("Refused by the guard");
  });

  it("is guarded in development", async () => expect(await statusFrom(project, "npm run dev")).to.equal(403));

  it("is guarded in the manual's Docker image, which has no compiler", async () => {
    const { stage, command } = followDockerfile(blocksUnder(DEPLOYING, "Docker", "dockerfile")[0], project);
    expectNoCompiler(stage.folder);
    expect(await statusFrom(stage, command)).to.equal(403);
    const call = `import("./dist/shop/secret.js").then(({ secret }) => secret())`;
    expect(stage.fail(["sh", "-c", `LOCKED=1 node --enable-source-maps -e '${call}'`])).to.include("src/guard.ts:7:");
  });

  it("is guarded in the manual's serverless bundle, which needs nothing beside it", () => {
    const heading = "A serverless host";
    project.write(asFile(blocksUnder(DEPLOYING, heading, "js")[0]));
    project.write({ "src/handler.ts": 'export { secret as handler } from "./shop/secret.js";\n' });
    for (const line of commandsUnder(DEPLOYING, heading)) project.shell(line);
    const host = freshProject();
    fs.cpSync(path.join(project.folder, "bundle"), host.folder, { recursive: true });
    const call = `NODE_OPTIONS=--enable-source-maps node -p 'require("./index.cjs").handler()'`;
    expect(host.shell(call)).to.equal("the secret\n");
    expect(host.fail(["sh", "-c", `LOCKED=1 ${call}`]))
      .to.include("src/guard.ts:7:")
      .and.include("src/shop/secret.ts:");
  });

  it("refuses to start if it is built with plain tsc", () => {
    project.write({ "src/guard.ts": null }).run("npx tsc");
    expect(project.fail("npm start")).to.include("was not woven");
  });
});

for (const [name, cli, flags] of [
  ["Nest 11", "@nestjs/cli@11.0.24", ""],
  ["Nest 12 with Vitest (long)", "@nestjs/cli@12.0.15", "--type esm --no-observe --skip-skills"],
  ["Nest 12 with Jest (long)", "@nestjs/cli@12.0.15", "--type cjs --no-observe --skip-skills"],
]) {
  describe(`a new application of ${name}`, () => {
    let project;
    before(() => {
      project = freshProject();
      if (flags) project.prefer(installNode(NEWER_NODES[0]));
      project.shell(`${toolsFolder(cli)}/nest new shop --directory . --skip-git --skip-install -p npm ${flags}`);
      npm(project.folder, "install", "--prefer-offline", "--no-audit", "--no-fund", pack());
      // The build and the tests differ in `rootDir`, and in neither may `src` be a package.
      project.write({ "src/guard.ts": guardOf("execution(* AppService.getHello()) && !within(src..*)") });
      for (const line of commandsUnder("docs/tasks/nestjs.md", "Set up the build")) project.shell(line);
    });
    after(() => project.stop());

    it("passes its tests, which have the advice", () => {
      project.run("npm test");
      expect(project.fail(["sh", "-c", "LOCKED=1 npm run test:e2e"])).to.include("403");
    });

    it("follows edits to the aspect under start:dev (long)", async () => {
      const log = project.start(["sh", "-c", `PORT='${emptyFolder("port")}/s' npm run start:dev`]);
      await eventually(() => log.output, "successfully started");
      project.replace("src/guard.ts", "execution(", "executoin(");
      await eventually(() => log.output, "TS71002");
      await project.stop();
      project.replace("src/guard.ts", "executoin(", "execution(");
    });

    it("is guarded in production, which has no compiler", async () => {
      // A second build, since Nest deletes the output of the first.
      project.run("npm run build");
      project.run("npm ci --omit=dev");
      expectNoCompiler(project.folder);
      expect(await statusFrom(project, "npm run start:prod")).to.equal(403);
    });
  });
}

describe("a pnpm workspace", () => {
  let pnpm;
  const workspace = () => withTarball(freshProject("pnpm-workspace")).prefer(pnpm);
  before(() => (pnpm = toolsFolder("pnpm@10.34.10")));

  it("is set up from its root, and is guarded in production, which has no compiler", async () => {
    const project = workspace();
    project.shell("pnpm add --workspace-root ./vendor/heddle.tgz && npx heddle init");
    project.write({ "packages/core/src/guard.ts": GUARD });
    const [block] = blocksUnder(DEPLOYING, "Docker", "console");
    for (const [, line] of block.matchAll(/^\$ (.*)/gm)) project.shell(line);
    const host = freshProject();
    fs.cpSync(path.join(project.folder, "out"), host.folder, { recursive: true, verbatimSymlinks: true });
    expectNoCompiler(host.folder);
    expect(await statusFrom(host, "npm start")).to.equal(403);
  });

  it("names a sibling that is woven from its source and cannot resolve Heddle", () => {
    const project = workspace();
    project.replace(
      "packages/api/tsconfig.json",
      '"outDir"',
      '"paths": { "core": ["../core/src/index.ts"] }, "outDir"',
    );
    project.write({
      "packages/core/tsconfig.json": null,
      "packages/api/src/guard.ts": guardOf("execution(* secret())"),
    });
    project.shell("cd packages/api && pnpm add ../../vendor/heddle.tgz && pnpm install && npx heddle init");
    const output = project.fail(["sh", "-c", "cd packages/api && node --import heddle/register src/main.ts"]);
    expect(output).to.include("TS71921").and.include("its package 'core'");
  });
});

describe("Yarn with Plug'n'Play (long)", () => {
  it("finds TypeScript 6, and is named where TypeScript 7 cannot work", () => {
    const project = freshProject("shop").prefer(toolsFolder("@yarnpkg/cli-dist@4.19.0"));
    Object.assign(project.env, {
      YARN_NPM_REGISTRY_SERVER: project.run("npm config get registry --loglevel silent").trim(),
      YARN_GLOBAL_FOLDER: emptyFolder("yarn"),
      YARN_ENABLE_TELEMETRY: "0",
    });
    project
      .write({ "yarn.lock": "" })
      .shell(`npm exec -c 'yarn add heddle@file:${pack()} && yarn add -D typescript@6.0.3'`);
    project.shell("yarn heddle build");
    expect(project.shell("yarn node src/main.js")).to.include("placed!Orders");
    project.shell("npm exec -c 'yarn add -D typescript@7.1.2'");
    expect(project.fail("yarn heddle build")).to.include("TS71924").and.include("PnP");
  });
});
