// The cache on disk must give what a host with no cache would, whatever has happened to the project or to the cache.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Session } from "../../dist/transformer/session/session.js";
import { heddle } from "../cli/command.mjs";
import { COMPILER, isNative, itClassic } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { scaled } from "../support/seeded.mjs";
import { WARNS } from "../support/warning.mjs";
import { casesToEdit, editBody } from "./body-edits.mjs";
import { apply, edits, FIRST, FIXED } from "./edits.mjs";

const LIGHT = { types: [], lib: ["es2022"] };
const CACHE = "node_modules/.cache/heddle";

const aspect = (pointcut, mark = "!") => `import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
@Aspect({ optional: true })
export class Marking {
  @Around("${pointcut}")
  mark(call: ProceedingJoinPoint<string>): string { return call.proceed() + "${mark}"; }
}`;

const FILES = {
  "node_modules/.keep": "",
  "src/marking.ts": aspect("execution(string Orders.place())"),
  "src/orders.ts": 'export class Orders { place(): string { return "placed"; } }',
  "src/main.ts": 'import { Orders } from "./orders.js";\nconsole.log(new Orders().place());',
};

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((each) => (each.isFile() ? path.join(folder, each.name) : []));
const journalsOf = ({ folder }) => filesIn(path.join(folder, CACHE));
/** Each plan, and then the journals of its outputs. */
const plansOf = ({ folder }) => filesIn(path.join(folder, CACHE, "plans")).sort();

/** A host as it starts. `plans` says whether it has needed a compiler. */
function start({ folder }, settings) {
  const host = { plans: false, notes: [] };
  const adapt = () => ((host.plans = true), {});
  const onNote = (note) => host.notes.push(note);
  host.workspace = new Session({ folder, adaptation: "test", adapt, onNote, ...settings });
  host.weaveOf = (name) => host.workspace.plan(path.join(folder, name)).live.weave;
  host.load = (name) => {
    try {
      return host.workspace.find(path.join(folder, name))?.emit().code;
    } catch (error) {
      return error.message;
    }
  };
  return host;
}

function load(project, names, settings) {
  const host = start(project, settings);
  return { outputs: names.map(host.load), notes: host.notes, plans: host.plans };
}

function loadUncached(...args) {
  process.env.HEDDLE_CACHE = "0";
  try {
    return load(...args);
  } finally {
    delete process.env.HEDDLE_CACHE;
  }
}

/** Fills the cache, and proves that it is full. */
function warm(project, names, settings) {
  const first = load(project, names, settings);
  expect(load(project, names, settings)).to.deep.equal({ ...first, plans: false });
  return first;
}

