// With TypeScript 7, `heddle build --watch` builds an edit inside a function on its last program, and checks only that file.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { expect } from "chai";
import fc from "fast-check";
import { heddle, watch } from "../cli/command.mjs";
import { announcer, lightProject, solution } from "../cli/shop.mjs";
import { describeNative } from "../support/compiler.mjs";
import { sample, scaled } from "../support/seeded.mjs";

const source = (name, body) => ({ [`src/${name}.ts`]: `export function ${name}(): void {\n${body}\n}\n` });
const FILES = {
  "src/aspect.ts": announcer("execution(* one()) || execution(* two())"),
  "src/main.ts": 'export { one } from "./one.js";',
  // An edit to a function that runs while a source loads is planned afresh.
  "run.js": 'import { one } from "./out/main.js"; one();',
  ...source("one", ""),
  ...source("two", ""),
  ...source("plain", ""),
};
const BODIES = [
  "",
  'console.log("first");',
  '\n\nconsole.log("second");',
  'const wrong: number = "";',
  "missing();",
  "const enum Level { Low = 7 } console.log(Level.Low);",
  'void import("./main.js");',
];
const errorsIn = (output) => output.split("\n").filter((line) => line.includes("error TS"));

async function watching(project, steps) {
  const watcher = watch(project.folder);
  try {
    await watcher.until();
    await steps(watcher);
  } finally {
    await watcher.stop();
  }
}

describeNative("edits inside functions, under --watch", () => {
  it("reach each of more woven files than are compiled at once", async () => {
    const many = Array.from({ length: 60 }, (_, n) => source(`one${n}`, ""));
    const files = Object.assign({ "src/aspect.ts": announcer("execution(* one*())") }, ...many);
    const [project, twin] = [lightProject(files), lightProject(files)];
    await watching(project, async (watcher) => {
      for (const name of ["one0", "one1", "one0"]) {
        const change = source(name, `console.log(${project.read(`src/${name}.ts`).length});`);
        twin.write(change).mustBuild();
        project.write(change);
        await watcher.until();
        expect(project.read(`out/${name}.js`))
          .to.include("announce()")
          .and.include("console.log");
        expect(project.outputs()).to.eql(twin.outputs());
      }
    });
  });

  const MAPS = { declaration: true, declarationMap: true, sourceMap: true };
  for (const [salt, options] of [MAPS, { noEmitOnError: true }].entries()) {
    it(`give the errors and the output of a whole build, with ${Object.keys(options)[0]}`, async function () {
      this.timeout(scaled(200_000));
      const [project, twin] = [lightProject(FILES, { options }), lightProject(FILES, { options })];
      const edit = fc.tuple(fc.constantFrom("one", "two", "plain"), fc.constantFrom(...BODIES));
      // An error outlasts an edit to another file, which is held back with it under noEmitOnError.
      const scripted = [
        ["one", BODIES[3]],
        ["two", BODIES[1]],
        ["one", BODIES[2]],
        ["two", BODIES[5]],
      ];
      twin.mustBuild();
      await watching(project, async (watcher) => {
        for (const [name, body] of [...scripted, ...sample(fc.noBias(edit), scaled(10), salt)]) {
          const change = source(name, body);
          if (Object.entries(change).every(([file, text]) => project.read(file) === text)) continue;
          const { output } = heddle(twin.write(change).folder, "build");
          project.write(change);
          const printed = await watcher.until();
          expect(errorsIn(printed), `${name}: ${body}`).to.eql(errorsIn(output));
          expect(project.outputs(), `${name}: ${body}`).to.eql(twin.outputs());
        }
      });
    });
  }

  it("emit no other file, even after an error, unless an output has gone", async () => {
    const project = lightProject(FILES);
    await watching(project, async (watcher) => {
      const two = project.read("out/two.js");
      project.write({ "out/two.js": "untouched" });
      for (const body of ["missing();", 'console.log("mended");']) {
        project.write(source("one", body));
        await watcher.until();
      }
      expect([project.run("run.js"), project.read("out/two.js")]).to.eql([["advice", "mended"], "untouched"]);
      project.write({ "out/two.js": null, ...source("one", "") });
      await watcher.until();
      expect(project.read("out/two.js")).to.equal(two);
    });
  });

  it("are followed however they are saved, and along with a new aspect", async () => {
    const project = lightProject(FILES);
    const file = path.join(project.folder, "src/one.ts");
    const printing = (text) => source("one", `console.log("${text}");`)["src/one.ts"];
    await watching(project, async (watcher) => {
      const prints = (...lines) => watcher.until(() => isDeepStrictEqual(project.run("run.js"), lines));
      fs.writeFileSync(`${file}~`, printing("renamed"));
      fs.renameSync(`${file}~`, file);
      await prints("advice", "renamed");

      fs.truncateSync(file);
      await sleep(10);
      fs.writeFileSync(file, printing("slowly"));
      await watcher.until(
        (output) => /Found 0 errors.*\s*$/.test(output) && project.read("out/one.js").includes("slowly"),
      );

      for (let count = 1; count <= 9; count++) {
        fs.writeFileSync(file, printing(count));
        await sleep(count * 2);
      }
      await prints("advice", "9");

      project.write({
        "src/one.ts": printing("both"),
        "src/aspect.ts": null,
        "src/other.ts": announcer("execution(* one())", "new advice"),
      });
      await prints("new advice", "both");
    });
  });

  it("build a dependent project again only if it has an error or lacks an output", async () => {
    const { root, lib, app } = solution();
    const text = lib.read("src/sum.ts");
    await watching(root, async (watcher) => {
      const addToSum = (extra) => {
        lib.write({ "src/sum.ts": text.replace("a + b", `a + b + ${extra}`) });
        return watcher.until();
      };
      // A new folder, from a build or from another test beside this one, makes the next edit a whole build.
      for (let extra = 10; extra < 15 && app.run()[0] !== "untouched"; extra++) {
        await watcher.rest();
        app.write({ "out/main.js": 'console.log("untouched");' });
        await addToSum(extra);
      }
      expect(app.run()).to.eql(["untouched"]);
      app.write({ "out/main.js": null });
      await addToSum(2);
      expect(app.run()).to.eql(["app advice", "lib advice", "5"]);

      app.write(source("broken", "missing();"));
      await watcher.until((output) => output.includes("Found 1 error"));
      expect(await addToSum(3)).to.contain("broken.ts(2,1): error TS2304");
    });
  });

  it("restore the output of a referenced project that has been deleted", async () => {
    const { root, lib, app } = solution();
    await watching(root, async (watcher) => {
      await watcher.rest();
      fs.rmSync(path.join(lib.folder, "out"), { recursive: true });
      await watcher.until((output) => /Found 0 errors.*\n$/.test(output));
      expect(app.run()).to.eql(["app advice", "lib advice", "3"]);
    });
  });

  it("still lead to a look at the folders that are not watched", async () => {
    const files = {
      "src/uses.ts": '// @ts-ignore\nimport { size } from "@shop/late";\nexport const text: string = size;',
    };
    const project = lightProject({ ...FILES, ...files });
    project.write({ "node_modules/@shop/late/package.json": "{}" });
    await watching(project, async (watcher) => {
      project.write({
        "node_modules/@shop/late/index.d.ts": "export const size: number;",
        ...source("one", "1;"),
      });
      expect(await watcher.until((output) => output.includes("Found 1 error"))).to.contain(
        "src/uses.ts(3,14): error TS2322",
      );
    });
  });
});
