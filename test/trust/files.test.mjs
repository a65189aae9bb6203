// Files as people save them, and names as people write them.
import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Project, scratchFolder, weaveAndRun } from "../support/project.mjs";

const FILES = {
  "src/aspect.ts": `import { Aspect, Before, type JoinPoint } from "heddle";
@Aspect() export class Log {
  @Before(\`within(café..*)
    && args(name, ..)\`)
  log(jp: JoinPoint, name: string) { console.log(jp.signature.toLongString(), JSON.stringify(jp.location), name); }
}`,
  "src/café/menu.ts": `export class Menu { order(name: string, _size?: {
  large: boolean }) {} }`,
  "src/main.ts": 'import { Menu } from "./café/menu.js";\nnew Menu().order("crème");',
};
const EXPECTED = [
  'public void café.Menu.order(name: string, _size: { large: boolean }) {"file":"src/café/menu.ts","line":1,"column":21} crème',
];

const mapValues = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));

describe("files as people save them", () => {
  let clean;
  before(() => {
    const project = new Project(FILES).mustBuild();
    expect(project.run()).to.deep.equal(EXPECTED);
    clean = project.outputs();
  });

  const ENCODINGS = {
    "a byte-order mark": (text) => `\uFEFF${text}`,
    "UTF-16LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
  };
  for (const [name, encode] of Object.entries(ENCODINGS)) {
    it(`${name} gives the same output, and errors at the same place`, () => {
      const project = new Project(mapValues(FILES, encode));
      project.write({ "tsconfig.json": encode(project.read("tsconfig.json")) });
      expect(project.mustBuild().outputs()).to.deep.equal(clean);
      project.write({ "src/aspect.ts": encode(FILES["src/aspect.ts"].replace("args(", "arg(")) });
      expect(project.build().output).to.contain("src/aspect.ts(4,8): error TS71002");
    });
  }

  for (const [name, bytes] of Object.entries({
    "Windows-1252": "4772f6df6520e9a0e9a0e9a0e9a0",
    GBK: "d6d0cec4e5a5b9edbfbaf09fa8",
    "half a surrogate pair": "eda080",
  })) {
    it(`a comment in ${name} moves no advice`, () => {
      // TypeScript 5.4 takes a file for binary if such a byte is near its start.
      const comment = Buffer.concat([Buffer.from("/*".padEnd(300)), Buffer.from(bytes, "hex"), Buffer.from(" */")]);
      const project = new Project(mapValues(FILES, (text) => Buffer.concat([comment, Buffer.from(`\n${text}`)])));
      const expected = [EXPECTED[0].replace('"line":1', '"line":2')];
      expect(project.mustBuild().run()).to.deep.equal(expected);
      expect(project.run("src/main.ts", "--import", "heddle/register")).to.deep.equal(expected);
    });
  }

  it("a folder with spaces and accents, reached through a link, gives the same output", () => {
    const parent = scratchFolder();
    const [real, link] = [path.join(parent, "Mes projets (été) #1"), path.join(parent, "link")];
    fs.mkdirSync(real);
    fs.symlinkSync(real, link, "junction");
    for (const folder of [real, link]) {
      const project = new Project(FILES, { folder }).mustBuild();
      expect(project.outputs()).to.deep.equal(clean);
      expect(project.run()).to.deep.equal(EXPECTED);
    }
  });

  it("a tsconfig may have comments, extend another, and use Windows separators", () => {
    const aspects = [
      {
        module: ".\\src\\plain.ts",
        class: "Plain",
        advice: [{ kind: "after", pointcut: 'file("src\\café\\*.ts")', method: "done" }],
      },
    ];
    const files = { ...FILES, "src/plain.ts": 'export class Plain { done() { console.log("done"); } }' };
    const project = new Project(files, {
      plugin: { include: ["src\\café\\**"], aspects },
      options: { rootDir: undefined, outDir: undefined },
    });
    const { compilerOptions } = JSON.parse(project.read("tsconfig.json"));
    project.write({
      "config/base.json": `// Shared.\n${JSON.stringify({ compilerOptions }, null, 2)}`,
      "tsconfig.json":
        '{\n  /* Ours. */\n  "extends": "./config/base.json",\n  "compilerOptions": { "rootDir": ".\\\\src", "outDir": "out", },\n  "include": ["src"],\n}',
    });
    expect(project.mustBuild().run()).to.deep.equal([...EXPECTED, "done"]);
    project.write({ "config/base.json": project.read("config/base.json").replace('"include"', '"inclde"') });
    expect(project.build().output).to.match(/^config\/base.json\(\d+,\d+\): error TS71501/);
  });

  it("a decomposed accent in a folder's name matches the composed one in a pointcut", () => {
    const { "src/café/menu.ts": menu, "src/main.ts": main, ...others } = FILES;
    const files = {
      ...others,
      ["src/café/menu.ts".normalize("NFD")]: menu,
      "src/main.ts": main.replace("café", "café".normalize("NFD")),
    };
    expect(weaveAndRun(files).map((line) => line.normalize())).to.deep.equal(EXPECTED);
  });

  for (const flavour of ["esm", "cjs"]) {
    it(`names stay data, whatever they hold (${flavour})`, () => {
      const names = [
        '"; process.exit(1); //',
        "`${1}`",
        "*/",
        "line\nbreak\u2028",
        "back\\slash",
        "__proto__",
        "class",
        "😀",
        "1st",
        "",
      ];
      const files = {
        'src/it\'s 100% #1/$ "aspect".ts': `
          import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
          @Aspect() class Ünï {
            @Around("within(Odd)") 'advice "name"'(pjp: ProceedingJoinPoint) { console.log(JSON.stringify(pjp.signature.name)); return pjp.proceed(); }
          }
          export { Ünï as default };`,
        "src/main.ts": `
          export class Odd { ${names.map((name) => `${JSON.stringify(name)}(_: ${JSON.stringify(name)}) {}`).join("\n")} }
          for (const name of ${JSON.stringify(names)}) (Odd.prototype as any)[name]();`,
      };
      expect(weaveAndRun(files, { flavour }).map((line) => JSON.parse(line))).to.deep.equal(names);
    });
  }
});
