// TypeScript 7 is another process, and its API may change. Neither may cost a build more than a clear error.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { heddle, MAIN, watch } from "../cli/command.mjs";
import { announcer, lightProject } from "../cli/shop.mjs";
import { describeNative, NATIVE_COMPILER } from "../support/compiler.mjs";
import { ROOT } from "../support/project.mjs";

const FILES = {
  "src/aspect.ts": announcer("execution(* one())"),
  "src/main.ts": 'export function one() { console.log("one"); }\none();\n',
};
const KILLER = fileURLToPath(new URL("kill-compiler.cjs", import.meta.url));

const processes = () =>
  spawnSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .stdout.trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .flatMap(([pid, parent, state]) => (state.startsWith("Z") ? [] : [{ pid: Number(pid), parent: Number(parent) }]));
const childrenOf = (pid) => processes().flatMap((each) => (each.parent === pid ? [each.pid] : []));

async function expectEnded(pids) {
  const running = () => processes().filter(({ pid }) => pids.includes(pid));
  for (let attempt = 0; attempt < 200 && running().length; attempt++) await sleep(50);
  expect(pids).to.not.eql([]);
  expect(running()).to.eql([]);
}

/** With the cache, a second run makes no request. */
function runKilling(project, message, args, cache = "0") {
  const env = { ...process.env, HEDDLE_TEST_KILL_AT: message, HEDDLE_CACHE: cache };
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--require", KILLER, ...args], {
    cwd: project.folder,
    env,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr, ...JSON.parse(project.read("requests.json")) };
}

/** A project with a copy of TypeScript 7 of its own, whose file `name` is rewritten. */
function withAlteredCompiler(name, rewrite) {
  const project = lightProject(FILES);
  fs.cpSync(NATIVE_COMPILER, path.join(project.folder, "node_modules/typescript"), { recursive: true });
  const file = `node_modules/typescript/${name}`;
  return project.write({ [file]: rewrite(project.read(file)) });
}

describeNative("the process of TypeScript 7", () => {
  it("may die at any point of a build, which then says so and writes nothing", async () => {
    const options = { declaration: true, incremental: true, tsBuildInfoFile: "out/record.json" };
    const project = lightProject(FILES, { options });
    const { requests, pids, ...whole } = runKilling(project, "never", [MAIN, "build"]);
    expect(whole).to.include({ status: 0, output: "" });
    await expectEnded(pids);
    const outputs = project.outputs();

    const early = Array.from({ length: 8 }, (_, index) => 1 + Math.floor((index * requests) / 8));
    const late = Array.from({ length: 9 }, (_, index) => requests - index);
    for (const request of [...early, ...late]) {
      fs.rmSync(path.join(project.folder, "out"), { recursive: true, force: true });
      const { status, output, pids: started } = runKilling(project, `requests ${request}`, [MAIN, "build"]);
      // Once all is written, the build has no more need of it.
      if (status === 0) expect([request > requests - 3, output, project.outputs()]).to.eql([true, "", outputs]);
      else
        expect([request, status, output.replace(/: The process of TypeScript 7.*\n$/, ""), project.outputs()]).to.eql([
          request,
          1,
          "error TS71512",
          {},
        ]);
      await expectEnded(started);
    }
  });

  it("may die under another command, or under the loader", () => {
    const project = lightProject(FILES);
    for (const args of [
      [MAIN, "check"],
      [MAIN, "list"],
      [MAIN, "diff"],
      ["--require", "heddle/register", "src/main.cts"],
    ]) {
      project.write({
        "src/main.ts": null,
        "src/main.cts": FILES["src/main.ts"],
        "src/aspect.ts": null,
        "src/aspect.cts": FILES["src/aspect.ts"],
      });
      const { requests } = runKilling(project, "never", args);
      for (const request of [2, requests >> 1, requests - 2]) {
        const { status, output } = runKilling(project, `requests ${request}`, args);
        expect(status, `${args.at(-1)} at ${request}: ${output}`).to.equal(1);
        expect(output).to.include("error TS71512").and.not.include("EOF");
      }
    }
    const whileReading = runKilling(project, "reads 100", ["--require", "heddle/register", "src/main.cts"], "1");
    expect(whileReading.output).to.include("error TS71512");
  });

  it("may die under --watch, which starts another; and it ends with a watch that is killed", async () => {
    const main = (word) => ({ "src/main.ts": `export function one(): void { console.log("${word}"); }` });
    const project = lightProject({ ...FILES, ...main("one"), "run.js": 'import { one } from "./out/main.js"; one();' });
    const watcher = watch(project.folder);
    try {
      await watcher.until();
      for (const [edit, lines] of [
        [main("inside"), ["advice", "inside"]],
        [{ "src/aspect.ts": announcer("execution(* one())", "again") }, ["again", "inside"]],
      ]) {
        const [first] = childrenOf(watcher.pid);
        process.kill(first, "SIGKILL");
        await expectEnded([first]);
        project.write(edit);
        await watcher.until((output) => output.includes("Found 0 errors"));
        expect(project.run("run.js")).to.eql(lines);
      }

      const second = childrenOf(watcher.pid);
      await watcher.stop("SIGKILL");
      await expectEnded(second);
    } finally {
      await watcher.stop();
    }
  });
});

