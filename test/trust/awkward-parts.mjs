// Writes functions out of awkward parts. `log(x)` records a side effect and gives x back.
// A part may need `this`, `super`, `await`, `yield`, `arguments` or TypeScript's own syntax, and says so.
import fc from "fast-check";

const PARAMETERS = [
  { list: "", names: [] },
  { list: "a, b", names: ["a", "b"] },
  { list: "a = log('default a'), b = log(a)", names: ["a", "b"] },
  { list: "a, b = log(undefined)", names: ["a", "b"] },
  { list: "a, ...rest", names: ["a", "rest"], extra: "log(rest.pop());" },
  { list: "{ x, y = log('default y') }, b", names: ["x", "y", "b"] },
  { list: "{ x } = log({ x: 'made' }), b = log(x)", names: ["x", "b"] },
  {
    list: "{ x, ...others } = {}, [first] = log(['first']), ...rest",
    names: ["x", "others", "first", "rest"],
    needs: ["es2018"],
  },
  { list: "{ x, ...others } = {}", names: ["x", "others"] },
  { list: "a, ...[second, third = log('default third')]", names: ["a", "second", "third"] },
  { list: "{ x = outer } = {}", names: ["x"], extra: "let outer = 'inner'; log(outer);" },
  { list: "{ x } = {}, b = outer", names: ["x", "b"], extra: "var outer = 'inner'; log(outer);" },
  { list: "a, peek = () => a", names: ["a"], extra: "a = 'changed'; log(typeof peek === 'function' && peek());" },
  { list: "{ x } = {}, peek = () => x", names: ["x"], extra: "x = 'changed'; log(peek?.name);" },
  { list: "a, b", names: ["a", "b"], extra: "a = log('reassigned'); [b] = [a];" },
  { list: "a, b", names: ["a", "b"], extra: "var a; a = log('declared again');", needs: ["es2018"] },
  { list: "{ x } = {}, b = 2", names: ["x", "b"], extra: "var x, b; log([x, b]);" },
  { list: "a, b", names: ["b"], extra: "log(typeof a); function a() {}", needs: ["javascript"] },
  { list: "result, error, heddle, pending, body", names: ["result", "error", "heddle", "pending", "body"] },
  { list: "{ x } = {}, arg0, $Probe, Probe, undefined", names: ["x", "arg0", "$Probe", "Probe"] },
  { list: "a, Error = 1, Reflect, Symbol, Array, Object", names: ["a", "Error"] },
  { list: "a?: number, b?: string", names: ["a", "b"], needs: ["typescript"] },
  { list: "this: any, a: unknown", names: ["a"], needs: ["typescript", "thisParameter"] },
];

const STATEMENTS = [
  { code: "log(arguments.length); log([...arguments]);", needs: ["arguments"] },
  {
    code: "log((() => ({ arguments }).arguments[1])()); log(function () { return arguments.length; }(1, 2, 3, 4));",
    needs: ["arguments"],
  },
  { code: "log(new.target?.name);", needs: ["arguments"] },
  { code: "log(typeof this);", needs: ["this"] },
  { code: "log(this.#secret++); log(#secret in this);", needs: ["private"] },
  { code: "log(super.inherited(1)); log(super['inherited']?.(2));", needs: ["super"] },
  { code: "log(super.inherited`tag`);", needs: ["super", "es2018"] },
  { code: "super.note = 1; super.note++; log(this.note);", needs: ["super"] },
  { code: "log(await Promise.resolve('awaited'));", needs: ["await"] },
  { code: "for await (const item of [Promise.resolve(1), 2]) log(item);", needs: ["await"] },
  { code: "log(yield 'yielded');", needs: ["yield"] },
  { code: "try { yield* [1, 2]; } finally { log('generator closed'); }", needs: ["yield"] },
  { code: "if (mode === 1) return log('early');", needs: ["value"] },
  { code: "if (mode === 1) return;" },
  { code: "if (mode === 2) throw log(failure);" },
  { code: "try { if (mode === 1) return log('tried'); } finally { log('finally'); }", needs: ["value"] },
  {
    code: "try { throw failure; } catch (error) { log(error); } finally { if (mode === 2) return 'overridden'; }",
    needs: ["value"],
  },
  { code: "cancel: try { return log('cancelled'); } finally { break cancel; }", needs: ["value"] },
  { code: "body: for (const n of [1, 2, 3]) { if (n === 1) continue body; if (mode === 1) return; break body; }" },
  { code: "switch (mode) { case 1: return; default: log('switched'); }" },
  { code: "using resource = disposable();", needs: ["using"] },
  { code: "await using slow = disposable();", needs: ["using", "await"] },
  { code: "log(hoisted()); function hoisted() { return 'hoisted'; }" },
  { code: "var twice = 1; function twice() {} log(typeof twice);", needs: ["javascript"] },
  { code: "log(later); var later = 'later';" },
  { code: "log(new (class Inner { run() { return 'inner'; } })().run());" },
  {
    code: "log(box.take(log('one'), ...log(['two']))); log(missing?.take(log('never'))); log(box?.inner?.take?.(1).length);",
  },
  {
    code: "log(log(box).count += log(2)); log(box.count++); log(--box['count']); log(box.label ??= log('set')); box.count = 0;",
  },
  {
    code: "[box.count, box.label = log('label')] = log([5]); const { count, label: named = 'none' } = log(box); log([count, named]);",
  },
  {
    code: "log(box?.inner.take?.(1)?.length); log((box?.take)(2)); log(delete missing?.inner.count); (missing?.take)(3);",
  },
  { code: `log(box${".inner?.inner".repeat(9)}${".inner".repeat(20)}.take(log(1))${".slice()".repeat(3)}.length);` },
  {
    code: "for (box.count of [7, 8]) log(box.count); ({ count: box.label } = box); log(delete box?.inner.absent); log(new Box().take`t${1}`);",
  },
];

