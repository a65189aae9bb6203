// The entry files and the tools' configurations. test/hosts runs the tools on what `init` writes.
import { expect } from "chai";
import { heddle } from "./command.mjs";
import { adopt, after, before as without, json, mapValues, plainProject } from "./init-project.mjs";

const GUARD = 'import { assertWoven } from "heddle";\n\nassertWoven();';

const ENTRIES = {
  "src/imports.ts": `import "./main.js"; // first«\n${GUARD}»\n\nconsole.log(1);\n`,
  "src/style.ts": "\ufeffimport './main.js'«\r\nimport { assertWoven } from 'heddle'\r\n\r\nassertWoven()»\r\n",
  "src/command.ts": `#!/usr/bin/env node\n// Licence.\n\n«${GUARD}\n\n»/** Café. */\nexport function run(): void {}\n`,
  "src/strict.ts": `/// <reference types="node" />\n"use strict";«\n${GUARD}»\nexport {};\n`,
  "src/named.ts":
    'import { «assertWoven, »aspectOf } from "heddle";«\n\nassertWoven();»\nconsole.log("😀", aspectOf);\n',
  "src/common.cts":
    'import fs = require("node:fs");«\nimport heddle = require("heddle");\n\nheddle.assertWoven();»\nvoid fs;\n',
  "src/done.ts": 'import { assertWoven as woven } from "heddle";\nwoven();\n',
};

const VITE = 'import heddle from "heddle/vite";';
const CONFIGS = {
  "vite build -c a.ts": `import { defineConfig } from "vite";«\n${VITE}»\nexport default defineConfig(({ mode }) => ({\n\tplugins: [ // all«\n\t\theddle(),»\n\t\treact(),\n\t],\n}));\n`,
  "vitest -c b.mts": `«${VITE}\n\n»// heddle/vite\nconst config = { «plugins: [heddle()], »test: { projects: [{ «plugins: [heddle()], »test: {} }, { extends: true }] } } satisfies Config;\nexport default config;\n`,
  "vitest -c c.ts": 'import base from "./a";\nexport default mergeConfig(base, { test: {} });\n',
  "vitest -c c2.ts": 'import base from "./a.js";\nexport default { ...base, test: {} };\n',
  "vitest -c d.ts": `import base from "./other";«\n${VITE}»\nexport default { ...base«, plugins: [heddle(), ...(base.plugins ?? [])]», test: {} };\n`,
  "webpack --config e.cjs": `const path = require('path')«\nconst heddle = require('heddle/webpack')»\nmodule.exports = [{ plugins«: [heddle(), ...plugins]» }, { plugins: «[heddle(), ...»all()«]» }]\n`,
  "webpack -c f.js":
    'const nx = require("@nx/webpack");«\nconst heddle = require("heddle/webpack");»\nmodule.exports = nx.composePlugins(nx.withNx()«, (config) => ({ ...config, plugins: [heddle(), ...(config.plugins ?? [])] })»);\n',
  "tsup --config g.ts":
    '«import heddle from "heddle/tsup";\n\n»export default defineConfig({ «plugins: [heddle()], »format: ["esm"] });\n',
  "jest -c h.cjs":
    '«const { withHeddle } = require("heddle/jest");\n\n»/** @type {Config} */\nmodule.exports = «withHeddle(»{ preset: "ts-jest" }«)»;\n',
  "node i.mjs":
    'import { build } from "esbuild";«\nimport heddle from "heddle/esbuild";»\nawait build({ «plugins: [heddle()], »entryPoints: ["src/main.ts"] });\n',
  "next build next.config.ts":
    '«import withHeddle from "heddle/next";\n\n»export default «withHeddle(»withOther({})«)»;\n',
};

