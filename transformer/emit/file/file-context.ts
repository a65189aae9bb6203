// What one woven file needs at its top: imports, constants, and a function to reach each aspect.
//
//   import * as heddle from "heddle/woven";
//   import { Auditing } from "./aspects.js";
//   const Auditing$class = Auditing;
//   const $Auditing = () => Auditing$class.$instance ?? heddle.instance(Auditing$class);
import type ts from "typescript";
import type { Compiler, EmitContext } from "../../compiler/api.js";
import { cached } from "../../model/collections.js";
import type { ClassReference } from "../../model/source.js";
import type { FilePlan } from "../../plan/file-plan.js";
import { Builders, type Expr } from "./builders.js";
import { FileNames } from "./names.js";

export const RUNTIME = {
  core: ["heddle/woven", "heddle"],
  ahead: ["heddle/woven/ahead", "heddle$ahead"],
  promises: ["heddle/woven/promises", "heddle$promises"],
  classes: ["heddle/woven/classes", "heddle$classes"],
  presets: ["heddle/woven/presets", "heddle$presets"],
  advisors: ["heddle/woven/advisors", "heddle$advisors"],
  held: ["heddle/woven/held", "heddle$held"],
  loans: ["heddle/woven/loans", "heddle$loans"],
  supplied: ["heddle/woven/supplied", "heddle$supplied"],
  observed: ["heddle/woven/observed", "heddle$observed"],
  flow: ["heddle/woven/flow", "heddle$flow"],
  sites: ["heddle/woven/sites", "heddle$sites"],
  standIns: ["heddle/woven/stand-ins", "heddle$standIns"],
  syntax: ["heddle/woven/syntax", "heddle$syntax"],
  unimported: ["heddle/woven/unimported", "heddle$unimported"],
  web: ["heddle/woven/web", "heddle$web"],
} as const;

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export interface EmitSettings {
  /** How to keep what weaving adds out of a coverage report, where one may be made. See coverage.ts. */
  readonly coverage?: "hints" | "ranges" | undefined;
}

export class FileContext {
  readonly b: Builders;
  readonly names: FileNames;
  readonly options: ts.CompilerOptions;
  readonly #runtimeImports: ts.Statement[] = [];
  readonly #imports: ts.Statement[] = [];
  readonly #namedImports = new Map<string, ts.ImportSpecifier[]>();
  readonly #constants: ts.Statement[] = [];
  readonly #accessors: ts.Statement[] = [];
  readonly #first: ts.Statement[] = [];
  /** Function declarations for the end of the file. */
  readonly helpers: ts.Statement[] = [];
  /** The methods that their class must keep in a variable, as they are before any decorator wraps them. */
  readonly wovenMethods = new Map<ts.Node, string>();
  readonly #made = new Map<string, string>();
  readonly #expressions = new Map<string, ts.Expression>();

  constructor(
    readonly ts: Compiler,
    readonly context: EmitContext,
    readonly source: ts.SourceFile,
    readonly plan: FilePlan,
    readonly settings: EmitSettings,
  ) {
    this.b = new Builders(ts, context.factory);
    this.names = new FileNames(ts, source);
    this.options = context.getCompilerOptions();
    for (const specifier of plan.loads) this.#imports.push(this.#import(specifier, undefined));
  }

  get imports(): readonly ts.Statement[] {
    const named = [...this.#namedImports].map(([from, names]) =>
      this.#import(from, this.b.f.createNamedImports(names)),
    );
    return [...this.#runtimeImports, ...named, ...this.#imports];
  }

  get declarations(): readonly ts.Statement[] {
    return [...this.#constants, ...this.#accessors, ...this.#first];
  }

  /** For constants that the file's very first statement may need. */
  declareFirst(statements: readonly ts.Statement[]): void {
    this.#first.push(...statements);
  }

  /** Whether its functions may run before any of its statements have. CommonJS can always put ours first. */
  get runsEarly(): boolean {
    return this.plan.loadsInCycle && this.plan.format === "esm";
  }

  get undefined(): ts.Expression {
    return this.names.hides("undefined") ? this.b.f.createVoidZero() : this.b.id("undefined");
  }

  global(name: string, ...path: readonly string[]): ts.Expression {
    return this.names.hides(name) ? this.b.member("globalThis", name, ...path) : this.b.member(name, ...path);
  }

  /** Makes a field as its declaration would, past any setter. */
  defining(object: ts.Expression, name: string, value: ts.Expression): ts.Expression {
    const { b } = this;
    const flags = ["writable", "enumerable", "configurable"].map((flag) => [flag, b.literal(true)] as const);
    const descriptor = b.object([["value", b.unnamed(value)], ...flags]);
    return b.call(this.global("Object", "defineProperty"), object, b.literal(name), descriptor);
  }

  helper(module: keyof typeof RUNTIME, name: string): ts.Expression {
    const [specifier, wanted] = RUNTIME[module];
    const local = this.name(`runtime ${module}`, wanted, (made) =>
      this.#runtimeImports.push(this.#importAll(specifier, made)),
    );
    return this.b.member(local, name);
  }

  /** Calls a function of the runtime. */
  runtime(module: keyof typeof RUNTIME, name: string, ...args: readonly Expr[]): ts.Expression {
    return this.b.call(this.helper(module, name), ...args);
  }

  /** One top-level name for each key. `declare` runs the first time. */
  name(key: string, wanted: string, declare?: (name: string) => unknown): string {
    return cached(this.#made, key, () => {
      const name = this.names.topLevel(wanted);
      declare?.(name);
      return name;
    });
  }

  /** A value made once: as the file loads or, if it is `late` or might be needed sooner, at first use. */
  constant(key: string, wanted: string, make: () => ts.Expression, late = this.runsEarly): ts.Expression {
    return cached(this.#expressions, key, () => {
      const { b } = this;
      const name = this.names.topLevel(wanted);
      const value = make();
      this.#constants.push(late ? b.declare("var", name) : b.declare("const", name, value));
      return late ? b.lazily(name, value) : b.id(name);
    });
  }

