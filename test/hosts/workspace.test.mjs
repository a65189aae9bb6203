// What the bundler plugins and loaders share, through the two hosts that need no install: esbuild and heddle/register.
import { spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import * as esbuild from "esbuild";
import heddle from "../../dist/transformer/hosts/bundlers/esbuild.js";
import forVite from "../../dist/transformer/hosts/bundlers/vite.js";
import { Project } from "../support/project.mjs";
import { WARNS } from "../support/warning.mjs";

const LIGHT = { types: [], lib: ["es2022"] };

const aspect = (name, pointcut, mark) => `import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
@Aspect()
export class ${name} {
  @Around("${pointcut}")
  mark(call: ProceedingJoinPoint<string>): string { return call.proceed() + "${mark}"; }
}`;
const service = (name) => `export class ${name} { run(): string { return "${name}"; } }`;
const main = (name, from) => `import { ${name} } from "${from}";\nconsole.log(new ${name}().run());`;

const FILES = {
  "src/marking.ts": aspect("Marking", "execution(string *Service.run())", "!"),
  "src/shop/orders.ts": service("OrderService"),
  "src/main.ts": main("OrderService", "./shop/orders.js"),
};

/** Each call bundles again with the same plugin, and gives what the bundle prints, or else the errors. */
function bundler(project, options) {
  const plugin = heddle(options);
  return async (entry = "src/main.ts") => {
    const settings = { bundle: true, platform: "node", outfile: "out/main.cjs", logLevel: "silent" };
    try {
      await esbuild.build({ ...settings, absWorkingDir: project.folder, entryPoints: [entry], plugins: [plugin] });
    } catch (error) {
      return error.message;
    }
    return project.run("out/main.cjs").join("\n");
  };
}

function runWithRegister(project, entry, env) {
  const options = { cwd: project.folder, encoding: "utf8", env: { ...process.env, ...env } };
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", "heddle/register", entry], options);
  return (stdout + stderr).trim();
}

describe("a source that tsconfig reaches through a link", () => {
  const LINKS = {
    "an advised file": ["src/shop/orders.ts", "elsewhere/deep/down/orders.ts"],
    "its folder": ["src/shop", "elsewhere/deep/down/shop"],
    "an aspect": ["src/marking.ts", "elsewhere/deep/down/aspect.ts"],
  };
  for (const [name, [link, target]] of Object.entries(LINKS)) {
    it(`is woven as in a build: ${name}`, async () => {
      const files = { ...FILES, "src/marking.ts": aspect("Marking", "execution(string shop.*.run())", "!") };
      const project = new Project(files, { options: LIGHT });
      const [from, to] = [link, target].map((each) => path.join(project.folder, each));
      fs.mkdirSync(path.dirname(to), { recursive: true });
      fs.renameSync(from, to);
      fs.symlinkSync(to, from);
      expect(await bundler(project)()).to.equal("OrderService!");
      for (const start of ["cold", "warm"])
        expect(runWithRegister(project, "src/main.ts"), start).to.equal("OrderService!");
    });
  }
});

describe("the conditions in a package.json", () => {
  it("choose the source that the loader runs, as Node would", () => {
    const imports = { "#place": { test: "./out/test.js", node: "./out/node.js", default: "./out/web.js" } };
    const places = ["test", "node", "web"].map((each) => [`src/${each}.ts`, `export const place = "${each}";`]);
    for (const type of ["module", "commonjs"]) {
      const files = {
        ...Object.fromEntries(places),
        "src/main.ts": 'import { place } from "#place"; console.log(place);',
      };
      const project = new Project(files, { options: LIGHT }).write({
        "package.json": JSON.stringify({ type, imports }),
      });
      expect(runWithRegister(project, "src/main.ts"), type).to.equal("node");
      expect(runWithRegister(project, "src/main.ts", { NODE_OPTIONS: "-C test" }), type).to.equal("test");
    }
  });

  it("choose the types that a bundler weaves by, as tsconfig does", async () => {
    const project = new Project(
      {
        "src/watch.ts": `import { AfterReturning, Aspect } from "heddle";
          @Aspect() export class Watch { @AfterReturning("execution(* run())") done() { console.log("done"); } }`,
        "src/main.ts": 'import { save } from "store"; function run() { return save(); } run();',
        "node_modules/store/package.json": JSON.stringify({ exports: { node: "./node.js", default: "./web.js" } }),
        "node_modules/store/node.js": 'exports.save = async () => { await 0; console.log("saved"); };',
        "node_modules/store/node.d.ts": "export function save(): Promise<void>;",
        "node_modules/store/web.d.ts": "export function save(): void;",
      },
      { options: LIGHT },
    );
    expect(await bundler(project)()).to.equal("saved\ndone");
  });
});

describe("a host's own program", () => {
  let project;
  let bundle;
  beforeEach(() => {
    project = new Project(FILES, { options: LIGHT });
    bundle = bundler(project);
  });

  it("follows edits to the tsconfig, and to a type that a pointcut depends on", async () => {
    project.write({
      "src/marking.ts": aspect("Marking", "execution(string Base+.run())", "!"),
      "src/base.ts": "export class Base {}\nexport class Middle extends Base {}",
      "src/shop/orders.ts": `import { Middle } from "../base.js";\n${service("OrderService").replace("{", "extends Middle {")}`,
    });
    expect(await bundle()).to.equal("OrderService!");
    project.configure({ options: LIGHT, plugin: { disable: true } });
    expect(await bundle()).to.equal("OrderService");
    project.configure({ options: LIGHT });
    expect(await bundle()).to.equal("OrderService!");
    project.write({ "src/base.ts": "export class Base {}\nexport class Middle {}" });
    expect(await bundle()).to.include("TS71301");
  });

  it("takes options from the plugin, and checks them", async () => {
    expect(await bundler(project, { exclude: ["src/shop/**"] })()).to.equal("OrderService");
    expect(await bundler(project, { exclud: [] })()).to.include("Did you mean 'exclude'?");
    expect(await bundler(project, { tsconfig: "missing.json" })()).to.include("Cannot read file");
  });

  it("fails where the compiler cannot read an aspect, and recovers", async () => {
    project.write({ "src/marking.ts": FILES["src/marking.ts"].replace("@Aspect()", "/* @Aspect()") });
    expect(await bundle())
      .to.include("marking.ts")
      .and.include("TS1010");
    project.write(FILES).configure({ options: { ...LIGHT, module: "nonsense" } });
    expect(await bundle())
      .to.include("tsconfig.json")
      .and.include("TS6046");
    project.configure({ options: { ...LIGHT, noResolve: true } });
    expect(await bundle())
      .to.include("marking.ts")
      .and.include("TS71903");
    project.configure({ options: LIGHT });
    expect(await bundle()).to.equal("OrderService!");
  });

  it("fails if a referenced project's types have not been built", async () => {
    const config = JSON.parse(project.read("tsconfig.json"));
    project.write({
      "tsconfig.json": JSON.stringify({ ...config, references: [{ path: "./lib" }] }),
      "lib/tsconfig.json": JSON.stringify({ compilerOptions: { composite: true, outDir: "out" } }),
      "lib/base.ts": "export class Base {}",
      "src/child.ts": 'import { Base } from "../lib/base.js";\nexport class Child extends Base {}',
    });
    expect(await bundle()).to.include("TS6305");
  });

  it("fails for an alias that only the bundler knows, and weaves by it once it is in paths", async () => {
    project.write({
      "src/marking.ts": aspect("Marking", "execution(string Base+.run())", "!"),
      "src/base.ts": 'export class Base { run(): string { return ""; } }',
      "src/page.ts": 'import logo from "./logo.svg";\nimport { sep } from "path";\nexport default logo + sep;',
      "src/shop/orders.ts": `import { Base } from "@/base";\n${service("OrderService").replace("{", "extends Base {")}`,
    });
    expect(await bundle()).to.include("TS71914: The compiler cannot resolve '@/base'");
    project.configure({ options: { ...LIGHT, paths: { "@/*": ["./src/*"] } } });
    expect(await bundle()).to.equal("OrderService!");
  });

  it("minds an import that the compiler cannot resolve only where a pointcut could need it", async () => {
    const uses = {
      decorates: ["export class A { @lost run() {} }", true],
      types: ["export function f(value: lost.Value) {}", true],
      infers: ["export function f() { return lost.load(); }", true],
      keeps: ["export const app = lost();", true],
      registers: ['lost.get("/", () => 1);', true],
      "passes-on": ["export { lost };", true],
      logs: ["export function f(): string { lost.log(1); return `${lost.name}` + lost(); }", false],
      declares: ["export const limit: number = lost.limit;", false],
      excluded: ["export class A extends lost.Base {}", false],
    };
    project.write({ "src/excused.ts": '// heddle-allow TS71914: only a client\nexport { lost } from "@/lost";' });
    for (const [name, [code]] of Object.entries(uses))
      project.write({ [`src/${name}.ts`]: `import "./a.css"; import lost from "@/lost"; ${code}` });
    const output = runWithRegister(
      project.configure({ options: LIGHT, plugin: { exclude: ["src/excluded.ts"] } }),
      "src/main.ts",
    );
    for (const [name, [, fails]] of Object.entries(uses))
      expect(output.includes(`src/${name}.ts(`), name).to.equal(fails);
    expect(output).to.not.include("src/excused.ts");
    expect(await bundler(project, { disable: true })()).to.equal("OrderService");
  });

  it("minds no left-out aspect that is turned off, optional or abstract", async () => {
    const { compilerOptions } = JSON.parse(project.read("tsconfig.json"));
    project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, files: ["src/main.ts"] }) });
    expect(await bundle())
      .to.include("error TS71913")
      .and.include('"include": ["src/marking.ts"]');
    for (const options of [{ disable: true }, { exclude: ["src/mark*"] }])
      expect(await bundler(project, options)()).to.equal("OrderService");
    for (const change of [
      ["@Aspect()", "@Aspect({ optional: true })"],
      ["export class", "export abstract class"],
    ]) {
      project.write({ "src/marking.ts": FILES["src/marking.ts"].replace(...change) });
      expect(await bundler(project)()).to.equal("OrderService");
    }
  });

  it("fails for an aspect that a tsconfig for tests leaves out, unless it excludes it", () => {
    const runWith = (config) => {
      project.write({ "test/tsconfig.json": JSON.stringify({ extends: "../tsconfig.json", ...config }) });
      return runWithRegister(project, "test/one.ts", { HEDDLE_TSCONFIG: "test" });
    };
    project.write({ "test/one.ts": 'import "../src/main.js";' });
    expect(runWith({ include: ["."] })).to.include("TS71913: 'src/marking.ts'");
    expect(runWith({ include: ["."], exclude: ["../src/mark*"] })).to.equal("OrderService");
    expect(runWith({ include: [".", "../src"] })).to.equal("OrderService!");
  });

  it("weaves JavaScript under allowJs, JSX, odd file names and files with a byte order mark", async () => {
    project.configure({ options: { ...LIGHT, allowJs: true, outDir: undefined, jsx: "react", jsxFactory: "String" } });
    project.write({
      "src/marking.ts": null,
      "src/50% of it/marking.ts": FILES["src/marking.ts"],
      "src/plain.js": service("PlainService").replace(": string", ""),
      "src/view.tsx": "\uFEFFexport class ViewService { run(): string { return <view /> as string; } }",
      "src/main.ts": main("PlainService", "./plain.js") + main("ViewService", "./view.js"),
    });
    expect(await bundle()).to.equal("PlainService!\nview!");
    expect(runWithRegister(project, "src/main.ts")).to.equal("PlainService!\nview!");
  });

  it("weaves a linked package by its own tsconfig", async () => {
    const other = new Project(
      { ...FILES, "src/marking.ts": aspect("Asking", "within(shop.*)", "?") },
      { options: LIGHT },
    );
    project.write({ "src/main.ts": `import "other/src/main.js";\n${FILES["src/main.ts"]}`, "node_modules/.keep": "" });
    fs.symlinkSync(other.folder, path.join(project.folder, "node_modules/other"), "junction");
    expect(await bundle()).to.equal("OrderService?\nOrderService!");
    // The plugin's options speak of the application's files and aspects.
    expect(await bundler(project, { exclude: ["src/shop/**"] })()).to.equal("OrderService?\nOrderService");
    expect(await bundler(project, { disable: ["Marking"] })()).to.equal("OrderService?\nOrderService");
    expect(await bundler(project, { disable: true })()).to.equal("OrderService\nOrderService");
  });

  describe("with files that the tsconfig leaves out", () => {
    it("weaves them, and leaves packages named as they were", async () => {
      project.configure({ options: { ...LIGHT, rootDir: undefined } }).write({
        "src/asking.ts": aspect("Asking", "within(shop.*)", "?"),
        "test/fake.ts": service("FakeService"),
        "test/one.ts": main("FakeService", "./fake.js") + main("OrderService", "../src/shop/orders.js"),
        "test/broken.ts": 'import "./fake.js"; const = ;',
      });
      expect(await bundle("test/broken.ts")).to.include("TS1134");
      expect(await bundle("test/one.ts")).to.equal("FakeService!\nOrderService!?");
    });

    it("weaves them by the referenced project that has aspects", async () => {
      project.write({
        "tsconfig.app.json": project.read("tsconfig.json"),
        "tsconfig.node.json": JSON.stringify({ extends: "./tsconfig.app.json", include: ["tool.config.ts"] }),
        "tsconfig.json": JSON.stringify({
          files: [],
          references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }],
        }),
        "tool.config.ts": "export default {};",
        "test/one.ts": `${service("FakeService")}\nconsole.log(new FakeService().run());`,
      });
      expect(await bundle("test/one.ts")).to.equal("FakeService!");
    });

    it("applies an aspect among them to them, but refuses one that reaches into the project", async () => {
      project.write({
        "test/own.ts": `${aspect("Own", "within(Local)", "?")}\n${service("Local")}\nconsole.log(new Local().run());`,
        "test/reaching.ts": `${aspect("Reaching", "within(OrderService)", "?")}\nimport "../src/shop/orders.js";`,
      });
      expect(await bundle("test/own.ts")).to.equal("Local?");
      expect(await bundle("test/reaching.ts"))
        .to.include("TS71902")
        .and.include("src/shop/orders.ts");
    });
  });

  it("Vite's plugin catches up with a save whose second half the watcher does not report", async () => {
    const plugin = forVite();
    const watcher = Object.assign(new EventEmitter(), { add() {} });
    plugin.configResolved({ root: project.folder });
    plugin.configureServer({ watcher, config: { server: {} } });
    const orders = path.join(project.folder, "src/shop/orders.ts");
    const serve = () => plugin.transform.handler.call({ warn() {} }, project.read("src/shop/orders.ts"), orders)?.code;
    expect(serve()).to.include("Marking");

    project.write({ "src/marking.ts": "" });
    watcher.emit("all", "change", path.join(project.folder, "src/marking.ts"));
    expect(serve()).to.equal(undefined);
    project.write({ "src/marking.ts": FILES["src/marking.ts"] });
    expect(await once(watcher, "change")).to.deep.equal([orders]);
    expect(serve()).to.include("Marking");
    plugin.closeBundle();
  });

  it("heddle/register needs a tsconfig, which HEDDLE_TSCONFIG may name, and warns on stderr", () => {
    project.write({ "tsconfig.json": null, "other.json": project.read("tsconfig.json") });
    expect(runWithRegister(project, "src/main.ts")).to.include("TS71901");
    project.write({ "src/idle.ts": WARNS });
    expect(runWithRegister(project, "src/main.ts", { HEDDLE_TSCONFIG: "other.json" })).to.match(
      /^OrderService!\nsrc\/idle.ts\S+ warning TS\d+[^\n]*$/,
    );
  });
});
