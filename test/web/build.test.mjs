// What the weaver says about web markers, and what it weaves again when they change.
import { expect } from "chai";
import { Project } from "../support/project.mjs";

const IMPORTS = `
  import { Around, Aspect, Order, type ProceedingJoinPoint, useAspect } from "heddle";
  import { Controller, ControllerAdvice, ExceptionHandler, ResponseEntity, ResponseStatus } from "heddle/web";
  import type { WebRequest } from "heddle/web";
`;

describe("heddle/web: build messages", () => {
  /** Each is a file, and all that is reported in it. */
  const MISTAKES = {
    twoHandlers: [
      `class Gone extends Error {} const Alias = Gone; const BOTH = [TypeError, Alias];
       @Controller() export class C { @ExceptionHandler(Gone) a() {} @ExceptionHandler(...BOTH) b() {} }`,
      "71601: 'C.a' and 'C.b' both handle 'Gone'",
    ],
    twoHandlersByInheritance: [
      `abstract class Base { @ExceptionHandler(Error) a() {} }
       @ControllerAdvice() export class Derived extends Base { @ExceptionHandler() b(error: Error) {} }`,
      "71601: 'Base.a' and 'Derived.b' both handle 'Error'",
    ],
    overrideAndClassesOfOneFactory: [
      `const make = () => class extends Error {}; const A = make(); const B = make();
       class Base { @ExceptionHandler(A) a() {} }
       @Controller() export class C extends Base { @ExceptionHandler(A) override a() {} @ExceptionHandler(B) b() {} }
       export abstract class ForOtherPackages { @ExceptionHandler(A) a() {} @ResponseStatus(201) b() {} }`,
    ],
    strandedHandler: [`export class C { @ExceptionHandler(Error) a() {} }`, "71602: 'C.a' would never be called"],
    noErrorClasses: [
      `@Controller() export class C { @ExceptionHandler() a(error: unknown) {} @ExceptionHandler() b() {} }`,
      "71603: Cannot tell which errors 'C.a' handles",
      "71603: Cannot tell which errors 'C.b' handles",
    ],
    handlerParameter: [
      `@Controller() export class C { @ExceptionHandler(TypeError) a(request: WebRequest) {} }`,
      "71604: 'C.a' handles 'TypeError', but its first parameter is a 'WebRequest'",
    ],
    badStatus: [
      `@ResponseStatus(4040) export class A extends Error {} @ResponseStatus(Date.now()) export class B extends Error {}`,
      "71605: 4040 is not the status",
      "71201: A status must be a constant number",
    ],
    badSelectors: [
      `@ControllerAdvice({ assignableTypes: ["Nowhere", ...[Date].slice(0)] }) export class A { beforeBodyWrite() {} }`,
      "71101: Cannot find a type named 'Nowhere'",
      "71606: 'assignableTypes' must list classes",
    ],
    selectsNothing: [
      `const basePackages = ["shop/admin"]; @ControllerAdvice({ basePackages }) export class A { beforeBodyWrite() {} }`,
      "71607: 'shop/admin' in 'A' selects no @Controller",
    ],
    idle: [`@ControllerAdvice() export class A { beforeBodyWritten() {} }`, "71608: 'A' does nothing"],
    unusedAbstract: [`@ControllerAdvice() export abstract class A { beforeBodyWrite() {} }`, "71212: No @Aspect class"],
    notExported: [
      `@Controller() export class Own {}
       @ControllerAdvice({ assignableTypes: "Elsewhere" }) class Hidden { beforeBodyWrite() {} }`,
      "71305: Elsewhere is advised by 'Hidden' but cannot import it: export the class",
    ],
    elsewhere: [`@Controller() export class Elsewhere {}`],
    misplaced: [
      `@Controller() export class C {
         @ExceptionHandler(Error) static a() {}
         @ResponseStatus(201) private b() {}
         @ControllerAdvice() c() {}
         @Controller() d() {}
       }
       export class Service { @ResponseStatus(201) e() {} }`,
      "71202: @ExceptionHandler belongs on a method",
      "71202: @ResponseStatus belongs on a class",
      "71202: @ControllerAdvice belongs on a class",
      "71202: @Controller belongs on a class",
      "71202: @ResponseStatus belongs on a class",
    ],
    responseFromAround: [
      `@Controller() export class Door { open() { return 1; } async later() { return 1; } private latch() { return 1; } }
       export class Wall { stand() { return 1; } }
       @Aspect() export class Guard {
         @Around("within(Door) || within(Wall)") refuse() { return ResponseEntity.badRequest("no"); }
         @Around("execution(* Door.later())") async maybe(call: ProceedingJoinPoint<Promise<number>>) {
           return Date.now() ? await call.proceed() : ResponseEntity.notFound();
         }
         @Around("execution(* Door.open())") wrong() { return Date.now() ? "text" : ResponseEntity.ok(1); }
       }`,
      "71302: Around advice 'Guard.refuse' returns 'ResponseEntity<string>', but Door.latch",
      "71302: Around advice 'Guard.refuse' returns 'ResponseEntity<string>', but Wall.stand",
      "71302: Around advice 'Guard.wrong'",
    ],
  };

  let lines;
  before(() => {
    const files = Object.entries(MISTAKES).map(([name, [source]]) => [`src/${name}.ts`, IMPORTS + source]);
    lines = new Project(Object.fromEntries(files)).build().output.split("\n");
  });

  for (const [name, [, ...expected]] of Object.entries(MISTAKES)) {
    it(name, () => {
      const reported = lines.filter((line) => line.startsWith(`src/${name}.ts`));
      expect(reported, reported.join("\n")).to.have.length(expected.length);
      expected.forEach((text, index) => expect(reported[index]).to.contain(text));
    });
  }
});

