// Project references and installed libraries, built by the real tspc.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { announcer, library, MANIFEST, SERVICE, workspace } from "../libraries/support.mjs";
import { sectionsOf, TOOLKIT, TOOLKIT_APP, TOOLKIT_RUN } from "../libraries/toolkit.mjs";
import { Watcher } from "../support/watcher.mjs";
import { install } from "./support/install.mjs";

const TOOLCHAINS = [
  ["typescript@6.0.3", "ts-patch@4.0.1"],
  ["typescript@5.9.3", "ts-patch@3.3.0"],
  ["typescript@5.4.5", "ts-patch@3.3.0"],
];

const logging = (method) => ({
  "src/logging.ts": announcer("Logging", "log", { pointcut: `execution(* ${method}())` }),
});
const ON_FIND = ["log", "find", "save"];
const ON_SAVE = ["find", "log", "save"];

for (const toolchain of TOOLCHAINS) {
  describe(`a monorepo with ${toolchain.join(" and ")}${toolchain === TOOLCHAINS[0] ? "" : " (long)"}`, () => {
    let root, tspc;
    before(() => {
      root = install([...toolchain, "@types/node@20"]);
      tspc = path.join(root, "node_modules/ts-patch/bin/tspc.js");
    });

    const newFolder = () => fs.mkdtempSync(path.join(root, "case-"));
    const compile = ({ folder }, ...args) =>
      spawnSync(process.execPath, [tspc, ...args], { cwd: folder, encoding: "utf8" });
    function build(project, ...args) {
      const { status, stdout, stderr } = compile(project, ...args);
      expect([status, stdout + stderr]).to.eql([0, ""]);
      return project;
    }
    function projects(app) {
      const lib = {
        files: { ...logging("find"), "src/util.ts": "export const one = 1;" },
        options: { declarationMap: true },
      };
      const files = { "src/main.ts": SERVICE };
      return workspace(
        { lib, app: { files, references: ["../lib"], plugin: { aspectPath: ["../lib"] }, ...app } },
        newFolder(),
      );
    }

    /** `steps` gets a function that waits until a build has passed. */
    async function watching({ folder }, args, steps) {
      const watcher = new Watcher(folder, [tspc, ...args, "--watch", "--preserveWatchOutput"]);
      try {
        await steps(() => watcher.until((output) => output.includes("Found 0 errors")).then(() => watcher.rest()));
      } finally {
        await watcher.stop();
      }
    }

    // The older compilers get only the tests that depend on how their build mode works.
    const isNewest = toolchain === TOOLCHAINS[0];

    for (const composite of isNewest ? [true, false] : [true]) {
      it(`--build follows a pointcut into ${composite ? "a composite" : "a plain"} dependent${composite ? "" : " (long)"}`, () => {
        const { lib, app } = projects({ options: { composite } });
        expect(build(app, "--build").run()).to.eql(ON_FIND);
        const declarations = lib.read("out/logging.d.ts");
        expect(compile(app, "--build", "--verbose").stdout).not.to.include("Building project");

        lib.write(logging("save"));
        expect(build(app, "--build").run()).to.eql(ON_SAVE);
        expect(lib.read("out/logging.d.ts")).to.equal(declarations);

        // The library is built on its own this time.
        build(lib.write(logging("find")), "--build");
        expect(build(app, "--build").run()).to.eql(ON_FIND);
      });
    }

    it("--build --watch follows a pointcut", async () => {
      const { lib, app } = projects();
      await watching(app, ["--build"], async (built) => {
        await built();
        for (const [method, expected] of [
          ["save", ON_SAVE],
          ["find", ON_FIND],
        ]) {
          lib.write(logging(method));
          await built();
          expect(app.run()).to.eql(expected);
        }
      });
    });

    if (!isNewest) return;

    it("--build follows aspects that are added and deleted", () => {
      const { lib, app } = projects();
      build(app, "--build");
      lib.write({ "src/more.ts": announcer("More", "more") });
      expect(build(app, "--build").run()).to.include("more");
      lib.write({ "src/more.ts": null });
      expect(build(app, "--build").run()).to.eql(ON_FIND);

      lib.write({ "src/logging.ts": null });
      const { status, stdout } = compile(app, "--build");
      expect(stdout).to.include("error TS71702");
      expect(status).not.to.equal(0);
      expect(fs.existsSync(path.join(lib.folder, MANIFEST))).to.equal(false);

      lib.write(logging("save"));
      expect(build(app, "--build").run()).to.eql(ON_SAVE);
    });

    it("--watch follows a library that is built by itself (long)", async () => {
      const { lib, app } = projects({ options: { composite: false } });
      build(lib);
      await watching(app, [], async (built) => {
        await built();
        for (const [method, expected] of [
          ["save", ON_SAVE],
          ["find", ON_FIND],
        ]) {
          build(lib.write(logging(method)));
          await built();
          expect(app.run()).to.eql(expected);
        }
      });
    });

    it("applies a packed and installed library", () => {
      const npm = ({ folder }, ...args) => expect(spawnSync("npm", args, { cwd: folder }).status).to.equal(0);
      const toolkit = build(library("@acme/toolkit", TOOLKIT, { folder: newFolder(), json: { files: ["out"] } }));
      npm(toolkit, "pack");
      const { app } = workspace(
        { app: { files: TOOLKIT_APP, plugin: { aspectPath: ["@acme/toolkit"] } } },
        newFolder(),
      );
      npm(app, "install", "--offline", "--no-audit", path.join(toolkit.folder, "acme-toolkit-1.0.0.tgz"));
      const expected = Object.entries(TOOLKIT_RUN).map(([section, [, ...lines]]) => [section, lines]);
      expect(sectionsOf(build(app, "--build").run())).to.eql(Object.fromEntries(expected));
    });
  });
}
