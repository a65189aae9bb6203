import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { heddle } from "../cli/command.mjs";
import { announcer, lightProject, solution } from "../cli/shop.mjs";
import { itNative } from "../support/compiler.mjs";
import { scratchFolder } from "../support/project.mjs";
import { Editor } from "./editor.mjs";
import { descendantsOf, untilEnded } from "./processes.mjs";

const [TASK, ASPECT] = ["src/task.ts", "src/aspect.ts"];
const FILES = { [TASK]: "export class Task {\n  run(): void {}\n}\n", [ASPECT]: announcer("execution(* Task.run())") };
const ADVISED = ["2 before Announcer.announce"];
const itLinux = (...args) => process.platform === "linux" && it(...args);

describe("heddle lsp, with projects", () => {
  let editor;
  afterEach(() => editor.stop());

  async function start(project, file = TASK) {
    editor = await Editor.start(project.folder);
    await editor.open(file);
    return project;
  }
  const untilLenses = (file, wanted) => editor.until(async () => String(await editor.lenses(file)) === String(wanted));

  it("follows files that are written, changed and deleted on disk", async () => {
    const project = await start(lightProject({ [TASK]: FILES[TASK] }));
    expect(await editor.lenses(TASK)).to.eql([]);
    project.write({ "src/new/aspect.ts": FILES[ASPECT] });
    await untilLenses(TASK, ADVISED);
    project.write({ "src/new/aspect.ts": announcer("execution(* Tusk.run())") });
    await editor.until(() => String(editor.errors("src/new/aspect.ts")) === "71101 Tusk");
    project.write({ "src/new/aspect.ts": null });
    await editor.until(() => !editor.allErrors.length);
  });

  it("serves each project of a solution with its own aspects, and waits for a reference to be built", async () => {
    const [task, sum] = ["app/src/tasks/task.ts", "lib/src/sum.ts"];
    const root = await start(solution().root, task);
    expect(editor.errors("app/tsconfig.json")).to.eql(['71809 "heddle/transformer"']);
    expect(heddle(root.folder, "build").status).to.equal(0);
    await editor.until(() => !editor.allErrors.length);
    await editor.open(sum);
    expect([await editor.lenses(task), await editor.lenses(sum)]).to.eql([ADVISED, ["1 before Announcer.announce"]]);
    const [{ command }] = await editor.rawLenses(task);
    expect(editor.describe(command.arguments[0])).to.equal("app/src/aspect.ts:5 announce");
  });

  it("finds a project that only a solution names, through a link, and reports what a build does", async () => {
    const files = {
      ...FILES,
      "src/other.ts": 'import "./gone.js";\nimport { x } from "@/alias";\nexport const y = x;',
    };
    const project = lightProject(files, { options: { target: "esnext" }, plugin: { include: ["src/**", "none/**"] } });
    const references = JSON.stringify({ files: [], references: [{ path: "./tsconfig.app.json" }] });
    project.write({ "tsconfig.app.json": project.read("tsconfig.json"), "tsconfig.json": references });
    const folder = path.join(scratchFolder(), "link");
    fs.symlinkSync(project.folder, folder, "junction");
    await start({ folder });
    await editor.edit(TASK, "export", "\nexport");
    expect(await editor.lenses(TASK)).to.eql(["3 before Announcer.announce"]);
    const built = [...heddle(project.folder, "check").stdout.matchAll(/TS71\d+: (.*)/g)].map(([, text]) => text);
    expect(editor.allErrors).to.eql(built).and.have.length(1);
  });

  itLinux("starts nothing for a project with no Heddle, until it has", async () => {
    const project = await start(lightProject(FILES, { options: { plugins: undefined } }), ASPECT);
    await editor.edit(ASPECT, "Task", "Tusk");
    expect([await editor.completions(ASPECT, '"^execution'), await editor.lenses(ASPECT)]).to.eql([[], []]);
    expect([descendantsOf(editor.server), editor.published.size]).to.eql([[], 0]);
    const plain = project.read("tsconfig.json");
    project.configure({ options: { types: [] } });
    await editor.until(() => String(editor.errors(ASPECT)) === "71101 Tusk");
    project.write({ "tsconfig.json": plain });
    await editor.until(() => !editor.allErrors.length);
  });

  it("says that a tsconfig or a source is broken, from the start, and recovers", async () => {
    const project = lightProject({ ...FILES, "src/broken.ts": "export const a = (;" });
    const config = project.read("tsconfig.json");
    await start(project.write({ "tsconfig.json": config.replace('"strict": true', '"strict": "very"') }));
    expect(editor.errors("tsconfig.json")).to.eql(['71850 "very"']);
    project.write({ "tsconfig.json": config.replace('"compilerOptions": {', '"compilerOptions" {{') });
    await editor.until(() => editor.allErrors.length && !editor.errors("tsconfig.json").includes('71850 "very"'));
    project.write({ "tsconfig.json": config });
    await untilLenses(TASK, ADVISED);
    expect([editor.errors("tsconfig.json"), editor.errors("src/broken.ts")]).to.eql([[], ["71850 ;"]]);
    project.write({ "src/broken.ts": "export const a = 1;" });
    await editor.until(() => !editor.allErrors.length);
  });

  itLinux("answers while the planner cannot", async () => {
    await start(lightProject(FILES), ASPECT);
    const [planner] = descendantsOf(editor.server);
    process.kill(planner, "SIGSTOP");
    try {
      await editor.type(ASPECT, "@Aspect", "\n\n@Aspect");
      expect(await editor.hover(ASPECT, "exec^ution")).to.include("matches 1 join point");
      expect((await editor.completions(ASPECT, "Task.^run")).map(({ label }) => label)).to.include("run");
      expect(await editor.lenses(ASPECT)).to.eql(["7 1 join point"]);
    } finally {
      process.kill(planner, "SIGCONT");
    }
  });

  async function recoversFromKilling(index) {
    await start(lightProject(FILES), ASPECT);
    await editor.edit(ASPECT, "Task", "Tusk");
    const before = descendantsOf(editor.server);
    process.kill(before[index], "SIGKILL");
    await untilEnded([before[index]]);
    await editor.edit(ASPECT, "Tusk", "Tosk");
    expect(editor.messages.join()).to.include("Heddle is starting it again");
    expect(editor.errors(ASPECT)).to.eql(["71101 Tosk"]);
    await untilEnded(before);
  }
  itLinux("says that its planner has died, and starts another with the unsaved text", () => recoversFromKilling(0));
  if (process.platform === "linux") itNative("does the same for the compiler's process", () => recoversFromKilling(1));

  const endings = {
    "it is told to exit": () => editor.stop(),
    "the editor goes": () => editor.server.stdin.end(),
    "it is killed": () => editor.server.kill("SIGKILL"),
  };
  for (const [name, end] of Object.entries(endings)) {
    itLinux(`leaves no process behind when ${name}`, async () => {
      await start(lightProject(FILES));
      const started = descendantsOf(editor.server);
      expect(started).not.to.eql([]);
      await end();
      await editor.ended;
      await untilEnded(started);
    });
  }
});
