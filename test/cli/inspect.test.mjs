import { execFileSync } from "node:child_process";
import { applyPatch } from "diff";
import { expect } from "chai";
import { longWith } from "../support/compiler.mjs";
import { heddle, heddleJson, MAIN } from "./command.mjs";
import { announcer, FIND_ADVICE, lightProject, SHOP } from "./shop.mjs";

describe(`the commands that show the plan${longWith(7)}`, () => {
  let project;
  const run = (...args) => heddle(project.folder, ...args);
  const data = (...args) => heddleJson(project.folder, ...args);
  before(() => (project = lightProject(SHOP, { options: { sourceMap: true } }).mustBuild()));

  it("are all in the help, and refuse what is not", () => {
    const commands = [...run("--help").stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
    expect(commands).to.eql([
      "init",
      "build",
      "weave",
      "check",
      "list",
      "explain",
      "match",
      "diff",
      "types",
      "report",
      "lsp",
      "nest",
      "help",
    ]);
    const { status, stderr } = run("lisst");
    expect(status).to.equal(1);
    expect(stderr).to.include("Did you mean list?");
  });

  describe("list", () => {
    it("gives advice in the order in which it runs", () => {
      const [{ file, joinPoints }, ...others] = data("list").files;
      expect([file, others]).to.eql(["src/service/users.ts", []]);
      expect(joinPoints[0]).to.include({ qualifiedName: "service.UserService.find", line: 7, column: 3 });
      expect(joinPoints[0].advice.map(({ name }) => name))
        .to.eql(FIND_ADVICE)
        .and.eql(project.run().slice(0, -1));
    });

    it("prints by file and by aspect, with run-time tests and no colour", () => {
      expect(run("list").stdout).to.include(`
  UserService.rename  src/service/users.ts:11:3
    1. before Auditing.named  when typeof id is "string" and Auditing.verbose is true
    2. afterReturning Auditing.returned
`);
      expect(run("list", "--by", "aspect").stdout).to.include(`
Auditing  src/aspects.ts:22:14  order 2
  before Auditing.record  services() && @annotation(audit)
    UserService.find  src/service/users.ts:7:3
  before Auditing.named`);
    });

    it("shows which controllers each controller advice covers, as the report does", () => {
      const web = lightProject({
        "src/api.ts": `import { Controller, ControllerAdvice, ExceptionHandler } from "heddle/web";
          @Controller() export class Users {}
          @Controller() export class Orders {}
          @ControllerAdvice() export class All { @ExceptionHandler(Error) failed() {} }
          @ControllerAdvice({ assignableTypes: [Users] }) export class Some { @ExceptionHandler(Error) failed() {} }`,
      });
      expect(heddle(web.folder, "list").stdout).to.equal(`src/api.ts
  Users has controller advice All
  Users has controller advice Some
  Orders has controller advice All
`);
      const { aspects } = heddleJson(web.folder, "list", "--by", "aspect");
      expect(aspects.map(({ controllers }) => controllers.map(({ line }) => line))).to.eql([[2, 3], [2]]);
      heddle(web.folder, "report");
      expect(web.read("heddle-report.html")).to.include("controller advice</span> Some");
    });

    it("has colour on a terminal, unless NO_COLOR is set", () => {
      const args = ["--import", "data:text/javascript,process.stdout.isTTY=true", MAIN, "list"];
      const print = (NO_COLOR) =>
        execFileSync(process.execPath, args, { cwd: project.folder, env: { ...process.env, TERM: "xterm", NO_COLOR } });
      expect(String(print(""))).to.include("\x1b[36maround\x1b[0m");
      expect(String(print("1")))
        .to.include("1. around")
        .and.not.include("\x1b");
    });

    it("keeps JSON apart from problems, and fails on an aspect error", () => {
      const broken = lightProject({ ...SHOP, "src/broken.ts": announcer("within(Nope)") });
      const { status, stdout, stderr } = heddle(broken.folder, "list", "--json");
      expect(status).to.equal(2);
      expect(stderr).to.include("error TS71101");
      expect(JSON.parse(stdout).files).to.have.length(1);
      expect(heddle(broken.folder, "diff")).to.include({ status: 1, stdout: "" });
    });
  });

  describe("explain", () => {
    it("gives a verdict for each part, with named pointcuts written out", () => {
      expect(run("explain", "UserService.rename", "Auditing.record").stdout).to.include(`
before Auditing.record does not match
  no    services() && @annotation(audit)
  yes     services()
  yes       execution(public * service..*.*(..))
  no      @annotation(audit): UserService.rename has no annotations
`);
      const [{ advice }] = data("explain", "src/service/users.ts:11", "named").joinPoints;
      expect(advice[0].pointcut.parts.map(({ verdict, reason }) => [verdict, reason])).to.eql([
        ["always", undefined],
        ["sometimes", 'only when typeof id is "string"'],
        ["sometimes", "only when Auditing.verbose is true"],
      ]);
    });

    it("names what is wrong in each kind of designator, and what stops a pointcut that fits", () => {
      const reasons = {
        "execution(* Text.*(..))": "its declaring type is service.UserService, not Text",
        "execution(private static * *(..))": "it is public, not private; it is not static",
        "execution(number fin*(number))": "its return type is string, not number; its parameters are (string)",
        "execution(!@Audit * rename(..))": "its name is find, not rename; it has @Audit",
        "execution(*.new(..))": "it is a method, and the pattern is that of a constructor",
        "call(* charge(..))": "this is an execution, not a call",
        "within(util..*)": "it is in service.UserService",
        'file("lib/**")': "its file is src/service/users.ts",
        "args(number)": "its arguments are (string)",
        "target(Text)": "its target is declared as UserService",
      };
      const advice = Object.keys(reasons).map(
        (text, index) => `@Before({ pointcut: '${text}', optional: true }) a${index}(): void {}`,
      );
      const { folder } = lightProject(
        {
          ...SHOP,
          "src/more.ts": `import { Aspect, Before, AfterReturning } from "heddle";
            @Aspect() export class Wrong { ${advice.join("\n")} }
            @Aspect() export class Wide {
              @Before("within(*)") all(): void {}
              @AfterReturning({ pointcut: "within(*)", returning: "n" }) counted(n: number): void {}
            }`,
        },
        { plugin: { exclude: ["src/util/**"], disable: ["Timing"] } },
      );
      const explained = (...args) => heddleJson(folder, "explain", ...args).joinPoints[0].advice;
      const atFind = explained("find");
      const wrong = atFind.filter(({ name }) => name.startsWith("Wrong."));
      expect(Object.fromEntries(wrong.map(({ pointcut }) => [pointcut.text, pointcut.reason]))).to.eql(reasons);

      const stopped = [
        ...["Timing.time", "Wide.counted"].map((wanted) => atFind.find(({ name }) => name === wanted)),
        ...["Text.upper", "Timing.done", "UserService.constructor"].map((member) => explained(member, "Wide.all")[0]),
      ];
      for (const { verdict, pointcut } of stopped) expect([verdict, pointcut.verdict]).to.eql(["never", "always"]);
      expect(stopped.map(({ reason }) => reason)).to.eql([
        "the 'disable' option turns its aspect off",
        "its result, string, does not fit 'n: number'",
        "the 'include' or 'exclude' option leaves this file out",
        "code inside an aspect is never advised",
        "a constructor matches only a pointcut that asks for it by name, in execution(...)",
      ]);
    });

    it("finds advice at a call", () => {
      const { folder } = lightProject({ ...SHOP, "src/more.ts": announcer("call(* UserService.find(..))") });
      const { joinPoints } = heddleJson(folder, "explain", "UserService.find", "Announcer");
      expect(joinPoints.map(({ kind, file, advice }) => [kind, file, advice[0].verdict])).to.eql([
        ["call", "src/main.ts", "always"],
        ["execution", "src/service/users.ts", "never"],
      ]);
    });

    it("suggests a name for one that it does not know", () => {
      const member = run("explain", "UserService.fnd");
      expect(member.status).to.equal(1);
      expect(member.stderr).to.include("Did you mean 'UserService.find'?");
      expect(run("explain", "find", "Auditing.recrd").stderr).to.include("Did you mean 'Auditing.record'?");
    });
  });

  describe("match", () => {
    const labels = (...args) => data("match", ...args).joinPoints.map(({ label }) => label);

    it("selects executions, places of use and named pointcuts", () => {
      expect(labels("execution(* *(string)) || call(* console.log(..))")).to.eql([
        "the call of console.log",
        "UserService.find",
        "Text.upper",
      ]);
      expect(labels("services() && if(verbose)", "--aspect", "Auditing")).to.include("UserService.rename");
      expect(run("match", "Auditing.services() && args(string)").stdout).to.include(
        'UserService.rename  src/service/users.ts:11:3  when typeof id is "string"\n',
      );
    });

    it("explains no match, and underlines a mistake", () => {
      const stdout = "The pointcut matches nothing. Did you mean 'rename'?\n";
      expect(run("match", "execution(* renam(..))")).to.include({ status: 0, stdout });
      const { status, stderr } = run("match", "within(UserServce)");
      expect(status).to.equal(1);
      expect(stderr).to.include("Did you mean 'UserService'?\n  within(UserServce)\n         ~~~~~~~~~~\n");
    });
  });

  describe("diff", () => {
    it("is a patch from the output with no aspects to what a build writes", () => {
      const built = (from) => from.read("out/service/users.js").replace(/\/\/# sourceMappingURL.*$/, "");
      const plain = built(lightProject(SHOP, { plugin: { disable: true } }).mustBuild());
      const { stdout } = run("diff");
      expect(stdout.match(/^\+\+\+ .*/gm)).to.eql(["+++ src/service/users.ts\twoven"]);
      expect(applyPatch(plain, stdout)).to.equal(built(project));
    });

    it("takes a file, even where the project emits nothing", () => {
      const { folder } = lightProject(SHOP, { options: { noEmit: true, outDir: undefined } });
      expect(heddleJson(folder, "diff", "src/service/users.ts").files[0].woven).to.include(".record(");
      expect(run("diff", "text.ts").stdout).to.equal("No aspect changes anything in text.ts.\n");
      const { status, stderr } = run("diff", "src/service/user.ts");
      expect(status).to.equal(1);
      expect(stderr).to.include("Did you mean 'src/service/users.ts'?");
    });
  });
});