const ENDINGS = [
  { code: "" },
  { code: "return log('done');", needs: ["value"] },
  { code: "return thenable();", needs: ["value"] },
  { code: "return box.inner.take(1).concat(box?.take(2));", needs: ["value"] },
  { code: "return super.inherited(3).length;", needs: ["value", "super"] },
  { code: "return arguments[1];", needs: ["value", "arguments"] },
  { code: "throw box.count;" },
  { code: "return mode === 2 ? Promise.reject(failure) : Promise.resolve('promised');", needs: ["value"] },
  {
    code: "try { return mode === 2 ? Promise.reject(failure) : 'plain'; } catch { return 'caught'; }",
    needs: ["value"],
  },
  { code: "return mode ? thenable() : Promise.resolve(1) as any;", needs: ["value", "typescript"] },
];

/** What an arrow with no block gives. */
const VALUES = [
  "log('value')",
  "({ mode })",
  "mode === 2 ? Promise.reject(failure) : 'plain'",
  "thenable()",
  "box.take(mode).length",
  "box?.inner.take(mode)?.length",
  "missing?.inner.take(log('never')).length",
  "box.count = mode",
  "box.count++ + 1",
  "box.label ||= 'label'",
  "new Box().count",
  "box.take`t`",
];

const KINDS = [
  { prefix: "", star: "", has: [] },
  { prefix: "", star: "", has: [] },
  { prefix: "async ", star: "", has: ["await"] },
  { prefix: "", star: "*", has: ["yield"] },
  { prefix: "async ", star: "*", has: ["await", "yield"] },
];

const FUNCTION = ["value", "arguments", "this", "thisParameter"];
const METHOD = [...FUNCTION, "super", "private"];
const holder = (name) => `Holder${parseInt(name.slice(1))}`;
const inClass = (name, member) => `class ${holder(name)} extends Base { #secret = 1; ${member} }`;
const onInstance = (name) => `[new ${holder(name)}(), '${name}']`;

