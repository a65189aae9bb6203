// After any sequence of edits, an incremental or watching build must give what a clean one does.
import fs from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { expect } from "chai";
import fc from "fast-check";
import { Project } from "../support/project.mjs";
import { sample, scaled } from "../support/seeded.mjs";
import { tspc, watchWithTspc } from "../support/tspc.mjs";

const aspect = (name, members, decorators = "") => `
  import { After, Around, Aspect, Before, DeclareParents, Order, type Annotation, type JoinPoint, type ProceedingJoinPoint } from "heddle";
  import { WHERE } from "./constants.js";
  import type { Audit } from "./meta.js";
  export class Mixin { extra() {} }
  @Aspect() ${decorators} export class ${name} { ${members} }`;

const meta = (options) => `import { annotation } from "heddle"; export const Audit = annotation<unknown>(${options});`;
const base = (member, heritage = "") => `
  import { Audit } from "./meta.js"; import type { Marked } from "./marked.js";
  export class Base ${heritage} { ${member} }`;

/** Every version that each file, and the plugin's entry, can have. Only aspects and what they refer to ever change. */
const VERSIONS = {
  "src/first.ts": [
    aspect("First", '@Before(WHERE) log() { console.log("first"); }'),
    aspect("First", "@Before(WHERE) log(jp: JoinPoint) { console.log(jp.signature.toString()); }"),
    aspect("First", '@After("Shared.cut()") log() { console.log("first"); }', "@Order(9)"),
    aspect("First", "@Around(WHERE) log(pjp: ProceedingJoinPoint) { return pjp.proceed(); }"),
    aspect("First", "@Around(WHERE) log(pjp: ProceedingJoinPoint) { console.log(pjp); return pjp.proceed(); }"),
    "export class First {}",
  ],
  "src/second.ts": [
    null,
    aspect(
      "Second",
      '@Before("@annotation(a)") log(a: Annotation<typeof Audit>) { console.log(a.value); }',
      "@Order(1)",
    ),
    aspect("Second", '@Before("execution(* take(..)) && args(Marked)") log() {}'),
    aspect("Second", '@After("within(Marked+) || cflow(Shared.cut())") log() {}'),
    aspect("Second", '@DeclareParents("Base+") static mixin = Mixin;'),
  ],
  "src/constants.ts": ["within(A)", "within(B)", "execution(* Base.*(..))"].map(
    (text) => `export const WHERE: string = "${text}";`,
  ),
  "src/shared.ts": ["execution(* a())", "execution(string *(..))"].map(
    (text) => `import { Pointcut } from "heddle"; export class Shared { @Pointcut("${text}") cut() {} }`,
  ),
  "src/meta.ts": [meta(""), meta("{ inherited: true }")],
  "src/base.ts": [
    base("a() {}"),
    base('@Audit("literal") a() {}'),
    base("@Audit([1]) a() {}", "implements Marked"),
    base("a() {} b(): unknown { return 1; }"),
  ],
  "src/values.ts": ['export const value = "text";', "export const value = Promise.resolve(1);"],
  plugin: [{}, { disable: true }, { exclude: ["src/b.ts"] }],
};

const FIXED = {
  "src/marked.ts": "export interface Marked {}",
  "src/a.ts": 'import { Base } from "./base.js"; export class A extends Base { a() {} take(value: unknown) {} }',
  "src/b.ts":
    'import { Base } from "./base.js"; import { value } from "./values.js"; export class B extends Base { b() { return value; } }',
  "src/bystander.ts": "export const untouched = 1;",
};

const FIRST = Object.fromEntries(Object.entries(VERSIONS).map(([name, [first]]) => [name, first]));
const INCREMENTAL = {
  incremental: true,
  tsBuildInfoFile: "out/build.tsbuildinfo",
  types: [],
  lib: ["es2022", "webworker"],
};

const edit = fc
  .constantFrom(...Object.keys(VERSIONS))
  .chain((name) => fc.record({ [name]: fc.constantFrom(...VERSIONS[name]) }));
const edits = (count, salt) => sample(fc.noBias(edit), count, salt);

function apply(project, { plugin, ...files }, options) {
  if (plugin) project.configure({ plugin, options });
  return project.write(files);
}

/** What a build from nothing gives. The compiler never deletes the output of a deleted source, so neither side counts it. */
function cleanOutputs(state, options) {
  const { incremental, composite, tsBuildInfoFile, ...others } = options;
  return apply(new Project(FIXED), state, others).mustBuild().outputs();
}

const currentOutputs = (project) =>
  Object.fromEntries(
    Object.entries(project.outputs()).filter(
      ([name]) => name.endsWith(".json") || fs.existsSync(`${project.folder}/src/${name.replace(/\..*/, ".ts")}`),
    ),
  );

