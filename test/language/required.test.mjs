// Where advice would not run, the build fails. Each row is one line of an aspect, and the error that it must have.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const PROGRAM = {
  "src/marks.ts": `
    import { annotation } from "heddle";
    export const Used = annotation<string>({ inherited: false, optional: true });
    export const Unused = annotation<string>();`,
  "src/admin/users.ts": `
    import { Used } from "../marks.js";
    export interface Store { load(): void }
    export class Base { inherited() {} }
    export class Users extends Base {
      @Used("a") ban(id: number) { return Math.max(id, 1); }
      get total() { return 1; }
    }
    export function builder() { return { query(run: () => void) {}, mutation(run: () => void) {} }; }
    builder().query(() => {});`,
  "src/admin/types.ts": "export type Id = string;",
  "src/legacy/old.ts": "export function archive() {}",
};

const BAN = "execution(* ban(..))";
const NO_MATCH = 71301;
const DEAD = 71323;

const POINTCUTS = [
  ["execution(* remove*(..))", NO_MATCH],
  ["within(billing..*)", NO_MATCH],
  [`${BAN} && cflow(execution(* gone*(..)))`, NO_MATCH],
  ["execution(@Used('b') * *(..))", NO_MATCH],
  ["@annotation(Used) && within(Base)", NO_MATCH],
  [`${BAN} || within(billing..*)`, DEAD],
  [`${BAN} || within(*..billing..*)`, DEAD],
  [`${BAN} || within(admin.billing..*)`, DEAD],
  ["within(admin..* || billing..*)", DEAD],
  [`${BAN} || execution(* billing..*.*(..))`, DEAD],
  [`${BAN} || file('src/billing/**')`, DEAD],
  [`${BAN} || file('src/admin/gone.ts')`, DEAD],
  ["file('src/{admin,billing}/*.ts')", DEAD],
  [`${BAN} || execution(* remove(..))`, DEAD],
  [`${BAN} || execution(* Users.remove(..))`, DEAD],
  [`${BAN} || execution(* Users.ban(string))`, DEAD],
  [`${BAN} || execution(* Users.inherited(..))`, DEAD],
  [`${BAN} || execution(* Users.total())`, DEAD],
  [`${BAN} || call(* Users.remove(..))`, DEAD],
  [`${BAN} || bean(billing)`, DEAD],
  [`${BAN} || cflow(${BAN} || within(billing..*))`, DEAD],
  ["@annotation(Unused) && within(billing..*)", DEAD],
  [`${BAN} || execution(* delete*(..))`],
  [`${BAN} || within(*Service) || bean(*Service) || file('**/*.job.ts') || regex('.*Job.*')`],
  [`${BAN} || within(admin.v*..*) || file('src/admin/types.ts')`],
  [`${BAN} && !within(billing..*) && !execution(* health(..)) && !cflow(execution(* gone(..)))`],
  [`${BAN} || execution(* Store.load(..)) || execution(@Unused * ban(..))`],
  [`${BAN} || call(* Users.inherited(..)) || call(* parseFloat(..)) || call(* fs..*.*(..))`],
  ["callback(* query(..)) || callback(* mutation(..))"],
  ["@annotation(Unused)"],
  ["@within(Used) && within(admin..*)"],
  ["execution(* archive(..))"],
  [`${BAN} || within(legacy..*)`],
];

const LINES = [
  ...POINTCUTS.map(([pointcut, code], index) => [`@Before("${pointcut}") a${index}() {}`, code]),
  ['@Before({ pointcut: "within(billing..*)", optional: true }) optional() {}'],
  [`@Before({ value: "${BAN} || within(billing..*)", optional: true }) partly() {}`],
  ['@DeclareError("call(* eval(..)) || call(* Users.remove(..))") static unbroken = "no";'],
  ['@DeclareError("call(* lodash..*.*(..)) && !within(billing..*)") static installed = "no";'],
  ['@DeclareError("call(* eval(..)) && within(billing..*)") static renamed = "no";', DEAD],
  ['@DeclareError({ pointcut: "within(billing..*)", optional: true }) static mayBeGone = "no";'],
  ['@DeclareParents("*Service") static none = Mixin;', NO_MATCH],
  ['@DeclareParents("Users || billing..*") static some = Mixin;', DEAD],
  ['@DeclareParents("@Unused *") static awaited = Mixin;'],
  ['@DeclareParents({ value: "*Service", optional: true }) static mayBeNone = Mixin;'],
];

const aspectWith = (options) =>
  [
    'import { Aspect, Before, DeclareError, DeclareParents } from "heddle";',
    `export class Mixin {} @Aspect(${options}) export class Guard {`,
    ...LINES.map(([line]) => line),
    "}",
  ].join("\n");

const codesIn = (output) => [...output.matchAll(/error TS(\d+)/g)].map(([, code]) => Number(code));

