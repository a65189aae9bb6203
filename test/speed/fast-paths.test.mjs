// Each fast path must do what the general one does.
import assert from "node:assert/strict";
import { expect } from "chai";
import fc from "fast-check";
import { decode, encode } from "../../dist/runtime/interceptors/cache/copies.js";
import { describeOnce } from "../support/compiler.mjs";
import { Project } from "../support/project.mjs";
import { checkProperty, sample, scaled } from "../support/seeded.mjs";
import { importWoven } from "../stock/woven.mjs";
import { advisedMethod, programOf } from "./generated-advice.mjs";

describe("twins", () => {
  const FAST_PATHS = [/proceedThen\(/g, /ahead\.turn\(/g, /advisors\.ahead\(/g, /advisors\.noTwin/g];
  const unchecked = (files) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, `// @ts-nocheck\n${text}`]));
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
        const settings = { flavour, options: { target } };
        const [fast, general] = [false, true].map((isGeneral) =>
          new Project(unchecked(programOf(methods, isGeneral)), settings).mustBuild(),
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
  it("answer from memory as from a store, which has no shortcuts", async () => {
    const { CacheInterceptor, Probe, state } = await importWoven({
      "src/main.ts": `import { Advisor, Aspect, type ProceedingJoinPoint } from "heddle";
        import { Cacheable } from "heddle/interceptors";
        export { CacheInterceptor } from "heddle/interceptors";
        export const state: any = {};
        @Aspect() export class Caches {
          @Advisor("@annotation(Cacheable)") cache = { invoke: (call: ProceedingJoinPoint) => state.cache.invoke(call) };
        }
        export class Probe {
          @Cacheable() one(...args: unknown[]) { return ++state.loads; }
          @Cacheable({ shared: true }) other(...args: unknown[]) { return { load: ++state.loads }; }
        }`,
    });
    // "Aa" and "BB" have one hash, as have 0, -0 and NaN.
    const part = fc.constantFrom(
      0,
      -0,
      NaN,
      1,
      1.5,
      2 ** 32,
      1n,
      "1",
      "",
      "Aa",
      "BB",
      "x".repeat(300),
      null,
      undefined,
      false,
      [1],
    );
    const call = fc.tuple(
      fc.constantFrom("one", "other"),
      fc.nat(1),
      fc.constantFrom(1, "1"),
      fc.array(part, { maxLength: 2 }),
    );
    const property = fc.property(fc.boolean(), fc.array(call, { minLength: 40, maxLength: 60 }), (isScoped, calls) => {
      const resultsWith = (store) => {
        const probes = [new Probe(), new Probe()];
        Object.assign(state, {
          loads: 0,
          cache: new CacheInterceptor({ store, scope: isScoped ? () => state.scope : undefined }),
        });
        const twice = calls.flatMap((each) => [each, each]);
        return [...twice, ...twice].map(
          ([method, target, scope, args]) => ((state.scope = scope), probes[target][method](...args)),
        );
      };
      const results = resultsWith(undefined);
      assert.ok(state.loads <= calls.length);
      assert.deepEqual(results, resultsWith(new Map()));
    });
    checkProperty(property, 100);
  });

  it("keep an entry that is in use, and forget one that is not, as others come", async () => {
    const { find } = await importWoven({
      "src/main.ts": `import { annotate } from "heddle";
        import { Cacheable } from "heddle/interceptors";
        let loads = 0;
        export const find = annotate([Cacheable()], (id: number | string) => ++loads);`,
    });
    expect(["used", "used", "idle", "idle", "idle"].map((id) => find(id))).to.eql([1, 1, 2, 2, 2]);
    for (let id = 0; id < 10_000; id++) [id, "used"].forEach((each) => find(each));
    expect([find("used"), find("idle")]).to.eql([1, 10_003]);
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
