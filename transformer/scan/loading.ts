// What a module loads, and what it does while it is itself loading.
import type ts from "typescript";
import {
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
import type { Scan } from "./scan.js";

/** The program's files that survive in `file`'s output as imports. */
export function runtimeImports(scan: Scan, file: ts.SourceFile): string[] {
  const { ts, options, checker, project } = scan;
  const used = new Set<string>();
  walk(ts, file, (node) => {
    if (ts.isIdentifier(node)) used.add(node.text);
    // Decorator metadata turns types into values.
    if (options.emitDecoratorMetadata && ts.isDecorator(node))
      for (const name of metadataNames(scan, node)) used.add(name.text);
    return !isTypeOnly(ts, node) && !ts.isImportDeclaration(node);
  });
  const isValue = (name: ts.Node): boolean => !!((scan.symbolAt(name)?.flags ?? 0) & ts.SymbolFlags.Value);
  const isKept = (name: ts.Identifier | undefined): boolean => !!name && used.has(name.text) && isValue(name);

  const specifierOf = (statement: ts.Statement): ts.Expression | undefined | false => {
    if (ts.isImportEqualsDeclaration(statement)) {
      return (
        !statement.isTypeOnly &&
        ts.isExternalModuleReference(statement.moduleReference) &&
        statement.moduleReference.expression
      );
    }
    if (ts.isExportDeclaration(statement)) {
      const { exportClause: clause, isTypeOnly: typesOnly, moduleSpecifier } = statement;
      const hasValue =
        !clause || !ts.isNamedExports(clause) || clause.elements.some((each) => !each.isTypeOnly && isValue(each.name));
      return !typesOnly && (hasValue || options.verbatimModuleSyntax) && moduleSpecifier;
    }
    if (!ts.isImportDeclaration(statement)) return undefined;
    const { importClause: clause, moduleSpecifier } = statement;
    if (!clause || (options.verbatimModuleSyntax && !ts.isTypeOnlyImportDeclaration(clause))) return moduleSpecifier;
    const bindings = clause.namedBindings;
    const names =
      bindings && ts.isNamedImports(bindings) ? bindings.elements.map(({ name }) => name) : [bindings?.name];
    return !ts.isTypeOnlyImportDeclaration(clause) && [clause.name, ...names].some(isKept) && moduleSpecifier;
  };
  return [...file.statements.map(specifierOf), ...requiredAtLoad(scan, file)].flatMap((specifier) => {
    const imported = specifier
      ? checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile)
      : undefined;
    return imported && project.isOwn(imported) ? [imported.fileName] : [];
  });
}

/** Only in JavaScript does the checker follow `require("…")`. */
function requiredAtLoad({ ts }: Scan, file: ts.SourceFile): ts.Expression[] {
  const specifiers: ts.Expression[] = [];
  walk(ts, file, (node) => {
    const isRequire =
      ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require";
    if (isRequire) specifiers.push(...node.arguments);
    return !!(node.flags & ts.NodeFlags.JavaScriptFile) && !ts.isFunctionLike(node);
  });
  return specifiers;
}

/** The class names that `emitDecoratorMetadata` writes out for the declaration under a decorator. */
function metadataNames({ ts }: Scan, decorator: ts.Decorator): ts.Identifier[] {
  const holder = ts.isParameter(decorator.parent) ? decorator.parent.parent : decorator.parent;
  const described = ts.isClassLike(holder) ? holder.members.find(ts.isConstructorDeclaration) : holder;
  const { type, parameters = [] } = (described ?? {}) as {
    type?: ts.TypeNode;
    parameters?: readonly ts.ParameterDeclaration[];
  };
  return [type, ...parameters.map((parameter) => parameter.type)].flatMap((node) =>
    node && ts.isTypeReferenceNode(node) && ts.isIdentifier(node.typeName) ? [node.typeName] : [],
  );
}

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
    // Function declarations exist before their module runs, and a const enum is written in.
    const mustHaveLoaded =
      flags & (ts.SymbolFlags.Class | ts.SymbolFlags.BlockScopedVariable | ts.SymbolFlags.RegularEnum);
    if (mustHaveLoaded && valueDeclaration) this.reads.add(valueDeclaration.getSourceFile().fileName);
  }

  #call(node: ts.CallExpression | ts.NewExpression): void {
    const { ts, checker, members } = this.scan;
    this.#run(node);
    const callee = unwrap(ts, node.expression);
    if (isFunctionValue(ts, callee)) return this.#enter(callee);
    if (ts.isNewExpression(node)) return this.#construct(checker.getTypeAtLocation(node).symbol);
    const symbol = this.scan.symbolAt(callee);
    const declaration = symbol && members.implementationOf(symbol);
    const called = declaration && members.functionOf(declaration);
    if (called) this.#enter(called);
    if (isAccess(ts, callee) && checker.isArrayLikeType(checker.getTypeAtLocation(callee.expression))) {
      for (const argument of node.arguments) if (isFunctionValue(ts, argument)) this.#enter(argument);
    }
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

  #enter(called: ts.SignatureDeclaration): void {
    const { body, asteriskToken, parameters } = called as Partial<FunctionWithBody> & ts.SignatureDeclaration;
    if (!body || asteriskToken || this.entered.has(called)) return;
    this.entered.add(called);
    this.#run(called);
    this.#pending.push(body, ...parameters.flatMap(({ initializer }) => initializer ?? []));
  }

  #run(node: ts.Node): void {
    cached(this.runs, node.getSourceFile().fileName, () => new Set()).add(idOf(node));
  }
}
