// Walks one file and weaves each node that its plan names. Subtrees that hold none are returned as they are.
import type ts from "typescript";
import type { Compiler, EmitContext } from "../compiler/api.js";
import { isTopLevel } from "../compiler/scopes.js";
import {
  decoratorsOf,
  type FunctionWithBody,
  idOf,
  isFunctionValue,
  isTypeOnly,
  positionOf,
  splitDirectives,
  unwrap,
  walk,
} from "../compiler/syntax.js";
import { hasAnyIn } from "../compiler/word-search.js";
import { cached } from "../model/collections.js";
import type { ShadowKind } from "../model/shadows.js";
import { workingOn } from "../model/weaver-fault.js";
import type {
  AnnotatePlan,
  Capture,
  ClassPlan,
  FilePlan,
  PlannedPartCall,
  PresetPlan,
  ShadowPlan,
} from "../plan/file-plan.js";
import { announceGlobalAdvice } from "./advice/web.js";
import { withoutAnnotate } from "./classes/annotate.js";
import { completeClass, keptDecorator } from "./classes/class.js";
import { findConstructor, weaveConstructor } from "./classes/constructor.js";
import { withTwin } from "./classes/interceptor-twin.js";
import { erasedPart, keptPart } from "./classes/presets.js";
import { withMembers } from "./classes/with-members.js";
import { hideFromCoverage } from "./file/coverage.js";
import { type EmitSettings, FileContext } from "./file/file-context.js";
import { withHeader } from "./file/header.js";
import { visitChildren } from "./file/visit-children.js";
import { objectName, weaveFunction } from "./functions/execution.js";
import { isInert, isStatementList, withHoisted } from "./functions/hoisting.js";
import { type Loan, loansIn, withLoan } from "./functions/loans.js";
import { parameterTypesAsWritten } from "./functions/parameter-types.js";
import {
  hidesPattern,
  literalAsWritten,
  objectAsWritten,
  variableAsWritten,
  variableOf,
} from "./functions/to-string.js";
import { withSignature } from "./functions/with-signature.js";
import { Calls } from "./uses/calls.js";
import { Fields } from "./uses/fields.js";
import { weaveHandler } from "./uses/handlers.js";
import { forwarded, passingErrors } from "./uses/stand-ins.js";
import type { UseContext } from "./uses/use-context.js";

export function weaveFile(
  ts: Compiler,
  context: EmitContext,
  source: ts.SourceFile,
  plan: FilePlan,
  settings: EmitSettings,
): ts.SourceFile {
  const file = new FileContext(ts, context, source, plan, settings);
  const woven = new FileWeaver(file).weave();
  if (settings.coverage) hideFromCoverage(file, woven);
  return woven;
}

class FileWeaver implements UseContext {
  readonly #shadows: Map<string, ShadowPlan>;
  readonly #classes: Map<string, ClassPlan>;
  readonly #captures: ReadonlyMap<string, Capture>;
  readonly #presets: ReadonlyMap<string, PresetPlan>;
  readonly #partCalls: ReadonlyMap<string, PlannedPartCall>;
  readonly #annotateCalls: ReadonlyMap<string, AnnotatePlan>;
  /** The object literals that are the target of some function, each with the plan of one. */
  readonly #objects: ReadonlyMap<string, ShadowPlan>;
  readonly #erasures: ReadonlySet<string>;
  /** The values that get a function in their place, or around them. */
  readonly #replaced: ReadonlySet<string>;
  readonly #loans: ReadonlyMap<string, Loan>;
  readonly #positions: readonly number[];
  readonly #hasUses: boolean;
  readonly #fields = new Fields(this);
  readonly #calls = new Calls(this, this.#fields);
  /** For before and after the statement being visited. */
  #ahead: ts.Statement[] = [];
  #hoisted: ts.Statement[] = [];
  /** For after the statement of the file or the namespace that holds it. */
  #atTop: ts.Statement[] = [];
  /** For the start of each block, whose function declarations may be used anywhere in it. */
  readonly #leading = new Map<ts.Node, ts.Statement[]>();

