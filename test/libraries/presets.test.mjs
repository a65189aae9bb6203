// Decorators that a library makes out of others.
import { expect } from "chai";
import { FLAVOURS } from "../support/project.mjs";
import { application, library, MANIFEST, quietly } from "./support.mjs";

const LIBRARY = {
  "src/index.ts": `export * from "./marks.js"; export * from "./presets.js"; export { default as Fallback } from "./presets.js";`,
  "src/marks.ts": `
    import { annotation, type Annotation, Aspect, Before, type JoinPoint } from "heddle";
    export type Decorator = (...args: any[]) => any;
    export const Audit = annotation<unknown>({ inherited: true });
    export const Role = (name: string): Decorator => () => console.log("applied", name);
    export const all = (...each: Decorator[]): Decorator => (...args) => { for (const one of each) one(...args); };
    export const shout = (text: string) => text.toUpperCase();
    export const same = <T>(value: T) => value;
    export const greet = (name: string) => shout(name);
    @Aspect() export class Watch {
      @Before("@annotation(audit)") audit(jp: JoinPoint, audit: Annotation<typeof Audit>) { console.log(jp.signature.name, JSON.stringify(audit.value)); }
      @Before("@annotation(role)") role(jp: JoinPoint, role: Annotation<typeof Role>) { console.log(jp.signature.name, role.value); }
    }`,
  "src/presets.ts": `
    import { annotation } from "heddle";
    import { Transactional } from "heddle/transactions";
    import { all, Audit, type Decorator, Role } from "./marks.js";
    const secret = { level: 9 };
    const Hidden = annotation({ optional: true });
    export const Secret = () => all(Audit(secret), Hidden());
    export const Has = (name: string) => Role(name);
    export const Admin = Audit("admin");
    export const With = (first: Decorator, ...more: Decorator[]) => all(Role("with"), first, ...more);
    export const Group = { read: () => Audit("read") };
    export const ReadOnly = () => Transactional({ readOnly: true });
    export const Maybe = (on: boolean): Decorator => (on ? Role("maybe") : () => {});
    export default () => Audit("default");
    export class Base { @Secret() save() {} }`,
};

const MAIN = `
  import { type Annotation, Around, Aspect, type ProceedingJoinPoint } from "heddle";
  import type { Transactional } from "heddle/transactions";
  import { Admin, all, Audit, Base, Fallback, Group, Has, ReadOnly, Secret, With } from "@acme/marks";
  @Aspect() export class Own {
    @Around("@annotation(tx)") tx(jp: ProceedingJoinPoint, tx: Annotation<typeof Transactional>) { console.log(tx.value); return jp.proceed(); }
  }
  const Mine = (name: string) => all(Has(name + "!"));
  class Api extends Base {
    override save() {}
    @Secret() secret() {}
    @Mine("mine") mine() {}
    @Admin admin() {}
    @With(Audit([1]), Admin) passed() {}
    @Group.read() grouped() {}
    @Fallback() fallback() {}
    @ReadOnly() list() {}
  }
  const api = new Api();
  api.save(); api.secret(); api.mine(); api.admin(); api.passed(); api.grouped(); api.fallback(); api.list();`;

describe("a library's presets", () => {
  const built = {};
  before(() => {
    for (const flavour of Object.keys(FLAVOURS)) built[flavour] = quietly(library("@acme/marks", LIBRARY, { flavour }));
  });

  for (const flavour of Object.keys(FLAVOURS)) {
    it(`count as their parts in an application (${flavour})`, () => {
      expect(quietly(application([built[flavour]], { "src/main.ts": MAIN }, { flavour })).run()).to.deep.equal([
        "applied mine!",
        "applied with",
        'save {"level":9}',
        'secret {"level":9}',
        "mine mine!",
        'admin "admin"',
        "passed [1]",
        'passed "admin"',
        "passed with",
        'grouped "read"',
        'fallback "default"',
        "{ readOnly: true }",
      ]);
    });
  }

  it("warn where the library could not follow them", () => {
    const main = 'import { Maybe } from "@acme/marks"; export class Api { @Maybe(true) m() {} }';
    expect(application([built.esm], { "src/main.ts": main }).build().output).to.match(/TS71315.*@Role/);
  });

  it("need the library in aspectPath", () => {
    const main = 'import { ReadOnly } from "@acme/marks"; export class Api { @ReadOnly() m() {} }';
    const { ok, output } = application([built.esm], { "src/main.ts": main }, { plugin: { aspectPath: [] } }).build();
    expect(ok).to.equal(false);
    expect(output).to.match(/TS71219.*@ReadOnly.*'@acme\/marks'/);
  });

  it("throw in an application that was not woven", () => {
    const main = 'import { ReadOnly } from "@acme/marks"; export class Api { @ReadOnly() m() {} }';
    const app = application([built.esm], { "src/main.ts": main }).mustBuild({ woven: false });
    expect(() => app.run()).to.throw(/this file was not woven/);
  });

  it("raise the manifest's format, so that a release that knows none refuses it", () => {
    const { format, modules } = JSON.parse(built.esm.read(MANIFEST));
    expect(format).to.be.above(1);
    expect(modules.flatMap(({ presets = [] }) => presets.map(({ name }) => name))).to.have.members([
      "all",
      "Secret",
      "Has",
      "Admin",
      "With",
      "Group.read",
      "ReadOnly",
      "Maybe",
      "default",
    ]);
  });
});
