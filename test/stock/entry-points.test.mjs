import { expect } from "chai";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";

describeOnce("the entry points of the ready-made aspects", () => {
  const loadedBy = (entry) => {
    const script = `require("${entry}"); for (const file in require.cache) console.log(file.replaceAll("\\\\", "/"));`;
    return new Project({ "list.cjs": script }).run("list.cjs").filter((file) => !file.endsWith("/list.cjs"));
  };

  const managers = ["drizzle", "knex", "kysely", "prisma", "typeorm"].map((name) => `heddle/transactions/${name}`);
  for (const entry of [
    "heddle/interceptors",
    "heddle/woven/supplied",
    "heddle/transactions",
    "heddle/testing",
    ...managers,
  ]) {
    it(`${entry} loads no package that is optional`, () => {
      for (const file of loadedBy(entry)) expect(file).to.match(/\/dist\/runtime\/|\/lru-cache\b/);
    });
  }

  it("a program with no ready-made annotation loads none of them", () => {
    const main = `
      import { Advisor, Aspect, type ProceedingJoinPoint } from "heddle";
      @Aspect() export class Own { @Advisor("within(Shop)") own = { invoke: (call: ProceedingJoinPoint) => call.proceed() }; }
      class Shop { open() {} }
      new Shop().open();
      console.log(Object.keys(require.cache).filter((file) => /interceptors|transactions|supplied/.test(file)).length);`;
    expect(new Project({ "src/main.ts": main }, { flavour: "cjs" }).mustBuild().run()).to.deep.equal(["0"]);
  });

  it("the core loads none of them", () => {
    for (const file of loadedBy("heddle")) expect(file).not.to.match(/runtime\/(interceptors|transactions|opentelem)/);
  });
});
