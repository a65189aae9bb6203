// What the commands say of the functions that no advice reaches.
import { expect } from "chai";
import { longWith } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { heddle, heddleJson } from "./command.mjs";
import { announcer, lightProject } from "./shop.mjs";

const FILES = {
  "src/trace.ts": announcer("within(service..*) && !execution(* skipped(..))"),
  "src/router.ts": "export class Router { get(path: string, handler: () => void) {} }",
  "src/service/users.ts": `import { Router } from "../router.js";
export const users = { find() {} };
export function traced() {
  const helper = () => {
    return [1].map((each) => each);
  };
  return () => helper();
}
export function skipped() {}
new Router().get("/users/:id", () => {});
export class Account { constructor() {} get size() { return 1; } }
`,
};

describe(`the functions that no advice reaches${longWith(6)}`, () => {
  let project;
  const run = (...args) => heddle(project.folder, ...args);
  const unadvised = (...scope) => heddleJson(project.folder, "list", "--unadvised", ...scope).functions;
  before(() => (project = lightProject(FILES, { plugin: { strict: true } }).mustBuild()));

  it("are listed, with what would make each a join point", () => {
    const listed = unadvised().map(({ name, line, hole }) => [name, line, hole?.fix.split(",")[0]]);
    expect(listed).to.eql([
      ["Router.get", 1, undefined],
      ["users.helper", 4, "move it to the top of its file"],
      ["users.anonymous", 7, "make it a member of a named object"],
      ["users.skipped", 9, undefined],
      ["users.get /users/:id", 10, "select it with 'callback(* Router.get(..))'"],
    ]);
    expect(run("list", "--unadvised", "within(service..*)").stdout)
      .to.include("  users.skipped  src/service/users.ts:9:17  no pointcut matches\n")
      .and.include("\n4 functions with no advice.\n");
  });

  it("include constructors and accessors where the pointcut asks for them", () => {
    const asked = unadvised("execution(Account.new(..)) || execution(get * *(..))");
    expect(asked.map(({ name }) => name)).to.eql(["Account.new", "Account.size"]);
    expect(run("list", "--unadvised", "within(").status).to.equal(1);
  });

  it("are explained by name, by their line, or by a line inside them", () => {
    for (const subject of ["helper", "users.helper", "src/service/users.ts:4", "users.ts:6"]) {
      expect(run("explain", subject).stdout, subject)
        .to.include("users.helper  src/service/users.ts:4:")
        .and.include("It is no join point: it is private to the function or block that it is declared in.")
        .and.include("does not match: only callback() can select this function");
    }
    expect(run("explain", "get /users/:id").stdout).to.include(
      "To advise it, select it with 'callback(* Router.get(..))'",
    );
  });

  it("are reached by what the commands suggest", () => {
    const files = { ...FILES, "src/trace.ts": announcer("within(service..*) || callback(* Router.get(..))") };
    const fixed = lightProject(files);
    const left = heddleJson(fixed.folder, "list", "--unadvised", "within(service..*)").functions;
    expect(left.map(({ name }) => name)).to.eql(["users.helper", "users.anonymous"]);
    expect(heddle(fixed.folder, "check")).to.include({ status: 0, stdout: "" });
  });

  it("are given a pointcut that selects them, where a global has the type's name or a wrapper takes options", () => {
    const routes = `import express, { type RequestHandler } from "express";
      const endpoint = (options: { handler: RequestHandler }): RequestHandler => options.handler;
      const app = express();
      app.engine("plain", () => {});
      app.set("options", endpoint({ handler: () => {} }));`;
    const { folder } = new Project({ "src/routes.ts": routes });
    const holes = heddleJson(folder, "list", "--unadvised").functions.filter(({ hole }) => hole);
    const selected = holes.map(({ hole }) => heddleJson(folder, "match", /'(.*)'/.exec(hole.fix)[1]).joinPoints);
    expect(selected.map((all) => all.map(({ line }) => line))).to.eql([[4], [5]]);
  });

  it("include objects' functions where an option leaves them out", () => {
    const { folder } = lightProject(FILES, { plugin: { functions: "declared" } });
    const listed = heddleJson(folder, "list", "--unadvised").functions;
    expect(listed.find(({ name }) => name === "users.find").hole.fix).to.include("take that out of Heddle's options");
  });

  it("are in the report", () => {
    run("report");
    expect(project.read("heddle-report.html"))
      .to.include("Functions that no advice reaches")
      .and.include("users.get /users/:id")
      .and.include("it is a callback");
  });
});