  nameWovenMethod(method: ts.Node, wanted: string): string {
    return cached(this.wovenMethods, method, () => {
      const name = this.names.topLevel(wanted);
      this.#constants.push(this.b.declare("var", name));
      return name;
    });
  }

  /** Runs as the file loads, ahead of its own code. */
  atLoad(expression: ts.Expression): void {
    this.#constants.push(this.b.statement(expression));
  }

  symbol(description: string, wanted: string): ts.Expression {
    return this.constant(`symbol ${description}`, wanted, () =>
      this.b.call(this.global("Symbol", "for"), this.b.literal(description)),
    );
  }

  classOf(reference: ClassReference): ts.Expression {
    const { b } = this;
    const { from, path, global, interop } = reference;
    const id = this.#unimportedId(reference);
    if (id) {
      const name = path.at(-1) ?? "";
      const find = (): ts.Expression => this.runtime("unimported", "find", b.literal(id), b.literal(name));
      return this.constant(`unimported ${id}`, `${name}$class`, find, true);
    }
    const [first = "default", ...rest] = path;
    if (from === undefined) return global ? this.global(first, ...rest) : b.member(first, ...rest);
    if (this.plan.format === "cjs") return b.member(this.#module(from), ...path);
    if (interop)
      return b.f.createParenthesizedExpression(
        b.orElse(b.member(this.#module(from), ...path), b.member(this.#module(from), "default", ...path)),
      );
    const local = this.name(`import ${first} ${from}`, first === "default" ? `${stemOf(from)}$` : first, (name) => {
      const { f } = b;
      const specifier = f.createImportSpecifier(
        false,
        name === first ? undefined : IDENTIFIER.test(first) ? f.createIdentifier(first) : f.createStringLiteral(first),
        f.createIdentifier(name),
      );
      cached(this.#namedImports, from, () => []).push(specifier);
    });
    return b.member(local, ...rest);
  }

  /** The instance of a singleton aspect. */
  instanceOf(name: string, reference: ClassReference): ts.Expression {
    const { b } = this;
    const accessor = this.name(`aspect ${reference.from} ${reference.path.join(".")}`, `$${name}`, (made) => {
      const { from } = reference;
      const isLazy = this.#isLazy(from);
      // An import can change, so V8 must read it on every call. Through a const it knows the class, and its instance.
      const hasLoaded = from !== undefined && !isLazy && !this.runsEarly && !this.#unimportedId(reference);
      const type = hasLoaded
        ? this.constant(`class ${made}`, `${name}$class`, () => this.classOf(reference))
        : this.classOf(reference);
      // In a cycle the class may still be missing, and the runtime can say so better than a TypeError can.
      const slot = isLazy
        ? b.f.createPropertyAccessChain(type, b.f.createToken(this.ts.SyntaxKind.QuestionDotToken), "$instance")
        : b.member(type, "$instance");
      const instance = b.orElse(slot, this.runtime("core", "instance", type));
      this.#accessors.push(
        this.runsEarly ? b.function(made, [], [b.return(instance)]) : b.declare("const", made, b.arrow([], instance)),
      );
    });
    return b.call(accessor);
  }

  #unimportedId({ from, path }: ClassReference): string | undefined {
    return this.plan.unimported?.find((each) => each.class.from === from && each.class.path.join() === path.join())?.id;
  }

  #isLazy(specifier: string | undefined): boolean {
    return specifier !== undefined && this.plan.lazyImports.includes(specifier);
  }

  #module(specifier: string): ts.Expression {
    const [key, wanted] = [`module ${specifier}`, `${stemOf(specifier)}$`];
    if (this.#isLazy(specifier)) return this.constant(key, wanted, () => this.#require(specifier), true);
    return this.b.id(this.name(key, wanted, (name) => this.#imports.push(this.#importAll(specifier, name))));
  }

  /** Under CommonJS an import would bring thirty lines of interop helpers with it, so this is a plain require. */
  #importAll(specifier: string, name: string): ts.Statement {
    const { b } = this;
    if (this.plan.format === "cjs") return b.declare("const", name, this.#require(specifier));
    return this.#import(specifier, b.f.createNamespaceImport(b.f.createIdentifier(name)));
  }

  #import(specifier: string, bindings: ts.NamedImportBindings | undefined): ts.Statement {
    const { b } = this;
    if (this.plan.format === "cjs") return b.statement(this.#require(specifier));
    return b.f.createImportDeclaration(
      undefined,
      bindings && b.f.createImportClause(undefined, undefined, bindings),
      b.literal(specifier),
    );
  }

  #require(specifier: string): ts.Expression {
    return this.b.call("require", this.b.literal(specifier));
  }
}

function stemOf(specifier: string): string {
  return specifier.slice(specifier.lastIndexOf("/") + 1).replace(/\.[cm]?[jt]sx?$/, "");
}