/** Each gives the declaration, and an expression for the object and the key to call. */
const PLACES = [
  { has: METHOD, write: (name, f) => [inClass(name, `${f.prefix}${f.star}${name}${f.rest}`), onInstance(name)] },
  { has: METHOD, write: (name, f) => [inClass(name, `${f.prefix}${f.star}['${name}']${f.rest}`), onInstance(name)] },
  {
    has: [...METHOD, "typescript!"],
    write: (name, f) => [inClass(name, `@kept ${f.prefix}${f.star}${name}${f.rest}`), onInstance(name)],
  },
  {
    has: [...FUNCTION, "super"],
    write: (name, f) => [inClass(name, `static ${f.prefix}${f.star}${name}${f.rest}`), `[${holder(name)}, '${name}']`],
  },
  {
    // The compiler's own lowering of a private method loses `super`.
    has: [...FUNCTION, "private"],
    write: (name, f) => [
      inClass(name, `${f.prefix}${f.star}#${name}${f.rest} get ${name}() { return this.#${name}; }`),
      onInstance(name),
    ],
  },
  {
    has: ["value", "this", "super", "private"],
    isArrow: true,
    write: (name, f) => [inClass(name, `${name} = ${f.prefix}(${f.list}) => ${f.body};`), onInstance(name)],
  },
  {
    has: METHOD,
    write: (name, f) => [
      `const mix${holder(name)} = (Parent) => class extends Parent { #secret = 1; ${f.prefix}${f.star}${name}${f.rest} };`,
      `[new (mix${holder(name)}(Base))(), '${name}']`,
    ],
  },
  {
    has: FUNCTION,
    write: (name, f) => [
      `const ${name}Early = ${name};\n${f.prefix}function${f.star} ${name}${f.rest}`,
      `[{ f: ${name}Early }, 'f']`,
    ],
  },
  {
    has: FUNCTION,
    write: (name, f) => [
      `const ${name} = ${f.prefix}function${f.star} self(${f.list}) { log(self === ${name}); ${f.body.slice(1)};`,
      `[{ ${name} }, '${name}']`,
    ],
  },
  {
    has: ["value"],
    isArrow: true,
    write: (name, f) => [`const ${name} = ${f.prefix}(${f.list}) => ${f.body};`, `[{ ${name} }, '${name}']`],
  },
  {
    has: ["this", "private"],
    isArrow: true,
    write: (name, f) => [inClass(name, `${name} = ${f.prefix}(${f.list}) => ${f.value};`), onInstance(name)],
  },
  {
    has: [],
    isArrow: true,
    write: (name, f) => [`const ${name} = ${f.prefix}(${f.list}) => ${f.value};`, `[{ ${name} }, '${name}']`],
  },
  {
    has: [...FUNCTION, "typescript!"],
    write: (name, f) => [
      `namespace ${name}Space { export function ${name}(): any;\nexport ${f.prefix}function${f.star} ${name}${f.rest} }`,
      `[${name}Space, '${name}']`,
    ],
  },
  {
    has: ["arguments", "this", "typescript!"],
    isPlain: true,
    write: (name, f) => [`function ${name}(${f.list}): asserts mode ${f.body}`, `[{ ${name} }, '${name}']`],
  },
  {
    has: ["arguments", "this", "private"],
    isPlain: true,
    write: (name, f) => [
      `class ${name} { #secret = 1; first = 'first'; call = () => this.first; constructor(${f.list}) ${f.body} }`,
      `[${name}]`,
    ],
  },
  {
    has: ["arguments", "this", "super"],
    isPlain: true,
    write: (name, f) => [
      `class ${name} extends Base { constructor(${f.list}) { log('before super'); super(); ${f.body.slice(1)} }`,
      `[${name}]`,
    ],
  },
  {
    has: ["arguments", "this", "private", "typescript!"],
    isPlain: true,
    write: (name, f) => [
      `class ${name} { #secret = 1; field = 'field'; constructor(readonly given: unknown, ${f.list}) ${f.body} }`,
      `[${name}]`,
    ],
  },
];

const inObject = (name, member) => `const ${holder(name)} = { __proto__: Base.prototype, ${member} };`;
const onObject = (name) => `[${holder(name)}, '${name}']`;
const arrow = (f) => `${f.prefix}(${f.list}) => ${f.body}`;
const expression = (f) => `${f.prefix}function${f.star} ${f.rest}`;
const inFactory = (name, code) => [
  `function make${holder(name)}(outer) { ${code} }`,
  `[make${holder(name)}('made'), '${name}']`,
];

