// Each way in which advice could fail to be woven must be loud.
import { expect } from "chai";
import { separateChecker, versionOf } from "../../dist/transformer/compiler/internals.js";
import { heddle, itClassic, ts } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const FILES = {
  "src/aspect.ts": `
    import { Aspect, Before } from "heddle";
    @Aspect() export class Log { @Before("execution(* Book.add())") log() { console.log("advised"); } }`,
  "src/main.ts": "export class Book { add() {} }\nnew Book().add();",
};

function programOf({ folder }, makeHost = ts.createCompilerHost) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
    `${folder}/tsconfig.json`,
    { types: [], lib: ["lib.es2022.d.ts"] },
    host,
  );
  return ts.createProgram(fileNames, options, makeHost(options));
}

const emitWith = (program, ...before) => program.emit(undefined, undefined, undefined, false, { before });

describe("never silently absent", () => {
  it("a marker, an annotation or assertWoven that was not woven throws, and says how to fix the build", () => {
    const project = new Project({
      ...FILES,
      "src/annotated.ts": 'import { annotation } from "heddle"; const A = annotation(); export class B { @A() b() {} }',
      "src/asserted.ts": 'import { assertWoven } from "heddle"; assertWoven();',
    }).mustBuild({ woven: false });
    for (const name of ["aspect", "annotated", "asserted"]) {
      expect(() => project.run(`out/${name}.js`)).to.throw(
        /this file was not woven.*"transform": "heddle\/transformer"/,
      );
    }
  });

  it("a plain call with a program weaves, and throws all errors as one with no stack", () => {
    const project = new Project(FILES);
    const program = programOf(project);
    emitWith(program, heddle(program, {}));
    expect(project.run()).to.deep.equal(["advised"]);

    project.write({ "src/aspect.ts": FILES["src/aspect.ts"].replace("Book", "Boko") });
    expect(() => heddle(programOf(project), { strct: true }))
      .to.throw(/TS71501.*\n.*TS71101/)
      .with.property("stack")
      .that.does.not.match(/^\s+at /m);
  });

  itClassic("a source transformer that cannot stop the emit writes files that refuse to run", () => {
    const files = { ...FILES, "src/aspect.ts": FILES["src/aspect.ts"].replace("Book", "Boko") };
    const project = new Project(files, { plugin: { transformProgram: false } });
    expect(project.build().output).to.contain("TS71101");
    expect(() => project.run()).to.throw("Heddle could not weave this file");
  });

  it("a host with no program, or with a made-up one, is refused", () => {
    expect(() => heddle({})).to.throw("type checker");
    const options = { noResolve: true, noLib: true, target: ts.ScriptTarget.ES2022 };
    expect(() => heddle(ts.createProgram([], options))).to.throw("transpile-only");
  });

  it("a transformer that runs first may rebuild a method, but removing an advised one fails with its name", () => {
    const changing = (change) => (context) => (file) => {
      const visit = (node) =>
        ts.isMethodDeclaration(node) && node.name.text === "add"
          ? change(node)
          : ts.visitEachChild(node, visit, context);
      return ts.visitEachChild(file, visit, context);
    };
    const project = new Project(FILES);
    const program = programOf(project);
    const emptied = (node) =>
      ts.factory.updateMethodDeclaration(
        node,
        [],
        undefined,
        node.name,
        undefined,
        undefined,
        [],
        undefined,
        ts.factory.createBlock([]),
      );
    emitWith(program, changing(emptied), heddle(program));
    expect(project.run()).to.deep.equal(["advised"]);
    expect(() =>
      emitWith(
        program,
        changing(() => undefined),
        heddle(program),
      ),
    ).to.throw(/TS71507: .*main\.ts: Book\.add is gone/);
  });

  it("a fault inside the weaver fails the build with the file and the member", () => {
    const program = programOf(
      new Project({ ...FILES, "src/aspect.ts": FILES["src/aspect.ts"].replace("* Book", "void Book") }),
    );
    const checker = program.getTypeChecker();
    const { getSignatureFromDeclaration } = checker;
    checker.getSignatureFromDeclaration = (node) =>
      node.name.text === "add" ? null.broken : getSignatureFromDeclaration(node);
    expect(() => heddle(program)).to.throw(/TS71507: Heddle failed while working on Book\.add in src\/main\.ts/);
  });

  it("aspects whose markers the compiler cannot find are an error, even where it checks no types", () => {
    const options = { noCheck: true, paths: { heddle: ["./src/untyped.js"] } };
    const project = new Project({ ...FILES, "src/untyped.js": "" }, { options });
    expect(project.build().output).to.contain("src/aspect.ts(2,36): error TS71903");
    expect(project.outputs()).to.deep.equal({});
  });

  it("a script, which cannot import its aspect, is an error", () => {
    const options = { module: "esnext", moduleResolution: "bundler", moduleDetection: "legacy" };
    const project = new Project({ ...FILES, "src/main.ts": "class Book { add() {} }" }, { options });
    expect(project.build().output).to.contain("src/main.ts(1,1): error TS71312");
  });

  it("the compiler still has the internals that incremental builds rest on", () => {
    const program = programOf(new Project(FILES), ts.createIncrementalCompilerHost);
    const file = program.getSourceFiles().at(-1);
    expect(versionOf(file)).to.be.a("string");
    expect(versionOf(programOf(new Project(FILES)).getSourceFiles().at(-1))).to.equal(undefined);
    expect(separateChecker(ts, program).getSymbolAtLocation(file).exports.has("Book")).to.equal(true);
  });
});
