import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { itClassic, longWith } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { tspc } from "../support/tspc.mjs";
import { heddle } from "./command.mjs";
import { FIND_ADVICE, SHOP } from "./shop.mjs";

const ENTRY = '{ "transform": "heddle/transformer", "transformProgram": true }';
const PLUGINS = `"plugins": [${ENTRY}]`;

function init(config, files = {}) {
  const project = new Project({ ...files, "tsconfig.json": config }, { native: true });
  const result = heddle(project.folder, "init");
  const bytes = fs.readFileSync(path.join(project.folder, "tsconfig.json"));
  return { ...result, project, bytes, text: bytes.toString() };
}

describe(`heddle init${longWith(6)}`, () => {
  // What is between « and » is what `init` adds.
  const layouts = {
    "comments and a trailing comma": `// top\n{\n  "compilerOptions": {\n    "strict": true, // why\n    // "x": 1,«\n    ${PLUGINS},»\n  }\n}\n`,
    "tabs, CRLF and a last comment": `{\r\n\t"compilerOptions": {\r\n\t\t"strict": true«,» /* why, */«\r\n\t\t${PLUGINS}»\r\n\t}\r\n}`,
    "one line": `{"compilerOptions":{"strict":true«, ${PLUGINS}»}}`,
    "empty options": `{\n    "compilerOptions": {«\n        ${PLUGINS}»\n    }\n}`,
    "no options": `{\n  "include": ["src"]«,\n  "compilerOptions": { ${PLUGINS} }»\n}`,
    "only a comment": `// nothing yet«\n{ "compilerOptions": { ${PLUGINS} } }\n»`,
    "no-break spaces": `{\u00a0"compilerOptions":\u00a0{ "outDir": "a\u00a0b"«, ${PLUGINS}» } }`,
    "another plugin": `{ "compilerOptions": { "plugins": [\n  { "name": "other" }«,\n  ${ENTRY}»\n] } }`,
    "an entry written by hand": `{ "compilerOptions": { "plugins": [{ "transform": "heddle/transformer", "strict": true«, "transformProgram": true» }] } }`,
  };
  const before = (marked) => marked.replace(/«[^»]*»/g, "");
  const after = (marked) => marked.replace(/[«»]/g, "");

  for (const [name, marked] of Object.entries(layouts)) {
    it(`only adds, and only once: ${name}`, () => {
      const { status, text, project } = init(before(marked));
      expect([status, text]).to.eql([0, after(marked)]);
      expect(heddle(project.folder, "init").stdout).to.include("already has");
      expect(project.read("tsconfig.json")).to.equal(text);
    });
  }

  it("removes the name of the old editor plugin, wherever it is", () => {
    const named = ENTRY.replace(" }", ', "name": "heddle/editor" }');
    const config = (plugins) => `{ "compilerOptions": { "plugins": [${plugins}] } }`;
    for (const plugins of [named, `${ENTRY}, { "name": "heddle/editor" }`, '{ "name": "heddle/editor" }'])
      expect(init(config(plugins))).to.include({ status: 0, text: config(ENTRY) });
    const { project, stdout } = init('{ "extends": "./base.json" }', { "base.json": config(named) });
    expect(project.read("base.json")).to.equal(config(ENTRY));
    expect(stdout).to.include('removed "heddle/editor"');
  });

  const encodings = {
    "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "Latin-1": (text) => Buffer.from(text, "latin1"),
  };
  for (const [name, encode] of Object.entries(encodings)) {
    it(`keeps ${name}`, () => {
      const marked = `{ /* café */ "compilerOptions": { "strict": true«, ${PLUGINS}» } }`;
      expect(init(encode(before(marked))).bytes).to.eql(encode(after(marked)));
    });
  }

  itClassic("writes an entry that ts-patch weaves with", () => {
    const project = new Project(SHOP, { options: { plugins: undefined } });
    heddle(project.folder, "init");
    expect(tspc(project.folder)).to.eql({ status: 0, output: "" });
    expect(project.run()).to.eql([...FIND_ADVICE, "user 7"]);
  });

  it("writes out inherited plugins, which its own would replace", () => {
    const bases = {
      "first.json": '{ "compilerOptions": { "plugins": [{ "name": "replaced" }] } }',
      "second.json": '{ "extends": "@team/config" }',
      "node_modules/@team/config/package.json": "{}",
      "node_modules/@team/config/tsconfig.json": '{ "compilerOptions": { "plugins": [{ "name": "café" }] } }',
    };
    const { text } = init('{ "extends": ["./first", "./second.json"] }', bases);
    expect(JSON.parse(text).compilerOptions.plugins).to.eql([{ name: "café" }, JSON.parse(ENTRY)]);
  });

  it("leaves an inherited entry, and keeps its options where it is replaced", () => {
    const base = { "base.json": `{ "compilerOptions": { ${PLUGINS.replace("true", 'true, "strict": true')} } }` };
    const inherits = init('{ "extends": "./base.json" }', base);
    expect(inherits.text).to.equal('{ "extends": "./base.json" }');
    expect(inherits.stdout).to.include("from base.json");
    const { text } = init('{ "extends": "./base.json", "compilerOptions": { "plugins": [] } }', base);
    expect(JSON.parse(text).compilerOptions.plugins).to.eql([{ ...JSON.parse(ENTRY), strict: true }]);
  });

  it("goes to the projects of a tsconfig that only lists them", () => {
    const config = '{ "files": [], "references": [{ "path": "a" }, { "path": "./tsconfig.b.json" }] }';
    const { text, project } = init(config, { "a/tsconfig.json": "{}", "tsconfig.b.json": "{}" });
    expect(text).to.equal(config);
    for (const file of ["a/tsconfig.json", "tsconfig.b.json"]) expect(project.read(file)).to.include(ENTRY);
  });

  const refusals = {
    '{\n  "a": 1\n  "b": 2\n}': "tsconfig.json(3,3): it is not valid JSON with comments (comma expected)",
    '{ "compilerOptions": { "plugins": {} } }': '"plugins" must be an array',
    "[]": "the whole file must be an object",
    '{ "extends": "./gone" }': "it extends './gone', which cannot be found",
    '{ "extends": "./tsconfig.json" }': "it extends itself",
    "{\0}\0": "UTF-16 with no byte-order mark",
  };
  for (const [config, reason] of Object.entries(refusals)) {
    it(`changes nothing where ${reason}`, () => {
      const { status, stderr, text } = init(config);
      expect([status, text]).to.eql([1, config]);
      expect(stderr).to.include(reason);
    });
  }

  it("asks for nothing beside TypeScript 7", () => {
    const options = '{ "compilerOptions": { "module": "nodenext", "verbatimModuleSyntax": true } }';
    const { stdout } = init(options, { "package.json": "{}" });
    expect(stdout)
      .to.include("npm pkg set type=module")
      .and.not.match(/ts-patch|typescript6/);
  });

  it("says when @typescript/typescript6 can go, and which tools still need it", () => {
    const stepsWith = (tools) => {
      const devDependencies = { "@typescript/typescript6": "6", ...tools };
      return init("{}", { "package.json": JSON.stringify({ devDependencies }) }).stdout;
    };
    expect(stepsWith({ vitest: "5" })).to.include("npm uninstall @typescript/typescript6");
    expect(stepsWith({ "@types/bun": "1" })).to.include('"compiler": "typescript6"');
    expect(stepsWith({ jest: "30" }))
      .to.include("with jest it needs TypeScript 6")
      .and.not.include("uninstall");
  });
});

