// A host plans a program again only if an edit may have changed the plan.
import { createRequire } from "node:module";
import { expect } from "chai";
import { ts } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { scaled } from "../support/seeded.mjs";
import { WARNS } from "../support/warning.mjs";
import { casesToEdit, editBody } from "./body-edits.mjs";

const require = createRequire(import.meta.url);
const { Reads } = require("../../dist/transformer/session/disk/reads.js");
const { Project: Session } = require("../../dist/transformer/session/project/project.js");
const { loadCompiler } = require("../../dist/transformer/weaver/load-compiler.js");
const { Reweaver } = require("../../dist/transformer/session/carry/reweaver.js");
const { weaveProgram } = require("../../dist/transformer/weaver/weave.js");

function outcomeOf({ files, report, manifest }) {
  const messages = report.diagnostics.map(({ file, start, length, messageText }) =>
    [file?.fileName, start, length, messageText].join(" "),
  );
  return JSON.parse(JSON.stringify({ files: Object.fromEntries(files ?? []), messages, manifest: manifest?.text }));
}

class Watched {
  #saved;
  #shelf = { read: () => structuredClone(this.#saved), write: (plan) => void (this.#saved = structuredClone(plan)) };
  #reweaver = new Reweaver(this.#shelf);
  #session;

  constructor(files, { options, ...settings } = {}) {
    this.project = new Project(files, { ...settings, options: { types: [], ...options } });
    this.ts = new Reads().during(() => loadCompiler(this.project.folder, undefined));
    this.#session = new Session(this.ts, `${this.project.folder}/tsconfig.json`);
    this.edit({});
  }

