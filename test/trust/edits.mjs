// A project, and random edits to it that change how other files are woven.
import fc from "fast-check";
import { sample } from "../support/seeded.mjs";

export const aspect = (name, members, decorators = "") => `
  import { After, Around, Aspect, Before, DeclareParents, Order, type Annotation, type JoinPoint, type ProceedingJoinPoint } from "heddle";
  import { WHERE } from "./constants.js";
  import type { Audit } from "./meta.js";
  export class Mixin { extra() {} }
  @Aspect({ optional: true }) ${decorators} export class ${name} { ${members} }`;

const meta = (options) =>
  `import { annotation } from "heddle"; export const Audit = annotation<unknown>({ inherited: false, optional: true, ...${options || "{}"} as {} });`;
const base = (member, heritage = "") => `
  import { Audit } from "./meta.js"; import type { Marked } from "./marked.js";
  export class Base ${heritage} { ${member} }`;

/** Every version that each file, and the plugin's entry, can have. Only aspects and what they refer to ever change. */
export const VERSIONS = {
  "src/first.ts": [
    aspect("First", '@Before(WHERE) log() { console.log("first"); }'),
    aspect("First", "@Before(WHERE) log(jp: JoinPoint) { console.log(jp.signature.toString()); }"),
    aspect("First", '@After("Shared.cut()") log() { console.log("first"); }', "@Order(9)"),
    aspect("First", "@Around(WHERE) log(pjp: ProceedingJoinPoint) { return pjp.proceed(); }"),
    aspect("First", "@Around(WHERE) log(pjp: ProceedingJoinPoint) { console.log(pjp); return pjp.proceed(); }"),
    "export class First {}",
  ],
  "src/second.ts": [
    null,
    aspect(
      "Second",
      '@Before("@annotation(a)") log(a: Annotation<typeof Audit>) { console.log(a.value); }',
      "@Order(1)",
    ),
    aspect("Second", '@Before("execution(* take(..)) && args(Marked)") log() {}'),
    aspect("Second", '@After("within(Marked+) || cflow(Shared.cut())") log() {}'),
    aspect("Second", '@DeclareParents("Base+") static mixin = Mixin;'),
    aspect("Second", '@Before("callback(* route(..)) || within(Marked+)") log(jp: JoinPoint) { console.log(jp); }'),
    aspect("Second", '@Before("execution(@Audit(level = 1) * *(..))") log() {}'),
  ],
  "src/constants.ts": ["within(A)", "within(B)", "execution(* Base.*(..))"].map(
    (text) => `export const WHERE: string = "${text}";`,
  ),
  "src/shared.ts": ["execution(* a())", "execution(string *(..))"].map(
    (text) => `import { Pointcut } from "heddle"; export class Shared { @Pointcut("${text}") cut() {} }`,
  ),
  "src/meta.ts": [meta(""), meta("{ inherited: true }")],
  "src/base.ts": [
    base("a() {}"),
    base('@Audit("literal") a() {}'),
    base("@Audit([1]) a() {}", "implements Marked"),
    base("a() {} b(): unknown { return 1; }"),
  ],
  "src/values.ts": ['export const value = "text";', "export const value = Promise.resolve(1);"],
  // What is done here to a function changes the weaving of the file that declares it.
  "src/routes.ts": ["", "route(handle);", "route(pages.show);", "annotate(Audit({ level }), handle);"].map(
    (use) => `import { annotate } from "heddle"; import { handle, pages } from "./handlers.js";
      import { level } from "./level.js"; import { Audit } from "./meta.js"; function route(_: unknown) {} ${use}`,
  ),
  "src/level.ts": ["export const level = 1;", "export const level = 2;"],
  plugin: [{}, { disable: true }, { exclude: ["src/b.ts"] }, { functions: "named" }],
};

export const FIXED = {
  "src/marked.ts": "export interface Marked {}",
  "src/a.ts": 'import { Base } from "./base.js"; export class A extends Base { a() {} take(value: unknown) {} }',
  "src/b.ts":
    'import { Base } from "./base.js"; import { value } from "./values.js"; export class B extends Base { b() { return value; } }',
  "src/handlers.ts":
    'import type { Marked } from "./marked.js"; export function handle() {} export const pages = { show() {} } satisfies Marked;',
  "src/bystander.ts": "export const untouched = 1;",
};

export const FIRST = Object.fromEntries(Object.entries(VERSIONS).map(([name, [first]]) => [name, first]));

const edit = fc
  .constantFrom(...Object.keys(VERSIONS))
  .chain((name) => fc.record({ [name]: fc.constantFrom(...VERSIONS[name]) }));
export const edits = (count, salt) => sample(fc.noBias(edit), count, salt);

export function apply(project, { plugin, ...files }, options) {
  if (plugin) project.configure({ plugin, options });
  return project.write(files);
}