describe("heddle init, with files of code", () => {
  const marked = { ...ENTRIES };
  for (const [script, text] of Object.entries(CONFIGS)) marked[script.split(" ").at(-1)] = text;
  let project;
  before(() => {
    const bin = { ...Object.keys(ENTRIES).map((name) => name.replace("src", "dist").replace(/ts$/, "js")) };
    project = plainProject({ bin, scripts: { ...Object.keys(CONFIGS) } }, mapValues(marked, without));
    adopt(project);
  });

  for (const [name, text] of Object.entries(marked))
    it(`only adds to ${name}`, () => expect(project.read(name)).to.equal(after(text)));

  it("leaves entries that run once they are woven", () => {
    expect(heddle(project.folder, "build").output).to.equal("");
    for (const name of Object.keys(ENTRIES))
      expect(project.read(name.replace("src", "dist").replace(/ts$/, "js"))).not.to.match(/woven\(\)/i);
  });

  it("leaves a file whole that it cannot edit safely, shows the edit, and fails", () => {
    const files = { "vite.config.ts": "export default makeConfig();\n", "src/main.ts": "import { from 'a';\n" };
    const project = plainProject({ main: "dist/main.js", scripts: { build: "vite build" } }, files);
    const { status, stderr } = heddle(project.folder, "init");
    expect(status).to.equal(1);
    expect(stderr).to.include("'vite.config.ts'").and.include(VITE).and.include("'src/main.ts': it has a syntax error");
    for (const [name, text] of Object.entries(files)) expect(project.read(name)).to.equal(text);
  });
});

describe("heddle init, with settings", () => {
  const SETTINGS = {
    "jest -c a.json": [
      '{ "transform": { "x$": "other", "\\\\.ts$": ["ts-jest", { /* kept */ }] } }',
      '{ "transform": { "x$": "other", "\\\\.ts$": ["heddle/jest", { /* kept */ }] } }',
    ],
    "jest -c b.json": [
      '{\n  "preset": "ts-jest",\n  "bail": 1\n}',
      '{\n  "bail": 1,\n  "transform": { "\\\\.[cm]?tsx?$": "heddle/jest" }\n}',
    ],
    "mocha --config c.yml": [
      "# why\nrequire:\n  - dotenv/config\n  - ts-node/register\n",
      "# why\nrequire:\n  - dotenv/config\n  - heddle/register\n",
    ],
    "mocha --config d.json": [
      '{ "loader": "ts-node/esm", "extension": ["ts", "tsx"] }',
      '{ "import": "heddle/register", "extension": ["ts", "tsx"] }',
    ],
    "nodemon --config e.json": [
      '{ "exec": "ts-node src/main.ts" }',
      '{ "exec": "node --import heddle/register src/main.ts" }',
    ],
  };
  const files = Object.fromEntries(
    Object.entries(SETTINGS).map(([script, texts]) => [script.split(" ").at(-1), texts]),
  );
  let project;
  before(() => {
    project = plainProject(
      { scripts: { ...Object.keys(SETTINGS) } },
      mapValues(files, ([text]) => text),
    );
    adopt(project);
  });

  for (const [name, [, text]] of Object.entries(files))
    it(`edits ${name}`, () => expect(project.read(name)).to.equal(text));

  it("writes a configuration for each tool that has none", () => {
    const devDependencies = { vitest: "4", jest: "30", "ts-jest": "29", mocha: "12", tsup: "8", next: "16" };
    const nest = json({ compilerOptions: { builder: "rspack" } });
    const project = plainProject(
      { devDependencies, scripts: { a: "webpack", b: "nest build" } },
      { "nest-cli.json": nest },
    );
    adopt(project);
    for (const [name, entry] of Object.entries({
      "vitest.config.mjs": "vite",
      "jest.config.mjs": "jest",
      ".mocharc.json": "register",
      "tsup.config.mjs": "tsup",
      "next.config.mjs": "next",
      "webpack.config.mjs": "webpack",
      "rspack.config.js": "rspack",
    }))
      expect(project.read(name)).to.include(`"heddle/${entry}"`);
  });
});
