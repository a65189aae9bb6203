// What the build refuses of the ready-made annotations.
import { expect } from "chai";
import * as stock from "heddle/interceptors";
import { OpenTelemetryInterceptor } from "heddle/opentelemetry";
import { ARGUMENTS } from "../../dist/transformer/plan/ready-made/options.js";
import { Project } from "../support/project.mjs";

const HEADER = `import { Advisor, Aspect } from "heddle"; import { z } from "zod"; import type { Observable } from "rxjs";
import { Async, Cacheable, CacheEvict, CacheInterceptor, CircuitBreaker, ConcurrencyLimit, Fallback, Retryable, Timeout, Validate } from "heddle/interceptors";
const NONE = 0, OPTIONS = { maxAttempts: 1.5 }, Brief = (ms: number) => Timeout(ms), spare = (error: Error, id: string) => id;`;

/** A class's members, or a whole declaration, and what the build says of it. */
const TABLE = [
  ["@Timeout(9) m() {}", "@Timeout cannot serve C0.m: a synchronous method cannot wait for a timeout. Make it async."],
  ["@Retryable({ delay: 5 }) m() {}", "cannot wait for a delay"],
  ["@Retryable() *m() {}", "a generator's work"],
  ["@Retryable() m() { return {} as Observable<number>; }", "an Observable's work"],
  ["@Async() m() { return 1; }", "its caller needs the result at once"],
  ["@Cacheable() async m() {}", "it gives no result to keep"],
  ['@Cacheable() @CacheEvict({ name: "a" }) m() { return 1; }', "it also has @CacheEvict"],
  ['@CacheEvict({ name: "a", all: true, key: () => 1 }) m() {}', "both 'key' and 'all'"],
  ["@Retryable() @Retryable() m() {}", "it is there twice"],
  ["@Retryable() get m() { return 1; }", "it goes on a method"],
  ["@Retryable() m = 1;", "it goes on a method"],
  ["@Cacheable() class OnClass { m() { return 1; } }", "it goes on methods only"],
  ["@Aspect() class Inside { @Retryable() m() {} }", "code inside an aspect is never advised"],
  [
    "@Timeout(NONE) async m() {}",
    "Argument 1 of @Timeout must be a number of milliseconds from 1 to 2147483647, not 0.",
  ],
  ["@Brief(-1) async m() {}", "not -1"],
  ["@Retryable(OPTIONS) m() {}", "The option 'maxAttempts' of @Retryable must be an integer of at least 1, not 1.5."],
  ["@ConcurrencyLimit(-2) m() {}", "at least -1"],
  ["@CircuitBreaker({ failure: 1 } as object) m() {}", "has no option 'failure'. Did you mean 'failures'?"],
  [
    '@ConcurrencyLimit({ name: "a", limit: 1 }) m() {} @ConcurrencyLimit({ name: "a", limit: 2 }) n() {}',
    "'limit' is 2 here and 1 elsewhere",
  ],
  ["@Validate(z.string(), z.string()) m(a: string) {}", "more schemas than"],
  ["@Validate(z.coerce.number()) m(from: number, to = from + 10) {}", "the default of 'to' would see 'from'"],
  ["@Validate(z.any()) m({ from }: { from: number }, { to = from } = {}) {}", "the default of 'arg1' would see 'arg0'"],
  ["@Validate(undefined, z.number()) m(from: number, to = from + 10, step = Math.E, f = (to: number) => to) {}"],
  ['@Fallback(() => "none") async m() { return 1; }', `gives '"none"', but the method gives 'Promise<number>'`],
  ["@Fallback(async () => 1) m() { return 1; }", "but the method gives 'number'"],
  ["@Fallback(() => undefined) m() { return 1; }", "gives 'undefined'"],
  ["@Fallback(() => ({ id: 1 })) m() { return { id: 1, name: '' }; }", "The @Fallback of"],
  ["@Fallback(spare) m(id: number) { return ''; }", "takes 'string' where it is given 'number'"],
  ["@Fallback(spare) m() { return ''; }", "where it is given nothing"],
  ["@Fallback((error, id) => id) @Fallback(spare) m(id: string, more: number) { return ''; }"],
  [
    '@Fallback(async () => ({ state: "down", at: [1, 2], all: [] })) async m(): Promise<{ state: "up" | "down"; at: [number, number]; all: Date[] }> { throw 1; }',
  ],
  ["@Fallback(() => []) @Fallback((error) => { throw error; }) async m<T>(all: T[]) { return all; }"],
  ["@Fallback(() => null) @Fallback(() => new Map()) m(): Map<string, number> | null { return null; }"],
  [
    '@Fallback(async () => "down") @Fallback(() => Promise.resolve("up")) async m(): Promise<"up" | "down"> { throw 1; }',
  ],
  ["@Fallback((error) => console.log(error)) async m() {}"],
  [
    '@Aspect() class Broad { @Advisor("within(C0)") cache = new CacheInterceptor(); }',
    "Broad.cache may cache none of the methods",
  ],
];

describe("a mistake with a ready-made annotation", () => {
  let lines;

  before(() => {
    const classes = TABLE.map(([text], id) =>
      text.includes(" class ") ? text.replace(" class ", " export class ") : `class C${id} { ${text} }`,
    );
    lines = new Project({ "src/main.ts": [HEADER, ...classes].join("\n") }).build().output.split("\n");
  });

  for (const [id, [text, message]] of TABLE.entries()) {
    it(`${message ? "fails" : "is not found in"} ${text}`, () => {
      const found = lines.filter((line) => line.startsWith(`src/main.ts(${id + 4},`));
      expect(found, lines.join("\n")).to.have.length(message ? 1 : 0);
      if (message) expect(found[0]).to.contain(message);
    });
  }

  it("is judged by the same rules in the build and at run time", () => {
    const makers = {
      Retryable: (options) => new stock.RetryInterceptor(options),
      CircuitBreaker: (options) => new stock.CircuitBreakerInterceptor(options),
      ConcurrencyLimit: (options) => new stock.ConcurrencyThrottleInterceptor(options),
      Async: (options) => new stock.AsyncExecutionInterceptor(options),
      Fallback: (options) => new stock.FallbackInterceptor(undefined, options),
      Observed: (options) => new OpenTelemetryInterceptor(options),
    };
    for (const [name, make] of Object.entries(makers)) {
      const { options } = ARGUMENTS[name].at(-1);
      expect(() => make({ unknown: 1 })).to.throw(`It has: ${Object.keys(options).join(", ")}.`);
      for (const [option, rule] of Object.entries(options)) {
        for (const value of [null, true, "", "text", -2, -1, 0, 0.5, 1, 1.5, 7, 2 ** 31]) {
          const outcome = expect(() => make({ [option]: value }), `${name} ${option} ${value}`);
          (rule.accepts(value) ? outcome.not : outcome).to.throw();
        }
      }
    }
  });
});
