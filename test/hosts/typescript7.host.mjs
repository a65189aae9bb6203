// A newcomer's first minutes, with the TypeScript that npm installs today.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { watch } from "../cli/command.mjs";
import { announcer, FIND_ADVICE, SHOP } from "../cli/shop.mjs";
import { TsServer } from "../editor/tsserver.mjs";
import { install } from "./support/install.mjs";

describe("TypeScript 7", () => {
  let folder;
  const shell = (command, ...args) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, encoding: "utf8" });
    return { status, output: stdout + stderr };
  };
  const succeed = (...command) => {
    const { status, output } = shell(...command);
    expect(status, output).to.equal(0);
    return output;
  };
  const heddle = (...args) => succeed("npx", "--no", "heddle", ...args);
  const run = () => succeed(process.execPath, "src/main.js").trimEnd().split("\n");
  const write = (files) => {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), text);
    }
  };

  before(() => {
    folder = install();
    write(SHOP);
  });

  it("is asked for when no compiler is installed", () => {
    write({ "tsconfig.json": "{}" });
    expect(heddle("init")).to.match(/npm i -D typescript$/m);
    fs.rmSync(path.join(folder, "tsconfig.json"));
  });

  describe("alone", () => {
    before(() => {
      install(["typescript@7"], folder);
      expect(succeed("npx", "--no", "--", "tsc", "--version")).to.match(/^Version 7\./);
      succeed("npx", "--no", "--", "tsc", "--init");
      expect(heddle("init")).to.include("npm pkg set type=module").and.not.include("typescript6");
      succeed("npm", "pkg", "set", "type=module");
    });

    it("builds a program whose advice runs", () => {
      expect(heddle("init")).to.include("already has").and.not.include("npm ");
      expect(heddle("build")).to.equal("");
      expect(run()).to.eql([...FIND_ADVICE, "user 7"]);
    });

    it("runs every other command", () => {
      expect(heddle("check")).to.equal("");
      expect(heddle("list")).to.include("1. around Timing.time");
      expect(heddle("explain", "secret", "record")).to.include("it is private, not public");
      expect(heddle("match", "within(util..*)")).to.include("Text.upper");
      expect(heddle("diff", "src/service/users.ts")).to.match(/^\+.*\.record\(/m);
      heddle("report");
      expect(fs.readFileSync(path.join(folder, "heddle-report.html"), "utf8")).to.include("UserService.rename");
    });

    it("fails for a pointcut that matches nothing", () => {
      write({ "src/idle.ts": announcer("execution(* missing())") });
      expect(() => heddle("check")).to.throw("error TS71301");
      fs.rmSync(path.join(folder, "src/idle.ts"));
    });

    it("writes declarations that tsc accepts", () => {
      write({
        "src/counting.ts": `import { Aspect, DeclareParents } from "heddle";
          export class Counter { bump(): number { return 1; } }
          @Aspect() export class Counting { @DeclareParents("util.*") static counter = Counter; }`,
        "src/count.ts": 'import { Text } from "./util/text.js";\nconsole.log(new Text().bump());',
      });
      const typeCheck = [process.execPath, "node_modules/typescript/bin/tsc", "--noEmit"];
      expect(shell(...typeCheck).output).to.include("'bump' does not exist");
      heddle("types");
      succeed(...typeCheck);
      heddle("build");
      expect(succeed(process.execPath, "src/count.js")).to.equal("1\n");
    });

    it("watches", async () => {
      const watcher = watch(folder, path.join(folder, "node_modules/.bin/heddle"));
      try {
        await watcher.until();
        write({ "src/late.ts": announcer("execution(* find(..))", "late") });
        await watcher.until(() => run().includes("late"));
      } finally {
        await watcher.stop();
      }
    });
  });

  describe("beside @typescript/typescript6", () => {
    before(() => install(["@typescript/typescript6"], folder));

    it("builds with either, and says when version 6 can go", () => {
      const config = fs.readFileSync(path.join(folder, "tsconfig.json"), "utf8");
      for (const entry of ['"compiler": "typescript6", "transformProgram"', '"transformProgram"']) {
        write({ "tsconfig.json": config.replace('"transformProgram"', entry), "src/service/users.js": "" });
        expect(heddle("init").includes("npm uninstall @typescript/typescript6")).to.equal(!entry.includes("compiler"));
        expect(heddle("build")).to.equal("");
        expect(run()).to.include.members(FIND_ADVICE);
      }
    });

    it("loads the editor plugin into the tsserver of version 6, from the entry that init wrote", async () => {
      const server = new TsServer(path.join(folder, "node_modules/@typescript/old/lib/tsserver.js"), folder);
      try {
        await server.open("src/service/users.ts");
        expect(await server.hover("src/service/users.ts", "fi^nd(")).to.include("around `Timing.time`");
      } finally {
        await server.stop();
      }
    });
  });
});
