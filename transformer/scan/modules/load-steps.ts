// What a module does while it is loading.
import type ts from "typescript";
import type { CheckerSymbol } from "../../compiler/checker.js";
import {
  accessedName,
  accessKinds,
  contains,
  type FunctionWithBody,
  idOf,
  isAccess,
  isFunctionValue,
  isNameOrAccess,
  isStatic,
  isTypeOnly,
  metadataNames,
  outermost,
  spanOf,
  unwrap,
  walk,
} from "../../compiler/syntax.js";
import { cached } from "../../model/collections.js";
import type { NodeId } from "../../model/source.js";
import type { LoadStep, StatePath } from "../../model/world.js";
import type { Annotations } from "../annotations/annotations.js";
import { splitDecorator } from "../aspects/markers.js";
import type { CheckedProgram } from "../program/checked-program.js";
import { scanned, type WithDeclarations } from "../program/declarations.js";
import { functionOf, implementationOf } from "../program/member-syntax.js";
import type { WithMembers } from "../program/members.js";
import { stateUsedAt } from "./shared-state.js";

const STORES_ITS_ARGUMENT = new Set(["push", "unshift", "concat", "includes"]);

/**
 * One step for each top-level statement. Calls are followed where the checker names the callee; a callback is
 * taken to run later, unless an array method gets it. A function counts only for the first step that reaches it.
 */
export function loadSteps(
  tables: WithDeclarations & WithMembers,
  annotations: Annotations,
  file: ts.SourceFile,
): LoadStep[] {
  const entered = new Set<ts.Node>();
  askAboutNames(tables, [file]);
  return file.statements.flatMap((statement) => {
    const tracer = new Tracer(tables, annotations, file, entered);
    tracer.trace(statement);
    const { reads, runs, readsState, writesState, acts } = tracer;
    const isIdle = !reads.size && !runs.size && !readsState.length && !acts;
    return isIdle ? [] : [{ span: spanOf(statement), reads, runs, readsState, writesState, acts }];
  });
}

function askAboutNames({ ts, checker }: CheckedProgram, roots: readonly ts.Node[]): void {
  if (!checker.askAhead) return;
  const names: ts.Node[] = [];
  const collect = (node: ts.Node): boolean => {
    if (isNameOrAccess(ts, node)) names.push(node);
    return (
      !ts.isFunctionLike(node) &&
      !isTypeOnly(ts, node) &&
      !ts.isImportDeclaration(node) &&
      !ts.isExportDeclaration(node)
    );
  };
  for (const root of roots) walk(ts, root, collect);
  checker.askAhead.symbolsAt(names);
}

class Tracer {
  readonly reads = new Set<string>();
  readonly runs = new Map<string, Set<NodeId>>();
  readonly readsState: StatePath[] = [];
  readonly writesState: StatePath[] = [];
  acts = false;
  readonly #pending: ts.Node[] = [];

  constructor(
    private readonly tables: WithDeclarations & WithMembers,
    private readonly annotations: Annotations,
    private readonly file: ts.SourceFile,
    private readonly entered: Set<ts.Node>,
  ) {}

