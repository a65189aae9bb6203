// With TypeScript 7 a woven file is printed and compiled again. Each kind of source must come through that.
import { expect } from "chai";
import { announcer, lightProject } from "../cli/shop.mjs";
import { describeNative } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const ASPECT = { "src/aspect.ts": announcer("execution(* advised*(..))") };
const ON_CALLS = `import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
@Aspect() export class Calls {
  @Around("call(* label(..))") shout(call: ProceedingJoinPoint) { return String(call.proceed()).toUpperCase(); }
}`;

const JSX_TYPES = "declare global { namespace JSX { interface IntrinsicElements { [tag: string]: unknown } } }";
const H = `export const h = (tag: unknown, props: unknown, ...children: unknown[]): string =>
  typeof tag === "function" ? tag(props) : JSON.stringify([tag, props, children]);
export const Fragment = "fragment";
${JSX_TYPES}`;
const VIEW = `function label(text: string) { return text; }
export const advisedRow = ({ name }: { name: string }) => <li title={label(name)}>  it's &amp; // no comment
  {label("b")}</li>;
export function advisedList() { return <><ul>{advisedRow({ name: "a" })}</ul></>; }`;
const ROW = '["li",{"title":"A"},["  it\'s & // no comment","B"]]';

describeNative("with TypeScript 7", () => {
  for (const [name, header, options] of [
    ["options", "", { jsxFactory: "h", jsxFragmentFactory: "Fragment" }],
    ["a pragma", "/** @jsx h */\n/** @jsxFrag Fragment */\n", {}],
  ]) {
    it(`JSX is woven, with its factory named by ${name}`, () => {
      const files = {
        "src/h.ts": H,
        "src/calls.ts": ON_CALLS,
        "src/view.tsx": `${header}import { Fragment, h } from "./h.js";\n${VIEW}`,
        "src/main.ts":
          'import { advisedList, advisedRow } from "./view.js"; console.log(advisedRow({ name: "a" })); advisedList();',
      };
      const project = lightProject({ ...ASPECT, ...files }, { options: { jsx: "react", ...options } });
      expect(project.mustBuild().run()).to.eql(["advice", ROW, "advice", "advice"]);
    });
  }

  it("a JSX tag that reads an advised field runs the advice, wherever the element is", () => {
    const files = {
      "src/h.ts": H,
      "src/aspect.ts": announcer("get(* Views.*)"),
      "src/main.tsx": `import { h } from "./h.js";
        class Views { Row = () => "row"; }
        const views = new Views();
        const show = () => <views.Row />;
        console.log(show(), <p title=<views.Row />>a <views.Row>b</views.Row></p>);`,
    };
    const project = lightProject(files, { options: { jsx: "react", jsxFactory: "h" } });
    expect(project.mustBuild().run()).to.eql([...Array(3).fill("advice"), 'row ["p",{"title":"row"},["a ","row"]]']);
  });

  it("JSX is woven for the automatic runtime, or kept as it is", () => {
    const files = {
      "node_modules/views/package.json": '{ "name": "views", "exports": { "./jsx-runtime": "./runtime.js" } }',
      "node_modules/views/runtime.js":
        "exports.jsx = exports.jsxs = (tag, { title }) => `${tag} ${title}`; exports.Fragment = 'f';",
      "node_modules/views/runtime.d.ts":
        "export namespace JSX { interface IntrinsicElements { [tag: string]: unknown } }",
      "src/calls.ts": ON_CALLS,
      "src/view.tsx": VIEW,
      "src/main.ts": 'import { advisedRow } from "./view.js"; console.log(advisedRow({ name: "a" }));',
    };
    const options = { jsx: "react-jsx", jsxImportSource: "views" };
    const project = lightProject({ ...ASPECT, ...files }, { options });
    expect(project.mustBuild().run()).to.eql(["advice", "li A"]);
    project.configure({ options: { ...options, jsx: "preserve", types: [], lib: ["es2022"] } }).mustBuild();
    expect(project.read("out/view.jsx")).to.include("announce()").and.include("it's &amp; // no comment");
  });

  it("JSX for development names the lines of the source", () => {
    const files = {
      "node_modules/views/package.json": '{ "name": "views", "exports": { "./jsx-dev-runtime": "./runtime.js" } }',
      "node_modules/views/runtime.js":
        "exports.jsxDEV = (tag, props, key, isStatic, { lineNumber, columnNumber }) => `${lineNumber}:${columnNumber}`;",
      "node_modules/views/runtime.d.ts":
        "export namespace JSX { interface IntrinsicElements { [tag: string]: unknown } }",
      "src/view.tsx": "export function advised() {\n  return <b />;\n}\nexport const advisedToo = () => <i />;",
      "src/main.ts": 'import { advised, advisedToo } from "./view.js"; console.log(advised(), advisedToo());',
    };
    const project = lightProject(
      { ...ASPECT, ...files },
      { options: { jsx: "react-jsxdev", jsxImportSource: "views" } },
    );
    const [plain] = project.mustBuild({ woven: false }).run();
    expect(project.mustBuild().run()).to.eql(["advice", "advice", plain]);
  });

  it(".mts, .cts and JavaScript are woven, each in its own format", () => {
    const files = {
      "src/aspect.cts": ASPECT["src/aspect.ts"],
      "src/a.mts": "export const advisedA = () => typeof import.meta;",
      "src/b.cts": "function advisedB() { return typeof module; }\nexport = { advisedB };",
      "src/c.mjs":
        "/** @typedef {{ n: number }} N */\n/** @param {N} [n] @returns {string} */\nexport function advisedC(n) { return /** @type {string} */ (typeof n); }",
      "src/d.cjs": "function advisedD() { return typeof exports; }\nmodule.exports = { advisedD };",
      "src/main.ts": `import { advisedA } from "./a.mjs"; import b from "./b.cjs"; import { advisedC } from "./c.mjs"; import d from "./d.cjs";
        console.log(advisedA(), b.advisedB(), advisedC(), d.advisedD());`,
    };
    const project = new Project(files, { options: { allowJs: true, checkJs: true } });
    expect(project.mustBuild().run()).to.eql([...Array(4).fill("advice"), "object object undefined object"]);
  });

  it("an aspect's names are found through `paths`, and extensions are rewritten", () => {
    const files = {
      "src/shapes/base.ts": "export interface Shape { area(): number }",
      "src/square.ts":
        'import type { Shape } from "@shapes/base.js"; export class Square implements Shape { area() { return 4; } }',
      "src/aspect.ts": `import type { Shape } from "@shapes/base.js";\n${announcer("execution(* Shape.*(..))")}`,
      "src/main.ts": 'import { Square } from "./square.ts"; console.log(new Square().area());',
    };
    const options = { paths: { "@shapes/*": ["./src/shapes/*"] }, rewriteRelativeImportExtensions: true };
    expect(lightProject(files, { options }).mustBuild().run()).to.eql(["advice", "4"]);
  });

  it("syntax that 6 does not know passes through a woven file", () => {
    const source = `import source wasm from "./engine.wasm";
import defer * as late from "./late.js";
export async function advised() {
  return [wasm, late.value, await import.source("./engine.wasm")];
}`;
    const files = {
      "src/wasm.d.ts":
        'declare module "*.wasm";\ndeclare module "*.css" with { type: "css" } { const sheet: string; export default sheet; }',
      "src/late.ts": "export const value = 1;",
      "src/modern.ts": source,
    };
    const options = { module: "esnext", moduleResolution: "bundler", target: "esnext", lib: ["esnext"] };
    const project = lightProject({ ...ASPECT, ...files }, { options });
    const plain = project.mustBuild({ woven: false }).read("out/modern.js");
    const woven = project.mustBuild().read("out/modern.js");
    expect(plain).to.include("import source wasm").and.include("import.source(");
    expect(woven).to.include("announce()");
    for (const line of plain.split("\n")) expect(woven).to.include(line);
  });

  for (const [name, options] of Object.entries({
    "a map of its own": { sourceMap: true },
    "an inline map": { inlineSourceMap: true, inlineSources: true },
    "a map after a byte order mark, with CRLF": { sourceMap: true, emitBOM: true, newLine: "crlf" },
    "a map with no comments, at ES2017": { sourceMap: true, removeComments: true, target: "es2017" },
  })) {
    it(`stack frames have their line and column through ${name}`, () => {
      const source = [
        "\uFEFF// é😀\u2028// A second line.",
        "export class Work { field?: number = 1; advisedOne(this: Work, n: number): void { /* 😀 */ advisedTwo(n); } }",
        "const advisedTwo = <T,>(n: T) =>",
        "  [n].map(() => { throw new Error(); });",
        "try { new Work().advisedOne(1); } catch (error) { console.log(String((error as Error).stack).match(/main.ts:\\d+:\\d+/g)!.join()); }",
      ].join("\r\n");
      const project = lightProject({ ...ASPECT, "src/main.ts": source }, { options });
      const [plain] = project.mustBuild({ woven: false }).run();
      expect(plain.split(",")).to.have.lengthOf(4);
      expect(project.mustBuild().run()).to.eql(["advice", "advice", plain]);
    });
  }
});
