// Each part of the language that a manifest carries from a library to an application.
import { expect } from "chai";
import { application, library, quietly } from "./support.mjs";

const aspect = (members, options = "") => ({
  "src/index.ts": `
    import { annotate, annotation, Aspect, Before, type JoinPoint } from "heddle";
    export enum Level { High = "high" }
    export const Audit = annotation<{ level: string }>({ optional: true });
    @Aspect(${options}) export class Watch { ${members} }`,
});
const before = (pointcut, body = "") =>
  `@Before("${pointcut}") say(jp: JoinPoint) { console.log(jp.signature.name${body}); }`;

const MAIN = `
  import { Audit } from "@acme/watch";
  const route = (_path: string, handler: () => void) => handler();
  class Job {
    @Audit({ level: "high" }) run(@Audit({ level: "low" }) _id = 1) { try { this.step(); } catch {} }
    step() { throw new RangeError(); }
  }
  route("/jobs", () => new Job().run());`;

const USES = {
  "callback()": [aspect(before("callback(* route(..))")), "route /jobs"],
  "handler()": [aspect(before("handler(RangeError)")), "catch"],
  "an annotation's value": [aspect(before("execution(@Audit(level = Level.High) * *(..))")), "run"],
  percflow: [aspect(before("execution(* step())"), '{ percflow: "execution(* run(..))" }'), "step"],
  caller: [aspect(before("call(* step())", ", jp.caller?.name")), "step run"],
  parameterAnnotations: [
    aspect(before("execution(* run(..))", ", jp.signature.parameterAnnotations[0]?.length")),
    "run 1",
  ],
};

const settings = { flavour: "cjs" };

describe("a library's manifest", () => {
  for (const [feature, [files, printed]] of Object.entries(USES)) {
    it(`carries ${feature}`, () => {
      const watch = quietly(library("@acme/watch", files, settings));
      expect(quietly(application([watch], { "src/main.ts": MAIN }, settings)).run()).to.eql([printed]);
    });
  }

  it("carries what is optional, and whether an annotation says that it is inherited", () => {
    const source = `import { annotation, Aspect, Before } from "heddle";
      export const Role = annotation<string>(), Note = annotation({ optional: true });
      export class Base { @Role("admin") ban() {} }
      @Aspect() export class Guard {
        @Before("@annotation(Role)") check() {}
        @Before({ pointcut: "call(* pay())", optional: true }) audit() {}
      }`;
    const guard = quietly(library("guard", { "src/index.ts": source }, settings));
    const codesFor = (code) => {
      const main = `import { Base, Note, Role } from "guard"; ${code}`;
      return application([guard], { "src/main.ts": main }, settings)
        .build()
        .output.match(/(?<=error )TS\d+/g);
    };
    expect(codesFor("@Note() class Users {} function pay() {} [1].forEach(pay);")).to.equal(null);
    expect(codesFor('@Role("a") class Users {}')).to.eql(["TS71324"]);
    expect(codesFor("class Users extends Base { override ban() {} }")).to.eql(["TS71325"]);
  });

  it("carries the annotations of its functions, and the values of its classes'", () => {
    const source = `${aspect("")["src/index.ts"]}
      export const charge = annotate(Audit({ level: "high" }), (cents: number) => cents);
      export class Till { @Audit({ level: "high" }) open() {} @Audit({ level: "low" }) close() {} }`;
    const watch = quietly(library("@acme/watch", { "src/index.ts": source }, settings));
    const main = `
      import { type Annotation, Aspect, Before, type JoinPoint } from "heddle";
      import { type Audit, charge, Till } from "@acme/watch";
      @Aspect() export class Calls {
        @Before("call(@Audit(level = 'high') * *(..)) && @annotation(audit)")
        say(jp: JoinPoint, audit: Annotation<typeof Audit>) { console.log(jp.signature.name, audit.value.level); }
      }
      charge(1); new Till().open(); new Till().close();`;
    expect(application([watch], { "src/main.ts": main }, settings).mustBuild().run()).to.eql([
      "charge high",
      "open high",
    ]);
  });
});
