// Beside TypeScript 7's own tsc: `heddle build` says the same, exits the same, and writes the same but for the weaving.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { heddle } from "../cli/command.mjs";
import { announcer, lightProject } from "../cli/shop.mjs";
import { describeNative } from "../support/compiler.mjs";
import { tsc7 } from "../support/native-build.mjs";
import { readTree } from "../support/project.mjs";

const BASE = {
  "src/aspect.ts": announcer("execution(* advised*(..))"),
  "src/woven.ts": "/** Advised. */\nexport function advised(): string {\n  return 'é😀';\n}\n",
  "src/types.ts": "export interface Shape { size: number }\nexport class Square implements Shape { size = 1; }\n",
  "src/bystander.ts": `// Left alone.
export { Shape, Square } from "./types.js";
import { Shape } from "./types.js";
export const shapes = new Map<string, Shape | number>();
`,
  "src/main.ts": 'import { advised } from "./woven.js";\nconsole.log(advised());\n',
};
const TYPE_ERROR = { "src/woven.ts": `${BASE["src/woven.ts"]}/* é😀 */ export const n: number = advised();\n` };
const DECLARATION_ERROR = { "src/anonymous.ts": "export const Hidden = class { private secret = 1; };" };
const USING = { "src/using.ts": "export function open(): void { using nothing = null; }" };
const JSON_FILE = {
  "src/data.json": '{"a":1}',
  "src/user.cts": 'import data = require("./data.json"); export = data;',
};
const CONST_ENUM = {
  "src/level.ts": "export const /* on */ enum Level { Low = 1, High = 2 }",
  "src/bystander.ts": 'import { Level } from "./level.js"; export const level = Level.High;',
  "src/woven.ts": `import { Level } from "./level.js";\nexport function advised() { return Level.High === 2 ? "é😀" : ""; }`,
};
const EVERY_KIND = {
  ...JSON_FILE,
  "src/plain.js": "/** @param {number} n */\nexport const twice = (n) => n * 2;",
  "src/module.mts": "/** @internal */\nexport const hidden = 1;\nexport const shown = new Map([[1, 'one']]);",
  "src/given.d.ts": "export declare const given: 1;",
};
const MANY = Object.fromEntries(
  Array.from({ length: 120 }, (_, n) => [
    [`src/woven${n}.ts`, `export interface Step {}\nexport function advised${n}(): Step { return ${n}; }`],
    [`src/user${n}.ts`, `export { Step, advised${n} } from "./woven${n}.js";`],
  ]).flat(),
);
const MAPS = { declaration: true, declarationMap: true, sourceMap: true };

