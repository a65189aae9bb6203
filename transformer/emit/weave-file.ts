// Walks one file and weaves each node that its plan names. Subtrees that hold none are returned as they are.
import type ts from "typescript";
import type { Compiler } from "../compiler/compiler.js";
import {
  decoratorsOf,
  type FunctionWithBody,
  idOf,
  isFunctionValue,
  isTypeOnly,
  positionOf,
  unwrap,
} from "../compiler/syntax.js";
import type { ShadowKind } from "../model/shadows.js";
import { workingOn } from "../model/work.js";
import type { Capture, ClassPlan, FilePlan, ShadowPlan } from "../plan/file-plan.js";
import { Calls } from "./calls.js";
import { captureInPlace, completeClass } from "./class.js";
import { findConstructor, weaveConstructor } from "./constructor.js";
import { weaveFunction } from "./execution.js";
import { Fields } from "./fields.js";
import { FileContext } from "./file-context.js";
import { isInert, isStatementList, withHoisted } from "./hoisting.js";
import { withHeader, withMembers, withSignature } from "./updates.js";
import type { UseContext } from "./use-context.js";
import { announceGlobalAdvice } from "./web.js";

export function weaveFile(
  ts: Compiler,
  context: ts.TransformationContext,
  source: ts.SourceFile,
  plan: FilePlan,
): ts.SourceFile {
  return new FileWeaver(new FileContext(ts, context, source, plan)).weave();
}

class FileWeaver implements UseContext {
  readonly #shadows: Map<string, ShadowPlan>;
  readonly #classes: Map<string, ClassPlan>;
  readonly #captures: ReadonlyMap<string, Capture>;
  readonly #erasures: ReadonlySet<string>;
  readonly #positions: readonly number[];
  readonly #hasUses: boolean;
  readonly #fields = new Fields(this);
  readonly #calls = new Calls(this, this.#fields);
  /** For before and after the statement being visited. */
  #ahead: ts.Statement[] = [];
  #hoisted: ts.Statement[] = [];

  constructor(readonly file: FileContext) {
    const { shadows, classes, erasures } = file.plan;
    this.#shadows = new Map(shadows.map((shadow) => [`${shadow.kind} ${shadow.node}`, shadow]));
    this.#classes = new Map(classes.map((each) => [each.node, each]));
    this.#captures = new Map(classes.flatMap(({ captures }) => captures.map((capture) => [capture.node, capture])));
    this.#erasures = new Set(erasures);
    this.#hasUses = shadows.some(({ kind }) => kind !== "execution");
    const nodes = [...shadows.map(({ node }) => node), ...this.#classes.keys(), ...this.#captures.keys(), ...erasures];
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
  #holdsWork({ pos, end }: ts.Node): boolean {
    let [low, high] = [0, this.#positions.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#positions[middle] as number) < pos) low = middle + 1;
      else high = middle;
    }
    return pos < 0 || (this.#positions[low] ?? Infinity) < end;
  }

  readonly #visit = (node: ts.Node): ts.VisitResult<ts.Node | undefined> => {
    const { ts } = this.file;
    if (!this.#holdsWork(node) || isTypeOnly(ts, node)) return node;
    if (!ts.isStatement(node) || !isStatementList(ts, ts.getOriginalNode(node).parent)) return this.#visitNode(node);
    const outer = [this.#ahead, this.#hoisted] as const;
    const [ahead, hoisted] = ([this.#ahead, this.#hoisted] = [[], []]);
    const visited = this.#visitNode(node) as ts.Statement | undefined;
    [this.#ahead, this.#hoisted] = outer;
    return visited && (ahead.length || hoisted.length)
      ? [...ahead, ...withHoisted(this.file, visited, hoisted)]
      : visited;
  };

  #visitNode(node: ts.Node): ts.Node | undefined {
    const { file } = this;
    const { ts, b, context } = file;
    if (this.#erasures.has(this.#idOf(node))) return ts.isDecorator(node) ? this.#erase(node) : file.undefined;
    if (ts.isExpressionStatement(node) && this.#erasures.has(this.#idOf(node.expression)))
      return b.f.createNotEmittedStatement(node);
    const use = this.#hasUses ? this.#visitUse(node) : undefined;
    if (use) return use;

    const visited = ts.visitEachChild(node, this.#visit, context);
    if (ts.isClassLike(visited)) return this.#visitClass(visited);
    const capture = ts.isDecorator(visited) ? this.#captures.get(this.#idOf(node)) : undefined;
    if (capture) return captureInPlace(file, visited as ts.Decorator, capture);
    const plan =
      ts.isFunctionLike(visited) && !ts.isConstructorDeclaration(visited) ? this.take("execution", node) : undefined;
    if (!plan) return visited;
    const woven = this.#working(plan, () =>
      weaveFunction(file, plan, visited as FunctionWithBody, ts.getOriginalNode(node)),
    );
    this.#hoisted.push(...woven.hoisted);
    return withSignature(file, visited as FunctionWithBody, woven);
  }

  /** A class inside an erased decorator's arguments goes with it. */
  #erase(decorator: ts.Decorator): undefined {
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
    const { ts, b, options } = file;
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
    const complete = plan ? completeClass(file, plan, original, members, surroundings) : { members, decorators: [] };
    // The metadata of a constructor that we added would hide the parent's from dependency injection.
    const addsMetadata = execution && !written && options.emitDecoratorMetadata && isDecorated;
    const undo = addsMetadata ? [b.f.createDecorator(file.helper("classes", "inheritParameterTypes"))] : [];
    return withMembers(file, node, complete.members, [...complete.decorators, ...undo]);
  }

  #working<T>({ owner, name }: ShadowPlan, work: () => T): T {
    return workingOn(() => `${owner}.${name} in ${this.file.source.fileName}`, work);
  }
}
