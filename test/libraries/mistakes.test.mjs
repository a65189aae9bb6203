import { expect } from "chai";
import { announcer, application, library, quietly, SERVICE } from "./support.mjs";
import { TOOLKIT } from "./toolkit.mjs";

describe("mistakes with aspectPath", () => {
  let toolkit, logging;
  before(() => {
    toolkit = quietly(library("@acme/toolkit", TOOLKIT));
    logging = quietly(library("logging", { "src/index.ts": announcer("Logging", "log") }));
  });
  const build = (source, aspectPath) =>
    application([toolkit, logging], { "src/main.ts": source }, { plugin: { aspectPath } }).build();
  const tracing = (body) => `
    import { Aspect, Pointcut } from "heddle";
    import { Tracing } from "@acme/toolkit";
    @Aspect() export class Own extends Tracing { ${body} }`;

  it("refuses a class that extends an aspect of an unlisted library", () => {
    const { ok, output } = build(tracing(`@Pointcut("execution(* *(..))") traced() {}`), []);
    expect(ok).to.equal(false);
    expect(output).to.match(/main\.ts\(4,.*TS71707: 'Own' extends 'Tracing'.*Add '@acme\/toolkit'/);
  });

  it("refuses each use of an unlisted library's annotation", () => {
    const source = `import { Audit } from "@acme/toolkit"; export class A { @Audit("a") a() {} @Audit("b") b() {} }`;
    expect(build(source, []).output.match(/error TS71708: @Audit comes from '@acme\/toolkit'/g)).to.have.length(2);
  });

  it("refuses annotations inherited from an unlisted library", () => {
    const source = `import { AdminPage } from "@acme/toolkit"; export class A extends AdminPage {}`;
    expect(build(source, []).output).to.include("error TS71708: @Role");
  });

  it("says nothing of a plain class of an unlisted library", () => {
    expect(build(`import { Money } from "@acme/toolkit"; export class A extends Money {}`, []).output).to.equal("");
  });

  it("reports inherited advice at the application's aspect", () => {
    const unmatched = build(tracing(`@Pointcut("execution(* absent())") traced() {}`), ["@acme/toolkit"]);
    expect(unmatched.output).to.match(/main\.ts\(4,.*TS71301: The pointcut of 'Own.trace'/);
    expect(build(tracing("traced() {}"), ["@acme/toolkit"]).output).to.match(/main\.ts\(4,.*error TS71105/);
  });

  it("refuses a library that matches nothing", () => {
    const { ok, output } = build("export {};", ["logging"]);
    expect(ok).to.equal(false);
    expect(output).to.match(/^tsconfig\.json.*error TS71709: No aspect of 'logging'.*\n$/);
  });

  it("checks a library's advice against the application's join points", () => {
    const { output } = build("export async function slow() { return 'text'; }", ["@acme/toolkit"]);
    expect(output).to.match(/toolkit\/out\/aspects\.d\.ts\(\d+,\d+\): error TS71302: Around advice 'Auditing.doubled'/);
  });

  it("refuses to inherit a value from a class that it cannot load", () => {
    const index = `
      import { annotation } from "heddle";
      export const Limit = annotation<{ max: number }>({ inherited: true });
      export type { Page } from "./page.js";`;
    const page = `import { Limit } from "./index.js"; export class Page { @Limit({ max: 1 }) show() {} }`;
    const pages = quietly(library("pages", { "src/index.ts": index, "src/page.ts": page }));
    const main = `
      import { type Annotation, Aspect, Before } from "heddle";
      import type { Limit, Page } from "pages";
      @Aspect() export class Limits { @Before("@annotation(limit)") check(limit: Annotation<typeof Limit>) {} }
      export class Home implements Page { show() {} }`;
    expect(application([pages], { "src/main.ts": main }).build().output).to.include("error TS71713: 'Home'");
  });

  for (const entry of ["absent", "@acme/absent", "../absent", "./src", "."]) {
    it(`refuses the entry '${entry}'`, () =>
      expect(build(SERVICE, [entry]).output).to.include(`error TS717${entry === "." ? 11 : "01"}`));
  }

  it("refuses a package that Heddle did not build", () =>
    expect(build(SERVICE, ["rxjs"]).output).to.include("TS71702"));

  it("refuses a value that is not an array", () => expect(build(SERVICE, "logging").output).to.include("TS71502"));
});
