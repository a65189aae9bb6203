// Heddle beside plugins that need a file as TypeScript. typia.host.mjs has the real one, in each bundler.
import { expect } from "chai";
import * as esbuild from "esbuild";
import heddle from "../../dist/transformer/hosts/bundlers/esbuild.js";
import forRollup from "../../dist/transformer/hosts/bundlers/rollup.js";
import { Project } from "../support/project.mjs";

const FILES = {
  "node_modules/keys/package.json": '{ "name": "keys", "types": "index.d.ts" }',
  "node_modules/keys/index.d.ts": "export declare function keys<T>(): string[];",
  "src/barrel.ts": 'export { keys as keysOf } from "keys";',
  "src/names.ts": 'import { keysOf } from "./barrel.js"; export const names = keysOf<{ id: 1 }>();',
  "src/main.ts": 'import { names } from "./names.js"; function run() { console.log(names.join()); } run();',
  "src/watch.ts": `import { Aspect, Before } from "heddle";
    @Aspect() export class Watch { @Before("execution(* run())") enter() { console.log("advice"); } }`,
};
const options = { types: [], lib: ["es2022", "dom"], plugins: [{ transform: "keys/transformer" }] };

describe("beside another plugin", () => {
  let project;
  beforeEach(() => (project = new Project(FILES, { options })));

  function load(file, plugins = []) {
    const plugin = forRollup();
    plugin.buildStart({ cwd: project.folder, plugins });
    return plugin.load.handler.call({ warn() {}, addWatchFile() {} }, `${project.folder}/${file}`);
  }

  it("leaves it a file that calls its package", () => {
    expect(load("src/names.ts")).to.equal(undefined);
    expect(load("src/barrel.ts").code).to.include("keysOf");
  });

  it("fails if that file is to be woven too", () => {
    project.write({ "src/names.ts": `${FILES["src/names.ts"]} function run() {}` });
    expect(() => load("src/names.ts", [{ name: "unplugin-keys" }])).to.throw(/TS71919: .* plugin 'unplugin-keys'/);
  });

  it("fails if it would compile a woven file from the disk", () => {
    expect(() => load("src/main.ts", [{ name: "ttsc-unplugin" }])).to.throw(/TS71920: The plugin 'ttsc-unplugin'/);
  });

  it("lets it load an unwoven file under esbuild, and still watches for aspects", async () => {
    const setup = (build) => {
      build.onLoad({ filter: /names\.ts$/ }, () => ({ contents: 'export const names = ["id"];' }));
      build.onEnd(() => onBuilt());
    };
    let onBuilt;
    const built = () => new Promise((resolve) => (onBuilt = resolve));
    const context = await esbuild.context({
      absWorkingDir: project.write({ "src/watch.ts": "export {};" }).folder,
      entryPoints: ["src/main.ts"],
      bundle: true,
      platform: "node",
      outfile: "out/main.cjs",
      plugins: [heddle(), { name: "keys", setup }],
    });
    try {
      await Promise.all([built(), context.watch()]);
      expect(project.run("out/main.cjs")).to.eql(["id"]);
      project.write({ "src/watch.ts": FILES["src/watch.ts"] });
      while (!project.read("out/main.cjs").includes("advice")) await built();
      expect(project.run("out/main.cjs")).to.eql(["advice", "id"]);
    } finally {
      await context.dispose();
    }
  });
});