describe("never stale", () => {
  for (const [salt, options] of [INCREMENTAL, { ...INCREMENTAL, declaration: true, sourceMap: true }].entries()) {
    it(`under --incremental${options.declaration ? " with declarations" : ""}, through random edits`, function () {
      this.timeout(scaled(200_000));
      const state = { ...FIRST };
      const project = apply(new Project(FIXED), state, options).mustBuild();
      for (const change of edits(scaled(14), salt)) {
        apply(project, change, options).mustBuild();
        expect(currentOutputs(project), JSON.stringify(change)).to.deep.equal(
          cleanOutputs(Object.assign(state, change), options),
        );
      }
    });
  }

  it("an edit that changes no other file's plan emits no other file", () => {
    const options = { ...INCREMENTAL, declaration: true };
    const project = apply(new Project(FIXED), FIRST, options).mustBuild();
    const emitted = (files) =>
      project
        .write(files)
        .build()
        .written.filter((name) => name.endsWith(".js"));
    expect(emitted({})).to.deep.equal([]);
    expect(emitted({ "src/first.ts": `\n\n${FIRST["src/first.ts"].replace('"first"', '"changed"')}` })).to.deep.equal([
      "out/first.js",
    ]);
    emitted({ "src/second.ts": aspect("Second", '@Before("within(A)") log() {}') });
    expect(emitted({ "src/second.ts": aspect("Second", '@Before("within(*..A)") log() {}') })).to.deep.equal([
      "out/second.js",
    ]);
    // first.js is among them because the manifest quotes its pointcut.
    const changed = ["out/constants.js", "out/first.js", "out/a.js", "out/b.js"];
    expect(emitted({ "src/constants.ts": VERSIONS["src/constants.ts"][1] })).to.have.members(changed);
  });

  it("a failed build writes no code, stays failed, and catches up once it is fixed", () => {
    const project = apply(new Project(FIXED), FIRST, INCREMENTAL).mustBuild();
    const before = project.outputs();
    const moved = { "src/base.ts": VERSIONS["src/base.ts"][3] };
    project.write({ ...moved, "src/constants.ts": 'export const WHERE: string = "withn(A)";' });
    for (let attempt = 0; attempt < 2; attempt++) expect(project.build().output).to.contain("TS71002");
    expect(project.outputs()).to.deep.equal(before);
    project.write({ "src/constants.ts": FIRST["src/constants.ts"] }).mustBuild();
    expect(project.outputs()).to.deep.equal(cleanOutputs({ ...FIRST, ...moved }, INCREMENTAL));
  });

  describe("with the real tspc", () => {
    for (const [salt, flags] of [[], ["--build"]].entries()) {
      it(`under ${[...flags, "--watch"].join(" ")}`, async function () {
        this.timeout(scaled(400_000));
        const options = flags.length ? INCREMENTAL : { types: [], lib: INCREMENTAL.lib };
        const state = { ...FIRST };
        const project = apply(new Project(FIXED), state, options);
        const watcher = watchWithTspc(project.folder, ...flags);
        try {
          await watcher.until();
          const scripted = [
            { "src/second.ts": VERSIONS["src/second.ts"][3] },
            { "src/second.ts": null },
            { plugin: { disable: true } },
            { plugin: {} },
          ];
          for (const change of [...scripted, ...edits(scaled(6), 10 + salt)]) {
            if (Object.entries(change).every(([name, version]) => isDeepStrictEqual(state[name], version))) continue;
            const comesOrGoes = Object.entries(change).some(([name, version]) => [state[name], version].includes(null));
            const expected = cleanOutputs(Object.assign(state, change), options);
            apply(project, change, options);
            await watcher.until(() => isDeepStrictEqual(currentOutputs(project), expected));
            // --build goes by timestamps, so it would miss an edit made during that second build.
            if (comesOrGoes) await watcher.rest();
            expect(currentOutputs(project)).to.deep.equal(expected);
          }
          project.write({ "src/first.ts": aspect("First", '@Before("withn(A)") log() {}') });
          const output = await watcher.until((output) => output.includes("TS71002"));
          expect(output, output).to.contain("Found 1 error");
        } finally {
          await watcher.stop();
        }
      });
    }

    it("under --build, --noEmit and --noEmitOnError", () => {
      const options = { ...INCREMENTAL, composite: true, declaration: true };
      const project = apply(new Project(FIXED), FIRST, options);
      const broken = { "src/first.ts": `${aspect("First", '@Before("withn(A)") log() {}')} const n: number = "";` };
      const checked = tspc(project.write(broken).folder, "--noEmit");
      expect(checked.status).to.not.equal(0);
      expect(checked.output).to.match(/^src\/first.ts\(6,44\): error TS71002: .*\n.*error TS2322: .*\n$/);
      expect(tspc(project.folder, "--noEmitOnError").status).to.not.equal(0);
      expect(project.outputs()).to.deep.equal({});

      const state = { ...FIRST };
      for (const change of [
        FIRST,
        { "src/constants.ts": VERSIONS["src/constants.ts"][1] },
        { plugin: { disable: true } },
      ]) {
        expect(tspc(apply(project, change, options).folder, "--build")).to.include({ status: 0 });
        expect(project.outputs()).to.deep.equal(cleanOutputs(Object.assign(state, change), options));
      }
      project.configure({ options: { ...options, noCheck: true } }).write(broken);
      for (let attempt = 0; attempt < 2; attempt++)
        expect(tspc(project.folder, "--build").output).to.contain("TS71002");
      project.configure({ options, plugin: { dsable: true } });
      for (let attempt = 0; attempt < 2; attempt++)
        expect(tspc(project.folder, "--build").output).to.contain("TS71501");
    });
  });
});
