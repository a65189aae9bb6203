// Each row is a mistake, the text that the message must point at, and what it must say.
import { expect } from "chai";
import { isNative } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

const TARGETS = {
  "src/shop/users.ts": `
    import { annotation } from "heddle";
    export const Audit = annotation<string>();
    export class Base {}
    export class Users extends Base {
      constructor(readonly name = "") { super(); }
      @Audit("find") find(id: string): string { return id; }
      count(): number { return 1; }
      async load(): Promise<number> { return 1; }
      later(): Promise<number> { return this.load(); }
      maybe(): Promise<number> | undefined { return undefined; }
      get size() { return 1; }
      accept(value: unknown) {}
    }
    export class Twin {}`,
  "src/other/twin.ts": "export class Twin {}",
};

const IMPORTS = `// @ts-nocheck
import { Advisor, After, AfterReturning, AfterThrowing, Around, Aspect, Before, DeclareError, DeclareParents, Order, Pointcut } from "heddle";
import type { Annotation, JoinPoint, MethodInterceptor, ProceedingJoinPoint } from "heddle";
import { type Audit, Users } from "./shop/users.js";
let changing = "within(Users)"; changing += " || within(Orders)";
const BROKEN = "within(Usres)";
`;

const on = (pointcut, parameters = "") => `@Before(${JSON.stringify(pointcut)}) advice(${parameters}) {}`;

