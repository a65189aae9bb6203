// Gives every argument a name, so that advice can be handed it. A destructured parameter is the hard part:
// function-shape.ts shows the four ways to bind one.
import type ts from "typescript";
import { boundNames, contains, isThisParameter } from "../../compiler/syntax.js";
import type { FrameArgument } from "../advice/values.js";
import { unpacking } from "../file/coverage.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import type { Facts } from "./code-facts.js";
import type { ParameterShape } from "./function-shape.js";

export interface NamedParameter extends FrameArgument {
  readonly original: ts.ParameterDeclaration;
  readonly pattern: ts.BindingPattern | undefined;
}

export interface Signature {
  readonly declarations: readonly ts.ParameterDeclaration[];
  /** For the top of the function. */
  readonly atEntry: readonly ts.Statement[];
  /** For just before the body. */
  readonly beforeBody: readonly ts.Statement[];
}

export class Parameters {
  readonly list: readonly NamedParameter[];
  /** The parameters from the first pattern on. */
  readonly #tail: readonly NamedParameter[];

  constructor(
    private readonly file: FileContext,
    private readonly declarations: readonly ts.ParameterDeclaration[],
    private readonly names: LocalNames,
  ) {
    const { ts } = file;
    this.list = declarations
      .filter((original) => !isThisParameter(ts, original))
      .map((original, index) => {
        const { name, dotDotDotToken } = original;
        const named = ts.isIdentifier(name)
          ? { name: name.text, pattern: undefined }
          : { name: names.get(`arg${index}`), pattern: name };
        return { ...named, original, rest: !!dotDotDotToken };
      });
    const first = this.list.findIndex(({ pattern }) => pattern);
    this.#tail = first < 0 ? [] : this.list.slice(first);
  }

  get boundNames(): string[] {
    return this.list.flatMap(({ original }) => boundNames(this.file.ts, original.name));
  }

  get hasPattern(): boolean {
    return this.#tail.length > 0;
  }

  /** Whether a default after a pattern is more than a literal. */
  get isOrdered(): boolean {
    const { ts } = this.file;
    const isInert = (node: ts.Node): boolean =>
      !contains(ts, node, (each) => ts.isIdentifier(each) && each.text !== "undefined") &&
      !contains(ts, node, (each) => each.kind === ts.SyntaxKind.ThisKeyword);
    return this.#tail.slice(1).some(({ original: { initializer } }) => initializer && !isInert(initializer));
  }

  /** Whether a default makes a closure over a parameter, which must then be the very variable that the body assigns. */
  sharesVariables({ assigned }: Facts): boolean {
    const { ts } = this.file;
    const bound = new Set(this.boundNames);
    const isShared = (node: ts.Node): boolean =>
      ts.isIdentifier(node) && bound.has(node.text) && assigned.has(node.text);
    return this.list.some(({ original }) =>
      contains(ts, original, (node) => ts.isFunctionLike(node) && contains(ts, node, isShared)),
    );
  }

  /** Whether code that moves into the body mentions a name that the body declares for itself. */
  clashesWith({ declared }: Facts): boolean {
    const { ts } = this.file;
    const mentions = (node: ts.Node | undefined): boolean =>
      !!node && contains(ts, node, (each) => ts.isIdentifier(each) && declared.has(each.text));
    const isCaught = (node: ts.Node): boolean =>
      ts.isParameter(node) || ts.isBindingElement(node)
        ? mentions(node.initializer)
        : ts.isComputedPropertyName(node) && mentions(node);
    return this.#tail.some(({ original }) => contains(ts, original, isCaught));
  }

  signature(shape: ParameterShape): Signature {
    if (shape === "asWritten") return { declarations: this.declarations, atEntry: [], beforeBody: [] };
    return shape === "late" ? this.#unpackedLate() : this.#unpackedAtEntry(shape === "inList");
  }