  constructor(readonly file: FileContext) {
    const { shadows, classes, erasures, partCalls, annotateCalls, asyncHandlers = [], invokers = [] } = file.plan;
    this.#shadows = new Map(shadows.map((shadow) => [`${shadow.kind} ${shadow.node}`, shadow]));
    this.#loans = loansIn(file);
    const forwarding = shadows.flatMap(({ node, forwards }) => (forwards ? [node] : []));
    this.#replaced = new Set([...asyncHandlers, ...forwarding, ...this.#loans.keys()]);
    this.#classes = new Map(classes.map((each) => [each.node, each]));
    this.#captures = new Map(classes.flatMap(({ captures }) => captures.map((capture) => [capture.node, capture])));
    this.#presets = new Map(classes.flatMap(({ presets }) => presets.map((preset) => [preset.node, preset])));
    this.#partCalls = new Map(partCalls.map((call) => [call.node, call]));
    this.#annotateCalls = new Map(annotateCalls.map((call) => [call.node, call]));
    this.#objects = new Map(shadows.flatMap((shadow) => (shadow.object ? [[shadow.object, shadow]] : [])));
    this.#erasures = new Set(erasures);
    this.#hasUses = shadows.some(({ kind }) => kind !== "execution" && kind !== "handler");
    const planned = [
      this.#classes,
      this.#captures,
      this.#presets,
      this.#partCalls,
      this.#annotateCalls,
      this.#objects,
      this.#loans,
    ].flatMap((each) => [...each.keys()]);
    const nodes = [...shadows.map(({ node }) => node), ...planned, ...erasures, ...asyncHandlers, ...invokers];
    this.#positions = nodes.map(positionOf).sort((left, right) => left - right);
  }

