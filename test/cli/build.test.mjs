import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { scratchFolder } from "../support/project.mjs";
import { heddle, heddleJson, watch } from "./command.mjs";
import { announcer, FIND_ADVICE, lightProject, SHOP, solution } from "./shop.mjs";
import { WARNS } from "../support/warning.mjs";

const TASKS = {
  "src/tasks.ts": 'export function one() { console.log("one"); }\nexport function two() { console.log("two"); }\n',
  "src/main.ts": 'import { one, two } from "./tasks.js";\none();\ntwo();\n',
  "src/aspect.ts": announcer("execution(* one())"),
};

describe("heddle build", () => {
  it("weaves as the plugin does, from any folder, and prints nothing", () => {
    const project = lightProject(SHOP);
    expect(heddle(path.join(project.folder, "src/service"), "build")).to.include({ status: 0, output: "" });
    expect(project.run()).to.eql([...FIND_ADVICE, "user 7"]);
    const built = project.outputs();
    expect(project.mustBuild().outputs()).to.eql(built);
  });

  it("weaves with no entry in tsconfig, and warns of that", () => {
    const project = lightProject(TASKS, { options: { plugins: [{ name: "for-the-editor" }] } });
    const { status, stderr } = heddle(scratchFolder(), "build", "-p", project.folder);
    expect(status).to.equal(0);
    expect(stderr).to.include("npx heddle init");
    expect(project.run()).to.eql(["advice", "one", "two"]);
  });

  it("fails for a transformer that it does not run, unless that would change no output", () => {
    const buildWith = (entry, options) => {
      const plugins = [{ transform: "heddle/transformer" }, { transform: "other", ...entry }];
      const project = lightProject(TASKS, { options: { plugins, ...options } });
      return { ...heddle(project.folder, "build"), files: Object.keys(project.outputs()) };
    };
    const { output, files } = buildWith({});
    expect(output).to.match(/^tsconfig.json\(\d+,\d+\): error TS71807: .* 'other'/);
    expect(files).to.eql([]);
    expect(buildWith({ afterDeclarations: true }, { declaration: true }).output).to.include("error TS71807");
    expect(buildWith({ afterDeclarations: true })).to.include({ status: 0, output: "" });
  });

  it("fails for an aspect that a tsconfig of entry points leaves out", () => {
    const project = lightProject(TASKS);
    const { compilerOptions } = JSON.parse(project.read("tsconfig.json"));
    const buildWith = (...files) => {
      project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, files, include: ["src/*.d.ts"] }) });
      return heddle(project.folder, "build").output;
    };
    expect(buildWith("src/main.ts")).to.include("error TS71913: 'src/aspect.ts'");
    expect(buildWith("src/main.ts", "src/aspect.ts")).to.equal("");
    expect(project.run()).to.eql(["advice", "one", "two"]);
  });

  it("need not come before check and list, if nothing is imported from the references", () => {
    const project = lightProject(TASKS);
    const config = { ...JSON.parse(project.read("tsconfig.json")), references: [{ path: "./tsconfig.node.json" }] };
    const compilerOptions = { composite: true, types: [], lib: ["es2022"], target: "es2022" };
    project.write({
      "tsconfig.json": JSON.stringify(config),
      "tsconfig.node.json": JSON.stringify({ compilerOptions, include: ["tool.config.ts"] }),
      "tool.config.ts": "export default {};",
    });
    expect(heddle(project.folder, "check")).to.include({ status: 0, output: "" });
    expect(heddle(project.folder, "list").stdout).to.include("1. before");
  });

  it("exits with 1 and writes nothing for an aspect error", () => {
    const project = lightProject({ ...TASKS, "src/aspect.ts": announcer("executon(* one())") });
    const { status, stdout } = heddle(project.folder, "build");
    expect(status).to.equal(1);
    expect(stdout).to.match(/^src\/aspect\.ts\(4,12\): error TS71002: .*'execution'\?\n$/);
    expect(project.outputs()).to.eql({});
  });

  it("exits with 2 and writes woven output for a type error", () => {
    const project = lightProject({ ...TASKS, "src/bad.ts": 'export const n: number = "";' });
    const { status, stdout } = heddle(project.folder, "build");
    expect(status).to.equal(2);
    expect(stdout).to.include("error TS2322").and.not.include("\x1b");
    expect(project.run()).to.eql(["advice", "one", "two"]);
  });

  it("is never stale when incremental", () => {
    const project = lightProject(TASKS, { options: { incremental: true, tsBuildInfoFile: "cache.tsbuildinfo" } });
    const build = (...flags) => expect(heddle(project.folder, "build", ...flags)).to.include({ status: 0, output: "" });
    project.mustBuild({ woven: false });
    build();
    expect(project.run()).to.eql(["advice", "one", "two"]);

    const writtenAt = () => fs.statSync(path.join(project.folder, "out/main.js")).mtimeMs;
    const before = writtenAt();
    project.write({ "src/aspect.ts": announcer("execution(* two())") });
    build();
    expect(project.run()).to.eql(["one", "advice", "two"]);
    expect(writtenAt()).to.equal(before);

    project.write({ "out/main.js": `${project.read("out/main.js")}// edited` });
    build("--force");
    expect(project.read("out/main.js")).not.to.include("// edited");

    project.write({ "out/tasks.js": null });
    build();
    expect(project.run()).to.eql(["one", "advice", "two"]);

    project.mustBuild({ woven: false, incremental: false, tsBuildInfoFile: null });
    expect(project.run()).to.eql(["one", "two"]);
    build();
    expect(project.run()).to.eql(["one", "advice", "two"]);
  });

  it("builds references first, and stops at one that cannot be woven", () => {
    const { root, lib, app } = solution();
    expect(heddle(root.folder, "check").stderr).to.include("'lib/tsconfig.json', which is not built");
    lib.write({ "src/broken.ts": announcer("nothing()") });
    expect(heddle(root.folder, "build").status).to.equal(1);
    expect(app.outputs()).to.eql({});

    lib.write({ "src/broken.ts": null });
    expect(heddle(root.folder, "build")).to.include({ status: 0, output: "" });
    expect(app.run()).to.eql(["app advice", "lib advice", "3"]);
    const files = heddleJson(root.folder, "list").files.map(({ file }) => file);
    expect(files).to.eql(["lib/src/sum.ts", "app/src/tasks/task.ts"]);
  });

  it("names a cycle of references, and a missing tsconfig", () => {
    const project = lightProject({ "tsconfig.json": '{ "files": [], "references": [{ "path": "." }] }' });
    const cycle = heddle(project.folder, "build");
    expect(cycle.status).to.equal(4);
    expect(cycle.stderr).to.include("tsconfig.json -> tsconfig.json");
    const missing = heddle(project.folder, "build", "-p", "nowhere");
    expect(missing.status).to.equal(1);
    expect(missing.stderr).to.match(/^error TS71804: Cannot find a tsconfig at 'nowhere'.*\n$/);
  });
});