  #unpackedLate(): Signature {
    const beforeBody = this.#tail.flatMap(({ pattern, name }) =>
      pattern ? unpacking(this.file, this.names, pattern, this.file.b.id(name)) : [],
    );
    return {
      declarations: this.#replacing((parameter) => this.#renamed(parameter, parameter.name, this.defaultOf(parameter))),
      atEntry: [],
      beforeBody,
    };
  }

  /** Everything from the first pattern on is bound at once, in order. */
  #unpackedAtEntry(inList: boolean): Signature {
    const { file } = this;
    const { b } = file;
    const steps: [ts.BindingElement, ts.Expression][] = [];
    const bind = (name: string | ts.BindingName, value: ts.Expression, initializer?: ts.Expression): unknown =>
      steps.push([b.f.createBindingElement(undefined, undefined, name, initializer), value]);

    const declarations = this.#replacing((parameter) => {
      const { name, pattern, rest } = parameter;
      const initializer = this.defaultOf(parameter);
      const passed = initializer ? this.names.get(`${name}$passed`) : name;
      const isDropped = rest && inList;
      if (initializer) bind(name, b.id(passed), initializer);
      if (isDropped)
        bind(
          name,
          b.call(file.global("Array", "prototype", "slice", "call"), "arguments", b.literal(this.list.length - 1)),
        );
      if (pattern && (initializer || isDropped)) bind(pattern, file.undefined, b.id(name));
      else if (pattern) bind(pattern, b.id(name));
      // A default of some kind keeps the function's `length`.
      return isDropped ? undefined : this.#renamed(parameter, passed, initializer && file.undefined);
    });
    if (!steps.length) return this.signature("asWritten");
    const [targets, values] = [
      b.f.createArrayBindingPattern(steps.map(([target]) => target)),
      b.array(steps.map(([, value]) => value)),
    ];
    if (!inList) return { declarations, atEntry: unpacking(file, this.names, targets, values), beforeBody: [] };
    const unpack = b.f.createObjectBindingPattern([b.f.createBindingElement(undefined, "unpack", targets, values)]);
    // In place of a rest parameter, it keeps the decorators and the type of that.
    const { rest, original } = this.list.at(-1) as NamedParameter;
    const { modifiers, dotDotDotToken, type } = original;
    const last = rest
      ? b.f.updateParameterDeclaration(original, modifiers, dotDotDotToken, unpack, undefined, type, undefined)
      : b.parameter(unpack, true);
    return { declarations: [...declarations, last], atEntry: [], beforeBody: [] };
  }

  /**
   * For a body that must go on using the function's own variables. The layers pass copies along under other
   * names, and `rebind` writes them back, taking a pattern apart again only if `proceed` changed its argument.
   */
  shared(): { args: FrameArgument[]; atEntry: ts.Statement[]; rebind: ts.Statement[] } {
    const { b, ts } = this.file;
    const parts = this.list.map(({ name, rest, pattern }) => {
      const copy = this.names.get(pattern ? `${name}$parts` : `${name}$copy`);
      if (!pattern)
        return { arg: { name: copy, rest }, keep: b.declare("const", copy, name), rebind: b.assign(name, copy) };
      const bound = boundNames(ts, pattern);
      const before = b.index(copy, 0);
      const isSame = rest ? this.file.runtime("syntax", "sameItems", name, before) : b.is(name, before);
      const again = b.call(b.arrow([b.parameter(pattern)], b.array([name, ...bound])), name);
      const rebind = b.assign(b.array([b.f.createOmittedExpression(), ...bound]), b.choose(isSame, copy, again));
      return { arg: { name, rest }, keep: b.declare("const", copy, b.array([name, ...bound])), rebind };
    });
    return {
      args: parts.map(({ arg }) => arg),
      atEntry: parts.map(({ keep }) => keep),
      rebind: parts.map(({ rebind }) => b.statement(rebind)),
    };
  }

  /** A pattern gives its default no name, so the variable in its place must not. */
  defaultOf({ pattern, original: { initializer } }: NamedParameter): ts.Expression | undefined {
    return pattern && initializer ? this.file.b.unnamed(initializer) : initializer;
  }

  #replacing(replace: (parameter: NamedParameter) => ts.ParameterDeclaration | undefined): ts.ParameterDeclaration[] {
    return this.declarations.flatMap((declaration) => {
      const parameter = this.#tail.find(({ original }) => original === declaration);
      return (parameter ? replace(parameter) : declaration) ?? [];
    });
  }

  /** Keeps the decorators and the type, from which the compiler writes metadata. */
  #renamed(
    { original, pattern }: NamedParameter,
    name: string,
    initializer: ts.Expression | undefined,
  ): ts.ParameterDeclaration {
    if (!pattern && initializer === original.initializer) return original;
    const { modifiers, dotDotDotToken, questionToken, type } = original;
    return this.file.b.f.updateParameterDeclaration(
      original,
      modifiers,
      dotDotDotToken,
      name,
      questionToken,
      type,
      initializer,
    );
  }
}