/** Each is the compiler's options, more files, and whether there are errors. */
const SITUATIONS = {
  "declarations and maps": [MAPS],
  "declarations with no maps, of every kind of source": [
    { declaration: true, allowJs: true, resolveJsonModule: true, stripInternal: true },
    EVERY_KIND,
  ],
  "declarations with a byte order mark, CRLF and no comments": [
    { declaration: true, emitBOM: true, newLine: "crlf", removeComments: true },
  ],
  "only declarations, with no maps": [{ declaration: true, emitDeclarationOnly: true }],
  "a composite project": [{ composite: true, rootDir: undefined, tsBuildInfoFile: "out/.tsbuildinfo" }],
  "maps with their own roots": [{ ...MAPS, sourceRoot: "/served", mapRoot: "maps", inlineSources: true }],
  "inline maps": [{ inlineSourceMap: true, inlineSources: true }],
  "a byte order mark, CRLF and no comments": [{ ...MAPS, emitBOM: true, newLine: "crlf", removeComments: true }],
  "a folder for declarations": [{ ...MAPS, declarationDir: "types" }],
  "only declarations": [{ ...MAPS, emitDeclarationOnly: true }],
  "no output": [{ noEmit: true }],
  "output beside the sources": [{ ...MAPS, outDir: undefined }],
  "JSON files": [{ resolveJsonModule: true }, JSON_FILE],
  "JSON files with no outDir": [{ resolveJsonModule: true, outDir: undefined }, JSON_FILE],
  "a const enum": [{}, CONST_ENUM],
  "a const enum that is only declared": [
    {},
    {
      "src/level.d.ts": "declare const // on\nenum Level { Low = 1 }",
      "src/bystander.ts": "export const level = Level.Low;",
    },
  ],
  "an import that only an enum's member uses": [
    {},
    {
      "src/wire.d.ts": "export declare enum Wire { Ok = 200 }",
      "src/bystander.ts": 'import { Wire } from "./wire.js"; export enum Status { Ok = Wire.Ok }',
    },
  ],
  "a script, where helpers are imported": [
    { module: "esnext", moduleResolution: "bundler", moduleDetection: "legacy", importHelpers: true, target: "es2017" },
    { "src/script.ts": "const { a, ...others } = { a: 1, b: 2 };" },
  ],
  "what emit takes from other files": [
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    {
      "src/kinds.ts": `export enum Size { Small = 1, Name = "n" } export type Text = string;
        export namespace Only { export type Type = 1; } export namespace Some { export const value = 1; }`,
      "src/bystander.ts": `import { Size, Text, Only, Some } from "./kinds.js"; import * as all from "./types.js";
        import { Shape, Square } from "./types.js"; import Type = Only.Type; import value = Some.value;
        export { Only, Text }; export * from "./types.js"; export default Shape;
        export enum Next { Medium = Size.Small + 1, Name = Size.Name, Value = value }
        const mark = (..._: unknown[]) => {};
        export class Marked { @mark all(a: Size, b: Text, c: Shape, d: Square, e: all.Square, f: Type) {} }`,
    },
  ],
  "more woven files than are compiled at once": [{ declaration: true, sourceMap: true }, MANY],
  "as many, with a const enum": [{ sourceMap: true }, { ...MANY, ...CONST_ENUM }],
  "no checking": [{ noCheck: true, declaration: true }, TYPE_ERROR],
  "a script": [
    { module: "commonjs", moduleDetection: "legacy" },
    { "src/script.ts": "namespace N { export const a = 1; }" },
  ],
  "a type error in a woven file": [MAPS, TYPE_ERROR, true],
  "a type error, with noEmitOnError": [{ ...MAPS, noEmitOnError: true }, TYPE_ERROR, true],
  "a type error, with noEmit": [{ noEmit: true }, TYPE_ERROR, true],
  "a global type that only checking misses": [{ lib: ["es2022", "dom"] }, USING, true],
  "a global type that only checking misses, with noEmit": [{ lib: ["es2022", "dom"], noEmit: true }, USING, true],
  "a missing global type beside a type error": [{ lib: ["es2022", "dom"] }, { ...USING, ...TYPE_ERROR }, true],
  "a missing global type beside a type error, with noEmit": [
    { lib: ["es2022", "dom"], noEmit: true },
    { ...USING, ...TYPE_ERROR },
    true,
  ],
  "a generator that lib has no type for": [
    { lib: ["es2017"], skipLibCheck: true },
    {
      "src/console.d.ts": "declare const console: { log(...all: unknown[]): void };",
      "src/a.ts": "export async function* all() { yield 1; }",
    },
    true,
  ],
  "no lib at all": [
    { noLib: true, lib: undefined, noEmit: true },
    { ...TYPE_ERROR, "src/aspect.ts": "export {};" },
    true,
  ],
  "an error with related places": [{}, { "src/a.ts": "export function f(a: { b: 1 }) {}\nf({});\nf();" }, true],
  "a syntax error beside a type error": [{}, { ...TYPE_ERROR, "src/broken.ts": "export const = ;" }, true],
  "a syntax error in a woven file": [{}, { "src/woven.ts": `${BASE["src/woven.ts"]}export const x = (1;` }, true],
  "an error in a declaration": [{ declaration: true }, DECLARATION_ERROR, true],
  "an error in a declaration, in a composite project": [{ composite: true }, DECLARATION_ERROR, true],
  "a type error, with declarations and no maps": [{ declaration: true }, TYPE_ERROR, true],
  "a declaration that would overwrite a source": [
    { declaration: true },
    { "out/types.d.ts": "export {};", "src/user.ts": 'import "../out/types.js";' },
    true,
  ],
  "a file that a composite project does not list": [
    { composite: true, rootDir: "." },
    { "far.ts": "export {};", "src/near.ts": 'import "../far.js";' },
    true,
  ],
  "errors in a declaration and a type": [{ declaration: true }, { ...DECLARATION_ERROR, ...TYPE_ERROR }, true],
  "an error in a declaration, with noEmit": [{ declaration: true, noEmit: true }, DECLARATION_ERROR, true],
  "an error in a declaration, with noEmitOnError": [
    { declaration: true, noEmitOnError: true },
    DECLARATION_ERROR,
    true,
  ],
  "isolated declarations": [{ declaration: true, isolatedDeclarations: true }, {}, true],
  "unused names": [{ noUnusedLocals: true }, { "src/woven.ts": `${BASE["src/woven.ts"]}const idle = 1;` }, true],
  "an unknown option": [{ stict: true }, {}, true],
  "an unknown option beside a type error": [{ stict: true }, TYPE_ERROR, true],
  "options that conflict": [{ sourceMap: true, inlineSourceMap: true }, TYPE_ERROR, true],
  "an option that 7 has removed": [{ baseUrl: "." }, {}, true],
  "types that are not installed": [{ types: ["missing"] }, {}, true],
  "a file outside rootDir": [{}, { "far.ts": "export {};", "src/near.ts": 'import "../far.js";' }, true],
  "files outside rootDir that are both included and imported": [{ rootDir: "src/inner" }, {}, true],
  "output that would overwrite a source": [
    { allowJs: true, outDir: undefined },
    { "src/plain.js": "export function advisedToo() { return 1; }" },
    true,
  ],
};

