import path from "node:path";
import { expect } from "chai";
import { describeClassic } from "../support/compiler.mjs";
import { FIND_ADVICE, lightProject, SHOP, solution, TSSERVER } from "../cli/shop.mjs";
import { TsServer } from "./tsserver.mjs";

const start = ({ folder }) => new TsServer(TSSERVER, folder, ["--allowLocalPluginLoads"]);

const MORE = `import { Aspect, Before, DeclareParents, Pointcut } from "heddle";
const UPPER = "execution(* util.Text.upper(..))";
export class Extra {}
@Aspect()
export class More {
  @DeclareParents("Text") static extra = Extra;
  @Pointcut("within(*Service)") static wide(): void {}
  @Before(UPPER + " || Auditing.services() && More.wide() && !@annotation(Audit)") joined(): void {}
  @Before(\`execution(* billing.charge(..)) ||
    execution(UserService.new(..)) || call(* UserService.find(..))\`) lines(): void {}
}
`;

describeClassic("the editor plugin", () => {
  const [ASPECTS, USERS] = ["src/aspects.ts", "src/service/users.ts"];
  let server;
  before(async () => {
    server = start(lightProject({ ...SHOP, "src/more.ts": MORE }, { plugin: { name: "heddle/editor" } }));
    for (const file of [ASPECTS, USERS, "src/more.ts", "src/main.ts"]) await server.open(file);
  });
  after(() => server.stop());

  it("shows aspect errors beside type errors while typing, until they are mended", async () => {
    expect(await server.diagnostics(ASPECTS)).to.eql([]);
    await server.type(ASPECTS, "UserService.find", "UserServce.find");
    await server.type(ASPECTS, "verbose = true", "verbose: boolean = 1");
    const [type, aspect, ...others] = await server.diagnostics(ASPECTS);
    expect(type.code).to.equal(2322);
    expect(aspect).to.include({ code: 71101, category: "error", source: "heddle", underlined: "UserServce" });
    expect([others, await server.diagnostics(USERS)]).to.eql([[], []]);

    await server.type(ASPECTS, "verbose: boolean = 1", "verbose = true");
    await server.type(ASPECTS, "UserServce.find", "UserService.find");
    expect(await server.diagnostics(ASPECTS)).to.eql([]);
  });

  it("shows an error at an aspect when its target is renamed in another file", async () => {
    await server.type(USERS, "find(id", "fetch(id");
    const [error] = await server.diagnostics(ASPECTS);
    await server.type(USERS, "fetch(id", "find(id");
    expect(error).to.include({ code: 71301, category: "error" });
  });

  it("says on hover what advises a member, in running order", async () => {
    const named = (text) => [...text.matchAll(/^\d\. \w+ `(.+?)`/gm)].map(([, name]) => name);
    const declaration = await server.hover(USERS, "fi^nd(id");
    expect(declaration)
      .to.match(/^`UserService.find` is advised by:/)
      .and.include("when `Auditing.verbose is true`");
    expect(named(declaration)).to.eql(FIND_ADVICE);
    expect(named(await server.hover("src/main.ts", ".fi^nd("))).to.have.members([...FIND_ADVICE, "More.lines"]);
    expect(named(await server.hover("src/main.ts", "new User^Service"))).to.eql(["More.lines"]);
    expect(named(await server.hover(USERS, "constr^uctor"))).to.eql(["More.lines"]);
    expect(await server.hover(USERS, "sec^ret")).to.equal("");
    expect(await server.hover(ASPECTS, "na^med(point")).to.equal("Advises `UserService.find`, `UserService.rename`.");
  });

  const definitions = [
    [ASPECTS, "User^Service.find", `${USERS}:3 UserService`],
    [ASPECTS, "UserService.fi^nd", `${USERS}:7 find`],
    [ASPECTS, '"serv^ices() && @', `${ASPECTS}:26 services`],
    [ASPECTS, "args(i^d)", `${ASPECTS}:34 id`],
    [ASPECTS, "if(ver^bose)", `${ASPECTS}:23 verbose`],
    [ASPECTS, "exec^ution"],
    [ASPECTS, '"./au^dit.js"', /^src\/audit\.ts:1/],
    ["src/more.ts", "util.Te^xt", "src/util/text.ts:1 Text"],
    ["src/more.ts", "Text.^upper", "src/util/text.ts:2 upper"],
    ["src/more.ts", '("Te^xt")', "src/util/text.ts:1 Text"],
    ["src/more.ts", "*Ser^vice", `${USERS}:3 UserService`],
    ["src/more.ts", "Audi^ting.services", `${ASPECTS}:22 Auditing`],
    ["src/more.ts", "Auditing.services^(", `${ASPECTS}:26 services`],
    ["src/more.ts", "More.wi^de", "src/more.ts:7 wide"],
    ["src/more.ts", "(Au^dit)", "src/audit.ts:2 Audit"],
    ["src/more.ts", "billing.cha^rge", "src/service/billing.ts:1 charge"],
    ["src/more.ts", "UserService.n^ew", /^src\/service\/users\.ts:4 constructor/],
  ];
  for (const [file, caret, wanted] of definitions) {
    it(`goes from ${caret} to ${wanted ?? "nowhere"}`, async () => {
      const found = await server.definitions(file, caret);
      if (wanted instanceof RegExp) expect(found.join()).to.match(wanted);
      else expect(found).to.eql(wanted ? [wanted] : []);
      expect(await server.definitions(file, caret, "definition")).to.eql(found);
    });
  }

  it("keeps a referenced project's aspects to itself, and reports a bad option in tsconfig", async () => {
    const { app } = solution();
    const config = app
      .read("tsconfig.json")
      .replace('"transformProgram"', '"name": "heddle/editor", "strct": true, $&');
    const other = start(app.write({ "tsconfig.json": config }));
    try {
      await other.open("src/tasks/task.ts", `import "../../../lib/out/aspect.js";\n${app.read("src/tasks/task.ts")}`);
      expect(await other.hover("src/tasks/task.ts", "ru^n()")).to.equal(
        "`Task.run` is advised by:\n\n1. before `Announcer.announce`",
      );
      const file = path.join(app.folder, "tsconfig.json");
      const [problem] = await other.request("semanticDiagnosticsSync", { file, projectFileName: file });
      expect(problem.text).to.equal("Unknown Heddle option 'strct'. Did you mean 'strict'?");
    } finally {
      await other.stop();
    }
  });
});
