// The web adapters beside the previous major version of each framework, and its types.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { expect } from "chai";
import { ROOT } from "../support/project.mjs";
import { install } from "./support/install.mjs";

const PACKAGES = [
  "express@4.22.3",
  "@types/express@4.17.25",
  "fastify@4.29.1",
  "old-fastify@npm:fastify@4.10.2",
  "@types/node@20.19.43",
];
const SUITES = ["adapters", "fastify", "http", "results"].map((name) => `test/web/${name}.test.mjs`);

describe("Express 4 and Fastify 4", () => {
  let folder;
  before(() => (folder = install(PACKAGES)));

  it("pass the adapters' tests with their own types", () => {
    const env = { ...process.env, HEDDLE_TEST_FRAMEWORKS: folder };
    const args = ["node_modules/mocha/bin/mocha.js", ...SUITES];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: "utf8" });
    expect(status, stdout + stderr).to.equal(0);
    expect(new Set(stdout.match(/(express|fastify) \d/g))).to.have.all.keys("express 4", "fastify 4");
  });

  it("refuses the fallback to a Fastify that is too old for it", async () => {
    const require = createRequire(path.join(folder, "package.json"));
    const [Fastify, { fallback }] = [require("old-fastify"), require("heddle/web/fastify")];
    const message = "needs Fastify 4.20 or later, and this is 4.10.2";
    expect(() => fallback(Fastify())).to.throw(message);
    expect(await Fastify().register(fallback()).ready().catch(String)).to.contain(message);
  });
});