describe("heddle build --watch", function () {
  this.timeout(300_000);
  let watcher;
  afterEach(() => watcher.stop());

  it("follows an aspect as it is edited, broken, disabled and deleted", async () => {
    const project = lightProject(TASKS);
    watcher = watch(project.folder);
    const after = async (change) => {
      change();
      await watcher.until((output) => /Found 0 errors.*\n$/.test(output));
      return project.run();
    };
    expect(await after(() => {})).to.eql(["advice", "one", "two"]);
    const aspect = (pointcut) => () => project.write({ "src/aspect.ts": pointcut && announcer(pointcut) });
    expect(await after(aspect("execution(* two())"))).to.eql(["one", "advice", "two"]);

    aspect("execution(* two()")();
    await watcher.until((output) => output.includes("TS71001") && output.includes("Found 1 error."));
    expect(await after(aspect("execution(* *())"))).to.eql(["advice", "one", "advice", "two"]);

    const config = project.read("tsconfig.json");
    const disabled = config.replace('"transformProgram"', '"disable": true, $&');
    expect(await after(() => project.write({ "tsconfig.json": disabled }))).to.eql(["one", "two"]);
    expect(await after(() => project.write({ "tsconfig.json": config }))).to.have.length(4);
    expect(await after(aspect(null))).to.eql(["one", "two"]);
  });

  it("follows a source that is a link", async () => {
    const project = lightProject({ ...TASKS, "src/tasks.ts": null, "elsewhere/tasks.ts": TASKS["src/tasks.ts"] });
    fs.symlinkSync("../elsewhere/tasks.ts", path.join(project.folder, "src/tasks.ts"));
    watcher = watch(project.folder);
    await watcher.until();
    project.write({ "elsewhere/tasks.ts": TASKS["src/tasks.ts"].replace('"two"', '"three"') });
    await watcher.until();
    expect(project.run()).to.eql(["advice", "one", "three"]);
  });

  it("follows a referenced project", async () => {
    const { root, lib, app } = solution();
    watcher = watch(root.folder);
    expect(await watcher.until()).to.include("Found 0 errors");
    expect(app.run()).to.eql(["app advice", "lib advice", "3"]);

    lib.write({ "src/sum.ts": 'export function sum(a: number, b: number): string { return "" + a + b; }\n' });
    await watcher.until((output) => /app\/src\/tasks\/task\.ts.*TS2322/.test(output));
    app.write({ "src/tasks/task.ts": app.read("src/tasks/task.ts").replace("run(): number", "run(): string") });
    await watcher.until((output) => output.includes("Found 0 errors"));
    expect(app.run()).to.eql(["app advice", "lib advice", "12"]);
  });
});

