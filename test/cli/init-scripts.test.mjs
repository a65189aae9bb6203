import { expect } from "chai";
import { longWith } from "../support/compiler.mjs";
import { readTree } from "../support/project.mjs";
import { heddle } from "./command.mjs";
import { adopt, json, OPTIONS, plainProject } from "./init-project.mjs";

const NODE = "node --import heddle/register";
const WATCH = "node --watch --import heddle/register";

const CHANGED = {
  tsc: "heddle build",
  "rimraf dist && npx tsc -p tsconfig.json > log.txt 2>&1; echo 'tsc is done'":
    "rimraf dist && heddle build -p tsconfig.json > log.txt 2>&1; echo 'tsc is done'",
  "tsc --build --watch --preserveWatchOutput": "heddle build --watch",
  "tsc -b . 'other dir'": "heddle build -p . && heddle build -p 'other dir'",
  "node node_modules/typescript/bin/tsc -w": "heddle build -w",
  "pnpm -r exec tsc": "pnpm -r exec heddle build",
  'concurrently -k "tsc -w" "node --watch dist/main.js"':
    'concurrently -k "heddle build -w" "node --watch dist/main.js"',
  "tsx src/main.ts --files": `${NODE} src/main.ts --files`,
  "tsx watch --clear-screen=false --env-file .env src/main.ts": `${WATCH} --watch-preserve-output --env-file .env src/main.ts`,
  "cross-env A='b c' tsx --tsconfig x.json src/main.ts": `HEDDLE_TSCONFIG=x.json cross-env A='b c' ${NODE} src/main.ts`,
  "dotenv -e .env -- yarn ts-node -T -r tsconfig-paths/register src/main": `dotenv -e .env -- ${NODE} src/main.ts`,
  "TS_NODE_PROJECT=x.json ts-node src/main.ts": `HEDDLE_TSCONFIG=x.json ${NODE} src/main.ts`,
  "ts-node-dev --respawn --transpile-only src/main.ts": `${WATCH} src/main.ts`,
  "ts-node -r ./src/main.ts src/main.ts": "node --require heddle/register -r ./src/main.ts src/main.ts",
  "node --watch src/main.ts": `${NODE} --watch src/main.ts`,
  "node --loader ts-node/esm src/main.ts": `${NODE} src/main.ts`,
  'node --import=tsx --test "src/**/*.test.ts"': `${NODE} --test "src/**/*.test.ts"`,
  "NODE_OPTIONS='--import tsx' node src/main.ts": "NODE_OPTIONS='--import heddle/register' node src/main.ts",
  "nodemon src/main.ts": "nodemon --exec node --import=heddle/register src/main.ts",
  "nodemon --exec ts-node --watch src src/main.ts": `nodemon --exec ${NODE} --watch src src/main.ts`,
  "nodemon -e ts -x 'tsx src/main.ts'": `nodemon -e ts -x '${NODE} src/main.ts'`,
  "mocha -r ts-node/register 'test/*.ts'": "mocha -r heddle/register 'test/*.ts'",
  "tsx tools/seed.ts": `${NODE} tools/seed.ts`,
  "nest start --watch": "heddle nest start --watch",
  "nest build -b swc": "heddle nest build --builder tsc",
};

const KEPT = [
  "tsc --noEmit",
  "tsc -p check.json",
  "tsc --emitDeclarationOnly",
  "tsc -b --clean",
  "npm run tsc",
  "echo tsc tsx src/main.ts",
  "eslint src/main.ts",
  "node --watch dist/main.js",
  "tsx tools/release.ts",
  "mocha dist/test",
  "nest generate service",
];

const FILES = {
  "check.json": json({ extends: "./tsconfig.json", compilerOptions: { noEmit: true } }),
  "tools/release.ts": 'import fs from "node:fs";\nconsole.log(fs);\n',
  "tools/seed.ts": 'import "../src/main.js";\n',
};

