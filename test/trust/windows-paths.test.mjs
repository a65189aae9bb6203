// The weaver on a disk that looks like Windows's: a scratch folder, seen through `ts.sys` under a drive or a share.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { weaveProgram } from "../../dist/transformer/weaver/weave.js";
import * as paths from "../../dist/transformer/compiler/paths.js";
import { heddle, ts } from "../support/compiler.mjs";
import { Project, ROOT } from "../support/project.mjs";

/** Runs `work` while the compiler finds `folder` at `mount`, however that is spelled. */
function onWindows(mount, folder, work) {
  const before = { ...ts.sys };
  const isMounted = (file) => `${file}/`.replaceAll("\\", "/").toLowerCase().startsWith(`${mount.toLowerCase()}/`);
  const real = (file) => (isMounted(file) ? folder + file.slice(mount.length).replaceAll("\\", "/") : file);
  for (const name of ["readFile", "writeFile", "fileExists", "directoryExists", "createDirectory", "getDirectories"])
    ts.sys[name] = (file, ...rest) => before[name](real(file), ...rest);
  Object.assign(ts.sys, {
    useCaseSensitiveFileNames: false,
    getCurrentDirectory: () => mount,
    realpath: (file) => (isMounted(file) ? mount + file.slice(mount.length) : file),
    readDirectory: (start, ...rest) =>
      before
        .readDirectory(real(start), ...rest)
        .map((file) => start.slice(0, mount.length) + file.slice(folder.length)),
  });
  try {
    return work();
  } finally {
    Object.assign(ts.sys, before);
  }
}

const parse = (config, overrides) => ts.getParsedCommandLineOfConfigFile(config, overrides, ts.sys);

