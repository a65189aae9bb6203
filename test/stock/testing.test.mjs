import { expect } from "chai";
import { disableAspect, RecordingTransactionManager, replaceAspect, restoreAspects } from "heddle/testing";
import { Project } from "../support/project.mjs";
import { collect, importWoven, rejection } from "./woven.mjs";

const FILES = {
  "src/aspects.ts": `
    import { Advisor, After, AfterReturning, AfterThrowing, Around, Aspect, Before, type ProceedingJoinPoint } from "heddle";
    import { TransactionInterceptor, type TransactionManager } from "heddle/transactions";
    export const events: string[] = [];
    @Aspect() export class Everything {
      isOn = true;
      constructor(readonly label: string) {}
      @Before("within(Shop) && if(isOn)") before() { events.push(this.label); }
      @After("within(Shop)") after() { events.push("after"); }
      @AfterReturning("within(Shop)") returned() { events.push("returned"); }
      @AfterThrowing("within(Shop)") threw() { events.push("threw"); }
      @Around("execution(* Shop.add(..)) && args(first, ..)") twin(call: ProceedingJoinPoint<number>, first: number) { return call.proceed() + first; }
      @Around("execution(* Shop.load(..))") async whole(call: ProceedingJoinPoint) { return [await run(call)]; }
      @Around("execution(* Shop.name(..))") stub() { return "stub"; }
      @Advisor("execution(* Shop.rows(..))") held = { before: () => void events.push("advisor") };
    }
    const run = (call: ProceedingJoinPoint) => call.proceed();
    @Aspect({ perthis: "execution(* Cart.*(..))" }) export class PerCart {
      count = 0;
      @Around("execution(* Cart.size())") counted(call: ProceedingJoinPoint<number>) { return call.proceed() + ++this.count; }
    }
    @Aspect() export class Transactions {
      @Advisor("@annotation(Transactional)") tx: TransactionInterceptor;
      constructor(manager: TransactionManager) { this.tx = new TransactionInterceptor(manager); }
    }`,
  "src/main.ts": `
    import { Transactional } from "heddle/transactions";
    export { useAspect } from "heddle";
    export * from "./aspects.js";
    export class Shop {
      add(first: number, second: number) { return first + second; }
      async load(): Promise<unknown> { return "loaded"; }
      name() { return "shop"; }
      async *rows() { yield 1; }
      async fail() { throw new Error("no"); }
    }
    export class Cart { size() { return 0; } }
    export class Orders {
      @Transactional({ readOnly: true }) async place() { await this.extra().catch(() => {}); }
      @Transactional({ propagation: "NESTED" }) async extra() { throw new Error("no"); }
    }`,
};

describe("heddle/testing", () => {
  let woven, shop, events, Everything;
  const results = async () => [
    shop.add(1, 2),
    await shop.load(),
    shop.name(),
    await collect(shop.rows()),
    (await rejection(shop.fail())).message,
  ];

  before(async () => (({ events, Everything } = woven = await importWoven(FILES)), (shop = new woven.Shop())));
  afterEach(() => (restoreAspects(), (events.length = 0)));

  it("switches every kind of advice off, and on again, whether or not the aspect was supplied", async () => {
    const off = disableAspect(Everything);
    expect(await results()).to.deep.equal([3, "loaded", "shop", [1], "no"]);
    off.restore();
    expect(() => shop.name()).to.throw("needs arguments");

    disableAspect(Everything);
    woven.useAspect(new Everything("real"));
    expect([await results(), events]).to.deep.equal([[3, "loaded", "shop", [1], "no"], []]);
    restoreAspects();
    expect(await results()).to.deep.equal([4, ["loaded"], "stub", [1], "no"]);
    expect(events).to.include.members(["real", "after", "returned", "threw", "advisor"]);
  });

  it("replaces an aspect with an instance or with some members, and restores in any order", () => {
    woven.useAspect(new Everything("real"));
    const seen = () => [shop.add(1, 2), events.splice(0)[0]];
    const first = replaceAspect(Everything, new Everything("first"));
    expect(seen()).to.deep.equal([4, "first"]);
    const second = replaceAspect(Everything, { label: "second", isOn: true, twin: (call) => call.proceed() * 3 });
    first.restore();
    expect(seen()).to.deep.equal([9, "second"]);
    second[Symbol.dispose]();
    expect(seen()).to.deep.equal([4, "real"]);
  });

  it("serves a per-object aspect, whose instances are kept", () => {
    const cart = new woven.Cart();
    expect(cart.size()).to.equal(1);
    disableAspect(woven.PerCart);
    expect([cart.size(), new woven.Cart().size()]).to.deep.equal([0, 0]);
    replaceAspect(woven.PerCart, { count: 10 });
    expect([cart.size(), new woven.Cart().size()]).to.deep.equal([11, 12]);
    restoreAspects();
    expect(cart.size()).to.equal(2);
  });

  it("records transactions", async () => {
    const manager = new RecordingTransactionManager();
    replaceAspect(woven.Transactions, new woven.Transactions(manager));
    await new woven.Orders().place();
    expect(manager.events).to.deep.equal(["begin", "savepoint", "rollback to savepoint", "commit"]);
    expect(manager.transactions).to.deep.equal([
      { name: "Orders.place()", readOnly: true, isolation: "DEFAULT", outcome: "committed" },
    ]);
    manager.clear();
    expect([manager.events, manager.transactions]).to.deep.equal([[], []]);
  });

  it("refuses what is no aspect, and no replacement", () => {
    expect(() => disableAspect(woven.Shop)).to.throw("Shop is not an @Aspect");
    expect(() => replaceAspect(Everything, undefined)).to.throw("needs an instance");
  });

  for (const flavour of ["esm", "cjs"]) {
    it(`the error for an aspect with no arguments names the way out, and starts at the advised method (${flavour})`, () => {
      const files = {
        "src/aspect.ts": `import { Aspect, Before } from "heddle";
          @Aspect() export class Audit { constructor(readonly log: string[]) {} @Before("within(Shop)") record() {} }`,
        "src/main.ts": `export class Shop {
            other() {}
            sell() {}
          }
          try { new Shop().sell(); } catch (error) { console.log((error as Error).stack); }`,
      };
      const [message, first, second] = new Project(files, { flavour, options: { sourceMap: true } }).mustBuild().run();
      expect(message).to.contain("disableAspect(Audit) from heddle/testing");
      expect(first).to.match(/Shop\.sell .*main\.ts:3:/);
      expect(second).to.match(/main\.ts:5:/);
    });
  }
});
