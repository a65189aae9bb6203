// The command and the editor, with aspects that come through `aspectPath`.
import { expect } from "chai";
import { Editor } from "../lsp/editor.mjs";
import { heddle, heddleJson, watch } from "./command.mjs";
import { announcer, solution } from "./shop.mjs";

const COUNTING = `import { Aspect, DeclareParents } from "heddle";
export class Counter { bump(): number { return 1; } }
@Aspect() export class Counting { @DeclareParents("tasks.*") static counter = Counter; }`;

describe("aspects from a referenced project", function () {
  this.timeout(300_000);
  let root, lib, app;
  const shared = (pointcut) => announcer(pointcut, "shared advice").replace("Announcer", "Shared");

  before(() => {
    ({ root, lib, app } = solution());
    lib.write({ "src/aspect.ts": shared("execution(* run())"), "src/counting.ts": COUNTING });
    lib.write({ "tsconfig.json": lib.read("tsconfig.json").replace('"transformProgram"', '"library": true, $&') });
    // Earlier releases wrote this name, and a tsconfig that still has it must build.
    const added = '"name": "heddle/editor", "aspectPath": ["../lib"], $&';
    app.write({ "tsconfig.json": app.read("tsconfig.json").replace('"transformProgram"', added) });
    expect(heddle(root.folder, "build").status).to.equal(0);
  });

  it("are woven, listed, explained and compared", () => {
    expect(app.run()).to.eql(["app advice", "shared advice", "3"]);
    const aspect = heddleJson(app.folder, "list", "--by", "aspect").aspects.find(({ name }) => name === "Shared");
    expect(aspect).to.include({ file: "../lib/out/aspect.d.ts", column: 22 });
    expect(heddle(app.folder, "explain", "run", "Shared").stdout).to.include("Shared.announce matches");
    expect(heddle(app.folder, "diff").stdout).to.match(/^\+.*Shared.*\.announce\(/m);
  });

  it("show in the editor, on unsaved code too", async () => {
    const editor = await Editor.start(root.folder);
    try {
      const task = "app/src/tasks/task.ts";
      await editor.open(task, `${app.read("src/tasks/task.ts")}export class Typed { run(): void {} }`);
      const advice = ["before Announcer.announce", "before Shared.announce"];
      expect(await editor.lenses(task)).to.eql([
        ...advice.map((each) => `2 ${each}`),
        ...advice.map((each) => `3 ${each}`),
      ]);
    } finally {
      await editor.stop();
    }
  });

  it("have their introductions declared", () => {
    expect(heddle(app.folder, "types")).to.include({ status: 0, stderr: "" });
    app.write({ "src/count.ts": 'import { Task } from "./tasks/task.js";\nconsole.log(new Task().bump());' });
    expect(app.mustBuild({ skipLibCheck: false }).run("out/count.js")).to.eql(["1"]);
  });

  it("are followed by a watch when only a pointcut changes", async () => {
    const watcher = watch(root.folder);
    try {
      await watcher.until();
      lib.write({ "src/aspect.ts": shared("execution(* sum(..))") });
      await watcher.until();
      expect(app.run()).to.eql(["app advice", "shared advice", "3"]);
      expect(app.read("out/tasks/task.js")).not.to.include("Shared");
    } finally {
      await watcher.stop();
    }
  });

  it("keep their manifest through a check, even one that is out of date", () => {
    const outputs = lib.outputs();
    expect(outputs).to.have.property("heddle.manifest.json");
    lib.write({ "src/aspect.ts": null, "src/counting.ts": null });
    expect(heddle(lib.folder, "check").status).to.equal(0);
    expect(lib.outputs()).to.eql(outputs);
  });
});
