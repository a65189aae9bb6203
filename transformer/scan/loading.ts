// What a module does while it is loading.
import type ts from "typescript";
import {
  contains,
  type FunctionWithBody,
  idOf,
  isAccess,
  isFunctionValue,
  isStatic,
  isTypeOnly,
  spanOf,
  unwrap,
  walk,
} from "../compiler/syntax.js";
import { cached } from "../model/collections.js";
import type { NodeId } from "../model/source.js";
import type { LoadStep } from "../model/world.js";
import { metadataNames } from "./imports.js";
import type { Scan } from "./scan.js";

/**
 * One step for each top-level statement. Calls are followed where the checker names the callee; a callback is
 * taken to run later, unless an array method gets it. A function counts only for the first step that reaches it.
 */
export function loadSteps(scan: Scan, file: ts.SourceFile): LoadStep[] {
  const entered = new Set<ts.Node>();
  return file.statements.flatMap((statement) => {
    const tracer = new Tracer(scan, entered);
    tracer.trace(statement);
    return tracer.reads.size || tracer.runs.size
      ? [{ span: spanOf(statement), reads: tracer.reads, runs: tracer.runs }]
      : [];
  });
}

class Tracer {
  readonly reads = new Set<string>();
  readonly runs = new Map<string, Set<NodeId>>();
  readonly #pending: ts.Node[] = [];

  constructor(
    private readonly scan: Scan,
    private readonly entered: Set<ts.Node>,
  ) {}

  trace(statement: ts.Statement): void {
    this.#pending.push(statement);
    for (let root = this.#pending.pop(); root; root = this.#pending.pop())
      walk(this.scan.ts, root, (node) => this.#visit(node));
  }

  #visit(node: ts.Node): boolean {
    const { ts, options, annotations } = this.scan;
    if (isTypeOnly(ts, node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
    if (ts.isDecorator(node)) {
      const use = annotations.use(node);
      if (!use || use.erased) {
        if (use && ts.isCallExpression(node.expression)) this.#pending.push(...node.expression.arguments);
        return false;
      }
      this.#enterValue(node.expression, false);
      if (options.emitDecoratorMetadata) for (const name of metadataNames(this.scan, node)) this.#read(name);
    }
    const waits = ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !isStatic(ts, node));
    if (waits) {
      const decorated = [node, ...(ts.isFunctionLike(node) ? node.parameters : [])];
      this.#pending.push(...decorated.flatMap((each) => (ts.canHaveDecorators(each) && ts.getDecorators(each)) || []));
      if (node.name && ts.isComputedPropertyName(node.name)) this.#pending.push(node.name);
      return false;
    }
    if (ts.isIdentifier(node)) this.#read(node);
    else if (ts.isPropertyDeclaration(node) || ts.isBindingElement(node) || ts.isTaggedTemplateExpression(node))
      this.#run(node);
    else if (ts.isCallExpression(node) || ts.isNewExpression(node)) this.#call(node);
    else if (isAccess(ts, node)) {
      this.#run(node);
      for (const accessor of this.scan.symbolAt(node)?.declarations?.filter(ts.isAccessor) ?? []) this.#enter(accessor);
    }
    return true;
  }

  #read(name: ts.Identifier): void {
    const { ts, checker } = this.scan;
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
    const { flags = 0, valueDeclaration } = symbol ? this.scan.unalias(symbol) : {};
    if (!valueDeclaration || ts.isSourceFile(valueDeclaration) || ts.findAncestor(valueDeclaration, ts.isFunctionLike))
      return;
    // That leaves out function declarations, which exist before their module runs. A const enum is written in.
    const { Class, Variable, RegularEnum, ValueModule } = ts.SymbolFlags;
    if (flags & (Class | Variable | RegularEnum | ValueModule) || ts.isExportAssignment(valueDeclaration)) {
      this.reads.add(valueDeclaration.getSourceFile().fileName);
    }
  }

  #call(node: ts.CallExpression | ts.NewExpression): void {
    const { ts, checker } = this.scan;
    this.#run(node);
    if (ts.isNewExpression(node)) return this.#construct(checker.getTypeAtLocation(node).symbol);
    const callee = unwrap(ts, node.expression);
    this.#enterValue(callee, ts.isAwaitExpression(node.parent));
    if (isAccess(ts, callee) && checker.isArrayLikeType(checker.getTypeAtLocation(callee.expression))) {
      const [callback] = node.arguments;
      if (callback && !/\.(push|unshift|concat|includes)$/.test(callee.getText())) this.#enterValue(callback, false);
    }
  }

  /** Enters the function that an expression is, or names. */
  #enterValue(value: ts.Expression, isAwaited: boolean): void {
    const { ts, members } = this.scan;
    const symbol = isFunctionValue(ts, value) ? undefined : this.scan.symbolAt(value);
    const called = members.functionOf((symbol && members.implementationOf(symbol)) ?? value);
    if (called) this.#enter(called, isAwaited);
  }

  #construct(symbol: ts.Symbol | undefined): void {
    const { ts, declarations } = this.scan;
    const declaration = symbol && declarations.of(symbol);
    const node = declaration?.syntax;
    if (!node || !ts.isClassLike(node) || this.entered.has(node)) return;
    this.entered.add(node);
    this.#run(node);
    for (const member of node.members) {
      if (ts.isConstructorDeclaration(member)) this.#enter(member);
      else if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(ts, member)) {
        this.#run(member);
        this.#pending.push(member.initializer);
      }
    }
    for (const base of declaration.extended) this.#construct(declarations.scanned(base).symbol);
  }

  /** Unless the call `isAwaited`, the module has finished loading by the time an async function resumes. */
  #enter(called: ts.SignatureDeclaration, isAwaited = false): void {
    const { ts } = this.scan;
    const { body, asteriskToken, parameters } = called as Partial<FunctionWithBody> & ts.SignatureDeclaration;
    if (!body || asteriskToken || this.entered.has(called)) return;
    this.entered.add(called);
    this.#run(called);
    const statements: readonly ts.Node[] = ts.isBlock(body) ? body.statements : [body];
    const pause = isAwaited
      ? -1
      : statements.findIndex((each) => contains(ts, each, ts.isAwaitExpression, ts.isFunctionLike));
    this.#pending.push(
      ...(pause < 0 ? statements : statements.slice(0, pause + 1)),
      ...parameters.flatMap(({ initializer }) => initializer ?? []),
    );
  }

  #run(node: ts.Node): void {
    cached(this.runs, node.getSourceFile().fileName, () => new Set()).add(idOf(node));
  }
}