/** Gives Heddle's and the compiler's messages. `respell` may change each root file's name. */
function build(config, overrides = {}, respell = (file) => file) {
  const { fileNames, options, projectReferences } = parse(config, overrides);
  const program = ts.createProgram({ rootNames: fileNames.map(respell), options, projectReferences });
  heddle(program, undefined, options.plugins[0], { ts });
  const diagnostics = [...program.getOptionsDiagnostics(), ...program.emit().diagnostics];
  return diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

const ASPECT = `import { Aspect, Before, type JoinPoint } from "heddle";
  @Aspect() export class Logging {
    @Before("execution(* shop.Orders.*(..))") log(call: JoinPoint) { console.log(call.signature.toString()); }
  }`;
const SHOP = {
  "src/shop/orders.ts": "export class Orders { place(): void {} }",
  "src/main.ts": 'import { Orders } from "./shop/orders.js";\nnew Orders().place();',
};
const ADVISED = ["void shop.Orders.place()"];

function projectWith(files, settings) {
  const project = new Project(files, settings);
  fs.mkdirSync(path.join(project.folder, "node_modules"), { recursive: true });
  fs.symlinkSync(ROOT, path.join(project.folder, "node_modules/heddle"), "junction");
  return project;
}

describe("Windows paths", () => {
  for (const [mount, respelled] of [
    ["C:/Work", "c:/Work"],
    ["c:/Work", "C:\\WORK"],
    ["D:", "d:"],
    ["//server/share/work", "\\\\SERVER\\share\\work"],
    ["//server/share", "//Server/Share"],
  ]) {
    describe(`in ${mount}, which is also ${respelled}`, () => {
      const options = { types: [], lib: ["es2022", "dom"], strict: true };
      const plugin = { strict: true };
      const respell = (file) => respelled + file.slice(mount.length);
      const config = `${mount}/tsconfig.json`;

      it("counts packages from a rootDir that is spelled the other way", () => {
        const project = projectWith({ ...SHOP, "src/logging.ts": ASPECT }, { options, plugin });
        const rootDir = `${respelled}/src`.replaceAll("\\", "/");
        expect(onWindows(mount, project.folder, () => build(config, { rootDir }))).to.eql([]);
        expect(project.run()).to.eql(ADVISED);
      });

      it("imports an aspect whose file is spelled the other way", () => {
        const project = projectWith({ ...SHOP, "src/logging.ts": ASPECT }, { options, plugin });
        const mixed = (file) => (file.endsWith("logging.ts") ? respell(file) : file);
        expect(onWindows(mount, project.folder, () => build(config, {}, mixed))).to.eql([]);
        expect(project.read("out/shop/orders.js")).to.include('"../logging.js"');
        expect(project.run()).to.eql(ADVISED);
      });

      it("applies an installed library's aspects", () => {
        const library = projectWith(
          { "src/index.ts": ASPECT.replace("shop.Orders.*", "place") },
          { options: { ...options, declaration: true }, plugin: { library: true } },
        ).write({ "package.json": '{ "name": "logs", "type": "module", "exports": "./out/index.js" }' });
        expect(onWindows(mount, library.folder, () => build(config))).to.eql([]);
        const project = projectWith(SHOP, { options, plugin: { ...plugin, aspectPath: ["logs"] } });
        for (const name of ["out", "package.json"])
          fs.cpSync(`${library.folder}/${name}`, `${project.folder}/node_modules/logs/${name}`, { recursive: true });
        expect(onWindows(mount, project.folder, () => build(respell(config)))).to.eql([]);
        expect(project.run()).to.eql(ADVISED);
      });

      it("weaves a host's own copy of a file, named the other way", () => {
        const project = projectWith({ ...SHOP, "src/logging.ts": ASPECT }, { options, plugin });
        const code = onWindows(mount, project.folder, () => {
          const parsed = parse(config);
          const { transformer } = weaveProgram(ts, ts.createProgram(parsed.fileNames, parsed.options), {});
          return ts.transpileModule(SHOP["src/shop/orders.ts"], {
            fileName: respell(`${mount}/src/shop/orders.ts`),
            compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 },
            transformers: { before: [transformer] },
          }).outputText;
        });
        project.mustBuild().write({ "out/shop/orders.js": code });
        expect(project.run()).to.eql(ADVISED);
      });
    });
  }

  for (const [name, args, answer] of [
    ["resolveIn", ["C:\\a", "b\\..\\c\\"], "C:/a/c"],
    ["resolveIn", ["C:/a", "../../.."], "C:/"],
    ["resolveIn", ["C:/a", "\\b"], "C:/b"],
    ["resolveIn", ["C:/a", "\\\\?\\D:\\b"], "D:/b"],
    ["resolveIn", ["C:/a", "\\\\?\\UNC\\server\\share\\b"], "//server/share/b"],
    ["resolveIn", ["//server/share/a", "../../b"], "//server/share/b"],
    ["resolveIn", ["/", "a/b"], "/a/b"],
    ["foldersUp", ["c:/a/b"], ["c:/a/b", "c:/a", "c:/"]],
    ["foldersUp", ["//server/share/a"], ["//server/share/a", "//server/share"]],
    ["relative", ["c:/A/b", "C:/a/C/d.ts"], "../C/d.ts"],
    ["relative", ["C:/", "c:/a"], "a"],
    ["relative", ["//server/share", "//SERVER/share/a"], "a"],
    ["relative", ["//server/one/a", "//server/two/a"], "//server/two/a"],
    ["relative", ["/A/b", "/a/b"], "../../a/b"],
    ["specifierFrom", ["C:/a", "D:/a/b.js"], "D:/a/b.js"],
    ["isInside", ["c:/", "C:\\a"], true],
    ["isInside", ["C:/a", "C:/ab"], false],
    ["isInside", ["/A", "/a/b"], false],
    ["commonFolder", [["C:/a/b", "c:/a/c"]], "C:/a"],
    ["commonFolder", [["C:/a", "c:/b"]], "C:/"],
    ["commonFolder", [["C:/a", "D:/a"]], undefined],
  ]) {
    it(`${name}(${args.join(", ")}) is ${answer}`, () => expect(paths[name](...args)).to.eql(answer));
  }
});