/** Those that need `"functions": "named"` or `callback()`. */
const FUNCTION_PLACES = [
  {
    has: [...FUNCTION, "super"],
    write: (name, f) => [inObject(name, `${f.prefix}${f.star}${name}${f.rest}`), onObject(name)],
  },
  { has: FUNCTION, write: (name, f) => [inObject(name, `${name}: ${expression(f)}`), onObject(name)] },
  { has: ["value"], isArrow: true, write: (name, f) => [inObject(name, `${name}: ${arrow(f)}`), onObject(name)] },
  {
    has: [],
    isArrow: true,
    write: (name, f) => [inObject(name, `${name}: ${f.prefix}(${f.list}) => ${f.value}`), onObject(name)],
  },
  { has: FUNCTION, write: (name, f) => inFactory(name, `return { ${f.prefix}${f.star}${name}${f.rest} };`) },
  {
    has: FUNCTION,
    write: (name, f) => inFactory(name, `return { ${name} }; ${f.prefix}function${f.star} ${name}${f.rest}`),
  },
  {
    has: ["value", "this", "arguments"],
    isArrow: true,
    write: (name, f) => inFactory(name, `const ${name} = ${arrow(f)}; return { ${name} };`),
  },
  {
    has: ["value", "this", "super", "private"],
    isArrow: true,
    write: (name, f) => [
      inClass(name, `make() { return { ${name}: ${arrow(f)} }; }`),
      `[new ${holder(name)}().make(), '${name}']`,
    ],
  },
  {
    has: ["value", "this", "private"],
    isArrow: true,
    write: (name, f) => [inClass(name, `held = { ${name}: ${arrow(f)} };`), `[new ${holder(name)}().held, '${name}']`],
  },
  { has: FUNCTION, write: (name, f) => [`const ${name} = wrap(wrap(${expression(f)}));`, `[{ ${name} }, '${name}']`] },
  { has: ["value"], isArrow: true, write: (name, f) => [`let ${name} = ${arrow(f)};`, `[{ ${name} }, '${name}']`] },
  { has: FUNCTION, write: (name, f) => [`route('${name}', wrap(${expression(f)}));`, `[routes, '${name}']`] },
  {
    has: ["value"],
    isArrow: true,
    write: (name, f) => [`for (const outer of ['looped']) route('${name}', ${arrow(f)});`, `[routes, '${name}']`],
  },
  {
    has: ["value", "this", "super", "private", "arguments"],
    isArrow: true,
    write: (name, f) => [
      `${inClass(name, `mount() { route('${name}', ${arrow(f)}); }`)}\nnew ${holder(name)}().mount('mounted', 2);`,
      `[routes, '${name}']`,
    ],
  },
];

/** The letters in a function's name choose its advice. See PROBE. */
const ADVICE = ["B", "J", "A", "R", "T", "W", "G", "V", "C"];

const recipe = fc.record({
  place: fc.constantFrom(...PLACES, ...FUNCTION_PLACES),
  kind: fc.constantFrom(...KINDS),
  parameters: fc.constantFrom(...PARAMETERS),
  statements: fc.shuffledSubarray(STATEMENTS, { minLength: 1, maxLength: 7 }),
  ending: fc.constantFrom(...ENDINGS),
  value: fc.constantFrom(...VALUES),
  advice: fc.subarray(ADVICE, { minLength: 1 }).chain((all) => fc.subarray(all, { minLength: 1 })),
});
export const recipes = fc.noBias(recipe);

/**
 * `features` are what the language and the target allow: typescript or javascript, using, and es2018.
 * Some parts need the last only because the compiler's own lowering of them changes their meaning.
 */
function writeFunction({ place, kind: wanted, parameters: asked, statements, ending, value, advice }, index, features) {
  if (place.has.includes("typescript!") && !features.includes("typescript")) return [];
  const kind = place.isPlain || (place.isArrow && wanted.star) ? KINDS[0] : wanted;
  const has = new Set([...place.has, ...kind.has, ...features]);
  const fits = ({ needs = [] }) => needs.every((need) => has.has(need));
  const parameters = fits(asked) ? asked : PARAMETERS[1];
  const parts = [...statements, ending].filter(fits).map(({ code }) => code);
  const body = `{\n  log([${parameters.names}]); ${parameters.extra ?? ""}\n  ${parts.join("\n  ")}\n}`;
  const name = `f${index}_${advice.join("")}`;
  const { list } = parameters;
  const [declaration, subject] = place.write(name, { ...kind, list, body, value, rest: `(${list}) ${body}` });
  return [`${declaration}\nsubjects.push(['${name}', () => ${subject}]);`];
}

export function writeSubjects(chosen, features) {
  return `// @ts-nocheck
import { disposable, failure, kept, log, mode, thenable } from "./effects.js";
export const subjects = [];
const outer = "outer";
class Base {
  static inherited(value) { return [typeof this, value]; }
  inherited(value) { return [typeof this, value]; }
}
class Box {
  count = 0;
  /** @type {string | undefined} */
  label${features.includes("typescript") ? "?: string" : ""};
  inner = this;
  take(...values) { return [this instanceof Box, ...values]; }
}
const routes = {};
function route(path, handler) { routes[path] = handler; }
/** @template F @param {F} wrapped @returns {F} */
function wrap${features.includes("typescript") ? "<F>(wrapped: F)" : "(wrapped)"} { return wrapped; }
const box = new Box();
const missing = mode > 5 ? box : undefined;
${chosen.flatMap((each, index) => writeFunction(each, index, features)).join("\n\n")}
`;
}

