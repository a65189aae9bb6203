import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { CASES } from "../support/cases.mjs";
import { isNative, longWith } from "../support/compiler.mjs";
import { compileTree, weaveTree } from "../support/other-compilers.mjs";
import { Project } from "../support/project.mjs";
import { scaled, SEED } from "../support/seeded.mjs";
import { Watcher } from "../support/watcher.mjs";
import { heddle, MAIN } from "./command.mjs";

const LIGHT = { types: [], lib: ["es2022"] };

const aspect = (pointcut, mark = "!") => `import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
@Aspect()
export class Marking {
  @Around("${pointcut}")
  mark(call: ProceedingJoinPoint<string>): string { return call.proceed() + "${mark}"; }
}`;

const ORDERS = `export class Orders {
    // Kept as it is.
    place(item: string): string {
        const note = \`one
  two\`;

        return [
            item,
            note.length,
        ].join();
    }

    cancel(): string {
        throw new Error("too late");
    }
}
`;

const FILES = {
  "src/marking.ts": aspect("execution(string Orders.*(..))"),
  "src/shop/orders.ts": ORDERS,
  "src/main.ts": 'import { Orders } from "./shop/orders.js";\nconsole.log(new Orders().place("tea"));\n',
};

const run = (project, compiler = "SWC") => compileTree(project, compiler).run().join("\n");
const weave = (project, out = "woven") => heddle(project.folder, "weave", "--out", out);

