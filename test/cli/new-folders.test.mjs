// A file that lands in a new folder after the sources were listed, and before the folder is watched, makes no event.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { ROOT } from "../support/project.mjs";
import { Watcher } from "../support/watcher.mjs";
import { MAIN } from "./command.mjs";
import { announcer, lightProject } from "./shop.mjs";

const PRELOAD = path.join(ROOT, "test/support/write-before-watch.cjs");
const COMMANDS = { "woven/main.ts": ["weave", "--out", "woven"], "out/main.js": ["build"] };
const FOLDERS = { "is empty": {}, "has another file": { "src/late/other.ts": "export {};" } };

describe("an aspect that is written just before its folder is watched", () => {
  for (const [output, command] of Object.entries(COMMANDS))
    for (const [state, files] of Object.entries(FOLDERS))
      it(`is found by heddle ${command[0]} --watch, if the folder ${state}`, async () => {
        const project = lightProject({
          "src/main.ts": "export function one(): void {}",
          "late.txt": announcer("execution(* one())"),
        });
        const watcher = new Watcher(project.folder, ["--require", PRELOAD, MAIN, ...command, "--watch"]);
        try {
          await watcher.until();
          await watcher.rest();
          expect(project.read(output)).not.to.include("announce()");
          fs.mkdirSync(path.join(project.folder, "src/late"));
          project.write(files);
          await watcher.until(() => project.read(output).includes("announce()"));
        } finally {
          await watcher.stop();
        }
      });
});
