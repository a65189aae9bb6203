// Each fast path must do what the general one does.
import assert from "node:assert/strict";
import { expect } from "chai";
import fc from "fast-check";
import { decode, encode } from "../../dist/runtime/interceptors/cache/copies.js";
import { KeyMaker } from "../../dist/runtime/interceptors/cache/keys.js";
import { KnownKeys } from "../../dist/runtime/interceptors/cache/known-keys.js";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { checkProperty, sample, scaled } from "../support/seeded.mjs";
import { importWoven } from "../stock/woven.mjs";
import { advisedMethod, programOf } from "./generated-advice.mjs";

describe("twins", () => {
  const FAST_PATHS = [/proceedThen\(/g, /ahead\.turn\(/g, /advisors\.ahead\(/g, /advisors\.noTwin/g];
  const usesIn = (project) => {
    const woven = project.read("out/aspects.js") + project.read("out/service.js");
    return FAST_PATHS.map((path) => woven.match(path)?.length ?? 0);
  };

  for (const [salt, flavour, target] of [
    [0, "esm", "es2022"],
    [1, "cjs", "es2017"],
  ]) {
    it(`do what generated advice and interceptors do, also when a test replaces them (${flavour})`, () => {
      for (let round = 0; round < scaled(1); round++) {
        const methods = sample(fc.noBias(advisedMethod), 120, 2 * round + salt);
        const settings = { flavour, options: { target, noCheck: true } };
        const [fast, general] = [false, true].map((isGeneral) =>
          new Project(programOf(methods, isGeneral), settings).mustBuild(),
        );
        expect(Math.min(...usesIn(fast))).to.be.above(0);
        expect(usesIn(general)).to.deep.equal([0, 0, 0, 0]);
        const lines = general.run();
        expect(lines).to.have.length(methods.length * 28);
        expect(fast.run()).to.deep.equal(lines);
      }
    });
  }

  it("leave the lines of the advice and of the method in an error's stack", () => {
    const files = {
      "src/aspect.ts": `import { Advisor, Around, Aspect, type ProceedingJoinPoint } from "heddle";
        @Aspect() export class Checks {
          @Around("execution(* load())") async check(call: ProceedingJoinPoint) {
            await call.proceed();
            throw new Error("checked");
          }
          @Advisor("execution(* find())") refuse = {
            invoke(call: ProceedingJoinPoint) {
              throw new Error(String(call.proceed()));
            },
          };
        }`,
      "src/main.ts": `export async function load() {}
        function find() {}
        const places = (error: any) => console.log([...new Set(error.stack.match(/(aspect|main)\\.ts:\\d+/g))].slice(0, 2).join());
        try { find(); } catch (error) { places(error); }
        load().catch(places);`,
    };
    const lines = new Project(files, { options: { sourceMap: true } }).mustBuild().run();
    expect(lines).to.deep.equal(["aspect.ts:9,main.ts:2", "aspect.ts:5,main.ts:1"]);
  });
});

describeOnce("the cache's fast paths", () => {
  it("give a call the key that it gets when none is known, and two calls one key only if they are the same", () => {
    const part = fc.constantFrom(
      0,
      -0,
      1,
      "1",
      "",
      "0",
      NaN,
      1n,
      null,
      undefined,
      true,
      "true",
      "\ud800",
      "x".repeat(300),
    );
    const targets = [{}, {}, undefined];
    const signature = { parameterNames: [] };
    const call = fc.record({
      scope: fc.constantFrom(1, "1"),
      target: fc.nat(2),
      args: fc.array(part, { maxLength: 3 }),
    });
    const property = fc.property(fc.boolean(), fc.array(call, { size: "large" }), (isScoped, calls) => {
      let [scope, forgets] = [0, false];
      const known = new KnownKeys();
      const switched = {
        get: (...args) => (forgets ? undefined : known.get(...args)),
        add: (owner, parts, make) => (forgets ? make(parts) : known.add(owner, parts, make)),
      };
      const keys = new KeyMaker({}, isScoped ? { scope: () => scope } : {}, switched);
      const callsByKey = new Map();
      for (const each of calls) {
        scope = each.scope;
        const keyWith = (value) => (
          (forgets = value),
          keys.of({ signature, target: targets[each.target], args: each.args })
        );
        const made = keyWith(false);
        assert.deepEqual(made, keyWith(true));
        const args = each.args.slice(0, each.args.findLastIndex((arg) => arg !== undefined) + 1);
        const identity = [isScoped && scope, each.target, args];
        assert.deepEqual(callsByKey.get(made.key) ?? identity, identity);
        callsByKey.set(made.key, identity);
      }
    });
    checkProperty(property, 200);
  });

  it("remember no argument whose name looks secret", () => {
    const isRemembered = (name) =>
      new KeyMaker({}, {}, new KnownKeys()).of({ signature: { parameterNames: [name] }, args: ["a"] }).isKnown;
    expect(["id", "accessToken"].map(isRemembered)).to.deep.equal([true, false]);
  });

  it("serve from memory exactly what no eviction has reached", async () => {
    const { Rows } = await importWoven({
      "src/main.ts": `import { Cacheable, CacheEvict } from "heddle/interceptors";
        export class Rows {
          loads = 0;
          @Cacheable({ name: "rows" }) find(id: unknown) { return ++this.loads; }
          @Cacheable({ name: "rows" }) search(text: unknown, language?: string) { return ++this.loads; }
          @CacheEvict({ name: "rows", key: (id: string | number) => id }) change(id: string | number) {}
          @CacheEvict({ name: "rows" }) reload() {}
        }`,
    });
    const step = fc.tuple(
      fc.constantFrom("find", "find", "find", "search", "search", "change", "reload"),
      fc.constantFrom(1, "1", 2, "x".repeat(300)),
      fc.constantFrom(undefined, undefined, "en"),
    );
    const property = fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
      const rows = new Rows();
      let entries = [];
      for (const [method, id, language] of steps) {
        const next = rows.loads + 1;
        const args = method === "search" ? [id, language] : [id];
        const result = rows[method](...args);
        if (method === "reload") entries = [];
        if (method === "change") entries = entries.filter((each) => each.method === "find" && `${each.id}` !== `${id}`);
        if (result === undefined) continue;
        const kept = entries.find((each) => each.method === method && each.id === id && each.language === args[1]);
        assert.equal(result, kept?.result ?? next);
        if (!kept) entries.push({ method, id, language: args[1], result });
      }
    });
    checkProperty(property, 200);
  });

  it("copy plain data through JSON, and only where that loses nothing", () => {
    const forms = new Set();
    const anything = fc.anything({ withDate: true, withMap: true, withSparseArray: true, withNullPrototype: true });
    const property = fc.property(fc.oneof(anything, fc.jsonValue()), fc.boolean(), (value, isTwice) => {
      const result = isTwice ? [value, value] : { value };
      const text = encode(result);
      forms.add(text[0]);
      const copy = decode(text).value;
      assert.deepEqual(copy, result);
      if (isTwice) assert.equal(copy[0], copy[1]);
    });
    checkProperty(property, 1000);
    expect([...forms]).to.have.members(["j", "v"]);
  });
});