const isWoven = (name) => /(^|\/)(woven\d*|aspect)\.js(\.map)?$/.test(name);
const isRecord = (name) => /(heddle\.manifest\.json|\.tsbuildinfo)$/.test(name);

describeNative("heddle build, beside tsc 7,", () => {
  for (const [name, [options, files, hasErrors = false]] of Object.entries(SITUATIONS)) {
    it(`agrees on ${name}`, () => {
      const project = lightProject({ ...BASE, ...files }, { options });
      const sources = readTree(project.folder);
      const buildWith = (build) => {
        const { status, output } = build();
        const tree = readTree(project.folder);
        for (const made of Object.keys(tree).filter((each) => !(each in sources)))
          fs.rmSync(path.join(project.folder, made));
        return { status, output, tree };
      };
      const plain = buildWith(() => tsc7(project.folder));
      const woven = buildWith(() => heddle(project.folder, "build"));

      expect(plain.status !== 0, plain.output).to.equal(hasErrors);
      expect(woven.output).to.equal(plain.output);
      expect(woven.status).to.equal(plain.status);
      const [names, wanted] = [woven, plain].map(({ tree }) => Object.keys(tree).filter((each) => !isRecord(each)));
      expect(names).to.eql(wanted);
      for (const each of names) {
        if (!isWoven(each)) expect(woven.tree[each], each).to.equal(plain.tree[each]);
        else if (each.match(/woven\d*\.js$/)) expect(woven.tree[each]).to.include("announce()");
        // A map differs in its mappings alone.
        else if (each.endsWith(".map")) {
          const [ours, theirs] = [woven, plain].map(({ tree }) => ({ ...JSON.parse(tree[each]), mappings: "" }));
          expect(ours, each).to.eql(theirs);
        }
      }
    });
  }

  it("agrees on a file that cannot be written, and writes the others", () => {
    const project = lightProject({ ...BASE, "out/bystander.js/in-the-way": "" }, { options: { incremental: true } });
    const buildWith = (build) => {
      const { status, output } = build();
      const written = Object.keys(readTree(project.folder)).filter((name) => name.endsWith(".js"));
      for (const name of written) fs.rmSync(path.join(project.folder, name));
      // The reason is in the words of Go or of Node.
      return { status, said: output.replace(/': .*/, ""), written };
    };
    const plain = buildWith(() => tsc7(project.folder));
    expect(plain.said).to.match(/^error TS5033: .*bystander\.js/);
    expect(buildWith(() => heddle(project.folder, "build"))).to.eql(plain);

    fs.rmSync(path.join(project.folder, "out/bystander.js"), { recursive: true });
    expect(buildWith(() => heddle(project.folder, "build")).written).to.include("out/bystander.js");
  });

  const expectSameReport = ({ folder }, code) => {
    const [ours, theirs] = [heddle(folder, "build"), tsc7(folder)].map(({ status, output }) => ({ status, output }));
    expect(theirs.output).to.include(code);
    expect(ours).to.eql(theirs);
  };

  for (const compilerOptions of [{}, { noEmitOnError: true }]) {
    it(`agrees on a project with no inputs, given ${JSON.stringify(compilerOptions)}`, () => {
      const config = JSON.stringify({ include: ["nowhere"], compilerOptions });
      expectSameReport(lightProject({}).write({ "tsconfig.json": config }), "TS18003");
    });
  }

  it("agrees on names that are missing from advised code", () => {
    const files = {
      "src/aspect.ts": `import { AfterReturning, Around, Aspect, type JoinPoint, type ProceedingJoinPoint } from "heddle";
        @Aspect() export class All {
          @Around("execution(Half.new(..))") make(call: ProceedingJoinPoint) { return call.proceed(); }
          @AfterReturning("execution(* half*(..))") log({ args }: JoinPoint) { console.log(args); }
        }`,
      "src/half.ts": `export class Half { size = Math.abs(1 + ); constructor() {} }
        export function halfBody() { function () {} return 1; }
        export function halfList(first: number, ...: string[]) { return first; }`,
    };
    expectSameReport(lightProject(files), "TS1003");
  });

  it("agrees on the errors under `pretty`, but for tsc's summary", () => {
    const project = lightProject({ ...BASE, ...TYPE_ERROR }, { options: { pretty: true } });
    const [ours, theirs] = [heddle(project.folder, "build"), tsc7(project.folder)].map(({ output }) => output);
    expect(theirs.split("Found 1 error")[0].trim()).to.equal(ours.split("Found 1 error")[0].trim());
  });
});