describe("heddle/web: builds", () => {
  const advice = (name, marks) =>
    `${IMPORTS} ${marks} export class ${name} { beforeBodyWrite(body: unknown) { return "${name}(" + body + ")"; } }`;
  const files = {
    "src/shop/users.ts": `${IMPORTS} @Controller() export class Users { @ResponseStatus(201) make() { return "made"; } }`,
    "src/main.ts": `
      import Fastify from "fastify";
      import { route } from "heddle/web/fastify";
      import { Users } from "./shop/users.js";
      const app = Fastify().get("/users", route(() => new Users().make())).get("/plain", route(() => "plain"));
      void (async () => {
        for (const url of ["/users", "/plain"]) {
          const response = await app.inject(url);
          console.log(response.statusCode, response.json());
        }
      })();`,
  };

  for (const flavour of ["esm", "cjs"]) {
    it(`weaves again when advice is added, edited, disabled or deleted (${flavour})`, () => {
      const options = { incremental: true, tsBuildInfoFile: "out/build.json" };
      const project = new Project(files, { flavour, options });
      const after = (changes) => project.write(changes).mustBuild().run();
      expect(after({})).to.deep.equal(["201 made", "200 plain"]);
      expect(
        after({
          "src/a.ts": advice("A", "@ControllerAdvice()"),
          "src/b.ts": advice("B", `@ControllerAdvice({ basePackages: "shop" })`),
        }),
      ).to.deep.equal(["201 B(A(made))", "200 A(plain)"]);
      expect(after({ "src/b.ts": advice("B", "@Order(1) @ControllerAdvice()") })).to.deep.equal([
        "201 A(B(made))",
        "200 A(B(plain))",
      ]);
      project.configure({ options, plugin: { disable: ["A"] } });
      expect(after({})).to.deep.equal(["201 B(made)", "200 B(plain)"]);
      expect(after({ "src/b.ts": null })).to.deep.equal(["201 made", "200 plain"]);
      project.configure({ options, plugin: { disable: true } });
      expect(after({})).to.deep.equal(["200 made", "200 plain"]);
    });
  }

  it("lists each controller's advice under showWeaveInfo", () => {
    const sources = { "src/users.ts": files["src/shop/users.ts"], "src/a.ts": advice("A", "@ControllerAdvice()") };
    const { output } = new Project(sources, { plugin: { showWeaveInfo: true } }).build();
    expect(output).to.contain("Users is advised by controller advice 'A'.");
  });

  it("says so when a file was not woven", () => {
    const project = new Project({ "src/main.ts": files["src/shop/users.ts"] }).mustBuild({ woven: false });
    expect(() => project.run()).to.throw("this file was not woven");
  });
});
