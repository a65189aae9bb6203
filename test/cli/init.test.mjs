import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Project } from "../support/project.mjs";
import { tspc } from "../support/tspc.mjs";
import { heddle } from "./command.mjs";
import { FIND_ADVICE, SHOP } from "./shop.mjs";

const ENTRY = '{ "transform": "heddle/transformer", "transformProgram": true, "name": "heddle/editor" }';
const PLUGINS = `"plugins": [${ENTRY}]`;

/** Stands in for the native compiler's package, whose main entry gives only the version. */
const TYPESCRIPT_7 = {
  "node_modules/typescript/package.json": '{ "name": "typescript", "version": "7.1.2" }',
  "node_modules/typescript/index.js": 'module.exports = { version: "7.1.2", versionMajorMinor: "7.1" };',
};

function init(config, files = {}) {
  const project = new Project({ ...TYPESCRIPT_7, ...files, "tsconfig.json": config });
  const result = heddle(project.folder, "init");
  const bytes = fs.readFileSync(path.join(project.folder, "tsconfig.json"));
  return { ...result, project, bytes, text: bytes.toString() };
}

describe("heddle init", () => {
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
    "an entry written by hand": `{ "compilerOptions": { "plugins": [{ "transform": "heddle/transformer", "strict": true«, "transformProgram": true, "name": "heddle/editor"» }] } }`,
    "the editor's own entry": `{ "compilerOptions": { "plugins": [{ "name": "heddle/editor" }«, { "transform": "heddle/transformer", "transformProgram": true }»] } }`,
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

  it("writes an entry that ts-patch weaves with", () => {
    const project = new Project(SHOP, { options: { plugins: undefined } });
    expect(heddle(project.folder, "init").stdout).to.include("use tspc");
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

  it("says how to set up the project's hosts, and offers no build that would write nothing", () => {
    const files = { "package.json": '{ "devDependencies": { "vite": "8", "jest": "30" } }' };
    const { stdout } = init('{ "compilerOptions": { "noEmit": true } }', files);
    expect(stdout).to.include("heddle/vite").and.include("heddle/jest").and.include("docs/hosts.md");
    expect(stdout).not.to.match(/webpack|heddle build/);
  });

  it("says what TypeScript 7 needs beside it, as do the commands that compile", () => {
    const options = '{ "compilerOptions": { "module": "nodenext", "verbatimModuleSyntax": true } }';
    const { stdout, project } = init(options, { "package.json": "{}" });
    expect(stdout).to.include("npm i -D @typescript/typescript6").and.include("npm pkg set type=module");
    expect(stdout).not.to.include("ts-patch");
    const { status, stderr } = heddle(project.folder, "build");
    expect(status).to.equal(1);
    expect(stderr).to.match(/^error TS71802: TypeScript 7\.1\.2 .* npm i -D @typescript\/typescript6\n$/);
  });
});
