import { expect } from "chai";
import { Project } from "../support/project.mjs";

describe("the entry points of the ready-made aspects", () => {
  const loadedBy = (entry) => {
    const script = `require("${entry}"); for (const file in require.cache) console.log(file.replaceAll("\\\\", "/"));`;
    return new Project({ "list.cjs": script }).run("list.cjs").filter((file) => !file.endsWith("/list.cjs"));
  };

  const managers = ["drizzle", "knex", "kysely", "prisma", "typeorm"].map((name) => `heddle/transactions/${name}`);
  for (const entry of ["heddle/interceptors", "heddle/transactions", "heddle/testing", ...managers]) {
    it(`${entry} loads no package that is optional`, () => {
      for (const file of loadedBy(entry)) expect(file).to.match(/\/dist\/runtime\/|\/lru-cache\//);
    });
  }

  it("the core loads none of them", () => {
    for (const file of loadedBy("heddle")) expect(file).not.to.match(/runtime\/(interceptors|transactions|opentelem)/);
  });
});
