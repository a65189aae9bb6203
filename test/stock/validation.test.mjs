import { expect } from "chai";
import { collect, importWoven, rejection } from "./woven.mjs";

const FILES = {
  "src/main.ts": `
    import { type } from "arktype";
    import { Advisor, Aspect } from "heddle";
    import { Validate, ValidationInterceptor } from "heddle/interceptors";
    import * as v from "valibot";
    import * as yup from "yup";
    import { z } from "zod";
    export { ValidationError } from "heddle/interceptors";
    @Aspect() export class Checks { @Advisor("@annotation(Validate)") check = new ValidationInterceptor(); }
    const free = z.string().trim().refine(async (name) => name !== "taken");
    export class Users {
      @Validate(z.coerce.number(), z.object({ tags: z.array(z.string()) })) zod(id: number, change: object) { return [id, change]; }
      @Validate(v.pipe(v.string(), v.decimal(), v.transform(Number)), v.object({ tags: v.array(v.string()) }))
      valibot(id: number, change: object) { return [id, change]; }
      @Validate(type("string.numeric.parse"), type({ tags: "string[]" })) arktype(id: number, change: object) { return [id, change]; }
      @Validate(undefined, z.coerce.number().optional()) skips(anything: unknown, size = 20, unchecked?: unknown) { return [anything, size, unchecked]; }
      @Validate(z.number().default(5)) defaults(size?: number) { return size; }
      @Validate(undefined, z.array(z.coerce.number())) rest(first: string, ...ids: number[]) { return ids; }
      @Validate(free, z.number()) async register(name: string, age: number) { return name; }
      @Validate(z.number()) promised(age: number) { return Promise.resolve(age); }
      @Validate(free) async *stream(name: string) { yield name; }
      @Validate(z.coerce.number()) *rows(size: number) { yield size; }
      @Validate(free) impatient(name: string) {}
      @Validate({} as never) noSchema(name: string) {}
      @Validate(yup.number().required(), yup.object({ tags: yup.array(yup.string().max(1)) }))
      async yup(id: number, change: object) { return [id, change]; }
      @Validate(z.number().transform((cents) => cents * 100), z.string()) pay(amount: number, note: string): unknown { return amount; }
    }
    export class Calling extends Users { override pay(amount: number, note: string) { return [amount, super.pay(amount, note)]; } }
    export class Spreading extends Users { override pay(...args: [number, string]) { return args; } }
    export class Ignoring extends Users { override pay(amount: number) { return amount; } }
    export class Stricter extends Users {
      @Validate(z.number().max(5)) override pay(amount: number, note: string) { return super.pay(amount, note); }
    }
    export class Sideways extends Calling { refund(amount: number) { return super.pay(amount, ""); } }`,
};

describe("ValidationInterceptor", () => {
  let woven, users;
  const errorOf = (work) => rejection((async () => work())());

  before(async () => (users = new (woven = await importWoven(FILES)).Users()));

  for (const library of ["zod", "valibot", "arktype"]) {
    it(`converts with ${library}, and reports every issue with no value in the message`, async () => {
      expect(users[library]("7", { tags: ["a"] })).to.deep.equal([7, { tags: ["a"] }]);
      const error = await errorOf(() => users[library]("secret", { tags: ["a", 1, 2] }));
      expect(error).to.be.instanceOf(woven.ValidationError);
      expect(error.issues.map(({ path }) => path)).to.deep.equal([
        ["id"],
        ["change", "tags", 1],
        ["change", "tags", 2],
      ]);
      for (const { message } of error.issues) expect(message).to.match(/\w/);
      expect(error.message).to.equal(`Invalid arguments for Users.${library}(..): id, change.tags.1, change.tags.2`);
    });
  }

  it("skips undefined, keeps defaults, and gives a rest parameter's schema the array", async () => {
    expect([users.skips("x", "3", "y"), users.skips("x")]).to.deep.equal([
      ["x", 3, "y"],
      ["x", 20, undefined],
    ]);
    expect([users.defaults(), users.rest("a", "1", "2"), users.rest("a")]).to.deep.equal([5, [1, 2], []]);
    expect((await errorOf(() => users.rest("a", "1", "x"))).fields).to.deep.equal(["ids.1"]);
  });

  it("waits for an asynchronous schema, and rejects where the method returns a promise", async () => {
    expect(await users.register(" ann ", 30)).to.equal("ann");
    expect((await rejection(users.register("taken", "x"))).fields).to.deep.equal(["name", "age"]);
    expect((await rejection(users.promised("x"))).fields).to.deep.equal(["age"]);
  });

  it("checks a generator's arguments at its first step", async () => {
    expect([[...users.rows("2")], await collect(users.stream(" ann "))]).to.deep.equal([[2], ["ann"]]);
    const [rows, stream] = [users.rows("x"), users.stream("taken")];
    expect(() => rows.next()).to.throw(woven.ValidationError);
    expect(await rejection(stream.next())).to.be.instanceOf(woven.ValidationError);
  });

  it("takes a Yup schema on an async method", async () => {
    expect(await users.yup("7", { tags: ["a"] })).to.deep.equal([7, { tags: ["a"] }]);
    const error = await rejection(users.yup("secret", { tags: ["a", "long"] }));
    expect(error.fields).to.deep.equal(["id", "change.tags.1"]);
  });

  it("covers an override of any shape, and converts once", async () => {
    expect(new woven.Calling().pay(2, "")).to.deep.equal([200, 200]);
    expect(new woven.Spreading().pay(2, "a")).to.deep.equal([200, "a"]);
    expect(new woven.Ignoring().pay(2, "a")).to.equal(200);
    expect((await errorOf(() => new woven.Spreading().pay(2, 3))).fields).to.deep.equal(["note"]);
  });

  it("still checks a super call that the override's own schemas, or another method, make", async () => {
    expect(new woven.Stricter().pay(2, "")).to.equal(200);
    expect((await errorOf(() => new woven.Stricter().pay(2, 3))).fields).to.deep.equal(["note"]);
    expect((await errorOf(() => new woven.Sideways().refund("x"))).fields).to.deep.equal(["amount"]);
  });

  it("says what is wrong with a use", () => {
    expect(() => users.impatient("ann")).to.throw(TypeError, "cannot wait for an asynchronous schema. Make it async");
    expect(() => users.noSchema("ann")).to.throw("must be a Standard Schema or undefined");
  });
});
