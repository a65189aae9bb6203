// Weaves one function. In order, a call of it:
//   1. binds its parameters, defaults included, exactly once (parameters.ts);
//   2. runs its layers from the outermost in (stages.ts);
//   3. runs the original statements, inline if no layer wraps them (body.ts).
import type ts from "typescript";
import type { FunctionWithBody } from "../compiler/syntax.js";
import type { PlannedSite, ShadowPlan } from "../plan/file-plan.js";
import { needsArguments, wraps } from "../plan/needs.js";
import { bodyCore, withoutClashes } from "./body.js";
import type { FunctionKind } from "./builders.js";
import { type Facts, factsOf } from "./facts.js";
import type { FileContext } from "./file-context.js";
import { keepingHandled } from "./handled-promise.js";
import { canHoist } from "./hoisting.js";
import { forwardSuper, renameArguments } from "./lexical.js";
import type { LocalNames } from "./names.js";
import { Parameters, type Signature } from "./parameters.js";
import {
  type Core,
  type Declared,
  expressionCore,
  functionKindOf,
  mustGoAsync,
  type Role,
  Stages,
  type Unit,
} from "./stages.js";
import { type Frame, type FrameArgument, newSite } from "./values.js";

export interface WovenFunction {
  readonly parameters: readonly ts.ParameterDeclaration[];
  readonly body: ts.Block;
  /** Function declarations for after the statement that holds it. */
  readonly hoisted: readonly ts.Statement[];
}

export interface ConstructorDetails {
  /** How many statements lead up to and include `super()`. */
  readonly unwrapped: number;
  readonly isImplicit: boolean;
}

/** `node` has had its children woven already. `original` is what was parsed: for an implicit constructor, the class. */
export function weaveFunction(
  file: FileContext,
  plan: ShadowPlan,
  node: FunctionWithBody,
  original: ts.Node,
  constructor?: ConstructorDetails,
): WovenFunction {
  return new Execution(file, plan, node, original, constructor).weave();
}

export function splitDirectives(
  { ts }: FileContext,
  statements: readonly ts.Statement[],
): [ts.Statement[], ts.Statement[]] {
  const end = statements.findIndex((each) => !ts.isExpressionStatement(each) || !ts.isStringLiteral(each.expression));
  return end < 0 ? [[...statements], []] : [statements.slice(0, end), statements.slice(end)];
}

class Execution implements Unit {
  readonly names: LocalNames;
  readonly frame: Frame;
  readonly place: ts.Node;
  readonly isConstructor: boolean;
  readonly #kind: FunctionKind;
  readonly #facts: Facts;
  readonly #parameters: Parameters;
  readonly #signature: Signature;
  readonly #directives: readonly ts.Statement[];
  readonly #hoisted: ts.Statement[] = [];
  /** Statements for the top of the woven function, and for the top of wherever the body ends up. */
  readonly #atEntry: ts.Statement[] = [];
  readonly #atBody: ts.Statement[] = [];
  #statements: readonly ts.Statement[];
  /** The body keeps the woven function's own variables, and gets a closure to itself. */
  readonly #isShared: boolean;
  /** The number of statements that the body has gained at its top. */
  readonly #prepended: number;
  readonly #hoists: boolean;

