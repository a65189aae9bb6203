import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { heddle } from "../cli/command.mjs";
import { FIND_ADVICE, lightProject, SHOP } from "../cli/shop.mjs";
import { scratchFolder } from "../support/project.mjs";
import { Editor } from "./editor.mjs";

const [ASPECTS, USERS, MORE, AUDIT, MAIN] = ["aspects", "service/users", "more", "audit", "main"].map(
  (name) => `src/${name}.ts`,
);

const FILES = {
  ...SHOP,
  [MORE]: `import { Aspect, Before, DeclareParents, Pointcut } from "heddle";
/* 🧵🧵 */ const UPPER = "execution(* util.Text.upper(..))";
export class Extra {}
@Aspect()
export class More {
  @DeclareParents("Text") static extra = Extra;
  @Pointcut("within(*Service)") static wide(): void {}
  /* 🧵 */ @Before(UPPER + " || Auditing.services() && More.wide() && !@annotation(Audit)") joined(): void {}
  @Before(\`execution(* billing.charge(..)) ||
    execution(UserService.new(..)) || call(* UserService.rename(..))\`) lines(): void {}
}
`,
  "src/calls.ts":
    'import { UserService } from "./service/users.js";\nnew UserService().rename(1);\n[1].find(Boolean);\n',
};