describe("heddle check", () => {
  it("passes on a warning, fails on errors of both kinds, and writes nothing", () => {
    const files = { ...TASKS, "src/aspect.ts": WARNS };
    const project = lightProject(files, { options: { incremental: true } });
    const entries = fs.readdirSync(project.folder);
    const warned = heddle(project.folder, "check");
    expect(warned.status).to.equal(0);
    expect(warned.stdout).to.match(/^src\/aspect\.ts\(2,17\): warning TS71310/);

    project.write({ "src/aspect.ts": announcer("within(Nope)"), "src/bad.ts": 'export const n: number = "";' });
    const { status, stdout } = heddle(project.folder, "check", "--json");
    expect(status).to.equal(2);
    const [aspect, type, ...others] = JSON.parse(stdout).diagnostics;
    expect(aspect).to.include({
      severity: "error",
      code: 71101,
      file: "src/aspect.ts",
      line: 4,
      column: 19,
      length: 4,
    });
    expect(type).to.include({ code: 2322, file: "src/bad.ts" });
    expect(others).to.eql([]);
    expect(fs.readdirSync(project.folder)).to.eql(entries);
  });

  it("has the compiler's own errors under noEmit, and none that only an emit would have", () => {
    const codesWith = (options, files) => {
      const project = lightProject(
        { ...TASKS, ...files },
        { options: { noEmit: true, outDir: undefined, ...options } },
      );
      return JSON.parse(heddle(project.folder, "check", "--json").stdout).diagnostics.map(({ code }) => code);
    };
    const script = { "src/plain.js": "export {};", "src/more.ts": 'import "./tasks.ts";' };
    expect(codesWith({ allowJs: true, allowImportingTsExtensions: true }, script)).to.eql([]);
    expect(codesWith({}, { "src/bad.ts": 'export const n: number = "";' })).to.eql([2322]);
    const outside = { "src/more.ts": 'import "../lib.js";', "lib.ts": "export {};" };
    expect(codesWith({ declaration: true, declarationDir: "types" }, outside)).to.eql([6059]);
  });
});