  /** Says whether the plan was carried over. If so, it must be the one that planning gives. A new process must agree. */
  edit(files) {
    const { ts, project } = this;
    project.write(files);
    this.#session.refresh();
    const { parsed, entry } = this.#session.config;
    const program = this.#session.createProgram({ rootNames: parsed.fileNames, options: parsed.options });
    const restarted = new Reweaver({ read: this.#shelf.read, write() {} });
    const afterRestart = restarted.weave(ts, program, entry);
    const weave = this.#reweaver.weave(ts, program, entry);
    const isCarried = weave.kind === "carried";
    const edited = Object.entries(files).flat().join("\n");
    if (isCarried) expect(outcomeOf(weave), edited).to.deep.equal(outcomeOf(weaveProgram(ts, program, entry)));
    // Only the real cache tells a saved plan of the other files that it rests on.
    if (Object.keys(files).every((name) => /^src\/.*(?<!\.d)\.[cm]?tsx?$/.test(name))) {
      expect(afterRestart.kind, edited).to.equal(weave.kind);
      expect(outcomeOf(afterRestart), edited).to.deep.equal(outcomeOf(weave));
    }
    restarted.release();
    return isCarried;
  }

  close() {
    this.#reweaver.release();
    this.#session.release();
  }
}

describe("a plan that is carried over an edit", () => {
  it("is the one that planning gives, through random edits to the cases", function () {
    this.timeout(scaled(300_000));
    const outcomes = [];
    for (const { files, sources, settings, edits } of casesToEdit(scaled(12), 8)) {
      const watched = new Watched(files, settings);
      for (const each of edits) {
        const edited = editBody(sources, each);
        outcomes.push(watched.edit(edited));
        // Undoing it tries the same edit the other way round.
        watched.edit(Object.fromEntries(Object.keys(edited).map((name) => [name, sources[name]])));
      }
      watched.close();
    }
    const carried = outcomes.filter(Boolean).length;
    expect(carried / outcomes.length).to.be.within(0.03, 0.9);
  });

  const aspect = (...pointcuts) => `
    import { After, Aspect, type JoinPoint } from "heddle";
    import type { Audit } from "./meta.js";
    @Aspect({ optional: true }) export class Trace {
      ${pointcuts.map((text, index) => `@After("${text}") log${index}(jp: JoinPoint) { console.log(jp); }`).join("\n")}
    }`;
  const FILES = {
    "src/meta.ts": 'import { annotation } from "heddle"; export const Audit = annotation<unknown>({ optional: true });',
    "src/db.ts":
      "export const db = { query() {} }; export function route(handler: () => void) {} export function other() {}",
    "src/trace.ts": aspect("execution(* Shop.*(..))"),
  };
  /** `code` has a `$` where the edit goes. What follows it moves. */
  const shop = (code, edit) => `
    import { annotate, assertWoven } from "heddle";
    import { db, other, route } from "./db.js";
    import { Audit } from "./meta.js";
    ${code.replace("$", () => edit)}
    export class Shop { @Audit([1]) last(): void { [db, route, annotate, assertWoven]; } }`;
  const method = (head) => `export class Cart { ${head} { $ } }`;
  const TYPED = method("add(): unknown");
  const ALL = { pointcuts: ["execution(* *(..))"] };
  const NAMED = { ...ALL, plugin: { functions: "named" } };
  const FACTORY = "export function make() { const spare = { stop() {} }; return { start(): unknown { $ } }; }";
  const CALLS = { pointcuts: ["call(* query())"] };
  const LIBRARY = { ...ALL, options: { declaration: true } };
  /** Two types that print alike, of which `a()` gives one and `b()` the other. */
  const twins = (declaration, result) =>
    `${["a", "b"].map((name) => `const ${name} = (() => { ${declaration} return (): ${result} => null!; })();`).join("\n")}
    export function pick() { $ }`;
  const ROUTES = { pointcuts: ["callback(* route(..))", "within(Shop)"] };

  // The code, the two versions of what is edited in it, and how the project is set up.
  const HARMLESS = {
    "a method with a return type": [TYPED, "return 1;", 'const a = "b";\n\nreturn a;', ALL],
    "a method whose inferred type stays": [method("add()"), "return { id: 1 };", "const id = 2;\nreturn { id };", ALL],
    "an advised async method": [method("async add()"), "return 1;", "await 0;\nreturn 2;", ALL],
    "an arrow with no braces": ["export const add = (a: number) => $;", "a + 1", "a *\n22", ALL],
    "a constructor": ["export class Cart { size: number; constructor() { $ } }", "", "\nthis.size = 1;"],
    "a factory's method": [FACTORY, "return 1;", "\nreturn 2;", NAMED],
    "a route's handler": ["route(() => { $ });", "", "\nconsole.log(1);", ROUTES],
    "a method that makes other calls than the advised ones": [TYPED, "", "\nMath.random();", CALLS],
    "a method whose inferred type is declared below it": [
      `${method("async add()")} interface Row { id: number } declare const rows: Partial<Row>[];`,
      "return { rows, pair: [1, new Cart()] as const };",
      "await 0;\nreturn { rows, pair: [1, new Cart()] as const };",
      ALL,
    ],
    "a method whose literal types stay": [
      method("add(a: boolean)"),
      'return a ? "x" : 1;',
      '\nreturn !a ? "x" : 1;',
      ALL,
    ],
    "a method in a project that writes declarations": [TYPED, "", "\nreturn 2;", LIBRARY],
    "a method above a parameter's decorator": [
      `${TYPED} const Id: ParameterDecorator = () => {}; export class Till { open(@Id a: 1, @Id b: 2) {} }`,
      "",
      "\nreturn 2;",
      { ...ALL, options: { experimentalDecorators: true } },
    ],
    "a handler in a function that runs as its module loads": [
      "function start(): void { route(() => { $ }); } start();",
      "",
      "\nconsole.log(1);",
      ALL,
    ],
    "a callback whose type changes, in a method whose type does not": [
      "export class Cart { add(): void { [1].map(() => $); } }",
      "1",
      '\n"one"',
    ],
  };
  const HARMFUL = {
    "a handler that is added to a list elsewhere": [
      "const handlers: (() => void)[] = []; export function more(): void { $ } route(() => {}, ...handlers);",
      "",
      "handlers.push(() => {});",
      ROUTES,
    ],
    "a top-level object that comes to be returned as an interface": [
      "interface Till { open(): void } const spare = { open() {} }; export function make(): Till { $ }",
      "return null!;",
      "return spare;",
      NAMED,
    ],
    "a result that becomes a promise": [method("add()"), "return 1;", "return Promise.resolve(1);", ALL],
    "a promise that an async method returns": [
      method("async add(): Promise<1>"),
      "return 1;",
      "return this.add();",
      ALL,
    ],
    ...Object.fromEntries(
      [
        ['"x"', '"x" as const'],
        ["2", "2 as const"],
        ["true", "true as const"],
        ["Level.Low", "Level.Low as const"],
      ].map(([widening, fixed]) => [
        `${widening} that no longer widens`,
        [
          `enum Level { Low, High } ${method("add(a: boolean)")}`,
          `return a ? ${widening} : 1;`,
          `return a ? ${fixed} : 1;`,
        ],
      ]),
    ),
    "a result that comes to depend on itself": [
      "export function first() { $ } export function second() { return first(); }",
      'return JSON.parse("1");',
      "return second();",
    ],
    "a type predicate": [method("has(a: unknown)"), "return !a;", 'return typeof a === "string";'],
    "a type predicate on a name with a dollar": [
      "export class Cart { has(\\u0024a: unknown) { $ } }",
      "return !$a;",
      'return typeof $a === "string";',
    ],
    ...Object.fromEntries(
      [
        ["interface Row { id: 1 }", "Row"],
        ["interface Row { id: 1 }", "Promise<Row[] | undefined>"],
        ["interface Row { id: 1 }", "{ rows: [Partial<Row>] }"],
        ["interface Row { id: 1 }", "{ [key: string]: Row }"],
        ["type Row = { id: 1 };", "Row"],
        ["enum Row { One, Two }", "Row.One"],
      ].map(([declaration, result]) => [
        `another ${result} from ${declaration}`,
        [twins(declaration, result), "return a();", "return b();"],
      ]),
    ),
    "an arrow that comes to hand on an advised function": [
      "export const get = (): unknown => $;",
      "1",
      "db.query",
      { pointcuts: ["call(* query())", "within(Shop)"] },
    ],
    "a function that runs as its module loads": ["function start(): void { $ } start();", "", "new Shop();", ALL],
    "a new route": [
      "import { Hono } from 'hono'; const app = new Hono(); export function add(): void { $ }",
      "",
      'app.get("/a", (c) => c.text(""));',
      { ...ALL, options: { types: ["node"] } },
    ],
    "a field that the constructor gives its type": [
      "export class Cart { size; constructor() { $ } }",
      "this.size = 1;",
      'this.size = "";',
    ],
    "a variable that another function narrows": [
      "let a: 1 | 2 = 1; a = 2; export const get = () => a; export function set(): void { $ }",
      "",
      "a = 1;",
    ],
    "another object of the same shape": [
      "const [a, b] = [{ run() {} }, { run() {} }]; export function pick() { $ }",
      "return a;",
      "return b;",
    ],
    "a local class": [TYPED, "", "class Local { run() {} }", ALL],
    "an advised call": [TYPED, "", "db.query();", { pointcuts: ["call(* query())", "within(Shop)"] }],
    "a function that is handed over": [TYPED, "", "route(this.add);", ROUTES],
    "annotate()": [TYPED, "", "annotate(Audit(1), () => {});"],
    "assertWoven()": [TYPED, "", "assertWoven();"],
    "the first use of an import": [TYPED, "", "other();"],
    "an object that a factory returns": [FACTORY, "", "return { stop() {} };", NAMED],
    "an object that a factory's method hands on": [FACTORY, "", "return spare;", NAMED],
    "the first `this` in an object's method": [FACTORY, "", "this;", NAMED],
    "a preset": [
      "function Tag(): any { $ } export class Cart { @Tag() add() {} }",
      "return Audit(1);",
      "return () => {};",
    ],
    "a parameter": ["export class Cart { add($): void {} }", "", "a: number"],
  };
  for (const [table, isCarried] of [
    [HARMLESS, true],
    [HARMFUL, false],
  ]) {
    for (const [name, [code, first, second, { pointcuts, ...settings } = {}]] of Object.entries(table)) {
      it(`${isCarried ? "is kept for" : "is dropped for"} ${name}`, function () {
        if (name.startsWith("a type predicate") && ts.versionMajorMinor === "5.4") this.skip();
        const files = { ...FILES, ...(pointcuts && { "src/trace.ts": aspect(...pointcuts) }) };
        const watched = new Watched({ ...files, "src/shop.ts": shop(code, first) }, settings);
        expect(watched.edit({}), "no edit").to.equal(true);
        expect(watched.edit({ "src/shop.ts": shop(code, second) }), "there").to.equal(isCarried);
        expect(watched.edit({ "src/shop.ts": shop(code, first) }), "back").to.equal(isCarried);
        watched.close();
      });
    }
  }

  it("is dropped when a script becomes a module", () => {
    const script = (body) => ({ "src/script.ts": `function shared(): void { ${body} }` });
    const options = { module: "esnext", moduleResolution: "bundler" };
    const watched = new Watched({ ...FILES, "src/shop.ts": shop(TYPED, ""), ...script("") }, { options });
    expect(watched.edit(script("1;"))).to.equal(true);
    expect(watched.edit(script("import.meta;"))).to.equal(false);
    expect(watched.edit(script(""))).to.equal(false);
    watched.close();
  });

  it("is dropped for a comment that excuses nothing, and for a function that a guarded class comes to hold", () => {
    const guarded = "const Role = annotation({ inherited: true }); @Role() export class Cart { add(): void { $ } }";
    const files = (edit) => ({ "src/shop.ts": `import { annotation } from "heddle"; ${shop(guarded, edit)}` });
    const watched = new Watched({ ...FILES, "src/trace.ts": aspect("@within(Role)"), ...files("") });
    expect(watched.edit(files("1;"))).to.equal(true);
    expect(watched.edit(files("\n// heddle-allow TS71307: no reason\n"))).to.equal(false);
    expect(watched.edit(files("Object.assign(this, { late() {} });"))).to.equal(false);
    watched.close();
  });

  it("moves its warnings, and outlasts an error", () => {
    const trace = (body) => WARNS.replace("export function", `function help(): void { ${body} } $&`);
    const watched = new Watched({ ...FILES, "src/trace.ts": trace("") });
    expect(watched.edit({ "src/trace.ts": trace("\n\n1;") })).to.equal(true);
    expect(watched.edit({ "src/trace.ts": trace("").replace("execution", "exection") })).to.equal(false);
    expect(watched.edit({ "src/trace.ts": trace("2;") })).to.equal(true);
  });

  it("is dropped when anything else changes along with a body", () => {
    const watched = new Watched({ ...FILES, "src/shop.ts": shop(TYPED, ""), "src/types.d.ts": "" });
    const others = [
      { "src/new.ts": "export {};" },
      { "src/types.d.ts": "interface Extra {}" },
      { "package.json": '{ "name": "shop", "type": "module" }' },
      { "tsconfig.json": watched.project.read("tsconfig.json").replace('"transform"', '"exclude": ["src/db.ts"], $&') },
    ];
    others.forEach((other, index) => {
      expect(watched.edit({ ...other, "src/shop.ts": shop(TYPED, `${index};`) }), Object.keys(other)[0]).to.equal(
        false,
      );
      expect(watched.edit({ "src/shop.ts": shop(TYPED, "") })).to.equal(true);
    });
  });
});