  constructor(
    private readonly file: FileContext,
    readonly plan: ShadowPlan,
    private readonly node: FunctionWithBody,
    private readonly original: ts.Node,
    private readonly details: ConstructorDetails | undefined,
  ) {
    const { ts, b } = file;
    const { body } = node;
    const { layers, completion } = plan;
    this.isConstructor = !!details;
    this.#kind = functionKindOf(completion);
    this.place = (original as ts.NamedDeclaration).name ?? original;
    [this.#directives, this.#statements] = splitDirectives(
      file,
      ts.isBlock(body) ? body.statements : [b.mappedTo(body, b.return(body))],
    );
    const facts = (this.#facts = factsOf(ts, body, ...node.parameters));
    this.names = file.names.scope(facts.mentioned);
    const parameters = (this.#parameters = new Parameters(file, node.parameters, this.names));

    const isNamed = layers.some(needsArguments);
    const isShadowed = isNamed && parameters.isShadowedBy(facts);
    // A constructor's body cannot move freely, so there the patterns stay in the scope of the parameter list.
    const bindsInList = !!this.#kind.generator || (isShadowed && !!details);
    const bindsAtEntry = parameters.hasPattern && (isShadowed || bindsInList || parameters.isOrdered);
    const moves = layers.some(wraps) || (isShadowed && !bindsInList) || mustGoAsync(layers, completion);
    this.#isShared = moves && (bindsAtEntry || parameters.sharesVariables(facts));
    this.#hoists = !details && !this.#isShared && canHoist(ts, original as ts.FunctionLikeDeclaration, facts);
    if (!isNamed && !moves) this.#signature = parameters.asWritten();
    else
      this.#signature =
        bindsAtEntry || this.#isShared ? parameters.unpackedAtEntry(bindsInList) : parameters.unpackedLate();

    const written = this.#statements.length;
    this.#statements = [
      ...this.#signature.beforeBody,
      ...withoutClashes(file, this.#statements, parameters.boundNames, facts),
    ];
    this.#prepended = this.#statements.length - written;

    const shared = this.#isShared ? parameters.shared() : undefined;
    this.#atEntry.push(...this.#signature.atEntry, ...(shared?.atEntry ?? []));
    this.#atBody.push(...(shared?.rebind ?? []));
    this.frame = this.#frameOf(shared?.args ?? parameters.list);
    if (moves && facts.isTied) this.#keepLexicalMeaning();
  }

  weave(): WovenFunction {
    const { file, node } = this;
    const { ts, b } = file;
    const staged = keepingHandled(file, this.plan, this.original, new Stages(file, this).build());
    const statements = b.f.createNodeArray([...this.#directives, ...this.#atEntry, ...staged]);
    // The ranges keep comments that belong to no statement.
    const body = b.block(ts.isBlock(node.body) ? ts.setTextRange(statements, node.body.statements) : statements);
    if (ts.isBlock(node.body)) ts.setOriginalNode(b.replacing(node.body, body), node.body);
    return { parameters: this.#signature.declarations, body, hoisted: this.#hoisted.reverse() };
  }

  site(): ts.Expression {
    const { file, plan } = this;
    const site = plan.site as PlannedSite;
    const make = (): ts.Expression => newSite(file, plan, site);
    const { ts } = file;
    // The annotation values of a class inside a function or a loop live there too.
    const isLocal =
      site.annotations.some(({ source }) => source === "captured") &&
      ts.findAncestor(this.original.parent, (each) => ts.isFunctionLike(each) || ts.isIterationStatement(each, false));
    return isLocal ? make() : file.constant(`site ${plan.node}`, `${this.#stem}$site`, make);
  }

  core(apart: boolean): Core {
    const { file, plan, names } = this;
    const { b } = file;
    const statements = this.#statements;
    if (!this.#isShared && !apart) {
      const awaits = plan.completion === "asyncGenerator" ? "inPlace" : plan.returnsThenable ? "atEnd" : "never";
      const unwrapped = this.details?.unwrapped ? this.details.unwrapped + this.#prepended : 0;
      return {
        ...bodyCore(file, { statements, facts: this.#facts, names, awaits, unwrapped }),
        setup: this.#atBody,
        changes: this.#changedArguments(),
      };
    }
    // A shared body is passed only what it declares again, which starts as a copy of the parameter.
    const { declared } = this.#facts;
    const args = this.#isShared
      ? this.#parameters.boundNames.filter((name) => declared.has(name)).map((name) => ({ name, rest: false }))
      : this.frame.args;
    const own = this.#declare(
      "body",
      args.map((arg) => this.#parameter(arg)),
      this.#kind,
      statements,
    );
    const call = b.method(
      own.name,
      "call",
      this.frame.target,
      ...args.map(({ name, rest }) => (rest ? b.spread(name) : name)),
    );
    return expressionCore(file, call, apart ? { async: true } : this.#kind, [...this.#atBody, ...own.statements]);
  }

  declare(role: Role, args: readonly FrameArgument[], kind: FunctionKind, body: readonly ts.Statement[]): Declared {
    // With the defaults repeated, `proceed([])` leaves out an argument as a caller would.
    const defaultOf = (index: number): ts.Expression | undefined =>
      role !== "settled" && !this.#isShared && this.plan.repeatableDefaults.includes(index)
        ? this.#parameters.list[index]?.original.initializer
        : undefined;
    return this.#declare(
      role,
      args.map((arg, index) => this.#parameter(arg, defaultOf(index))),
      kind,
      body,
    );
  }

  #parameter({ name, rest }: FrameArgument, initializer?: ts.Expression): ts.ParameterDeclaration {
    // In an async generator lowered to ES2017, `var a` empties the parameter `a` unless the list has a default
    // or a pattern. If the written list had one, so must this.
    const wasSimple = this.#parameters.list.every((each) => !each.pattern && !each.original.initializer);
    const isAtRisk = this.plan.completion === "asyncGenerator" && !wasSimple && !rest && this.#facts.vars.has(name);
    return this.file.b.parameter(name, rest, initializer ?? (isAtRisk ? this.file.undefined : undefined));
  }

  get #stem(): string {
    const { ts } = this.file;
    return ts.findAncestor(this.original, ts.isClassLike) ? `${this.plan.owner}$${this.plan.name}` : this.plan.name;
  }

  #declare(
    role: Role,
    parameters: readonly ts.ParameterDeclaration[],
    kind: FunctionKind,
    body: readonly ts.Statement[],
  ): Declared {
    const { b, names } = this.file;
    if (this.#hoists) {
      const name = names.topLevel(`${this.#stem}$${role}`);
      this.#hoisted.push(b.function(name, parameters, body, kind));
      return { name, statements: [] };
    }
    const name = this.names.fresh(`${this.plan.name}$${role}`);
    return {
      name,
      statements: [
        kind.generator
          ? b.function(name, parameters, body, kind)
          : b.declare("const", name, b.arrow(parameters, body, kind)),
      ],
    };
  }

  #frameOf(args: readonly FrameArgument[]): Frame {
    const { file, original, details } = this;
    const { ts, b } = file;
    const hasThis = !details && !(ts.isArrowFunction(original) && !ts.findAncestor(original, ts.isClassLike));
    const self = hasThis ? b.f.createThis() : file.undefined;
    if (!details) return { self, target: self, args };
    const made = b.member(
      b.f.createMetaProperty(ts.SyntaxKind.NewKeyword, b.f.createIdentifier("target")),
      "prototype",
    );
    const likeness = b.call(file.global("Object", "create"), made);
    return { self, target: self, args, likeness, fixedInRest: details.isImplicit ? this.plan.fixedArguments : 0 };
  }

  #changedArguments(): ReadonlySet<string> {
    const { assigned, vars } = this.#facts;
    const mayChange = ({ name, rest }: FrameArgument): boolean => rest || assigned.has(name) || vars.has(name);
    return new Set(this.frame.args.filter(mayChange).map(({ name }) => name));
  }

  #keepLexicalMeaning(): void {
    const { file, names } = this;
    const { b } = file;
    if (this.#kind.generator) {
      const forwarded = forwardSuper(file, this.#statements, names);
      this.#atEntry.push(...forwarded.setup);
      this.#statements = forwarded.statements;
    }
    const renamed = renameArguments(file, this.#statements, () => names.get("arguments$"));
    if (!renamed) return;
    const [caller, given] = [names.get("callerArguments"), names.get("given")];
    const { args } = this.frame;
    const list = b.array(args.map(({ name, rest }) => (rest ? b.spread(name) : name)));
    this.#statements = renamed;
    this.#atEntry.push(b.declare("const", caller, "arguments"), b.declare("const", given, list));
    const current = file.runtime(
      "syntax",
      "argumentsAfter",
      caller,
      given,
      list,
      b.literal(args.some(({ rest }) => rest)),
    );
    this.#atBody.push(b.declare("const", names.get("arguments$"), current));
  }
}