describe(`heddle init, with scripts${longWith(7)}`, () => {
  const all = [...Object.keys(CHANGED), ...KEPT];
  let project, found, scripts;
  before(() => {
    project = plainProject({ scripts: Object.fromEntries(all.map((script, index) => [`s${index}`, script])) }, FILES);
    found = heddle(project.folder, "check", "--json");
    adopt(project);
    scripts = Object.values(JSON.parse(project.read("package.json")).scripts);
  });

  all.forEach((script, index) =>
    it(`${CHANGED[script] ? "changes" : "keeps"} ${script}`, () =>
      expect(scripts[index]).to.equal(CHANGED[script] ?? script)),
  );

  it("changes just those that heddle check fails for", () => {
    const named = JSON.parse(found.stdout).diagnostics.flatMap(
      ({ message }) => /^The script 's(\d+)'/.exec(message)?.[1] ?? [],
    );
    expect([found.status, named.map((index) => all[index])]).to.eql([2, Object.keys(CHANGED)]);
    expect(heddle(project.folder, "check")).to.include({ status: 0, output: "" });
  });

  it("leaves a script that is listed as unwoven, and so does check", () => {
    const project = plainProject({ scripts: { plain: "tsc" }, heddle: { unwoven: ["plain"] } });
    expect(adopt(project)).not.to.include("heddle build");
    expect(heddle(project.folder, "check").status).to.equal(0);
  });

  it("gives the options of tsc a tsconfig, which builds the same files", () => {
    const project = plainProject({ scripts: { "build:lib": "tsc --outDir out --sourceMap --declaration false" } });
    adopt(project);
    expect(project.read("package.json")).to.include('"heddle build -p tsconfig.build-lib.json"');
    expect(heddle(project.folder, "build", "-p", "tsconfig.build-lib.json").output).to.equal("");
    expect(Object.keys(readTree(`${project.folder}/out`))).to.eql(["main.js", "main.js.map"]);
    expect(project.run()).to.eql(["started"]);
  });

  it("shows the edit for a script that it cannot change, does the rest, and fails", () => {
    const project = plainProject({ scripts: { build: "swc src -d dist", dev: "tsx src/main.ts" } });
    const { status, stderr } = heddle(project.folder, "init");
    expect(status).to.equal(1);
    expect(stderr).to.include("TS71820").and.include("heddle weave --out woven && swc woven -d dist");
    expect(JSON.parse(project.read("package.json")).scripts).to.eql({
      build: "swc src -d dist",
      dev: `${NODE} src/main.ts`,
    });
    expect(heddle(project.folder, "check").stdout).to.include("TS71821: The script 'build'");
  });

  it("writes nothing in a dry run, and shows the changes", () => {
    const project = plainProject({ scripts: { build: "tsc", test: "vitest" }, main: "dist/main.js" });
    const files = readTree(project.folder);
    const { status, stdout } = heddle(project.folder, "init", "--dry-run");
    expect([status, readTree(project.folder)]).to.eql([0, files]);
    expect(stdout)
      .to.include('+    "build": "heddle build"')
      .and.include("+++ vitest.config.mjs")
      .and.include("+assertWoven();");
  });
});

describe(`heddle init, with folders${longWith(7)}`, () => {
  const config = (more, options) => json({ compilerOptions: { ...OPTIONS, ...options }, ...more });
  const optionsOf = (project, name = "tsconfig.json") => JSON.parse(project.read(name)).compilerOptions;

  for (const [main, rootDir] of [
    ["dist/main.js", "src"],
    ["dist/src/main.js", "."],
  ]) {
    it(`sets the rootDir that gives ${main}`, () => {
      const project = plainProject({ main }, { "tsconfig.json": config({ include: ["src"] }) });
      adopt(project);
      expect(optionsOf(project).rootDir).to.equal(rootDir);
      expect(heddle(project.folder, "build").output).to.equal("");
      expect(project.read(main)).to.include("started");
      expect(project.read("src/main.ts")).to.include("assertWoven();");
    });
  }

  it("gives a tsconfig for tests the aspects, and the build's names for packages", () => {
    const project = plainProject(
      { scripts: { build: "tsc" } },
      {
        "tsconfig.json": config({ include: ["src"] }, { incremental: true }),
        "test/tsconfig.json": json({
          extends: "..//tsconfig.json",
          compilerOptions: { outDir: "../out" },
          include: ["."],
        }),
        "test/main.ts": 'import { find } from "../src/shop/find.js";\nfind();\n',
        "src/shop/find.ts": 'export function find(): void { console.log("find"); }\n',
      },
    );
    expect(adopt(project)).to.include("Found no entry file.");
    expect(optionsOf(project)).to.include({ rootDir: "src", tsBuildInfoFile: "dist/tsconfig.tsbuildinfo" });
    project.write({
      "src/log.ts": `import { Aspect, Before } from "heddle";
        @Aspect() export class Log { @Before("within(shop..*)") log(): void { console.log("advice"); } }`,
    });
    expect(heddle(project.folder, "build").output).to.equal("");
    expect(heddle(project.folder, "build", "-p", "test").output).to.equal("");
    expect(project.run("out/test/main.js")).to.eql(["advice", "find"]);
  });

  it("raises a target that cannot be woven", () => {
    const project = plainProject({}, { "tsconfig.json": config({}, { target: "ES2016" }) });
    adopt(project);
    expect(optionsOf(project).target).to.equal("es2017");
  });

  it("sets up each package of a workspace, and has it depend on Heddle", () => {
    const member = (name, manifest) => ({
      [`${name}/package.json`]: json({ scripts: { build: "tsc" }, ...manifest }),
      [`${name}/tsconfig.json`]: json({ extends: "../../tsconfig.json", include: ["src"] }),
      [`${name}/src/index.ts`]: "export {};\n",
    });
    const project = plainProject(
      { dependencies: undefined, devDependencies: { heddle: "file:vendor/heddle.tgz" } },
      {
        "pnpm-workspace.yaml": "# members\npackages:\n  - 'packages/*'\n  - '!packages/old'\n",
        "tsconfig.json": config(),
        "src/main.ts": null,
        ...member("packages/api", { devDependencies: { a: "1", heddle: "^0.1.0" } }),
        ...member("packages/core"),
        ...member("packages/old"),
      },
    );
    adopt(project);
    const manifest = (name) => JSON.parse(project.read(`packages/${name}/package.json`));
    const scripts = { build: "heddle build" };
    expect(manifest("api")).to.eql({ scripts, devDependencies: { a: "1" }, dependencies: { heddle: "^0.1.0" } });
    expect(manifest("core")).to.eql({ scripts, dependencies: { heddle: "file:../../vendor/heddle.tgz" } });
    expect(manifest("old")).to.eql({ scripts: { build: "tsc" } });
    expect(optionsOf(project)).to.eql(OPTIONS);
  });
});