  trace(statement: ts.Statement): void {
    this.#pending.push(statement);
    for (let root = this.#pending.pop(); root; root = this.#pending.pop())
      walk(this.tables.ts, root, (node) => this.#visit(node));
  }

  #visit(node: ts.Node): boolean {
    const { ts, options } = this.tables;
    if (isTypeOnly(ts, node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return false;
    if (ts.isDecorator(node)) {
      const use = this.annotations.use(node);
      if (!use || use.erased) {
        if (use) this.#pending.push(...splitDecorator(this.tables, node).args);
        return false;
      }
      this.#enterValue(node.expression, false);
      if (options.emitDecoratorMetadata) for (const name of metadataNames(ts, node)) this.#read(name);
    }
    if (this.tables.isGivenAnnotation(node)) return false;
    const waits = ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !isStatic(ts, node));
    if (waits) {
      const decorated = [node, ...(ts.isFunctionLike(node) ? node.parameters : [])];
      this.#pending.push(...decorated.flatMap((each) => (ts.canHaveDecorators(each) && ts.getDecorators(each)) || []));
      if (node.name && ts.isComputedPropertyName(node.name)) this.#pending.push(node.name);
      return false;
    }
    if (ts.isIdentifier(node)) this.#read(node);
    else if (
      ts.isPropertyDeclaration(node) ||
      ts.isBindingElement(node) ||
      ts.isTaggedTemplateExpression(node) ||
      ts.isCatchClause(node)
    )
      this.#run(node);
    else if (ts.isCallExpression(node) || ts.isNewExpression(node)) this.#call(node);
    else if (isAccess(ts, node)) {
      this.#run(node);
      this.acts ||= accessKinds(ts, node).includes("set");
      for (const accessor of this.tables.codeSymbolAt(node)?.declarations?.filter(ts.isAccessor) ?? [])
        this.#enter(accessor);
    }
    return true;
  }

  #read(name: ts.Identifier): void {
    const { ts, checker } = this.tables;
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
    const state = stateUsedAt(this.tables, name, symbol);
    const meant = symbol && this.tables.unalias(symbol);
    const { flags = 0, valueDeclaration } = meant && !meant.isOnlyDeclared ? meant : {};
    if (state?.writes) this.writesState.push(state.path);
    // No other module can have set up a variable of the one that is loading.
    else if (state && valueDeclaration?.getSourceFile() !== this.file) this.readsState.push(state.path);
    this.acts ||= !!state?.writes;
    if (!valueDeclaration || ts.isSourceFile(valueDeclaration) || ts.findAncestor(valueDeclaration, ts.isFunctionLike))
      return;
    // That leaves out function declarations, which exist before their module runs. A const enum is written in.
    const { Class, Variable, RegularEnum, ValueModule } = ts.SymbolFlags;
    if (flags & (Class | Variable | RegularEnum | ValueModule) || ts.isExportAssignment(valueDeclaration)) {
      this.reads.add(valueDeclaration.getSourceFile().fileName);
    }
  }

  #call(node: ts.CallExpression | ts.NewExpression): void {
    const { ts, checker } = this.tables;
    if (this.tables.isAnnotateCall(node)) return;
    this.#run(node);
    this.acts = true;
    if (ts.isNewExpression(node)) return this.#construct(checker.getTypeAtLocation(node).getSymbol());
    const callee = unwrap(ts, node.expression);
    this.#enterValue(callee, ts.isAwaitExpression(outermost(ts, node).parent));
    const callback = node.arguments[0] && unwrap(ts, node.arguments[0]);
    const mayBeFunction = callback && (isFunctionValue(ts, callback) || isNameOrAccess(ts, callback));
    if (!mayBeFunction || !isAccess(ts, callee) || STORES_ITS_ARGUMENT.has(accessedName(ts, callee) ?? "")) return;
    const isModule = (this.tables.symbolAt(callee.expression)?.flags ?? 0) === ts.SymbolFlags.ValueModule;
    if (!isModule && checker.isArrayLikeType(checker.getTypeAtLocation(callee.expression)))
      this.#enterValue(callback, false);
  }

  /** Enters the function that an expression is, or names. */
  #enterValue(expression: ts.Expression, isAwaited: boolean): void {
    const { ts, members } = this.tables;
    const value = this.tables.erased(expression);
    const symbol = isFunctionValue(ts, value) ? undefined : this.tables.codeSymbolAt(value);
    const declaration = symbol && implementationOf(this.tables, symbol);
    const called = declaration ? members.calledThrough(declaration)?.code : functionOf(this.tables, value);
    if (called) this.#enter(called, isAwaited);
  }

  #construct(symbol: CheckerSymbol | undefined): void {
    const { ts, declarations } = this.tables;
    const declaration = symbol && !symbol.isOnlyDeclared ? declarations.of(symbol) : undefined;
    const node = declaration?.syntax;
    if (!declaration || !node || !ts.isClassLike(node) || this.entered.has(node)) return;
    this.entered.add(node);
    this.#run(node);
    for (const member of node.members) {
      if (ts.isConstructorDeclaration(member)) this.#enter(member);
      else if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(ts, member)) {
        this.#run(member);
        this.#pending.push(member.initializer);
      }
    }
    for (const base of declaration.extended) this.#construct(scanned(base).symbol);
  }

  /** Unless the call `isAwaited`, the module has finished loading by the time an async function resumes. */
  #enter(called: ts.SignatureDeclaration, isAwaited = false): void {
    const { ts } = this.tables;
    const { body, asteriskToken, parameters } = called as Partial<FunctionWithBody> & ts.SignatureDeclaration;
    if (!body || asteriskToken || this.entered.has(called)) return;
    this.entered.add(called);
    this.tables.reliance.found.push(body);
    this.#run(called);
    const statements: readonly ts.Node[] = ts.isBlock(body) ? body.statements : [body];
    const pause = isAwaited
      ? -1
      : statements.findIndex((each) => contains(ts, each, ts.isAwaitExpression, ts.isFunctionLike));
    const running = pause < 0 ? statements : statements.slice(0, pause + 1);
    askAboutNames(this.tables, running);
    this.#pending.push(...running, ...parameters.flatMap(({ initializer }) => initializer ?? []));
  }

  #run(node: ts.Node): void {
    cached(this.runs, node.getSourceFile().fileName, () => new Set()).add(idOf(node));
  }
}
