// Which changes on the disk make the side watch wake a host. One too few leaves it stale, and one too many can loop.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { outcomeOf } from "../../dist/transformer/session/disk/facts.js";
import { survey } from "../../dist/transformer/session/watch/survey.js";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const JS = { compilerOptions: { allowJs: true } };

describeOnce("a change on the disk", () => {
  for (const [config, file, isStale] of [
    [{}, "src/main.ts", true],
    [{}, "new.ts", true],
    [{}, "src/new.d.ts", true],
    [{}, "new/deep/new.mts", true],
    [{}, "src/data.json", false],
    [{}, "logs/today.log", false],
    [{}, ".cache/new.ts", false],
    [{}, "src/node_modules/a/new.ts", false],
    [{}, "src/public/app.js", false],
    [JS, "src/public/app.js", true],
    [JS, "bundle/app.js", false],
    [{ compilerOptions: { outDir: "lib" } }, "lib/main.d.ts", false],
    [{ compilerOptions: { outDir: "lib" } }, "library/new.ts", true],
    [{ exclude: ["tmp"] }, "tmp/job/a.ts", false],
    [{ exclude: ["**/*.spec.ts"] }, "src/a/b.spec.ts", false],
    [{ exclude: ["**/*.spec.ts"] }, "src/a/b-spec.ts", true],
    [{ include: ["src"] }, "new.ts", false],
    [{ include: ["${configDir}/(a+b)/**/?.ts"] }, "(a+b)/c/d.ts", true],
    [{ files: ["src/main.ts"] }, "src/new.ts", false],
    [{ extends: "./configs/base.json" }, "src/new.ts", false],
    [{ extends: "./configs/base.json" }, "app/new.ts", true],
  ]) {
    it(`to ${file} under ${JSON.stringify(config)} ${isStale ? "wakes the host" : "is passed over"}`, () => {
      const project = new Project({ "src/main.ts": "export {};", "configs/base.json": '{ "include": ["../app"] }' });
      const inProject = (name) => path.join(project.folder, name);
      fs.writeFileSync(inProject("tsconfig.json"), JSON.stringify(config));
      const facts = [
        ["entries", project.folder],
        ["entries", inProject("src")],
        ["content", inProject("src/main.ts")],
      ].map((read) => [...read, outcomeOf(...read)]);
      const look = () =>
        survey({ facts, configs: [inProject("tsconfig.json")] }, (each) => each.startsWith(inProject("bundle")));
      expect(look().isStale).to.equal(false);
      project.write({ [file]: "export const changed = true;" });
      expect(look().isStale).to.equal(isStale);
    });
  }
});
