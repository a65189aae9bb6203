// Some tools read a function's parameters from its text. test/hosts/vite.host.mjs has Vitest's fixtures.
import { expect } from "chai";
import { FLAVOURS, Project } from "../support/project.mjs";

const ADVICE = {
  before: "@Before($) advise() { advised++; }",
  "before, which reads the arguments": "@Before($) advise(jp: JoinPoint) { advised++; void jp.args; }",
  after: "@After($) advise(jp: JoinPoint) { advised++; void jp.args; }",
  around: "@Around($) advise<T>(jp: ProceedingJoinPoint<T>) { advised++; return jp.proceed(jp.args); }",
};

const aspect = (advice) => `
  import { After, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "heddle";
  export let advised = 0;
  const $ = "within(parts..*) && (execution(* *(..)) || execution(new(..)))";
  @Aspect() export class Count { ${advice} }`;

const PARTS = `
  export class Repository {
    constructor(public db: string, public limit = 10) {}
  }
  export class Users extends Repository {}
  export class Orders extends Users { kind = "orders"; }
  export class Mailer {
    host: string;
    constructor({ db }: { db: string }) { this.host = db; }
  }
  export function makeAudit(db: string, limit: number) { return { db, limit }; }
  export function makeQueue({ db, limit }: { db: string; limit: number }) { return { db, limit }; }
  export const makeCache = async ({ db }: { db: string }) => ({ db });
  type Handler = (event: { db: string }) => unknown;
  export const checked = (({ db }) => db) satisfies Handler;
  export const cast = function ({ db }: { db: string }) { return db; } as Handler;
  export const first = ({ db }: { db: string }) => db, seenEarly = String(first).includes("{ db }");
  export const typed = ({ db = "x" as string }, pick = <T,>(value: T): T => value) => pick(db);`;

const CONTAINER = `
  import { asClass, asFunction, asValue, createContainer, InjectionMode } from "awilix";
  import { advised } from "./aspect.js";
  import * as parts from "./parts/all.js";
  const container = createContainer({ injectionMode: InjectionMode.CLASSIC }).register({
    db: asValue("postgres"),
    limit: asValue(5),
    repository: asClass(parts.Repository),
    users: asClass(parts.Users),
    orders: asClass(parts.Orders),
    audit: asFunction(parts.makeAudit),
    mailer: asClass(parts.Mailer).proxy(),
    queue: asFunction(parts.makeQueue).proxy(),
  });
  for (const name of ["repository", "users", "orders", "audit", "mailer", "queue"])
    console.log(JSON.stringify(container.resolve(name)));
  console.log(advised > 0);`;

const LISTS = `
  import * as parts from "./parts/all.js";
  for (const each of [parts.Mailer, parts.makeAudit, parts.makeQueue, parts.makeCache, parts.checked, parts.cast, parts.first])
    console.log(each.name, each.length, /\\(([^)]*)\\)/.exec(String(each))?.[1], Object.keys(each));
  console.log(parts.seenEarly, typeof new Function("return " + parts.typed)());`;

describe("parameter lists", () => {
  for (const flavour of Object.keys(FLAVOURS)) {
    for (const [kind, advice] of Object.entries(ADVICE)) {
      it(`stay as written for Awilix and other readers, with advice ${kind} (${flavour})`, () => {
        const files = { "src/parts/all.ts": PARTS, "src/main.ts": CONTAINER, "src/lists.ts": LISTS };
        const plain = new Project({ ...files, "src/aspect.ts": "export const advised = 1;" }, { flavour });
        const woven = new Project({ ...files, "src/aspect.ts": aspect(advice) }, { flavour }).mustBuild();
        expect(plain.mustBuild({ woven: false }).run()[2]).to.equal('{"db":"postgres","limit":5,"kind":"orders"}');
        expect(woven.run()).to.deep.equal(plain.run());
        expect(woven.run("out/lists.js")).to.deep.equal(plain.run("out/lists.js"));
      });
    }
  }

  it("says why the text of such a function cannot run elsewhere", () => {
    const main = `import { makeQueue } from "./parts/all.js";
      try { new Function("return " + makeQueue)()({}); } catch (error) { console.log(String(error)); }`;
    const files = { "src/parts/all.ts": PARTS, "src/aspect.ts": aspect(ADVICE.around), "src/main.ts": main };
    expect(new Project(files).mustBuild().run()[0]).to.contain("its text cannot run elsewhere");
  });
});
