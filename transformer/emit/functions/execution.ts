// Weaves one function. In order, a call of it:
//   1. binds its parameters, defaults included, exactly once (parameters.ts);
//   2. runs its layers from the outermost in (../advice/stages.ts);
//   3. runs the original statements, inline if no layer wraps them (body.ts).
// function-shape.ts shows the forms that this can take.
import type ts from "typescript";
import { holderOfThis, mayRepeat } from "../../compiler/scopes.js";
import { encloses, type FunctionWithBody, isDerived, splitDirectives } from "../../compiler/syntax.js";
import type { NodeId } from "../../model/source.js";
import type { AnnotatePlan, PlannedSite, ShadowPlan } from "../../plan/file-plan.js";
import { AdviceCalls } from "../advice/advice-calls.js";
import { helperStem, siteFor } from "../advice/sites.js";
import { functionKindOf } from "../advice/stage-shape.js";
import { type Core, type Declared, expressionCore, type Role, Stages, type Unit } from "../advice/stages.js";
import { annotationValue, type Frame, type FrameArgument, Values } from "../advice/values.js";
import type { FunctionKind } from "../file/builders.js";
import type { FileContext } from "../file/file-context.js";
import type { LocalNames } from "../file/names.js";
import { thisAt } from "../file/this-value.js";
import { type AheadLayer, aheadStatements, splitAhead } from "./ahead.js";
import { forwardSuper, renameArguments } from "./arguments-and-super.js";
import { bodyCore, withoutClashes } from "./body.js";
import { Facts } from "./code-facts.js";
import { type FunctionShape, shapeOf } from "./function-shape.js";
import { keepingHandled } from "./handled-promise.js";
import { canHoist } from "./hoisting.js";
import { type NamedParameter, Parameters, type Signature } from "./parameters.js";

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

/** The variable that holds an object literal for those of its functions that have no `this`. */
export function objectName(file: FileContext, { object, owner }: ShadowPlan): string {
  return file.name(`object ${object}`, `${owner}$object`);
}

/** The variable for the site of a function that is annotated anew each time that it is made. */
export function ownSiteName(file: FileContext, node: NodeId): string | undefined {
  const { annotateCalls, shadows } = file.plan;
  const varies = annotateCalls.some(({ runs, literals }) => runs === "different" && literals.includes(node));
  const plan = varies ? shadows.find((each) => each.node === node && each.site) : undefined;
  return plan && file.name(`own site ${node}`, `${helperStem(plan.name)}$site`);
}

class Execution implements Unit {
  /** Without the layers that run ahead. */
  readonly plan: ShadowPlan;
  readonly names: LocalNames;
  readonly frame: Frame;
  readonly place: ts.Node;
  readonly isConstructor: boolean;
  readonly #ahead: readonly AheadLayer[];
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
  readonly #shape: FunctionShape;
  /** The number of statements that the body has gained at its top. */
  readonly #prepended: number;

