// The oldest and the newest TypeScript 5, and the ways that the README installs Heddle.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { FIXTURES } from "../support/fixtures.mjs";
import { offline } from "../support/offline.mjs";
import { ROOT } from "../support/project.mjs";
import { emptyFolder, install } from "./support/install.mjs";

const EXAMPLES = ["test/cases.test.mjs", "test/fixtures.test.mjs"];
const TRUST = ["cycles", "files", "never-absent", "output", "same-meaning"];

// The slower suites run on the oldest compiler here, and on 6 in `npm test`. 5.9 lies between the two.
const SUITES = {
  "5.4.5": {
    "the examples": EXAMPLES,
    "the slower suites (long)": ["test/language", "test/speed", ...TRUST.map((name) => `test/trust/${name}.test.mjs`)],
  },
  "5.9.3": { "the examples (long)": EXAMPLES },
};

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** Builds a fixture in `home` with an installed command, and checks what it prints. */
function expectFixtureToRun(home, ...command) {
  const folder = path.join(home, "advice-order");
  fs.cpSync(path.join(FIXTURES, "advice-order"), folder, {
    recursive: true,
    filter: (file) => !file.endsWith("woven"),
  });
  run(folder, path.join(home, "node_modules/.bin", command[0]), ...command.slice(1));
  expect(run(folder, process.execPath, "woven/main.js")).to.equal(fs.readFileSync(`${folder}/expected.txt`, "utf8"));
}

for (const [version, groups] of Object.entries(SUITES)) {
  describe(`TypeScript ${version}`, () => {
    let home;
    before(() => (home = install([`typescript@${version}`, "ts-patch@3.3.0", "@types/node@20.19.0"])));

    it("builds with ts-patch 3.3", () => expectFixtureToRun(home, "tspc", "--incremental"));

    for (const [title, suites] of Object.entries(groups)) {
      it(`passes ${title}`, () => {
        const env = { ...offline(), HEDDLE_TEST_TYPESCRIPT: path.join(home, "node_modules/typescript") };
        const args = ["node_modules/mocha/bin/mocha.js", "--reporter", "dot", ...suites];
        const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: "utf8" });
        expect(status, stdout + stderr).to.equal(0);
      });
    }
  });
}

describe("a git URL (long)", () => {
  it("installs a package that builds itself and weaves", () => {
    // The working tree, not HEAD, is what is under test.
    const repository = emptyFolder("repository");
    const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
    for (const file of files.filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
      fs.cpSync(path.join(ROOT, file), path.join(repository, file));
    }
    run(repository, "git", "init", "--quiet");
    run(repository, "git", "add", "--all");
    run(
      repository,
      "git",
      "-c",
      "user.name=Test",
      "-c",
      "user.email=test@example.com",
      "commit",
      "--quiet",
      "-m",
      "Copy",
    );

    const home = emptyFolder();
    fs.writeFileSync(path.join(home, "package.json"), "{}");
    run(
      home,
      "npm",
      "install",
      "--prefer-offline",
      `git+${pathToFileURL(repository)}`,
      "typescript@6.0.3",
      "@types/node@20.19.0",
    );
    expectFixtureToRun(home, "heddle", "build");
  });
});