const MEMBERS = [
  // Syntax
  [on("excution(* *(..))"), "excution", 71002, "Did you mean 'execution'?"],
  [on("withn(Users)"), "withn(Users)", 71002, "Did you mean 'within'?"],
  [on("@Audit"), "@Audit", 71002, "'@annotation(Audit)'"],
  [on("execution(* find(..)"), '"', 71001, "Expected ')' in this pointcut, but found its end"],
  [on("within(Users) within(Base)"), "within", 71001, "Expected '&&', '||' or nothing more"],
  [on("within(Users) & args()"), "&", 71004, "Write '&&'"],
  [on("execution(* *(string | number))"), "|", 71004, "Write '||'"],
  [on("execution(Users.find(..))"), "Users.find", 71006, "'* Users.find(..)'"],
  [on("execution(pubic void *(..))"), "pubic", 71101, "Did you mean 'public'?"],
  [on("execution(* Users.new(..))"), "* Users.new", 71004, "Write 'Users.new'"],
  [on("execution(Users.constructor(..))"), "Users.constructor", 71004, "Write 'Users.new'"],
  [on("execution(* find(id: string))"), "id: string", 71004, "Write 'string'"],
  [on("args(.., string, ..)"), "..", 71009, "Only one"],
  [on('regex("(?=a)")'), 'regex(\\"(?=a)\\")', 71007, "Invalid regex"],
  [on("adviceexecution()"), "adviceexecution()", 71003, "never advised"],
  [on("lock() && args(Users)"), "lock()", 71003, "no synchronized blocks"],
  [on("if()"), "if()", 71003, "'if(enabled)'"],
  [on("percflow(execution(* *(..)))"), "percflow", 71003, "option of @Aspect"],
  [on("pertypewithin(Users)"), "pertypewithin(Users)", 71003, "Keep a Map"],
  [on("within(hasmethod(* find(..)))"), "hasmethod", 71003, "'TheInterface+'"],
  [on("within(is(InterfaceType))"), "is", 71003, "Select the types"],
  [on("handler()"), "handler()", 71001, "'handler(Error)'"],
  [on("callback(Users.find)"), "callback(Users.find)", 71001, "'callback(* Router.get(..))'"],
  [on("callback(Users.find(..))"), "Users.find", 71006, "'* Users.find(..)'"],
  [on("@annotation(Audit('find'))"), "Audit('find')", 71004, "Write 'execution(@Audit('find') * *(..))'"],
  [on("execution(@Audit(level = ) * *(..))"), ")", 71001, "a quoted string, a number or the name of a constant"],
  [on("execution(@Audit(level = Users) * *(..))"), "Users", 71113, "not a constant"],
  [on("execution(* changing.*(..))"), "changing", 71101, "That is a value"],
  [on('file("a\\tb") && \t\n whithin(Users)'), "whithin(Users)", 71002, "'within'"],
  ['@Before("args() && " + BROKEN) advice() {}', "Usres", 71101, "Did you mean 'Users'?"],
  ["@Before(`args()\r\n && ${'args()'} && thi(Users)`) advice() {}", "thi(Users)", 71002, "'this'"],
  [on("execution(* *(...tags: string[]))"), "...tags: string[]", 71004, "Write 'string...'"],
  // Java habits
  [on("execution(String *(..))"), "String", 71004, "Write 'string' in place of 'String'"],
  [on("args(int)"), "int", 71004, "Write 'number'"],
  [on("execution(* *(...))"), "...", 71004, "Write '..'"],
  [on("execution(* *(..) throws Error)"), "throws", 71005, "@AfterThrowing"],
  [on("execution(final * *(..))"), "final", 71005, "readonly"],
  // Names
  [on("within(Twin)"), "Twin", 71102, "'other.Twin', 'shop.Twin'"],
  [on("within(service.Users)"), "service.Users", 71101, "Did you mean 'shop.Users'?"],
  [on("within(shop)"), "shop", 71101, "Did you mean 'shop..*'?"],
  [on("@annotation(Audti)"), "Audti", 71101, "Did you mean 'Audit'?"],
  [`@Pointcut("within(Users)") users() {} ${on("usres()")}`, "usres()", 71002, "Did you mean 'users'?"],
  [`@Pointcut("b()") a() {} @Pointcut("a()") b() {}`, "a()", 71103, /\.a -> \w+\.b -> \w+\.a/],
  [`@Pointcut("args(id)") byId(id: string) {} ${on("byId()")}`, "byId()", 71104, "takes 1 argument(s), but got 0"],
  [`enabled = true; ${on("if(enbled)")}`, "if(enbled)", 71112, "Did you mean 'enabled'?"],
  [`level = 1; ${on("if(level)")}`, "if(level)", 71112, "boolean field"],
  // Bindings
  [on("within(Users)", "userId: string"), "userId", 71106, /'userId' of '\w+\.advice' is not bound/],
  [on("args(usrId)", "userId: string"), "usrId", 71101, "Did you mean 'userId'?"],
  [on("args(id) && target(id)", "id: string"), "id", 71107, "twice"],
  [on("!args(id)", "id: string"), "id", 71108, "under '!'"],
  [on("args(id) || within(Users)", "id: string"), "id", 71109, "one side"],
  ['@AfterReturning({ pointcut: "args(v)", returning: "v" }) advice(v: string) {}', "v", 71107, "twice"],
  ['@AfterThrowing({ pointcut: "args()", throwing: "eror" }) advice(error: Error) {}', "eror", 71110, "'error'?"],
  [on("@annotation(a)", "a: string"), "a", 71111, "Annotation<typeof"],
  [on("args(id)", "id: string, jp: JoinPoint"), "jp: JoinPoint", 71206, "must come first"],
  [on("args()", "jp: ProceedingJoinPoint"), "jp: ProceedingJoinPoint", 71206, "only @Around"],
  [on("args()", "...all: string[]"), "...all: string[]", 71206, "plain name"],
  ['@AfterThrowing("within(Users)") advice(error: Error) {}', "error", 71106, 'throwing: "error"'],
  // Declarations
  ["@Before(changing) advice() {}", "changing", 71201, "constant string"],
  ["@Before advice() {}", "@Before", 71203, "must be called"],
  ['@Before("args()") static advice() {}', '@Before("args()")', 71202, "neither static"],
  ['@Before("args()") @After("args()") advice() {}', '@After("args()")', 71202, "no other advice"],
  ["@Order(1) plain() {}", "@Order(1)", 71202, "or on advice"],
  ['@Advisor("args()") advisor = { run() {} };', "advisor", 71208, "MethodInterceptor"],
  ['@DeclareParents("Users") static mixin = 5;', "mixin", 71207, "must hold a class"],
  [
    '@DeclareError("args(string) && within(Users)") static rule = "no";',
    "args(string) && within(Users)",
    71211,
    "Users.accept",
  ],
  // Against join points
  [
    '@Around("execution(* count())") advice() { return "many"; }',
    "advice",
    71302,
    /\.advice' returns 'string', but Users.count returns 'number'/,
  ],
  ['@Around("execution(* count())") advice(pjp: ProceedingJoinPoint) { pjp.proceed(); }', "advice", 71302, "'void'"],
  ['@Around("execution(* load())") async advice() { return "one"; }', "advice", 71302, "Users.load"],
  ['@Around("execution(* later())") advice() { return 1; }', "advice", 71302, "Users.later"],
  ['@Around("execution(* count())") async advice() { return 1; }', "advice", 71303, "Users.count"],
  ['@After("execution(Users.new(..))") async advice() {}', "advice", 71303, "Users.new"],
  ['@Advisor("execution(* count())") advisor = { async before() {} };', "advisor", 71303, "Users.count"],
  [on("execution(Users.new(..)) && this(made)", "made: Users"), "advice", 71304, "has not made yet"],
  ['@Before("execution(* count())") advice() { new Users().count(); }', "new Users().count()", 71308, "Users.count"],
  [on("execution(* cuont())"), "execution(* cuont())", 71301, "Did you mean 'count'?"],
  [on("execution(* size())"), "execution(* size())", 71301, "'execution(get * size())'"],
  [on("within(com.shop..*)"), "within(com.shop..*)", 71301, "counted from rootDir"],
  [on("args(x)", "x: { id: 1 }"), "args(x)", 71301, "Nothing at run time can show"],
  [on("within(shpo..*)"), "within(shpo..*)", 71301, "Did you mean 'shop'?"],
  [on("execution(* find())"), "execution(* find())", 71301, "There is 'string shop.Users.find(string)'"],
  [on("execution(* find(..)) && args(id)", "id: `id-${string}`"), /^execution/, 71301, "Nothing at run time can show"],
  [on("args(pair)", "pair: [string, number]"), "args(pair)", 71301, "Nothing at run time can show"],
  ['@Before("execution(* maybe())") async advice() {}', "advice", 71303, "Users.maybe"],
  [
    '@Advisor("execution(* count())") advisor: MethodInterceptor = { async invoke() {} };',
    "advisor",
    71303,
    "Users.count",
  ],
  // Limits
  [on(`${"(".repeat(5000)}args()`), "(", 71008, "100 levels of nesting"],
  [on(`args(*${"[]".repeat(5000)})`), "[", 71008, "100 levels of nesting"],
  [on("args() || ".repeat(3000)), "a", 71008, "20000 characters"],
  [on(`file("${"{a,b}".repeat(40)}")`), /^file/, 71008, "alternatives"],
  [
    `@Pointcut("args()") p0() {} ${Array.from({ length: 40 }, (_, n) => `@Pointcut("p${n}() || p${n}()") p${n + 1}() {}`).join(" ")}`,
    /^p\d+\(\) \|\|/,
    71008,
    "written out",
  ],
];