describeNative("a TypeScript 7 that lacks something", () => {
  const without = (text) => (source) => source.replaceAll(text, "renamed");
  for (const [name, file, rewrite, wanted] of [
    [
      "a module",
      "package.json",
      (text) => text.replace("./sync", "./other"),
      /^error TS71511: Heddle needs the module 'typescript\/sync'/,
    ],
    ["a method", "dist/api/sync/api.js", without("getJavaScriptEmit"), /^error TS71511: .*'Program.getJavaScriptEmit'/],
    [
      "a method of the checker",
      "dist/api/sync/api.js",
      without("getAliasedSymbol"),
      /^error TS71511: .*'Checker.getAliasedSymbol'/,
    ],
    [
      "a test of syntax",
      "dist/ast/is.generated.js",
      (text) => text.replace("export function isDecorator", "function isDecorator"),
      /^error TS71511: .*'isDecorator'/,
    ],
    [
      "its program",
      "lib/getExePath.js",
      (text) => text.replaceAll("process.arch", '"unknown"'),
      /^error TS71513: TypeScript 7.* would not start/,
    ],
  ]) {
    it(`is refused, for want of ${name}`, () => {
      const project = withAlteredCompiler(file, rewrite);
      const { status, output } = heddle(project.folder, "build");
      expect(output)
        .to.match(wanted)
        .and.not.match(/^\s+at /m);
      expect([status, project.outputs()]).to.eql([1, {}]);
    });
  }
});

describeNative("with @typescript/typescript6 beside TypeScript 7", () => {
  /** Only 7 can parse this. */
  const NEWER = { "src/css.d.ts": 'declare module "*.css" with { type: "css" } {}' };
  const beside = (project) => {
    fs.mkdirSync(path.join(project.folder, "node_modules/@typescript"), { recursive: true });
    fs.symlinkSync(
      path.join(ROOT, "node_modules/typescript"),
      path.join(project.folder, "node_modules/@typescript/typescript6"),
      "junction",
    );
    return project;
  };
  const expectWoven = (project) => {
    expect(heddle(project.folder, "build")).to.include({ status: 0, output: "" });
    expect(project.run()).to.eql(["advice", "one"]);
  };

  it("7 builds", () => expectWoven(beside(lightProject({ ...FILES, ...NEWER }))));

  it("the `compiler` option stays on 6, and says what to install", () => {
    const project = lightProject(FILES, { plugin: { compiler: "typescript6" } });
    expect(heddle(project.folder, "build").output).to.match(/^error TS71515: .* npm i -D @typescript\/typescript6\n$/);
    expectWoven(beside(project));
    expect(heddle(project.write(NEWER).folder, "build").output).to.include("src/css.d.ts(1,");
  });

  it("options that 7 has removed fail the build, which shows how to stay on 6", () => {
    const options = { baseUrl: ".", ignoreDeprecations: "6.0" };
    const project = beside(lightProject(FILES, { options }));
    expect(heddle(project.folder, "build").output).to.match(/error TS71516: .*"compiler": "typescript6"/);
    expect(project.outputs()).to.eql({});
    expectWoven(beside(lightProject(FILES, { options, plugin: { compiler: "typescript6" } })));
  });

  it("a 7 that lacks something fails the build too", () => {
    const project = beside(withAlteredCompiler("package.json", (text) => text.replace("./sync", "./other")));
    expect(heddle(project.folder, "build").output).to.match(/^error TS71511: .*"compiler": "typescript6"/);
  });
});
