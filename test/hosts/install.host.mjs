// What an install of the packed package must allow, and refuse.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { expectNoCompiler } from "./support/adoption.mjs";
import { HostProject } from "./support/host-project.mjs";
import { emptyFolder, install, npm, pack } from "./support/install.mjs";
import { installBun } from "./support/runtimes.mjs";
import { WOVEN } from "./support/shop.mjs";

const { peerDependencies } = JSON.parse(fs.readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

const PEERS = {
  "old versions": {
    "@nestjs/core": "9.4.3",
    "@opentelemetry/api": "1.0.4",
    express: "4.22.3",
    fastify: "4.9.2",
    pg: "7.18.2",
  },
  prereleases: {
    "@nestjs/core": "11.0.0-next.1",
    "@opentelemetry/api": "1.0.0-rc.3",
    express: "5.0.0-beta.3",
    fastify: "5.0.0-alpha.4",
    // It has published none.
    pg: "8.0.0",
  },
};

describe("npm", () => {
  for (const [kind, dependencies] of Object.entries(PEERS)) {
    it(`installs Heddle beside ${kind} of every optional peer`, () => {
      expect(dependencies).to.have.keys(Object.keys(peerDependencies));
      const folder = emptyFolder();
      fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ dependencies }));
      npm(folder, "install", "--package-lock-only", "--strict-peer-deps", "--prefer-offline", "--no-audit", pack());
      const { packages } = JSON.parse(fs.readFileSync(path.join(folder, "package-lock.json"), "utf8"));
      expect(packages).to.have.property("node_modules/heddle");
      for (const [name, version] of Object.entries(dependencies))
        expect(packages[`node_modules/${name}`].version).to.equal(version);
    });
  }

  it("leaves the compiler out of a production install, which is small", () => {
    const root = install();
    npm(root, "install", "--save-dev", "--prefer-offline", "--no-audit", "typescript@6.0.3");
    npm(root, "ci", "--omit=dev", "--prefer-offline", "--no-audit");
    expectNoCompiler(root);
    const files = fs.readdirSync(`${root}/node_modules`, { recursive: true });
    const bytes = files.reduce((sum, name) => sum + fs.lstatSync(`${root}/node_modules/${name}`).size, 0);
    expect(bytes).to.be.below(6e6);
  });

  it("installs none of them unasked, and the loader then says which it needs", () => {
    const root = install();
    expect(Object.keys(peerDependencies).filter((name) => fs.existsSync(`${root}/node_modules/${name}`))).to.eql([]);
    const project = new HostProject(["shop"], root);
    for (const type of ["module", "commonjs"])
      expect(project.configure({ type }).fail("node --import heddle/register src/main.ts")).to.include("npm i -D");
  });
});

describe("Bun", () => {
  it("is refused by heddle/register, and runs what the error says to build", () => {
    const project = new HostProject(["shop"], install(["typescript@6.0.3"])).prefer(installBun("1.5.0"));
    project.env.DO_NOT_TRACK = "1";
    for (const flag of ["--import", "--preload", "--require"])
      expect(project.fail(`bun ${flag} heddle/register src/main.ts`))
        .to.include("TS71916")
        .and.not.include("counted");
    project.configure({ outDir: "out" }).run("heddle build");
    expect(project.run("bun out/src/main.js")).to.include(WOVEN);
  });
});