describe("heddle weave", () => {
  let project;
  beforeEach(() => (project = new Project(FILES, { options: LIGHT })));

  it("writes TypeScript that keeps the user's layout, with maps that SWC and Babel carry to the source", () => {
    project.write({
      "src/main.ts": `${FILES["src/main.ts"]}try { new Orders().cancel(); } catch (e) { console.log(e); }`,
    });
    const woven = weaveTree(project).read("woven/shop/orders.ts");
    expect(woven).to.include("    // Kept as it is.\n    place(item: string): string {\n        return $Marking()");
    expect(woven).to.include("{\n    const note = `one\n  two`;\n\n    return [\n        item,\n");
    expect(project.read("woven/main.ts")).to.equal(
      `${project.read("src/main.ts")}\n//# sourceMappingURL=main.ts.map\n`,
    );
    for (const compiler of ["SWC", "Babel"])
      expect(run(project, compiler)).to.include("tea,9!").and.include("src/shop/orders.ts:14:15");
  });

  it("keeps the imports that only erased decorators used, and adds none for types", () => {
    const meta = { ...LIGHT, experimentalDecorators: true, emitDecoratorMetadata: true };
    project.configure({ options: meta }).write({
      "src/audit.ts":
        'import { annotation } from "heddle"; export const Audit = annotation({ optional: true }); console.log("loaded");',
      "src/shape.ts": 'export interface Shape {} console.log("only a type");',
      "src/main.ts": `import { Audit } from "./audit.js"; import { Shape } from "./shape.js";
        class Plain { @Audit() draw(shape: Shape) {} }`,
    });
    weaveTree(project);
    for (const compiler of ["SWC", "Babel"]) expect(run(project, compiler)).to.equal("loaded");
  });

  it("turns aliases into paths within the tree, and brings along what the sources import", () => {
    const options = { ...LIGHT, resolveJsonModule: true, paths: { "@/*": ["./src/*"] } };
    const files = {
      ...FILES,
      "src/item.json": '"tea"',
      "src/plain.cjs": 'console.log("plain");',
      "src/unused.txt": "",
      "src/main.ts": `import "./plain.cjs"; import item from "@/item.json"; import { Orders } from "@/shop/orders";
        export * from "./marking";
        console.log(new Orders().place(item));`,
    };
    project = weaveTree(new Project(files, { flavour: "cjs", options }));
    expect(project.read("woven/shop/orders.ts")).to.include('from "../marking";');
    expect(project.outputs("woven")).not.to.have.property("unused.txt");
    expect(run(project)).to.equal("plain\ntea,9!");
  });

  it("turns the aliases of copied JavaScript and of mocks into paths too", () => {
    const files = {
      ...FILES,
      "src/old.js": 'module.exports = require("./older.js");',
      "src/old.d.ts": 'export * from "@/shop/orders";',
      "src/older.js": '/* é */ module.exports = require("@/shop/orders");',
      "src/main.ts": `import { Orders } from "@/old";
        const vi = { mock: (path: string) => console.log(require(path).Orders === Orders) };
        vi.mock("@/shop/orders");
        console.log(new Orders().place("tea"));`,
    };
    const options = { ...LIGHT, paths: { "@/*": ["./src/*"] } };
    project = weaveTree(new Project(files, { flavour: "cjs", options }));
    expect(run(project)).to.equal("true\ntea,9!");
  });

  it("leads an import from outside the root folder to its file, wherever the tree is", () => {
    project.write({ "plain.cjs": "", "src/main.ts": 'import "../plain.cjs";' });
    expect(weave(project, "build/woven").status).to.equal(0);
    expect(project.read("build/woven/main.ts")).to.include('import "../../plain.cjs";');
  });

  it("names its imports by .ts where the project does", () => {
    project.configure({ options: { ...LIGHT, noEmit: true, allowImportingTsExtensions: true } });
    weaveTree(project.write({ "src/main.ts": FILES["src/main.ts"].replace(".js", ".ts") }));
    expect(project.read("woven/shop/orders.ts")).to.include('from "../marking.ts";');
  });

  it("reads files with a byte order mark, Windows line endings or a #! line", () => {
    project.write({
      "src/shop/orders.ts": Buffer.from(`\uFEFF${ORDERS.replaceAll("\n", "\r\n")}`, "utf16le"),
      "src/main.ts": `#!/usr/bin/env node\nimport { assertWoven } from "heddle";\nassertWoven();\n${FILES["src/main.ts"]}`,
    });
    expect(run(weaveTree(project))).to.equal("tea,9!");
    expect(project.read("woven/shop/orders.ts").replace(/\/\/# .*\n$/, "")).not.to.match(/(?<!\r)\n/);
  });

  it("removes what it wrote for a source that has gone, and touches no file that is up to date", () => {
    weaveTree(project.write({ "src/old/gone.ts": "export {};" }));
    const timeOf = () => fs.statSync(path.join(project.folder, "woven/shop/orders.ts")).ctimeMs;
    const before = timeOf();
    weaveTree(project.write({ "src/old/gone.ts": null, "woven/.DS_Store": "" }));
    expect(fs.existsSync(path.join(project.folder, "woven/old"))).to.equal(false);
    expect(timeOf()).to.equal(before);
  });

  it("writes nothing if an aspect has an error, or the folder has a file that it did not write", () => {
    const tree = weaveTree(project).outputs("woven");
    const refusal = (files) => {
      const { status, output } = weave(project.write(files));
      expect(status).to.equal(1);
      const others = Object.entries(files).filter(([name, text]) => name.startsWith("woven/") && text !== null);
      const expected = { ...tree, ...Object.fromEntries(others.map(([name, text]) => [name.slice(6), text])) };
      expect(project.outputs("woven")).to.deep.equal(expected);
      return output;
    };
    expect(refusal({ "src/marking.ts": aspect("executoin(* *(..))") })).to.include("TS71002");
    project.write({ "src/marking.ts": aspect("within(Orders)", "?") });
    expect(refusal({ "woven/shop/notes.md": "mine" })).to.include("TS71832: 'woven' holds 'shop/notes.md'");
    expect(refusal({ "woven/shop/notes.md": null, "woven/main.ts": "mine" })).to.include("TS71833: 'woven/main.ts'");
    expect(run(weaveTree(project.write({ "woven/main.ts": null })))).to.equal("tea,9?");
  });

  it("refuses a folder that holds sources, or that the tsconfig would read", () => {
    fs.symlinkSync(path.join(project.folder, "src"), path.join(project.folder, "link"), "junction");
    const before = project.outputs("src");
    for (const out of [".", "link/shop"]) expect(weave(project, out).output).to.include("TS71830");
    expect(weave(project, "link/woven").output).to.include("TS71831");
    expect(weave(project, "package.json").output).to.include("TS718");
    expect(project.outputs("src")).to.deep.equal(before);

    const { compilerOptions } = JSON.parse(project.read("tsconfig.json"));
    fs.rmSync(path.join(project.folder, "link"));
    expect(weave(project.write({ "tsconfig.json": JSON.stringify({ compilerOptions }) })).output).to.include("TS71831");
    weaveTree(
      weaveTree(project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, exclude: ["woven/**"] }) })),
    );
    expect(run(project)).to.equal("tea,9!");
  });

  it("says nothing of erased decorators where weaving only rewrites a statement", () => {
    const other = new Project({
      "src/watch.ts": `import { AfterReturning, Aspect } from "heddle";
        @Aspect() export class Watch { @AfterReturning("execution(* run())") done() {} }`,
      "src/store.ts": "export async function save() {}",
      "src/main.ts": 'import { save } from "./store.js"; export function run() { return save(); }',
    });
    expect(heddle(other.folder, "weave", "--out", "woven").status).to.equal(0);
    expect(other.read("woven/main.ts")).to.include(".done()").and.not.include("Erased");
  });

  it("follows edits, new files and errors under --watch", async () => {
    const watcher = new Watcher(project.folder, [MAIN, "weave", "--out", "woven", "--watch"]);
    // One edit may lead to two weaves, so the next to end need not be this edit's.
    const runsAs = (expected, files) => {
      project.write(files);
      return watcher.until((output) => /up to date.*\s*$/.test(output) && run(project) === expected);
    };
    try {
      await runsAs("tea,9!", {});
      await runsAs("tea,9", { "src/marking.ts": aspect("execution(string Orders.cancel())") });
      project.write({ "src/marking.ts": aspect("executoin(* *(..))") });
      await watcher.until((output) => output.includes("TS71002"));
      await runsAs("tea,9", { "src/marking.ts": null });
      expect(project.outputs("woven")).not.to.have.property("marking.ts");
      await runsAs("tea,9?", { "src/new/asking.ts": aspect("within(Orders)", "?") });
    } finally {
      await watcher.stop();
    }
  });
});