const CLASSES = [
  ["export const mix = (Mark: typeof Audit) => class { @Mark('x') m() {} };", "Mark", 71214, "which annotation"],
  ['export class Plain { @Before("args()") advice() {} }', "advice", 71204, "add @Aspect() to 'Plain'"],
  [
    '@Aspect() class Hidden { @Before("execution(* count())") advice() {} }',
    "Hidden",
    71305,
    /Users.count is advised by 'Hidden'.*export the class/,
  ],
  [
    'export function make() { @Aspect() class Local { @Before("execution(* count())") advice() {} } }',
    "Local",
    71305,
    "top of its file",
  ],
  ["@Aspect() export class One {} @Aspect() export class Two extends One {}", "Two", 71205, "Make 'One' abstract"],
  ['@Aspect() export abstract class Unused { @Before("args()") advice() {} }', "Unused", 71212, "never runs"],
  [
    '@Aspect() export abstract class Open { abstract scope(): void; @Before("scope()") advice() {} } @Aspect() export class Closed extends Open {}',
    "scope()",
    71105,
    "'Closed' must supply",
  ],
  ['@Aspect({ perthis: "args()", pertarget: "args()" }) export class Both {}', /^@Aspect/, 71209, "Keep one"],
  ['@Aspect({ perthis: "args()" }) export class Needy { constructor(db: object) {} }', "Needy", 71210, "defaults"],
];