export const EFFECTS = `// @ts-nocheck
import { inspect } from "node:util";
Symbol.dispose ??= Symbol.for("dispose");
Symbol.asyncDispose ??= Symbol.for("asyncDispose");
export let mode = 0;
export const setMode = (value) => (mode = value);
export const failure = { failed: true };
export function log(value) {
  console.log(inspect(value, { depth: 3, breakLength: Infinity }));
  return value;
}
export const disposable = () => ({ [Symbol.dispose]() { log("disposed"); } });
export const thenable = () => ({ get then() { log("then was read"); return (resolve) => resolve("unwrapped"); } });
export const kept = (...args) => void log(["decorated", globalThis.Reflect.getMetadata?.("design:returntype", args[0], args[1])?.name]);
`;

export const DRIVER = `// @ts-nocheck
import "reflect-metadata";
import { log, setMode } from "./effects.js";
import { subjects } from "./subjects.js";

const watched = () => ({ get x() { return log("x was read"); }, z: 1 });
const ARGUMENTS = [() => [], () => [watched(), undefined, 3], () => [watched(), ["b"], watched(), 4], () => [null]];
const describe = (error) => (error instanceof Error ? error.name : error);

async function drain(iterator, closeEarly) {
  for (let sent = 0; ; sent++) {
    const pending = closeEarly && sent === 1 ? iterator.return("closed") : iterator.next(sent);
    const step = pending instanceof Promise ? await pending : pending;
    if (step.value instanceof Promise) log(await step.value.catch(describe));
    else log(step);
    if (step.done) return;
  }
}

async function main() {
  for (const [name, locate] of subjects) {
    for (const mode of [0, 1, 2]) {
      for (const args of ARGUMENTS) {
        log([name, mode]);
        setMode(mode);
        const [owner, key] = locate();
        const f = key ? owner[key] : owner;
        log([f.name, f.length, f.constructor.name, Object.keys(owner), Object.getOwnPropertyNames(Object.getPrototypeOf(owner)).length]);
        let phase = "threw";
        try {
          const result = key ? f.apply(owner, args()) : new f(...args());
          phase = "failed later";
          log("returned");
          if (result instanceof Promise) log(await result);
          else if (result?.next) await drain(result, mode === 1);
          else log(result);
        } catch (error) {
          log([phase, describe(error)]);
        }
      }
    }
  }
  console.log("advised:", Object.keys(globalThis.advised ?? {}).sort().join());
}
main();
`;

/** Advice that changes nothing, of every kind, and counts that it ran. */
export const PROBE = `
import { Advisor, After, AfterReturning, AfterThrowing, Around, Aspect, Before, Order, Pointcut } from "heddle";
import type { JoinPoint, ProceedingJoinPoint } from "heddle";
const ran = (kind: string, ..._read: unknown[]) => void (((globalThis as any).advised ??= {})[kind] = true);
${"BJARTWGVC".replace(/./g, (letter) => `const ${letter} = "(execution(* *f*_*${letter}*(..)) && (within(*) || callback(* route(..))) || execution(f*_*${letter}*.new(..)))";\n`)}
@Aspect({ optional: true }) @Order(1)
export class Probe {
  @Before(B) before() { ran("B"); }
  @After(A) after(jp: JoinPoint) { ran("A", jp.args); }
  @Around(W) twin(pjp: ProceedingJoinPoint) { ran("W", pjp.target); return pjp.proceed(); }
  @Advisor(V) advisor = { afterReturning: () => ran("V") };
}
@Aspect({ optional: true }) @Order(2)
export class Inner {
  @Before(J) joinPoint(jp: JoinPoint) { ran("J", jp); }
  @AfterReturning({ pointcut: R, returning: "value" }) returned(value: unknown) { ran("R", value); }
  @AfterThrowing({ pointcut: T, throwing: "error" }) threw(error: unknown) { ran("T", error); }
  @Around(G) general(pjp: ProceedingJoinPoint) { ran("G", pjp); return pjp.proceed([...pjp.args]); }
  @Before(\`execution(* Box.take(..)) && cflow(\${C})\`) flow() { ran("C"); }
  @Pointcut("call(* Box.take(..)) || call(Box.new()) || get(* Box.*) || set(* Box.*)") uses() {}
  @Around("uses()") atUse(pjp: ProceedingJoinPoint) { ran(pjp.kind); return pjp.proceed(); }
  @AfterReturning("uses()") afterUse(jp: JoinPoint) { ran(jp.kind, jp.args); }
}
`;