describe(`the cases, through heddle weave${longWith(6)}`, () => {
  /** They need what the tool lacks, woven or not: decorators on parameters, metadata, or TypeScript's order of fields. */
  const BEYOND = {
    Babel:
      /parameter-(presets|decorators|annotations)|language-constructors|fixed-fields|services-injected|trust-class-setup|closed-metadata/,
    SWC: /trust-class-setup|closed-metadata/,
  };
  const runnable = CASES.filter(({ builds: [first] }) => first.stdout !== undefined && first.fails === undefined);
  // Both compilers print the same text, and each weave starts one afresh, so each takes a share.
  const share = Math.ceil((isNative ? 3 : 8) / scaled(1));
  runnable.forEach(({ name, builds: [first], flavours }) => {
    // By its name, so that a new case does not change which of the others run.
    const index = createHash("sha1").update(name).digest().readUInt16BE();
    if ((index + SEED) % share) return;
    const flavour = flavours[Math.floor(index / share) % flavours.length];
    it(`${name} (${flavour})`, () => {
      const { options = "{}", plugin = "{}", stdout } = first;
      const files = Object.fromEntries(Object.entries(first).filter(([key]) => key.includes(".")));
      const project = weaveTree(
        new Project(files, { flavour, options: JSON.parse(options), plugin: JSON.parse(plugin) }),
      );
      for (const compiler of Object.keys(BEYOND).filter((each) => !BEYOND[each].test(name)))
        expect(run(project, compiler), compiler).to.equal(stdout.trimEnd());
    });
  });
});