describe("diagnostics", () => {
  const rows = [
    ...MEMBERS.map(([member, ...rest], n) => [`@Aspect() export class A${n} { ${member} }`, ...rest]),
    ...CLASSES,
  ];
  let diagnostics;

  before(() => {
    const files = Object.fromEntries(rows.map(([source], n) => [`src/row${n}.ts`, IMPORTS + source]));
    // One build reports them all. `strict` turns the warnings into errors, which carry their positions.
    diagnostics = new Project({ ...TARGETS, ...files }, { plugin: { strict: true } }).build().errors;
  });

  rows.forEach(([source, at, code, says], n) => {
    it(`${code}: ${source.replace(/^@Aspect\(\) export class A\d+ |\s+/g, " ").slice(0, 100)}`, () => {
      const own = diagnostics.filter(({ file }) => file?.fileName.endsWith(`/row${n}.ts`));
      const found = own.find((each) => each.code === code);
      expect(found, own.map((each) => `${each.code} ${each.messageText}`).join("\n")).to.be.an("object");
      const pointsAt = found.file.text.substr(found.start, found.length);
      expect(pointsAt).to[typeof at === "string" ? "equal" : "match"](at);
      expect(found.messageText).to[typeof says === "string" ? "contain" : "match"](says);
    });
  });
});

describe("mistakes in tsconfig", () => {
  const files = { "src/main.ts": "export class Log { done() {} }" };
  const configured = (aspect, advice) => ({
    aspects: [
      {
        module: "./src/main.ts",
        class: "Log",
        advice: [{ kind: "before", pointcut: "args()", method: "done", ...advice }],
        ...aspect,
      },
    ],
  });

  for (const [settings, at, says] of [
    [{ plugin: { exlude: [] } }, '"exlude"', "Did you mean 'exclude'?"],
    [{ plugin: { include: "src" } }, '"src"', "an array of globs"],
    [{ plugin: { include: ["src/**", "lib/**"] } }, '"lib/**"', "matches no file"],
    [{ plugin: { disable: ["Lgo"], ...configured() } }, '"Lgo"', "Did you mean 'Log'?"],
    [{ plugin: configured({ module: "./src/mian.ts" }) }, '"./src/mian.ts"', "Did you mean './src/main.ts'?"],
    [{ plugin: configured({ class: "Logs" }) }, '"Logs"', "Did you mean 'Log'?"],
    [{ plugin: configured({}, { method: "don" }) }, '"don"', "Did you mean 'done'?"],
    [{ plugin: configured({}, { kind: "After" }) }, '"After"', "one of around, before"],
    [{ plugin: configured({}, { pointcut: 'file("x") && arg()' }) }, "arg()", "Did you mean 'args'?"],
    [{ options: { target: "es2016" } }, undefined, "a target below ES2017"],
    ...(isNative
      ? []
      : [
          [
            { options: { incremental: true }, plugin: { transformProgram: false } },
            '"heddle/transformer"',
            "'incremental'",
          ],
        ]),
  ]) {
    it(says, () => {
      const { errors, output } = new Project(files, settings).build();
      const found = errors.find(({ messageText }) => messageText.includes?.(says));
      expect(found, output).to.be.an("object");
      expect(found.file?.text.substr(found.start, found.length)).to.equal(at);
    });
  }
});
