// A library that uses every part of the manifest, and an application that uses every part of the library.
// format-1/ holds a build of the library that is never refreshed, so add to the application only what it has too.

export const TOOLKIT = {
  "src/index.ts": `
    export * from "./annotations.js";
    export * from "./aspects.js";
    export * from "./model.js";
    export { Architecture } from "./architecture.js";
    export { default as Greeter } from "./greeter.js";`,
  "src/annotations.ts": `
    import { annotation } from "heddle";
    export const Audit = annotation<string>();
    export const Role = annotation<string>({ inherited: true });
    export const Limit = annotation<{ max: number }>({ inherited: true });
    export const Retired = annotation();
    export const Lock = annotation();`,
  "src/model.ts": `
    import { Limit, Retired, Role } from "./annotations.js";
    export class Money { constructor(readonly cents: number) {} }
    export class Refusal extends Error {}
    export interface Repository { load(): void }
    @Role("admin")
    export abstract class AdminPage {
      @Limit({ max: 2 + 1 }) show(): void {}
    }
    export class Legacy {
      @Retired() static send(): void {}
    }`,
  "src/architecture.ts": `
    import { Pointcut } from "heddle";
    export class Architecture {
      @Pointcut("within(service..*)") private inServices() {}
      @Pointcut("inServices() && args(id)") byId(id: number) {}
    }`,
  "src/greeter.ts": `
    import { Aspect, Before } from "heddle";
    @Aspect()
    export default class Greeter {
      constructor(private readonly word: string) {}
      @Before("execution(* greet())") greet() { console.log(this.word); }
    }`,
  "src/aspects.ts": `
    import { Advisor, AfterThrowing, Around, Aspect, Before, DeclareError, DeclareParents, Order, Pointcut } from "heddle";
    import type { Annotation, JoinPoint, ProceedingJoinPoint } from "heddle";
    import type { EventEmitter as Emitter } from "node:events";
    import { Audit as Audited } from "./annotations.js";
    import type { Money as Amount, Refusal } from "./model.js";

    type Currency = "EUR" | "USD";
    class Places {
      @Pointcut("execution(* Repository+.load())") loads() {}
    }

    @Aspect() @Order(1)
    export class Auditing {
      private enabled = true;
      switchOff() { this.enabled = false; }

      @Before("@annotation(audit) && if(enabled)")
      private record(jp: JoinPoint, audit: Annotation<typeof Audited>) {
        console.log("audit", audit.value, jp.signature.name);
      }
      @Before("execution(* pay(..)) && args(amount, currency)")
      private paying(amount: Amount, currency: Currency) { console.log("paying", amount.cents, currency); }
      @AfterThrowing({ pointcut: "execution(* refuse(..))", throwing: "error" })
      private refused(error: Refusal) { console.log("refused", error.message); }
      @Around("execution(Promise slow())")
      private async doubled(jp: ProceedingJoinPoint<Promise<number>>) { return 2 * (await jp.proceed()); }
      @Before("Places.loads()") loading() { console.log("loading"); }
      @Before("execution(* *(Emitter))") listening() { console.log("listening"); }
    }

    export abstract class Tracing {
      abstract traced(): void;
      @Around("traced()")
      trace(jp: ProceedingJoinPoint) { console.log("trace", jp.args.length); return jp.proceed(); }
    }

    export class Stamps { count = 0; stamp() { return ++this.count; } }

    @Aspect()
    export class Extras {
      @DeclareParents("*Document") private static stamps = Stamps;
      @DeclareError("call(* console.trace(..))") static noTraces = "Use the logger";
      @Advisor("execution(* shout())")
      private loud = { invoke: (call: ProceedingJoinPoint): unknown => String(call.proceed()).toUpperCase() };
    }

    @Aspect({ perthis: "execution(* visit())" })
    export class Visits {
      private count = 0;
      @Before("execution(* visit())") visited() { console.log("visit", ++this.count); }
    }`,
};