describe("the cache on disk", () => {
  it("is never stale, through random edits that keep each file's size and time", function () {
    this.timeout(scaled(200_000));
    const options = { types: [], lib: ["es2022", "webworker"] };
    const project = new Project({ ...FIXED, "node_modules/.keep": "" });
    const names = Object.keys({ ...FIXED, ...FIRST }).filter((name) => name.endsWith(".ts"));
    for (const change of [FIRST, ...edits(scaled(8), 30)]) {
      apply(project, change, options);
      for (const name of [...names, "tsconfig.json"].filter((each) => fs.existsSync(path.join(project.folder, each)))) {
        project.write({ [name]: project.read(name).padEnd(2000) });
        fs.utimesSync(path.join(project.folder, name), 1e9, 1e9);
      }
      const { outputs, notes } = loadUncached(project, names);
      expect(warm(project, names), JSON.stringify(change)).to.deep.include({ outputs, notes });
    }
    expect(journalsOf(project)).to.have.length(1);
    expect(plansOf(project).filter((each) => !path.basename(each).includes("."))).to.have.length(1);
  });

  it("is never stale, through random edits inside the functions of the cases", function () {
    this.timeout(scaled(300_000));
    const outcomes = [];
    for (const { files, sources, settings, edits } of casesToEdit(scaled(6), 4)) {
      const project = new Project({ ...files, "node_modules/.keep": "" }, settings);
      const names = Object.keys(sources).filter((name) => !name.endsWith(".d.ts"));
      const last = { ...sources };
      load(project, names);
      for (const each of edits) {
        // Edits add up until one of them is an error.
        const edited = editBody(last, each);
        const host = start(project.write(edited));
        const outputs = names.map(host.load);
        const expected = loadUncached(project, names);
        expect({ outputs, notes: host.notes, plans: true }, Object.values(edited)[0]).to.deep.equal(expected);
        const hasFailed = outputs.some((output) => /error TS\d+/.test(output));
        if (hasFailed) project.write(last);
        else Object.assign(last, edited);
        outcomes.push(!hasFailed && host.weaveOf(names[0]).kind === "carried");
      }
    }
    expect(outcomes).to.include(true).and.include(false);
  });

  describe("after an edit inside a function", () => {
    const NAMES = ["src/main.ts", "src/orders.ts", "src/marking.ts", "test/orders.spec.ts"];
    const spec = (code) => `import "../src/orders.js";\nexport class FakeOrders { place(): string { ${code} } }`;
    const orders = (code) => `export class Orders { cancel() { ${code} } place(): string { return "placed"; } }`;
    const EDIT = { "src/orders.ts": orders('\n\nreturn "edited";') };
    let project;
    beforeEach(() => {
      const files = {
        ...FILES,
        "src/marking.ts": aspect("execution(string *Orders.place())"),
        "src/outdated.ts": WARNS,
        "src/orders.ts": orders('return "";'),
      };
      project = new Project({ ...files, "test/orders.spec.ts": spec('return "";') }, { options: LIGHT });
      load(project, NAMES);
    });
    /** Gives how the source and the test came by their plans. */
    const restart = () => {
      const host = start(project);
      const outputs = NAMES.map(host.load);
      expect({ outputs, notes: host.notes, plans: true }).to.deep.equal(loadUncached(project, NAMES));
      expect(host.notes).to.have.length(1);
      return [host.weaveOf(NAMES[0]).kind, host.weaveOf(NAMES[3]).kind];
    };

    it("keeps the plan and its warnings, and compiles only the edited files", () => {
      const before = plansOf(project);
      project.write({ ...EDIT, "test/orders.spec.ts": spec('return "fake";') });
      expect(restart()).to.deep.equal(["carried", "carried"]);
      const added = plansOf(project).filter((each) => !before.includes(each));
      const compiled = added.flatMap((each) => fs.readFileSync(each, "utf8").trimEnd().split("\n"));
      expect(compiled.map((line) => /"(edited|fake)\\"/.exec(line)?.[1])).to.have.members(["edited", "fake"]);
      expect(load(project, NAMES).plans).to.equal(false);
    });

    it("plans only the tests again when one of them gains a class", () => {
      project.write({ "test/orders.spec.ts": `${spec('return "";')} class More {}` });
      expect(restart()).to.deep.equal(["carried", "planned"]);
    });

    it("keeps the plan of other tests, and outlasts a syntax error", () => {
      const names = [...NAMES, "e2e/orders.spec.ts"];
      load(project.write({ "e2e/orders.spec.ts": spec('return "";') }), names);
      expect(load(project.write({ "src/orders.ts": orders("(") }), names).outputs[0]).to.include("error TS1109");
      const host = start(project.write({ ...EDIT, "test/orders.spec.ts": spec('return "fake";') }));
      expect(names.map((name) => host.weaveOf(name).kind)).to.deep.equal(names.map(() => "carried"));
    });

    it("does not pile up the outputs of a file's earlier versions", () => {
      for (let edit = 0; edit < 20; edit++)
        load(project.write({ "src/orders.ts": orders(`return "edit ${edit}";`) }), NAMES.slice(0, 2));
      const saved = plansOf(project)
        .map((each) => fs.readFileSync(each, "latin1"))
        .join();
      expect(saved).to.include("edit 19").and.not.include("edit 5");
    });

    it("judges it with all that a library declares", () => {
      const library = new Project({
        "src/index.ts": `import { annotation, Around, Aspect, type ProceedingJoinPoint } from "heddle";
          export const Role = annotation<string>();
          @Aspect() export class Redact {
            @Around("execution(string describe(..))") private hide(call: ProceedingJoinPoint<string>): string { return ""; }
          }
          export class Vault { @Role(String(1)) open(): void {} }`,
        "src/globals.ts": `import { Aspect, Before } from "heddle";
          declare global { interface Error { status: number; hint: string } }
          @Aspect() export class Other { @Before("execution(* describe(..))") note(): void {} }`,
      });
      library.configure({ options: { ...LIGHT, composite: true }, plugin: { library: true } });
      library.write({
        "package.json": JSON.stringify({
          name: "marks",
          type: "module",
          exports: { ".": "./out/index.js", "./globals": "./out/globals.js" },
        }),
      });
      expect(heddle(library.folder, "build").status).to.equal(0);
      for (const name of ["out", "package.json"])
        fs.cpSync(path.join(library.folder, name), path.join(project.folder, "node_modules/marks", name), {
          recursive: true,
        });
      const describing = (code) => ({
        "src/orders.ts": `import { Vault } from "marks";
          export class Orders { describe(error: Error) { ${code} } place(): string { new Vault().open(); return ""; } }`,
      });
      project.configure({ options: LIGHT, plugin: { aspectPath: ["marks"] } });
      load(project.write(describing("return error.status;")), NAMES);
      for (const [code, kind] of [
        ["1; return error.status;", "carried"],
        ["return error.hint;", "planned"],
      ]) {
        const host = start(project.write(describing(code)));
        const outputs = NAMES.map(host.load);
        expect({ outputs, notes: host.notes, plans: true }).to.deep.equal(loadUncached(project, NAMES));
        expect(host.weaveOf(NAMES[0]).kind).to.equal(kind);
        expect(outputs[1].includes("Redact")).to.equal(kind === "planned");
      }
    });

    it("drops the plan and its outputs when anything else has changed too", () => {
      project.write({ ...EDIT, "package.json": '{ "name": "shop", "type": "module" }' });
      expect(restart()).to.deep.equal(["planned", "planned"]);
      expect(plansOf(project)).to.have.length(4);
    });

    it("keeps the outputs for each of a host's settings apart", () => {
      project.write(EDIT);
      const emit = (settings) => start(project).workspace.find(path.join(project.folder, NAMES[1])).emit(settings).code;
      expect(emit({ coverage: "hints" })).not.to.equal(emit());
    });

    it("loses nothing to a plan or outputs that are damaged", () => {
      for (const each of plansOf(project))
        fs.writeFileSync(each, fs.readFileSync(each, "latin1").replaceAll("Marking", "Mocking"), "latin1");
      project.write(EDIT);
      expect(restart()).to.deep.equal(["planned", "planned"]);
    });
  });

  describe("where an import leads", () => {
    const paths = (target) => ({ options: { ...LIGHT, paths: { "@shop": [target] } } });
    const imports = (target) => ({ "package.json": JSON.stringify({ type: "module", imports: { "#shop": target } }) });
    let project;
    const resolve = (specifier) => {
      const host = start(project);
      host.load("src/main.ts");
      host.plans = false;
      const found = host.workspace.resolve(specifier, path.join(project.folder, "src/main.ts"));
      return [found && path.relative(project.folder, found), host.plans ? "asked" : "saved"];
    };
    beforeEach(() => {
      const files = { ...FILES, ...imports("./src/orders.ts"), "src/stock/index.ts": "export {};" };
      project = new Project(files, paths("./src/orders.ts"));
      for (const specifier of ["./stock", "./later", "@shop", "#shop"]) resolve(specifier);
    });

    it("is still known after an edit", () => {
      project.write({ "src/orders.ts": "export class Orders {}", "src/stock/index.ts": "export const a = 1;" });
      expect(resolve("./stock")).to.deep.equal(["src/stock/index.ts", "saved"]);
    });

    const CHANGES = {
      "a file that comes first": ["./stock", () => project.write({ "src/stock.ts": "" }), "src/stock.ts"],
      "a file that was missing": ["./later", () => project.write({ "src/later.ts": "" }), "src/later.ts"],
      "a deleted file": ["./stock", () => project.write({ "src/stock/index.ts": null }), undefined],
      "other paths": ["@shop", () => project.configure(paths("./src/marking.ts")), "src/marking.ts"],
      "other imports": ["#shop", () => project.write(imports("./src/marking.ts")), "src/marking.ts"],
    };
    for (const [name, [specifier, change, expected]] of Object.entries(CHANGES)) {
      it(`follows ${name}`, () => {
        change();
        expect(resolve(specifier)).to.deep.equal([expected, "asked"]);
      });
    }

    it("goes by the tsconfig of a file that was written since the host started", () => {
      const config = (folder) => JSON.stringify({ ...JSON.parse(project.read("tsconfig.json")), include: [folder] });
      project.write({
        "tsconfig.a.json": config("src"),
        "tsconfig.b.json": config("jobs").replace("./src/orders.ts", "./src/marking.ts"),
        "jobs/first.ts": "",
        "tsconfig.json":
          '{ "files": [], "references": [{ "path": "tsconfig.a.json" }, { "path": "tsconfig.b.json" }] }',
      });
      const { workspace } = start(project);
      const from = (name) => path.basename(workspace.resolve("@shop", path.join(project.folder, name)));
      expect(from("src/main.ts")).to.equal("orders.ts");
      project.write({ "jobs/second.ts": "" });
      expect(from("jobs/second.ts")).to.equal("marking.ts");
    });
  });

  describe("notices", () => {
    const TEXT = "export declare const value: string;";
    const NUMBER = "export declare const value: number;";
    const link = ({ folder }, target) => {
      fs.rmSync(path.join(folder, "node_modules/values"), { force: true });
      fs.symlinkSync(path.join(folder, target), path.join(folder, "node_modules/values"), "junction");
    };
    const packageIn = (folder, types) => ({ [`${folder}/package.json`]: "{}", [`${folder}/index.d.ts`]: types });
    const installed = packageIn("node_modules/values", TEXT);
    const based = (entry) => ({
      "base.json": JSON.stringify({ compilerOptions: { plugins: [{ transform: "heddle/transformer", ...entry }] } }),
    });
    /** How each project starts, and a change to it. Advice applies if `value` is a string. */
    const CHANGES = {
      "a package's declaration file": [installed, { "node_modules/values/index.d.ts": NUMBER }],
      "a package that had no types": [{ "node_modules/values/index.js": "" }, installed],
      "a nearer package": [installed, packageIn("src/node_modules/values", NUMBER)],
      "a package's exports": [
        { ...installed, "node_modules/values/other.d.ts": NUMBER },
        { "node_modules/values/package.json": '{ "exports": "./other.js" }' },
      ],
      "a link that leads elsewhere": [
        (project) => link(project.write({ ...packageIn("one", TEXT), ...packageIn("two", NUMBER) }), "one"),
        (project) => link(project, "two"),
      ],
      "a new aspect in a folder that was empty": [
        { ...installed, "src/deep/er/notes.txt": "" },
        { "src/deep/er/asking.ts": aspect("within(Orders)").replace("Marking", "Asking") },
      ],
      "the package's type": [installed, { "package.json": "{}" }],
      "a base of the tsconfig": [
        (project) => {
          const config = JSON.parse(
            project.configure({ options: { ...LIGHT, plugins: undefined } }).read("tsconfig.json"),
          );
          project.write({
            ...installed,
            ...based(),
            "tsconfig.json": JSON.stringify({ ...config, extends: "./base" }),
          });
        },
        based({ disable: true }),
      ],
    };
    for (const [name, steps] of Object.entries(CHANGES)) {
      it(name, () => {
        const orders = 'import { value } from "values";\nexport class Orders { place() { return value; } }';
        const project = new Project({ ...FILES, "src/orders.ts": orders }, { options: LIGHT });
        const [prepare, change] = steps.map((step) => () => (step.call ? step(project) : project.write(step)));
        prepare();
        // TypeScript 7's process serves every workspace, and must report its reads to the second too.
        if (isNative) load(project, ["src/orders.ts"], { adaptation: "earlier" });
        const before = warm(project, ["src/orders.ts"]);
        change();
        const after = load(project, ["src/orders.ts"]);
        expect(after.plans).to.equal(true);
        expect(after.outputs).not.to.deep.equal(before.outputs);
      });
    }

    itClassic("another version of the compiler", () => {
      const project = new Project(FILES, { options: LIGHT });
      const manifest = (version) => ({ "node_modules/typescript/package.json": JSON.stringify({ version }) });
      const main = `module.exports = require(${JSON.stringify(COMPILER)});`;
      warm(project.write({ ...manifest("6.0.1"), "node_modules/typescript/index.js": main }), ["src/orders.ts"]);
      expect(load(project.write(manifest("6.0.2")), ["src/orders.ts"]).plans).to.equal(true);
    });

    it("a library's manifest, and a library whose sources have moved on from it", () => {
      const library = new Project({ "src/index.ts": aspect("execution(string place())") });
      library.configure({ options: { ...LIGHT, composite: true }, plugin: { library: true } });
      library.write({ "package.json": JSON.stringify({ name: "marks", type: "module", main: "out/index.js" }) });
      const project = new Project({ ...FILES, "src/marking.ts": null });
      project.configure({ options: LIGHT, plugin: { aspectPath: ["marks"] } });
      const config = { ...JSON.parse(project.read("tsconfig.json")), references: [{ path: library.folder }] };
      project.write({ "tsconfig.json": JSON.stringify(config) });
      fs.symlinkSync(library.folder, path.join(project.folder, "node_modules/marks"), "junction");
      const source = path.relative(project.folder, path.join(library.folder, "src/index.ts"));
      expect(heddle(library.folder, "build").status).to.equal(0);
      expect(warm(project, ["src/orders.ts"]).outputs[0]).to.include("Marking");

      library.write({ "src/index.ts": aspect("execution(string other())") });
      warm(project, [source]);
      expect(load(project, ["src/orders.ts", source]).outputs[1]).to.include("TS71915");
      expect(heddle(library.folder, "build").status).to.equal(0);
      expect(load(project, ["src/orders.ts"]).outputs[0])
        .to.include("placed")
        .and.not.include("Marking");
    });
  });

  describe("of a small project", () => {
    const NAMES = ["src/main.ts", "src/orders.ts", "src/marking.ts"];
    let project;
    beforeEach(() => (project = new Project(FILES, { options: LIGHT })));

    it("keeps a host's options apart, and is not upset by output", () => {
      project.write({ "out/old.js": "" });
      expect(warm(project, NAMES).outputs[1]).to.include("Marking");
      expect(warm(project, NAMES, { options: { disable: true } }).outputs[1]).not.to.include("Marking");
      project.write({ "out/main.js": "", "src/notes.md": "" });
      expect(load(project, NAMES).plans).to.equal(false);
    });

    it("tells a watching host what to follow, and catches up with it", () => {
      const cold = start(project);
      cold.load("src/orders.ts");
      const host = start(project);
      expect(host.load("src/orders.ts")).to.include("Marking");
      host.workspace.refresh();
      expect(host.workspace.watched).to.deep.equal(cold.workspace.watched);
      expect(host.workspace.watched.inputs).to.include(path.join(project.folder, "src/marking.ts"));
      expect(host.plans).to.equal(false);
      project.write({ "src/marking.ts": null });
      host.workspace.refresh();
      expect(host.load("src/orders.ts")).not.to.include("Marking");
    });

    it("saves nothing that was planned after an edit under the facts from before it", () => {
      const host = start(project);
      host.load("src/main.ts");
      project.write({ "src/marking.ts": "export {};" });
      host.workspace.refresh();
      expect(host.load("src/orders.ts")).not.to.include("Marking");
      expect(load(project.write(FILES), ["src/orders.ts"]).outputs[0]).to.include("Marking");
    });

    it("does not carry a test's own aspect to another test, nor hide it from its own", () => {
      project.write({
        "helper.ts": 'export class Helper { help(): string { return ""; } }',
        "one.ts": `import "./helper.js";\n${aspect("within(Helper)").replace("Marking", "Own")}`,
      });
      project.configure({ options: { ...LIGHT, rootDir: "." } });
      expect(load(project, ["one.ts", "helper.ts"]).outputs[1]).to.include("Own");
      expect(warm(project, ["helper.ts"]).outputs[0]).not.to.include("Own");
      expect(load(project, ["one.ts", "helper.ts"]).outputs[1]).to.include("Own");
      expect(load(project, ["helper.ts", "one.ts"]).outputs[1]).to.include("TS71902");
    });

    it("loses nothing to a journal that is cut short or damaged", () => {
      const { outputs } = warm(project, NAMES);
      const [journal] = journalsOf(project);
      const whole = fs.readFileSync(journal, "utf8");
      const damaged = [
        whole.slice(0, -20),
        whole.replaceAll("placed", "plAced"),
        whole.slice(whole.indexOf("\n") + 1),
        "\0".repeat(100),
      ];
      for (const text of damaged) {
        for (const each of journalsOf(project)) fs.rmSync(each);
        fs.writeFileSync(journal, text);
        expect(warm(project, NAMES)).to.deep.include({ outputs, plans: true });
      }
    });

    it("works where it cannot be written", () => {
      // Permissions would not stop root.
      project.write({ "node_modules/.cache": "a file" });
      expect(load(project, NAMES)).to.deep.equal(loadUncached(project, NAMES));
    });

    it("joins many journals into one, and removes those that nothing has used for a week", () => {
      project.write({ [`${CACHE}/old`]: "", [`${CACHE}/recent`]: "" });
      fs.utimesSync(path.join(project.folder, CACHE, "old"), 1e9, 1e9);
      const { outputs } = load(project, NAMES);
      const [journal] = journalsOf(project).filter((each) => !each.endsWith("recent"));
      for (let copy = 0; copy < 10; copy++) fs.copyFileSync(journal, journal + copy);
      expect(warm(project, NAMES)).to.deep.include({ outputs, plans: false });
      expect(journalsOf(project))
        .to.have.length(2)
        .and.include(path.join(project.folder, CACHE, "recent"));
    });
  });

  describe("under heddle/register", () => {
    /** `--require` reaches the thread of Node's hooks too. */
    const SPY = `const Module = require("node:module"), load = Module._load;
      Module._load = function (request, ...rest) {
        if (/typescript7?($|\\/sync)/.test(request)) require("node:fs").writeSync(2, "[compiler]");
        return load.call(this, request, ...rest);
      };`;
    const ARGS = ["--require", "./spy.cjs", "--import", "heddle/register", "src/main.ts"];
    const run = ({ folder }, env) => {
      const { stdout, stderr } = spawnSync(process.execPath, ARGS, { cwd: folder, env: { ...process.env, ...env } });
      return `${stdout}${stderr}`;
    };

    for (const type of ["module", undefined]) {
      it(`a second start loads no compiler and still warns, in a package of type ${type}`, () => {
        const project = new Project({ ...FILES, "spy.cjs": SPY, "package.json": JSON.stringify({ type }) });
        project.configure({ options: LIGHT });
        project.write({ "src/outdated.ts": WARNS });
        const cold = run(project);
        expect(cold).to.include("placed!").and.include("[compiler]").and.include("warning TS71");
        expect(run(project)).to.equal(cold.replaceAll("[compiler]", ""));
        if (type) expect(run(project, { HEDDLE_CACHE: "0" })).to.equal(cold);
      });
    }

    it("processes that start together, one of which is killed, leave a cache that is right", async () => {
      const project = new Project({ ...FILES, "spy.cjs": SPY, [`${CACHE}/.keep`]: "" }, { options: LIGHT });
      const children = [0, 1, 2].map(() => spawn(process.execPath, ARGS, { cwd: project.folder }));
      const watcher = fs.watch(path.join(project.folder, CACHE), () => children[0].kill("SIGKILL"));
      const ends = await Promise.all(children.map((child) => once(child, "exit")));
      watcher.close();
      expect(ends.map(([status]) => status)).to.deep.equal([null, 0, 0]);
      expect(run(project)).to.equal("placed!\n");
    });
  });
});
