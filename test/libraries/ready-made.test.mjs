// Ready-made annotations across the boundary of a package.
import { expect } from "chai";
import { application, library, quietly } from "./support.mjs";

const LIBRARY = {
  "src/index.ts": `
    import type { Marker } from "heddle";
    import { Cacheable, Retryable, Validate } from "heddle/interceptors";
    import { z } from "zod";
    export const Sturdy = (): Marker => Retryable({ maxAttempts: 4 });
    export class Client {
      runs = 0;
      @Retryable({ maxAttempts: 2 }) ping(): void { throw ++this.runs; }
      @Validate(z.number().transform((cents) => cents * 100)) pay(amount: number) { return amount; }
      @Cacheable({ name: "rates" }) rate() { return ++this.runs; }
    }`,
};

const MAIN = `
  import { Advisor, Aspect } from "heddle";
  import { CacheEvict, CacheInterceptor } from "heddle/interceptors";
  import { Client, Sturdy } from "client";
  @Aspect() export class Caching { @Advisor("@annotation(CacheEvict)") cache = new CacheInterceptor({ store: new Map() }); }
  class Mine extends Client {
    override ping() { console.log("ping"); super.ping(); }
    override pay(amount: number) { return super.pay(amount) + 1; }
    @Sturdy() own(): void { throw ++this.runs; }
    @CacheEvict({ name: "rates" }) reload() {}
  }
  for (const name of ["ping", "own"] as const) try { new Mine()[name](); } catch (runs) { console.log(runs); }
  const mine = new Mine();
  console.log(mine.pay(2), mine.rate(), mine.rate(), mine.reload(), mine.rate());`;

describe("a library's ready-made annotations", () => {
  it("reach overrides and presets in an application, whose evictions reach the library's entries", () => {
    const app = application([quietly(library("client", LIBRARY))], { "src/main.ts": MAIN });
    expect(quietly(app).run()).to.deep.equal(["ping", "ping", "2", "4", "201 1 1 undefined 2"]);
  });
});