  constructor(
    private readonly file: FileContext,
    whole: ShadowPlan,
    private readonly node: FunctionWithBody,
    private readonly original: ts.Node,
    private readonly details: ConstructorDetails | undefined,
  ) {
    const { ts, b } = file;
    const { body } = node;
    this.isConstructor = !!details;
    this.#kind = functionKindOf(whole.completion);
    this.place = (original as ts.NamedDeclaration).name ?? original;
    [this.#directives, this.#statements] = splitDirectives(
      ts,
      // The statement takes over the expression's comments, since a line break after `return` would end it.
      ts.isBlock(body) ? body.statements : [b.replacing((original as FunctionWithBody).body, b.return(body))],
    );
    const facts = (this.#facts = new Facts(file, [body, ...node.parameters]));
    [this.plan, this.#ahead] = splitAhead(file, whole, original, facts);
    this.names = file.names.scope(facts.mentioned);
    const declared = whole.takesMore
      ? [...node.parameters, b.parameter(this.names.fresh("given"), true)]
      : node.parameters;
    const parameters = (this.#parameters = new Parameters(file, declared, this.names));

    const shape = (this.#shape = shapeOf(this.plan, {
      isConstructor: this.isConstructor,
      hasAdviceAhead: this.#ahead.length > 0,
      hasPattern: parameters.hasPattern,
      hasOrderedDefault: parameters.isOrdered,
      hasNameClash: parameters.clashesWith(facts),
      sharesVariables: parameters.sharesVariables(facts),
      canHoist: !details && !this.#needsScope && canHoist(ts, original as ts.FunctionLikeDeclaration, facts),
    }));
    this.#signature = parameters.signature(shape.parameters);

    const written = this.#statements.length;
    this.#statements = [
      ...this.#signature.beforeBody,
      ...withoutClashes(file, this.#statements, parameters.boundNames, facts),
    ];
    this.#prepended = this.#statements.length - written;

    const shared = shape.body === "shared" ? parameters.shared() : undefined;
    this.#atEntry.push(...this.#signature.atEntry, ...(shared?.atEntry ?? []));
    this.#atBody.push(...(shared?.rebind ?? []));
    this.frame = this.#frameOf(shared?.args ?? parameters.list);
    if (shape.body !== "inline" && facts.isTied && !ts.isArrowFunction(original)) this.#keepLexicalMeaning();
    if (details && !this.frame.made) this.#attachAfterSuper(details.unwrapped + this.#prepended);
  }

  weave(): WovenFunction {
    const { file, node } = this;
    const { ts, b } = file;
    const stages = new Stages(file, this);
    const staged = aheadStatements(file, this.#ahead, this.original, this, (enclose) =>
      keepingHandled(file, this.plan, this.original, stages.build(enclose)),
    );
    const statements = b.f.createNodeArray([...this.#directives, ...this.#atEntry, ...staged]);
    // The ranges keep comments that belong to no statement.
    const body = b.block(ts.isBlock(node.body) ? ts.setTextRange(statements, node.body.statements) : statements);
    if (ts.isBlock(node.body)) ts.setOriginalNode(b.replacing(node.body, body), node.body);
    else b.mappedTo((this.original as FunctionWithBody).body, body);
    return { parameters: this.#signature.declarations, body, hoisted: this.#hoisted.reverse() };
  }

  site(): ts.Expression {
    return siteFor(this.file, this.plan, this.frame.self, (make) => this.#holdSite(make));
  }

  #holdSite(make: () => ts.Expression): ts.Expression {
    const { file, plan } = this;
    const site = plan.site as PlannedSite;
    const own = ownSiteName(file, plan.node);
    if (own) return file.b.lazily(own, make());
    const { ts } = file;
    const annotations = [...site.annotations, ...(site.parameterAnnotations?.flat() ?? [])];
    // The annotation values of a class inside a function or a loop live there too.
    const captured = annotations.find(({ source }) => source === "captured");
    if (!captured || !mayRepeat(ts, ts.findAncestor(this.original, ts.isClassLike) ?? this.original))
      return file.constant(`site ${plan.node}`, `${this.#stem}$site`, make);
    if (!plan.layers.some(({ kind }) => kind === "advisor")) return make();
    // An interceptor keeps a method's state by its signature.
    const id = file.b.literal(`${plan.name} ${site.location.line}:${site.location.column}`);
    return file.runtime("sites", "perClass", annotationValue(file, captured), id, file.b.arrow([], make()));
  }

  core(apart: boolean): Core {
    const { file, plan, names } = this;
    const { b } = file;
    const statements = this.#statements;
    if (this.#shape.body !== "shared" && !apart) {
      const awaits = plan.completion === "asyncGenerator" ? "inPlace" : plan.returnsThenable ? "atEnd" : "never";
      const unwrapped = this.details?.unwrapped ? this.details.unwrapped + this.#prepended : 0;
      return {
        ...bodyCore(file, { statements, facts: this.#facts, names, awaits, unwrapped }),
        setup: this.#atBody,
        mayChange: ({ name, rest }) => rest || this.#facts.assigned.has(name) || this.#facts.vars.has(name),
      };
    }
    // A shared body is passed only what it declares again, which starts as a copy of the parameter.
    const { declared } = this.#facts;
    const args =
      this.#shape.body === "shared"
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
      role !== "settled" && this.#shape.body !== "shared" && this.plan.repeatableDefaults.includes(index)
        ? this.#parameters.defaultOf(this.#parameters.list[index] as NamedParameter)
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
    const { ts, b } = this.file;
    const parameter = b.parameter(name, rest, initializer ?? (isAtRisk ? this.file.undefined : undefined));
    // A default that is mapped twice would make coverage count it, and this function, as the user's.
    return ts.setEmitFlags(parameter, ts.EmitFlags.NoNestedSourceMaps);
  }

  get #stem(): string {
    const { ts } = this.file;
    const isMember = ts.findAncestor(
      this.original,
      (node) => ts.isClassLike(node) || ts.isObjectLiteralExpression(node),
    );
    return (isMember ? `${this.plan.owner}$` : "") + helperStem(this.plan.name);
  }

  /** Its advice reads variables that weaving declares beside it, each time that it is made. */
  get #needsScope(): boolean {
    const { file, plan, original } = this;
    const isNested = ({ runs, node }: AnnotatePlan): boolean => runs === "different" && encloses(node, plan.node);
    return file.plan.annotateCalls.some(isNested) || (!!plan.object && mayRepeat(file.ts, original));
  }

  #declare(
    role: Role,
    parameters: readonly ts.ParameterDeclaration[],
    kind: FunctionKind,
    body: readonly ts.Statement[],
  ): Declared {
    const { b, names } = this.file;
    if (this.#shape.helpers === "hoisted") {
      const name = names.topLevel(`${this.#stem}$${role}`);
      this.#hoisted.push(b.function(name, parameters, body, kind));
      return { name, statements: [] };
    }
    const name = this.names.fresh(`${helperStem(this.plan.name)}$${role}`);
    return {
      name,
      statements: [
        kind.generator
          ? b.function(name, parameters, body, kind)
          : b.declare("const", name, b.arrow(parameters, body, kind)),
      ],
    };
  }

  #object(): ts.Expression | undefined {
    const { file, plan } = this;
    const { ts, b } = file;
    if (!plan.object) return undefined;
    const object = objectName(file, plan);
    return ts.isArrowFunction(this.original) ? b.id(object) : b.orElse(b.f.createThis(), object);
  }

  #frameOf(args: readonly FrameArgument[]): Frame {
    const { file, original, details } = this;
    const { ts, b } = file;
    const hasThis = !details && (!ts.isArrowFunction(original) || !!holderOfThis(ts, original));
    const self = this.#object() ?? (hasThis ? thisAt(file, original) : file.undefined);
    if (!details) return { self, target: self, args };
    const made = b.member(
      b.f.createMetaProperty(ts.SyntaxKind.NewKeyword, b.f.createIdentifier("target")),
      "prototype",
    );
    const likeness = b.call(file.global("Object", "create"), made);
    const owner = ts.findAncestor(original, ts.isClassLike) as ts.ClassLikeDeclaration;
    const fixedInRest = details.isImplicit ? this.plan.fixedArguments : 0;
    return {
      self,
      target: self,
      args,
      likeness,
      fixedInRest,
      made: isDerived(ts, owner) ? undefined : b.f.createThis(),
    };
  }

  /** A derived class has no object to give a per-object aspect to until `super()` returns. */
  #attachAfterSuper(position: number): void {
    const { file } = this;
    const { b } = file;
    const values = new Values(file, this.names, { ...this.frame, made: b.f.createThis() });
    const calls = new AdviceCalls(file, () => this.site(), this.plan);
    const attachments = this.plan.layers
      .filter((layer) => layer.kind === "attach")
      .map((layer) => b.if(values.test(layer.test), b.statement(calls.direct(layer, values))));
    this.#statements = this.#statements.toSpliced(position, 0, ...attachments);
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