describe("heddle init --ts-patch", () => {
  const run = (manifest) => {
    const project = new Project({ "tsconfig.json": "{}", "package.json": manifest }, { native: true });
    return { ...heddle(project.folder, "init", "--ts-patch", "--no-install"), project };
  };

  // What is between « and » is what it adds.
  for (const marked of [
    '{ "private": true«, "scripts": { "prepare": "heddle ts-patch install" }» }',
    '{ "scripts": { "test": "jest"«, "prepare": "heddle ts-patch install"» } }',
    '{ "scripts": { "prepare": "«heddle ts-patch install»" } }',
    '{ "scripts": { "prepare": "«heddle ts-patch install && »husky && echo \\"done\\"" } }',
    '{ "scripts": { "prepare": "«heddle ts-patch install && (»husky || true«)»" } }',
    '{ "scripts": { "prepare": "husky && «heddle »ts-patch install -s" } }',
  ]) {
    it(`makes ${marked}, and then leaves it`, () => {
      const { project } = run(marked.replace(/«.*?»/g, ""));
      expect(project.read("package.json")).to.equal(marked.replace(/[«»]/g, ""));
      heddle(project.folder, "init", "--ts-patch", "--no-install");
      expect(project.read("package.json")).to.equal(marked.replace(/[«»]/g, ""));
    });
  }

  it("changes nothing if the script is not a string, or there is no package.json", () => {
    for (const [manifest, code] of [
      ['{ "scripts": { "prepare": ["husky"] } }', "TS71805"],
      [null, "TS71816"],
    ]) {
      const { project, stderr } = run(manifest);
      expect(stderr).to.include(code);
      expect(project.read("tsconfig.json")).to.equal("{}");
    }
  });
});
