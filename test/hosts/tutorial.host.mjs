// Follows docs/learn/tutorial.md from an empty folder beside the packed package. The commands of an `sh` block must succeed,
// and those of a `console` block must also print what it shows.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { blocksOf, PAGES, patched, readPage } from "../support/pages.mjs";
import { emptyFolder, pack } from "./support/install.mjs";

const TUTORIAL = readPage(PAGES.find((page) => path.basename(page) === "tutorial.md"));

describe("the tutorial", () => {
  let folder;
  before(() => {
    folder = path.join(emptyFolder("tutorial"), "shop");
    fs.mkdirSync(folder);
    fs.copyFileSync(pack(), path.join(folder, "..", path.basename(pack())));
  });

  function shell(command) {
    // npm puts this repository's own tools on the path of its scripts, and a reader has none of them.
    const PATH = process.env.PATH.split(path.delimiter).filter((each) => !each.includes("node_modules"));
    const env = { ...process.env, PATH: PATH.join(path.delimiter), npm_config_update_notifier: "false" };
    const { status, stdout, stderr } = spawnSync(command, { cwd: folder, env, encoding: "utf8", shell: true });
    return { ok: status === 0, output: stdout + stderr };
  }

  function run(command) {
    const { ok, output } = shell(command);
    expect(ok, `${command}\n${output}`).to.equal(true);
    return output;
  }

  function edit(name, change) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, change(fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined));
  }

  const FOLLOW = {
    ts: ({ file, body }) => edit(file, () => body),
    diff: (block) => edit(block.file, (text) => patched(text, block)),
    sh: ({ body }) => body.trimEnd().split("\n").forEach(run),
    console({ body }) {
      for (const [, command, shown] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm))
        expect(run(command), command).to.equal(shown);
    },
  };

  for (const step of TUTORIAL.split(/^## /m).filter((section) => blocksOf(section).length)) {
    it(step.split("\n")[0], () => blocksOf(step).forEach((block) => FOLLOW[block.info](block)));

    if (step.includes("$ npx heddle init")) {
      it("then throws if it is built with plain tsc", () => {
        run("npx tsc");
        expect(shell("node dist/main.js").output).to.contain("was not woven");
      });
    }
  }

  it("has a test that fails without the annotation", () => {
    const test = "node --test --test-reporter tap dist/auditing.test.js";
    expect(run(test)).to.contain("# pass 2");
    edit("src/service/orders.ts", (text) => text.replace('@Audited("cancel order")', ""));
    run("npx heddle build");
    expect(shell(test).output).to.contain("not ok 1 - a cancellation is audited").and.contain("# fail 1");
  });
});