  weave(): ts.SourceFile {
    const { file } = this;
    announceGlobalAdvice(file);
    const woven = file.ts.visitEachChild(file.source, this.#visit, file.context);
    // Only another transformer, run first, could have taken a node away. Missing advice must never pass quietly.
    const [missed] = this.#shadows.values();
    if (missed) throw new Error(`${missed.owner}.${missed.name} is gone from the syntax tree, so it cannot be woven`);
    if (this.#classes.size) throw new Error("a class is gone from the syntax tree, so it cannot be woven");
    return withHeader(file, woven);
  }

  visit(node: ts.Expression): ts.Expression {
    return this.#visit(node) as ts.Expression;
  }

  has(kind: ShadowKind, node: ts.Node): boolean {
    return this.#shadows.has(`${kind} ${this.#idOf(node)}`);
  }

  take(kind: ShadowKind, node: ts.Node): ShadowPlan | undefined {
    const key = `${kind} ${this.#idOf(node)}`;
    const plan = this.#shadows.get(key);
    this.#shadows.delete(key);
    return plan;
  }

  temporary(): ts.Identifier {
    return this.file.b.f.createTempVariable((name) => this.file.context.hoistVariableDeclaration(name));
  }

  twice(value: ts.Expression): readonly [ts.Expression, ts.Expression] {
    const { ts, b } = this.file;
    if (value.kind === ts.SyntaxKind.SuperKeyword) return [value, b.f.createThis()];
    if (ts.isIdentifier(value) || ts.isStringLiteral(value) || value.kind === ts.SyntaxKind.ThisKeyword)
      return [value, value];
    const temporary = this.temporary();
    return [b.assign(temporary, value), temporary];
  }

  #idOf(node: ts.Node): string {
    return idOf(this.file.ts.getOriginalNode(node));
  }

  /** A node that another transformer made has no position, and may hold anything. */
  #holdsWork(node: ts.Node): boolean {
    return node.pos < 0 || hasAnyIn(this.#positions, node);
  }

  readonly #visit = (node: ts.Node): ts.VisitResult<ts.Node | undefined> => {
    const { ts } = this.file;
    if (!this.#holdsWork(node) || isTypeOnly(ts, node)) return node;
    if (this.#replaced.size && this.#replaced.has(this.#idOf(node))) return this.#visitReplaced(node);
    if (!ts.isStatement(node) || !isStatementList(ts, ts.getOriginalNode(node).parent)) return this.#visitNode(node);
    const outer = [this.#ahead, this.#hoisted, this.#atTop] as const;
    const [ahead, hoisted] = ([this.#ahead, this.#hoisted] = [[], []]);
    if (isTopLevel(ts, ts.getOriginalNode(node).parent)) this.#atTop = hoisted;
    const visited = this.#visitNode(node) as ts.Statement | undefined;
    [this.#ahead, this.#hoisted, this.#atTop] = outer;
    return visited && (ahead.length || hoisted.length)
      ? [...ahead, ...withHoisted(this.file, visited, hoisted)]
      : visited;
  };

  #visitReplaced(node: ts.Node): ts.Expression {
    const field = this.#shadows.get(`execution ${this.#idOf(node)}`)?.forwards && this.take("execution", node);
    const woven = this.#visitNode(node) as ts.Expression;
    const loan = this.#loans.get(this.#idOf(node));
    if (loan) return withLoan(this.file, loan, this.file.ts.getOriginalNode(node), woven);
    return field ? forwarded(this.file, field, node, woven) : passingErrors(this.file, woven);
  }

  #visitNode(node: ts.Node): ts.Node | undefined {
    const { file } = this;
    const { ts, b } = file;
    if (this.#erasures.has(this.#idOf(node))) return ts.isDecorator(node) ? this.#erase(node) : file.undefined;
    if (ts.isExpressionStatement(node) && this.#erasures.has(this.#idOf(node.expression)))
      return b.f.createNotEmittedStatement(node);
    const part = ts.isCallExpression(node) ? this.#partCalls.get(this.#idOf(node)) : undefined;
    if (part) return this.#visitPart(node as ts.CallExpression, part);
    const annotated = ts.isCallExpression(node) ? this.#annotateCalls.get(this.#idOf(node)) : undefined;
    if (annotated) return this.#visitAnnotate(node as ts.CallExpression, annotated);
    const use = this.#hasUses ? this.#visitUse(node) : undefined;
    if (use) return use;

    const visited = visitChildren(file, node, this.#visit);
    if (ts.isClassLike(visited)) return this.#visitClass(visited);
    if (ts.isObjectLiteralExpression(visited)) return this.#visitObject(visited);
    if (ts.isBlock(visited)) return this.#withLeading(visited);
    const handler = ts.isCatchClause(visited) && this.take("handler", node);
    if (handler) return weaveHandler(file, handler, visited as ts.CatchClause);
    if (ts.isDecorator(visited)) {
      const id = this.#idOf(node);
      const kept = keptDecorator(file, visited.expression, this.#captures.get(id), this.#presets.get(id));
      return b.f.updateDecorator(visited, kept);
    }
    const plan =
      ts.isFunctionLike(visited) && !ts.isConstructorDeclaration(visited) ? this.take("execution", node) : undefined;
    if (!plan) return visited;
    const woven = this.#working(plan, () =>
      weaveFunction(file, plan, visited as FunctionWithBody, ts.getOriginalNode(node)),
    );
    const isInClass = ts.findAncestor(ts.getOriginalNode(node), ts.isClassLike);
    (isInClass ? this.#hoisted : this.#atTop).push(...woven.hoisted);
    return this.#asWritten(withSignature(file, visited as FunctionWithBody, woven));
  }

  /** A method is seen to by its class or its object. */
  #asWritten(woven: ts.FunctionLikeDeclaration): ts.Node {
    const { file } = this;
    const { ts, b } = file;
    if (!hidesPattern(file, woven)) return woven;
    const variable = variableOf(file, woven);
    if (variable === undefined) return isFunctionValue(ts, woven) ? literalAsWritten(file, woven) : woven;
    const shown = variableAsWritten(file, variable, woven);
    // A declaration may be used above its place.
    const { parent } = ts.getOriginalNode(woven);
    if (ts.isSourceFile(parent)) file.atLoad(shown);
    else if (ts.isBlock(parent)) cached(this.#leading, parent, () => []).push(b.statement(shown));
    else this.#hoisted.push(b.statement(shown));
    return woven;
  }

  #withLeading(block: ts.Block): ts.Block {
    const { ts, b } = this.file;
    const leading = this.#leading.get(ts.getOriginalNode(block));
    if (!leading) return block;
    const [directives, statements] = splitDirectives(ts, block.statements);
    return b.f.updateBlock(block, [...directives, ...leading, ...statements]);
  }

  #visitObject(literal: ts.ObjectLiteralExpression): ts.Expression {
    const { file } = this;
    const { b } = file;
    const shown = withTwin(file, literal, objectAsWritten(file, literal));
    const member = this.#objects.get(this.#idOf(literal));
    if (!member) return shown;
    const name = objectName(file, member);
    file.context.hoistVariableDeclaration(b.f.createIdentifier(name));
    return b.f.createParenthesizedExpression(b.assign(name, shown));
  }

  #visitAnnotate(call: ts.CallExpression, plan: AnnotatePlan): ts.Expression {
    const [annotations, value] = call.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
    this.#erase(annotations);
    return withoutAnnotate(this.file, plan, this.file.ts.getOriginalNode(call) as ts.CallExpression, this.visit(value));
  }

  #visitPart(call: ts.CallExpression, part: PlannedPartCall): ts.Expression {
    const { file } = this;
    const args = call.arguments.map((argument) => this.visit(argument));
    if (!part.erased) {
      const weave = (each: ts.Expression): ts.Expression =>
        this.#calls.weave(each) ?? visitChildren(file, each, this.#visit);
      return keptPart(file, part, call, args, weave);
    }
    // The annotation is never called, so advice on calling it or on reading it goes too.
    this.take("call", call);
    walk(file.ts, call.expression, (node) => {
      this.take("get", node);
      return true;
    });
    return erasedPart(file, part, args);
  }

  /** A class inside an erased decorator's arguments goes with it. */
  #erase(decorator: ts.Node): undefined {
    const isInside = (id: string): boolean => positionOf(id) > decorator.pos && positionOf(id) < decorator.end;
    for (const [key, { node }] of this.#shadows) if (isInside(node)) this.#shadows.delete(key);
    for (const node of this.#classes.keys()) if (isInside(node)) this.#classes.delete(node);
    return undefined;
  }

  #visitUse(node: ts.Node): ts.Node | undefined {
    const { ts, b } = this.file;
    const { f } = b;
    if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name) && node.initializer) {
      const { name, initializer } = node;
      const view = this.#fields.view(name.elements, () => this.visit(initializer));
      return view && f.updateVariableDeclaration(node, this.#visit(name) as ts.BindingName, undefined, node.type, view);
    }
    if (ts.isBinaryExpression(node) && ts.isObjectLiteralExpression(node.left)) {
      const view = this.#fields.view(node.left.properties, () => this.visit(node.right));
      return view && f.updateBinaryExpression(node, this.visit(node.left), node.operatorToken, view);
    }
    if (ts.isPropertyDeclaration(node) && this.has("set", node)) {
      const plan = this.take("set", node) as ShadowPlan;
      const field = ts.visitEachChild(node, this.#visit, this.file.context);
      const value = this.#fields.initializer(field, plan, field.initializer as ts.Expression);
      return f.updatePropertyDeclaration(field, field.modifiers, field.name, field.questionToken, field.type, value);
    }
    const isDefault = (ts.isParameter(node) || ts.isBindingElement(node)) && node.initializer;
    if (isDefault && this.#holdsWork(isDefault) && !isFunctionValue(ts, unwrap(ts, isDefault)))
      return this.#visitDefault(node, isDefault);
    return this.#fields.write(node) ?? this.#calls.weave(node);
  }

  /** A temporary in a parameter list would make the compiler move the default into the body, and change `length`. */
  #visitDefault(node: ts.Node, value: ts.Expression): ts.Node | undefined {
    const { ts, b, context } = this.file;
    const holder = ts.findAncestor(
      ts.getOriginalNode(node),
      (each) => !ts.isBindingElement(each) && !ts.isBindingName(each),
    );
    if (!holder || !ts.isParameter(holder)) return undefined;
    const enclosed = (): ts.Expression => {
      const arrow = this.#visit(b.arrow([], value)) as ts.ArrowFunction;
      return ts.isBlock(arrow.body) ? b.call(arrow) : arrow.body;
    };
    return ts.visitEachChild(node, (child) => (child === value ? enclosed() : this.#visit(child)), context);
  }

  #visitClass(node: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration {
    const { file } = this;
    const { ts, options } = file;
    const written = findConstructor(file, node.members);
    const execution = this.take("execution", written ?? node);
    const work = {
      plan: execution,
      assignment: (parameter: ts.ParameterDeclaration) => this.#fields.parameterProperty(parameter),
    };
    const members = execution
      ? this.#working(execution, () => weaveConstructor(file, node, work))
      : weaveConstructor(file, node, work);

    const plan = this.#classes.get(this.#idOf(node));
    this.#classes.delete(this.#idOf(node));
    const original = ts.getOriginalNode(node) as ts.ClassLikeDeclaration;
    const isDecorated = decoratorsOf(ts, node).length > 0;
    const scope = ts.findAncestor(original, (each) => ts.isFunctionLike(each) || ts.isIterationStatement(each, false));
    const surroundings = {
      before: scope && ts.isIterationStatement(scope, false) && ts.isBlock(scope.statement) ? this.#ahead : undefined,
      after: node.name && isInert(ts, node) && isStatementList(ts, original.parent) ? this.#hoisted : undefined,
      isDecoratedFirst: isDecorated && !options.experimentalDecorators,
    };
    const complete = completeClass(file, plan, original, members, surroundings);
    const parameters = execution && findConstructor(file, members)?.parameters;
    const undo = parameters ? parameterTypesAsWritten(file, node, written?.parameters, parameters) : [];
    return withMembers(file, node, complete.members, [...complete.decorators, ...undo]);
  }

  #working<T>({ owner, name }: ShadowPlan, work: () => T): T {
    return workingOn(() => `${owner}.${name} in ${this.file.source.fileName}`, work);
  }
}