describe("heddle lsp", () => {
  let editor;
  before(async () => {
    editor = await Editor.start(lightProject(FILES, { folder: path.join(scratchFolder(), "my shop (é)") }).folder);
    for (const file of [ASPECTS, USERS, MORE, AUDIT, MAIN, "src/calls.ts", "tsconfig.json"]) await editor.open(file);
  });
  afterEach(async () => {
    await editor.revert();
    expect([editor.allErrors, editor.messages]).to.eql([[], []]);
  });
  after(async () => expect(await editor.stop()).to.equal(0));

  it("leaves renaming to TypeScript's server", () =>
    expect(editor.capabilities).not.to.have.property("renameProvider"));

  describe("errors", () => {
    it("are at the exact characters of unsaved text, after astral ones and half of one", async () => {
      await editor.type(MORE, "/* 🧵 */", "/* 🧵\ud83e */");
      await editor.edit(MORE, "(Audit)", "(Audti)");
      expect(editor.errors(MORE)).to.eql(["71101 Audti"]);
      expect(editor.diagnostics(MORE)[0]).to.include({ source: "heddle", severity: 1 });
    });

    it("show in a file that is not open, and go when the edit is discarded", async () => {
      await editor.close(ASPECTS);
      await editor.edit(USERS, "find(id", "fetch(id");
      expect(editor.errors(ASPECTS)).to.eql(Array(2).fill("71301 execution(* UserService.find(..))"));
      await editor.close(USERS);
      expect(editor.errors(ASPECTS)).to.eql([]);
      for (const file of [ASPECTS, USERS]) await editor.open(file);
    });

    it("about options are in tsconfig, with a fix", async () => {
      await editor.edit("tsconfig.json", '"transformProgram"', '"strct": true, "transformProgram"');
      expect(editor.errors("tsconfig.json")).to.eql(['71501 "strct"']);
      await editor.apply((await editor.fixes("tsconfig.json"))[0]);
      expect(editor.text("tsconfig.json")).to.include('"strict": true, "transformProgram"');
    });
  });

  describe("an advised function", () => {
    const onLine = async (line) => (await editor.rawLenses(USERS)).filter(({ range }) => range.start.line === line - 1);
    const names = (lenses) => lenses.map(({ command }) => command.title.split(" ")[1]);

    it("has a lens for each advice, in running order, that jumps to it", async () => {
      const lenses = await onLine(7);
      expect(names(lenses)).to.eql(FIND_ADVICE);
      await editor.run(lenses[1].command);
      const { uri, selection } = editor.shown.pop();
      expect(editor.describe({ uri, range: selection })).to.equal(`${ASPECTS}:29 record`);
      expect(await editor.lenses("src/calls.ts")).to.eql(["2 before More.lines at the call of UserService.rename"]);
    });

    it("has one for a ready-made annotation, which leads to that", async () => {
      await editor.type(USERS, "import", 'import { Timeout } from "heddle/interceptors"; import');
      await editor.edit(USERS, "private secret", "@Timeout(5) private async load(): Promise<void> {} private secret");
      const [{ command }] = await onLine(19);
      expect([command.title, editor.describe(command.arguments[0])]).to.eql([
        "supplied @Timeout",
        `${USERS}:19 @Timeout(5)`,
      ]);
    });

    it("has the same in its hover", async () => {
      const text = await editor.hover(USERS, "fi^nd(id");
      expect(text)
        .to.match(/^`UserService.find` is advised by:/)
        .and.include("when `Auditing.verbose is true`");
      expect([...text.matchAll(/^\d\. \w+ `(.+?)`/gm)].map(([, name]) => name)).to.eql(FIND_ADVICE);
      expect(await editor.hover(USERS, "constr^uctor")).to.include("1. before `More.lines`");
      expect(await editor.hover(USERS, "sec^ret")).to.equal(undefined);
    });

    it("has it at a use too, but not at a namesake", async () => {
      // Such a hover gives up on a planner that is slow to answer.
      const atUse = async (caret) => (await editor.hover(MAIN, caret)) ?? atUse(caret);
      expect(await atUse(".fi^nd(")).to.equal(await editor.hover(USERS, "fi^nd(id"));
      expect(await atUse("new User^Service")).to.include("`More.lines`");
      expect(await editor.hover("src/calls.ts", ".fi^nd(")).to.equal(undefined);
    });

    it("keeps its lens in place before the next plan, after a kept one, and while the source is broken", async () => {
      const before = names(await onLine(11));
      expect(before).to.include("More.joined");
      await editor.type(USERS, 'return "user "', 'void 0;\n\n    return "user "');
      expect(names(await onLine(13))).to.eql(before);
      await editor.settled();
      expect(names(await onLine(13))).to.eql(before);
      await editor.edit(USERS, "void 0;", "void (;\n");
      expect(editor.errors(USERS)).to.eql(["71850 ;"]);
      expect(names(await onLine(14))).to.eql(before);
      expect(await editor.definitions(MORE, "UserService.ren^ame")).to.eql([`${USERS}:14 rename`]);
    });
  });

  it("counts an advice's join points in a lens, which lists them", async () => {
    expect(await editor.lenses(ASPECTS)).to.include.members(["9 1 join point", "34 2 join points"]);
    const { command } = (await editor.rawLenses(ASPECTS)).find(({ range }) => range.start.line === 33);
    editor.choose = (actions) => actions.find(({ title }) => title === "UserService.rename  users.ts:11");
    expect((await editor.run(command)).map((each) => editor.describe(each))).to.eql([
      `${USERS}:7 find`,
      `${USERS}:11 rename`,
    ]);
    expect(editor.shown.pop().selection.start.line).to.equal(10);
    expect(await editor.hover(ASPECTS, "na^med(point")).to.match(
      /advises 2 join points:\n\n- `UserService.find`.*\n- `UserService.rename`/,
    );
  });

  describe("inside a pointcut", () => {
    const completions = [
      ['"^', ["execution", "@annotation", "services", "More.wide"], ["UserService"]],
      ['"services() ^', ["&&", "||"], ["execution"]],
      ['"services() && !(@anno^', ["@annotation"], []],
      ['"More.^', ["wide"], ["services"]],
      ['"execution(^', ["public", "string", "UserService"], ["find"]],
      ['"execution(* ^', ["service", "util", "UserService", "find"], ["public"]],
      ['"execution(* service.^', ["UserService", "billing"], ["Text"]],
      ['"execution(* service..*.^', ["find", "charge"], ["upper"]],
      ['"execution(public * UserService+.re^', ["find", "rename", "new"], ["upper"]],
      ['"execution(* *.find(^', ["string"], ["id", "find"]],
      ['"execution(@^', ["Audit"], ["UserService", "Before"]],
      ['"@within(^', ["Audit"], ["UserService"]],
      ['"args(^', ["id", "string"], ["point"]],
      ['"if(^', ["verbose"], ["find"]],
      ['"bean(^', ["userService"], ["UserService"]],
      ['"file(\\"^', ["src/service/**", USERS], ["execution"]],
      ['{ optional: true, pointcut: "within(" + "ut^', ["util"], ["find"]],
    ];
    for (const [typed, offered, others] of completions) {
      it(`completes the unfinished ${typed}`, async () => {
        await editor.type(ASPECTS, '"services() && args(id) && if(verbose)")', typed.replace("^", ""));
        const labels = (await editor.completions(ASPECTS, `@Before(${typed}\n`)).map(({ label }) => label);
        expect(labels).to.include.members(offered);
        expect(labels.filter((label) => others.includes(label))).to.eql([]);
      });
    }

    it("completes over the start of the word, in a constant too, and nowhere else", async () => {
      const { textEdit } = (await editor.completions(MORE, "Text.up^per")).find(({ label }) => label === "upper");
      expect(editor.describe({ uri: editor.uriOf(MORE), ...textEdit })).to.equal(`${MORE}:2 up`);
      for (const caret of ['log("^Timing', 'returning: "^value', "call.^proceed"])
        expect(await editor.completions(ASPECTS, caret)).to.eql([]);
    });

    it("narrows a long list by what has been typed", async () => {
      const classes = Array.from({ length: 450 }, (_, index) => `export class Many${index} {}`).join("");
      await editor.edit(MAIN, "console", `${classes}\nconsole`);
      await editor.type(ASPECTS, "if(verbose)", "within(many44)");
      const list = (caret) => editor.request("textDocument/completion", editor.at(ASPECTS, caret));
      expect((await list("(^many44")).items).to.have.length(400);
      const { isIncomplete, items } = await list("many44^");
      expect([isIncomplete, items.length, items.at(-1).label]).to.eql([true, 11, "Many449"]);
    });

    const definitions = [
      [ASPECTS, "User^Service.find", `${USERS}:3 UserService`],
      [ASPECTS, "UserService.fi^nd", `${USERS}:7 find`],
      [ASPECTS, '"serv^ices() && @', `${ASPECTS}:26 services`],
      [ASPECTS, "args(i^d)", `${ASPECTS}:34 id`],
      [ASPECTS, "if(ver^bose)", `${ASPECTS}:23 verbose`],
      [ASPECTS, "exec^ution"],
      [MORE, "util.Te^xt", "src/util/text.ts:1 Text"],
      [MORE, "Text.^upper", "src/util/text.ts:2 upper"],
      [MORE, '("Te^xt")', "src/util/text.ts:1 Text"],
      [MORE, "*Ser^vice", `${USERS}:3 UserService`],
      [MORE, "Audi^ting.services", `${ASPECTS}:22 Auditing`],
      [MORE, "Auditing.services^(", `${ASPECTS}:26 services`],
      [MORE, "More.wi^de", `${MORE}:7 wide`],
      [MORE, "(Au^dit)", `${AUDIT}:2 Audit`],
      [MORE, "billing.cha^rge", "src/service/billing.ts:1 charge"],
      [MORE, "UserService.n^ew", `${USERS}:4 constructor(readonly region: string = "eu") {}`],
    ];
    for (const [file, caret, wanted] of definitions) {
      it(`goes from ${caret} to ${wanted ?? "nowhere"}`, async () => {
        expect(await editor.definitions(file, caret)).to.eql(wanted ? [wanted] : []);
      });
    }

    it("says on hover what a part matches, even beside a mistake", async () => {
      const annotated = "`@annotation(audit)` matches 1 join point:\n\n- `UserService.find`";
      expect(await editor.hover(ASPECTS, "@annot^ation(audit)")).to.equal(annotated);
      expect(await editor.hover(ASPECTS, "serv^ices() && args")).to.match(/^`services\(\)` matches 3 join points/);
      expect(await editor.hover(ASPECTS, "services() &^& @")).to.match(
        /^`services\(\) && @annotation\(audit\)` matches 1 /,
      );
      expect(await editor.hover(MORE, '("Te^xt")')).to.equal("`Text` matches 1 class:\n\n- `Text`");
      await editor.edit(ASPECTS, "services() && @", "nothing() && @");
      expect(await editor.hover(ASPECTS, "@annot^ation(audit)")).to.equal(annotated);
    });

    it("keeps the user's text as text in a hover", async () => {
      await editor.edit(ASPECTS, "&& if(verbose)", "&& !regex('` [x](y) <b>')");
      expect(await editor.hover(ASPECTS, "reg^ex")).to.equal("`` regex('` [x](y) <b>') `` matches no join points.");
    });

    it("gives colours", async () => {
      const colours = (await editor.colours(ASPECTS)).join(", ");
      expect(colours).to.match(/^keyword execution, operator \*, type UserService, method find, operator \.\./);
      expect(colours).to.include("keyword public, operator *, namespace service");
      expect(colours).to.include("function services, operator &&, keyword @annotation, parameter audit");
      expect((await editor.colours(MORE)).join(", ")).to.match(
        /^keyword execution, .*decorator Audit, .*type UserService/,
      );
      expect(await editor.colours(USERS)).to.eql([]);
    });
  });

  describe("quick fixes", () => {
    async function mend(file, title) {
      const fixes = await editor.fixes(file);
      expect(fixes.map((each) => each.title)).to.include(title);
      await editor.apply(fixes.find((each) => each.title === title));
    }

    const slips = [
      ["UserService.find", "UserServce.find", "'UserServce' to 'UserService'"],
      ["UserService.find", "UserService.fnid", "'fnid' to 'find'"],
      ["* service..", "* servce..", "'servce' to 'service'"],
      ['"execution(* User', '"excution(* User', "'excution' to 'execution'"],
      ["services() && @", "servces() && @", "'servces' to 'services'"],
      ["if(verbose)", "if(verbos)", "'verbos' to 'verbose'"],
    ];
    for (const [right, wrong, title] of slips) {
      it(`change ${title}`, async () => {
        await editor.edit(ASPECTS, right, wrong);
        const [first] = await editor.fixes(ASPECTS);
        expect(first.title).to.equal(`Change ${title}`);
        await editor.apply(first);
        expect(editor.text(ASPECTS)).to.equal(SHOP[ASPECTS]);
      });
    }

    it("offer the new name first after a rename, however unlike the old", async () => {
      await editor.edit(USERS, "find(id", "lookUpByKey(id");
      expect((await editor.fixes(ASPECTS))[0].title).to.equal("Change 'find' to 'lookUpByKey'");
      while (editor.errors(ASPECTS).length) await mend(ASPECTS, "Change 'find' to 'lookUpByKey'");
      expect(editor.allErrors).to.eql([]);
      await editor.edit(USERS, "class UserService", "class Accounts");
      expect((await editor.fixes(ASPECTS))[0].title).to.equal("Change 'UserService' to 'Accounts'");
    });

    it("make advice optional, wherever its pointcut is written", async () => {
      await editor.edit(ASPECTS, "UserService.find", "UserService.gone");
      await mend(ASPECTS, "Add 'optional: true' to 'time'");
      expect(editor.text(ASPECTS)).to.include(
        '@Around({ pointcut: "execution(* UserService.gone(..))", optional: true })',
      );
      await editor.edit(ASPECTS, '"services()", returning', '"within(gone..*)", returning');
      await mend(ASPECTS, "Add 'optional: true' to 'returned'");
      expect(editor.text(ASPECTS)).to.include('returning: "value", optional: true })');
      await editor.edit(MORE, "Text.upper", "Text.gone");
      await mend(MORE, "Add 'optional: true' to 'joined'");
      expect(editor.allErrors).to.eql([]);
    });

    for (const value of [true, false]) {
      it(`state inherited: ${value}`, async () => {
        await editor.edit(
          USERS,
          "export class",
          "export class Base { @Audit('x') rename(id: string) { return id; } }\nexport class",
        );
        await editor.edit(USERS, "class UserService", "class UserService extends Base");
        expect(editor.errors(AUDIT)).to.eql(["71325 Audit"]);
        await mend(AUDIT, `Add 'inherited: ${value}' to 'Audit'`);
        expect(editor.text(AUDIT)).to.include(`annotation<string>({ inherited: ${value} })`);
        expect(editor.allErrors).to.eql([]);
      });
    }

    it("add the missing @within", async () => {
      await editor.edit(USERS, "export class", '@Audit("all") export class');
      await mend(USERS, "Add '@within(audit)' to the pointcut of 'Auditing.record'");
      expect(editor.text(ASPECTS)).to.include('"services() && (@annotation(audit) || @within(audit))"');
      expect(editor.allErrors).to.eql([]);
    });
  });

  it("shows a file's woven text, as `heddle weave` writes it, and with unsaved edits", async () => {
    const { textDocument, position } = editor.at(USERS, "^find");
    const params = { textDocument, range: { start: position, end: position }, context: { diagnostics: [] } };
    const [{ command }] = await editor.request("textDocument/codeAction", params);
    const text = await editor.run(command);
    expect(fs.readFileSync(fileURLToPath(editor.shown.pop().uri), "utf8")).to.equal(text);
    expect(heddle(editor.folder, "weave", "--out", "woven").status).to.equal(0);
    const body = (woven) => woven.slice(woven.indexOf("export class"));
    expect(body(editor.text("woven/service/users.ts")))
      .to.include(body(text))
      .and.include("Timing");

    await editor.type(USERS, '"user "', '"unsaved "');
    expect(await editor.run(command)).to.include('"unsaved "');
    await editor.type(USERS, "find(id", "fetch(id");
    expect(await editor.run(command).catch((error) => error.message)).to.include("has no woven text");
  });
});