describe("required advice", () => {
  const plugin = { exclude: ["src/legacy"] };
  let output;
  before(() => ({ output } = new Project({ ...PROGRAM, "src/guard.ts": aspectWith("") }, { plugin }).build()));

  LINES.forEach(([line, code], index) =>
    it(`${code ? `TS${code}` : "quiet"}: ${line}`, () => {
      const own = output.split("\n").filter((each) => each.startsWith(`src/guard.ts(${index + 3},`));
      expect(codesIn(own.join("\n")), own.join("\n")).to.deep.equal(code ? [code] : []);
    }),
  );

  const QUIET = {
    "an optional aspect": [aspectWith("{ optional: true }"), {}],
    "a disabled aspect": [aspectWith(""), { disable: ["Guard"] }],
    "a library's exported aspect": [aspectWith(""), { library: true }],
  };
  for (const [name, [aspect, plugin]] of Object.entries(QUIET))
    it(`is quiet for ${name}`, () =>
      expect(new Project({ ...PROGRAM, "src/guard.ts": aspect }, { plugin }).build().output).to.equal(""));

  it("takes `optional` in the `aspects` option, for an aspect or for one advice", () => {
    const advice = { kind: "before", pointcut: "within(billing..*)", method: "check" };
    const project = new Project({ "src/guard.ts": "export class Guard { check() {} }" });
    const codesWith = (more) => {
      const aspects = [{ module: "./src/guard.ts", class: "Guard", advice: [advice], ...more }];
      return codesIn(project.configure({ plugin: { aspects } }).build().output);
    };
    expect([{}, { optional: true }, { advice: [{ ...advice, optional: true }] }].map(codesWith)).to.deep.equal([
      [NO_MATCH],
      [],
      [],
    ]);
  });
});

describe("an annotation", () => {
  const build = (pointcut, code, plugin, made = "") =>
    new Project(
      {
        "src/role.ts": `import { annotation } from "heddle"; export const Role = annotation<string>(${made});`,
        "src/guard.ts": `import { Aspect, Before } from "heddle"; import type {} from "./role.js";
          @Aspect({ optional: true }) export class Guard { @Before("${pointcut}") check() {} }`,
        "src/main.ts": `import { annotate } from "heddle"; import { Role } from "./role.js"; ${code}`,
      },
      { plugin },
    ).build().output;
  const ON_METHOD = 'export class Users { @Role("a") ban() {} }';
  const ON_CLASS = '@Role("a") export class Users { ban() {} }';
  const ON_FUNCTION = 'export const ban = annotate(Role("a"), () => {});';
  const [UNREAD, UNSTATED] = [71324, 71325];

  const ROWS = [
    ["@within(Role)", ON_METHOD, [UNREAD]],
    ["@annotation(Role)", ON_CLASS, [UNREAD]],
    ["within(*)", ON_FUNCTION, [UNREAD]],
    ["within(*) && !@annotation(Role)", ON_METHOD, []],
    ["execution(@Role('b') * *(..))", ON_FUNCTION, []],
    ["execution(* *(@Role *))", ON_CLASS, []],
    ["within(*)", ON_METHOD, [], {}, "{ optional: true }"],
    ["@annotation(Role)", ON_METHOD, [], { disable: ["Guard"] }],
    ["within(*)", ON_METHOD, [], { exclude: ["src/main.ts"] }],
    ["within(*)", `${ON_CLASS} ${ON_FUNCTION}`, [], { library: true }],
    ["within(*)", ON_CLASS.replace("export", ""), [UNREAD], { library: true }],
    ["@annotation(Role)", `${ON_METHOD} class Staff extends Users { ban() {} }`, [UNSTATED]],
    ["within(*) && !@annotation(Role)", `${ON_METHOD} class Staff implements Users { ban() {} }`, [UNSTATED]],
    ["@within(Role)", `${ON_CLASS} class Staff extends Users { add() {} }`, [UNSTATED]],
    ["@target(Role)", `${ON_CLASS} class Staff extends Users {}`, [UNSTATED]],
    ["@within(Role)", 'class Crud { save() {} } @Role("a") class Users extends Crud {}', [UNSTATED]],
    ["@within(Role)", 'function f() {} @Role("a") class Users { ban = f; }', [UNSTATED]],
    ["@annotation(Role)", `${ON_METHOD} class Staff extends Users { @Role("b") ban() {} add() {} }`, []],
    ["@within(Role)", `${ON_CLASS} class Staff extends Users {}`, []],
    ["@within(Role)", '@Role("a") class Failure extends Error { ban() {} }', []],
    ["@annotation(Role)", `${ON_METHOD} class Staff extends Users { ban() {} }`, [], {}, "{ inherited: false }"],
  ];
  for (const [pointcut, code, codes, plugin, made] of ROWS)
    it(`${codes.length ? `TS${codes}` : "quiet"}: ${pointcut} and ${code} ${JSON.stringify(plugin) ?? ""} ${made ?? ""}`, () => {
      const output = build(pointcut, code, plugin, made);
      expect(codesIn(output), output).to.deep.equal(codes);
    });
});

describe("what the build cannot see", () => {
  it("is an error where a call goes through `any`, or a decorator is applied by hand", () => {
    const { output } = new Project({
      "src/guard.ts": `import { Aspect, Before } from "heddle";
        @Aspect() export class Guard { @Before("call(* Users.ban(..)) || @annotation(Get)") check() {} }`,
      "src/main.ts": `export const Get = () => (..._applied: unknown[]) => {};
        export class Users { ban() {} list() {} }
        (new Users() as any).ban();
        ((given: any) => given.ban())(new Users());
        ((given: any) => given.ban())({ ban() {} });
        Get()(Users.prototype, "list");`,
    }).build();
    expect(output.match(/\(\d+,|(?<=error )TS\d+/g).join("")).to.equal("(3,TS71307(4,TS71307(6,TS71218");
  });
});