export const TOOLKIT_APP = {
  "src/service/orders.ts": `
    export class Orders { find(id: number | string) {} greet() {} }`,
  "src/aspects.ts": `
    import { type Annotation, Aspect, Before, Pointcut } from "heddle";
    import { type Limit, type Role, Tracing } from "@acme/toolkit";
    @Aspect()
    export class OwnTracing extends Tracing {
      @Pointcut("execution(* traceMe(..))") traced() {}
    }
    @Aspect()
    export class Own {
      @Before("Architecture.byId(id)") byId(id: number) { console.log("id", id); }
      @Before("execution(* show()) && @within(role) && @annotation(limit)")
      guard(role: Annotation<typeof Role>, limit: Annotation<typeof Limit>) { console.log(role.value, limit.value.max); }
      @Before("call(@Retired * *(..))") retired() { console.log("retired"); }
    }`,
  "src/main.ts": `
    import { aspectOf, introduced, useAspect } from "heddle";
    import { EventEmitter } from "node:events";
    import * as kit from "@acme/toolkit";
    import { Orders } from "./service/orders.js";

    // Names that the library's pointcuts use, for other things.
    interface Repository { load(): void }
    class Emitter { other = 1; }
    class Impostor implements Repository { load() {} listen(emitter: Emitter) {} }

    class Shop implements kit.Repository {
      @kit.Audit("sale") sell() {}
      pay(amount: unknown, currency: string) {}
      refuse(error: Error) { throw error; }
      async slow() { return 21; }
      load() {}
      listen(emitter: EventEmitter) {}
      traceMe(a: number, b: number) {}
      shout() { return "hey"; }
      visit() {}
    }
    class Users extends kit.AdminPage { override show() {} }
    class Settings implements kit.AdminPage { show() {} }
    class TextDocument {}

    // Node does not see this export of the CommonJS build.
    const { Greeter } = (kit as unknown as { default?: typeof kit }).default ?? kit;
    const shop = new Shop();
    const sections: Record<string, () => unknown> = {
      annotation: () => shop.sell(),
      condition: () => (aspectOf(kit.Auditing).switchOff(), shop.sell()),
      types: () => [shop.pay(new kit.Money(5), "EUR"), shop.pay(5, "EUR"), shop.pay(new kit.Money(6), "GBP")],
      throwing: () => [new kit.Refusal("no"), new Error("other")].map((error) => { try { shop.refuse(error); } catch {} }),
      around: async () => console.log(await shop.slow()),
      names: () => [shop.load(), shop.listen(new EventEmitter())],
      impostors: () => [new Impostor().load(), new Impostor().listen(new Emitter())],
      abstract: () => shop.traceMe(1, 2),
      named: () => [new Orders().find(7), new Orders().find("seven")],
      inherited: () => [new Users().show(), new Settings().show()],
      call: () => kit.Legacy.send(),
      advisor: () => console.log(shop.shout()),
      introduction: () => console.log(introduced(new TextDocument(), kit.Stamps)?.stamp()),
      perObject: () => [shop.visit(), shop.visit(), new Shop().visit()],
      supplied: () => (useAspect(new Greeter("hello")), new Orders().greet()),
    };
    void (async () => {
      for (const [name, run] of Object.entries(sections)) { console.log("#" + name); await run(); }
    })();`,
};

/** For each section of the application: what it shows, and what it prints. */
export const TOOLKIT_RUN = {
  annotation: ["binds an annotation in private advice", "audit sale sell"],
  condition: ["asks a private field about if()"],
  types: ["filters by the parameter types of private advice", "paying 5 EUR"],
  throwing: ["filters errors by the library's class", "refused no"],
  around: ["awaits private around advice", "42"],
  names: ["resolves names that the declaration files drop", "loading", "listening"],
  impostors: ["does not take the application's types for the library's"],
  abstract: ["lets the application supply an abstract pointcut", "trace 2"],
  named: ["lets the application use a named pointcut", "id 7"],
  inherited: ["inherits annotations, with their values", "admin 3", "admin 3"],
  call: ["sees the annotations of a library's method at its calls", "retired"],
  advisor: ["runs advisors", "HEY"],
  introduction: ["introduces members", "1"],
  perObject: ["keeps an instance for each object", "visit 1", "visit 2", "visit 1"],
  supplied: ["takes an instance from useAspect", "hello"],
};

export function sectionsOf(lines) {
  const sections = lines.join("\n").split("#").slice(1);
  return Object.fromEntries(sections.map((text) => text.trim().split("\n")).map(([name, ...rest]) => [name, rest]));
}
