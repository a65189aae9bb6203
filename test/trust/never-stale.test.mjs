// After any sequence of edits, an incremental or watching build must give what a clean one does.
import fs from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { expect } from "chai";
import { watch } from "../cli/command.mjs";
import { describeClassic, isNative } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { scaled } from "../support/seeded.mjs";
import { tspc, watchWithTspc } from "../support/tspc.mjs";
import { apply, aspect, edits, FIRST, FIXED, VERSIONS } from "./edits.mjs";

const INCREMENTAL = {
  incremental: true,
  tsBuildInfoFile: "out/build.tsbuildinfo",
  types: [],
  lib: ["es2022", "webworker"],
};

/** What a build from nothing gives. The compiler never deletes the output of a deleted source, so neither side counts it. */
function cleanOutputs(state, options) {
  const { incremental, composite, tsBuildInfoFile, ...others } = options;
  return apply(new Project(FIXED), state, others).mustBuild().outputs();
}

const currentOutputs = (project) =>
  Object.fromEntries(
    Object.entries(project.outputs()).filter(
      ([name]) => name.endsWith(".json") || fs.existsSync(`${project.folder}/src/${name.replace(/\..*/, ".ts")}`),
    ),
  );

describe("never stale", () => {
  for (const [salt, options] of [INCREMENTAL, { ...INCREMENTAL, declaration: true, sourceMap: true }].entries()) {
    it(`under --incremental${options.declaration ? " with declarations" : ""}, through random edits`, function () {
      this.timeout(scaled(200_000));
      const state = { ...FIRST };
      const project = apply(new Project(FIXED), state, options).mustBuild();
      for (const change of edits(scaled(14), salt)) {
        apply(project, change, options).mustBuild();
        expect(currentOutputs(project), JSON.stringify(change)).to.deep.equal(
          cleanOutputs(Object.assign(state, change), options),
        );
      }
    });
  }

  it("an edit that changes no other file's plan emits no other file", () => {
    const options = { ...INCREMENTAL, declaration: true };
    const project = apply(new Project(FIXED), FIRST, options).mustBuild();
    const emitted = (files) =>
      project
        .write(files)
        .build()
        .written.filter((name) => name.endsWith(".js"));
    expect(emitted({})).to.deep.equal([]);
    expect(emitted({ "src/first.ts": `\n\n${FIRST["src/first.ts"].replace('"first"', '"changed"')}` })).to.deep.equal([
      "out/first.js",
    ]);
    emitted({ "src/second.ts": aspect("Second", '@Before("within(A)") log() {}') });
    // With TypeScript 7, a file is not written if its text would be the same.
    const unlessSame = (...files) => (isNative ? [] : files);
    expect(emitted({ "src/second.ts": aspect("Second", '@Before("within(*..A)") log() {}') })).to.deep.equal(
      unlessSame("out/second.js"),
    );
    // first.js is among them because the manifest quotes its pointcut.
    const changed = ["out/constants.js", ...unlessSame("out/first.js"), "out/a.js", "out/b.js"];
    expect(emitted({ "src/constants.ts": VERSIONS["src/constants.ts"][1] })).to.have.members(changed);
  });

  it("a failed build writes no code, stays failed, and catches up once it is fixed", () => {
    const project = apply(new Project(FIXED), FIRST, INCREMENTAL).mustBuild();
    const before = project.outputs();
    const moved = { "src/base.ts": VERSIONS["src/base.ts"][3] };
    project.write({ ...moved, "src/constants.ts": 'export const WHERE: string = "withn(A)";' });
    for (let attempt = 0; attempt < 2; attempt++) expect(project.build().output).to.contain("TS71002");
    expect(project.outputs()).to.deep.equal(before);
    project.write({ "src/constants.ts": FIRST["src/constants.ts"] }).mustBuild();
    expect(project.outputs()).to.deep.equal(cleanOutputs({ ...FIRST, ...moved }, INCREMENTAL));
  });

  const [command, watchIn] = isNative ? ["heddle build", (folder) => watch(folder)] : ["tspc", watchWithTspc];
  for (const [salt, flags] of [[], isNative ? ["(incremental)"] : ["--build"]].entries()) {
    it(`under ${[command, ...flags, "--watch"].join(" ")}`, async function () {
      this.timeout(scaled(400_000));
      const options = flags.length ? INCREMENTAL : { types: [], lib: INCREMENTAL.lib };
      const state = { ...FIRST };
      const project = apply(new Project(FIXED), state, options);
      const watcher = watchIn(project.folder, ...flags);
      try {
        await watcher.until();
        const scripted = [
          { "src/second.ts": VERSIONS["src/second.ts"][3] },
          { "src/second.ts": null },
          { plugin: { disable: true } },
          { plugin: {} },
        ];
        for (const change of [...scripted, ...edits(scaled(6), 10 + salt)]) {
          if (Object.entries(change).every(([name, version]) => isDeepStrictEqual(state[name], version))) continue;
          const comesOrGoes = Object.entries(change).some(([name, version]) => [state[name], version].includes(null));
          const expected = cleanOutputs(Object.assign(state, change), options);
          apply(project, change, options);
          await watcher.until(() => isDeepStrictEqual(currentOutputs(project), expected));
          // --build goes by timestamps, so it would miss an edit made during that second build.
          if (comesOrGoes && !isNative) await watcher.rest();
          expect(currentOutputs(project)).to.deep.equal(expected);
        }
        // File times lag the clock, so --build takes an edit made right after a build to be older than it.
        if (flags.includes("--build")) await watcher.rest();
        project.write({ "src/first.ts": aspect("First", '@Before("withn(A)") log() {}') });
        const output = await watcher.until((output) => output.includes("TS71002"));
        expect(output, output).to.contain("Found 1 error");
      } finally {
        await watcher.stop();
      }
    });
  }

  it(`under ${command} --watch, through edits inside functions`, async function () {
    this.timeout(200_000);
    const options = { types: [], lib: INCREMENTAL.lib, declaration: true, declarationMap: true, sourceMap: true };
    const state = { ...FIRST, "src/first.ts": VERSIONS["src/first.ts"][4] };
    const project = apply(new Project(FIXED), state, options);
    const inside = (name, code) => ({ [name]: FIXED[name].replace(/(?<=(?:a|handle)\(\) {)/, code) });
    const watcher = watchIn(project.folder);
    const follows = async (change) => {
      const expected = cleanOutputs(Object.assign(state, change), options);
      project.write(change);
      await watcher.until(
        (output) => output.includes("Found 0 errors") && isDeepStrictEqual(project.outputs(), expected),
      );
    };
    try {
      await watcher.until();
      await follows(inside("src/a.ts", "\n\nconsole.log(1);"));
      await follows(inside("src/handlers.ts", "\nconsole.log(2);"));
      project.write(inside("src/a.ts", 'const wrong: number = "";'));
      expect(await watcher.until((output) => output.includes("Found 1 error"))).to.contain("TS2322");
      await follows(inside("src/a.ts", ""));
      await follows(inside("src/handlers.ts", "return Promise.resolve();"));
    } finally {
      await watcher.stop();
    }
  });

  describeClassic("with the real tspc", () => {
    it("under --build, --noEmit and --noEmitOnError", () => {
      const options = { ...INCREMENTAL, composite: true, declaration: true };
      const project = apply(new Project(FIXED), FIRST, options);
      const broken = { "src/first.ts": `${aspect("First", '@Before("withn(A)") log() {}')} const n: number = "";` };
      const checked = tspc(project.write(broken).folder, "--noEmit");
      expect(checked.status).to.not.equal(0);
      expect(checked.output).to.match(/^src\/first.ts\(6,62\): error TS71002: .*\n.*error TS2322: .*\n$/);
      expect(tspc(project.folder, "--noEmitOnError").status).to.not.equal(0);
      expect(project.outputs()).to.deep.equal({});

      const state = { ...FIRST };
      for (const change of [
        FIRST,
        { "src/constants.ts": VERSIONS["src/constants.ts"][1] },
        { plugin: { disable: true } },
      ]) {
        expect(tspc(apply(project, change, options).folder, "--build")).to.include({ status: 0 });
        expect(project.outputs()).to.deep.equal(cleanOutputs(Object.assign(state, change), options));
      }
      project.configure({ options: { ...options, noCheck: true } }).write(broken);
      for (let attempt = 0; attempt < 2; attempt++)
        expect(tspc(project.folder, "--build").output).to.contain("TS71002");
      project.configure({ options, plugin: { dsable: true } });
      for (let attempt = 0; attempt < 2; attempt++)
        expect(tspc(project.folder, "--build").output).to.contain("TS71501");
    });
  });
});
