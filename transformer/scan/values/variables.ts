// The values of variables, parameters and other declarations: the first one, and each that is assigned later.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { lookUp } from "../../compiler/scopes.js";
import {
  accessKinds,
  boundNames,
  type FunctionWithBody,
  hasBody,
  isAccess,
  isAmbient,
  isAssignmentTarget,
  isStoringAssignment,
  outermost,
  parametersOf,
} from "../../compiler/syntax.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Engine } from "./engine.js";
import { constantByType } from "./outside.js";
import { eachKey, hasPlace, holding, includePartAt, itemsOf, partsFrom, read } from "./reading.js";
import {
  type Cell,
  FOREIGN,
  type Invocation,
  isOpaque,
  isWithin,
  MISSING,
  type Scope,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from "./values.js";
import { Stream } from "./work-list.js";

type Binding = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export function fillName(engine: Engine, cell: Cell, name: ts.Identifier): void {
  const { checked } = engine;
  const { ts } = checked;
  const declaration = lookUp(ts, name)?.declaration;
  if (declaration) return cell.include(engine.declared(bindingOf(ts, declaration, name.text), cell.scope));
  if (name.text === "undefined") return cell.put(UNDEFINED);
  if (name.text === "arguments") cell.put(UNKNOWN);
  else includeSymbol(engine, cell, checked.valueSymbolAt(name));
}

export function declarationOf(checked: CheckedProgram, name: ts.Identifier): ts.Node | undefined {
  const declaration = lookUp(checked.ts, name)?.declaration;
  return declaration ? bindingOf(checked.ts, declaration, name.text) : checked.codeSymbolAt(name)?.valueDeclaration;
}

/** The element of a pattern that declares `name`, or the declaration itself. */
function bindingOf(ts: Compiler, declaration: ts.Node, name: string): ts.Node {
  const pattern = (declaration as Binding).name as ts.Node | undefined;
  if (!pattern || (!ts.isObjectBindingPattern(pattern) && !ts.isArrayBindingPattern(pattern))) return declaration;
  const declares = (each: ts.Node): boolean => ts.isBindingElement(each) && boundNames(ts, each.name).includes(name);
  return bindingOf(ts, [...pattern.elements].find(declares) as ts.Node, name);
}

/** What is imported, exported or global. */
export function includeSymbol(engine: Engine, cell: Cell, symbol: CheckerSymbol | undefined): void {
  const { checked } = engine;
  const { ts } = checked;
  const { Value, ValueModule, Enum, Function, Class } = ts.SymbolFlags;
  if (!symbol || checked.homeOf(symbol) !== "program") {
    const mayBeConstant = cell.role === "expression" && !((symbol?.flags ?? 0) & (Function | Class | ValueModule));
    return cell.put((mayBeConstant && constantByType(checked, cell.node)) || FOREIGN);
  }
  if (symbol.flags & (ValueModule | Enum) && !(symbol.flags & (Function | Class)))
    return cell.put(engine.shared(symbol, "module", (): Value => ({ kind: "module", symbol })));
  const declarations = symbol.declarations ?? [];
  // Overloads and namespaces lie beside the function or the class itself.
  const made = declarations.filter((each) => hasBody(ts, each) || ts.isClassLike(each));
  const values = declarations.filter((each) => !ts.isInterfaceDeclaration(each) && !ts.isTypeAliasDeclaration(each));
  if (!(symbol.flags & Value) && !values.length) cell.put(MISSING);
  for (const each of made.length ? made : values) cell.include(engine.declared(each));
}

export function fillDeclaration(engine: Engine, cell: Cell): void {
  const { checked } = engine;
  const { ts, checker } = checked;
  const { node, scope } = cell;
  if (ts.isEnumMember(node)) {
    const value = checker.getConstantValue(node);
    if (typeof value === "string" && node.initializer) cell.include(engine.at(node.initializer));
    else cell.put(typeof value === "number" ? { kind: "primitive", value } : FOREIGN);
  } else if (isAmbient(ts, node)) cell.put(constantByType(checked, node) ?? UNKNOWN);
  else if (hasBody(ts, node)) cell.put({ kind: "function", node, scope });
  else if (ts.isClassLike(node)) cell.put({ kind: "class", node, scope });
  else if (ts.isEnumDeclaration(node)) includeSymbol(engine, cell, checker.getSymbolAtLocation(node.name));
  else if (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)) {
    includeFirstValue(engine, cell, node);
    if (ts.isIdentifier(node.name) && !isConstant(ts, node))
      for (const each of engine.references.to(node.name))
        if (isWritten(ts, each)) cell.include(assignedTo(engine, each, scope));
  } else {
    const value = valueGivenBy(ts, node);
    if (value) cell.include(engine.at(value, scope));
    else cell.put(ts.isPropertyDeclaration(node) ? UNDEFINED : UNKNOWN);
  }
}

function isConstant(ts: Compiler, node: Binding): boolean {
  const root = ts.findAncestor(node, (each) => ts.isVariableDeclaration(each) || ts.isParameter(each)) as ts.Node;
  return ts.isVariableDeclaration(root) && !!(root.parent.flags & ts.NodeFlags.Const);
}

function valueGivenBy(ts: Compiler, node: ts.Node): ts.Expression | undefined {
  if (ts.isExportAssignment(node)) return node.expression;
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  if (ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)) return node.initializer;
  // In JavaScript, `exports.name = …` is a declaration.
  const assignment = isAccess(ts, node) ? node.parent : node;
  return isStoringAssignment(ts, assignment) ? assignment.right : undefined;
}

function includeFirstValue(engine: Engine, cell: Cell, node: Binding): void {
  const { ts } = engine.checked;
  const { scope } = cell;
  const given = scope.given?.get(node);
  if (!ts.isVariableDeclaration(node)) {
    const fill = ts.isParameter(node) ? fillArgument : fillElement;
    const first = given ?? engine.cell(node, scope, (each) => fill(engine, each));
    return node.initializer ? includeOrDefault(engine, cell, first, node.initializer) : cell.include(first);
  }
  const loop = node.parent.parent;
  if (given) cell.include(given);
  else if (ts.isCatchClause(node.parent)) cell.put(UNKNOWN);
  else if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) cell.include(turnsOf(engine, loop, scope));
  else {
    if (node.initializer) cell.include(engine.at(node.initializer, scope));
    // A `var` can be read ahead of its declaration, and declared again.
    const isVar = !(node.parent.flags & ts.NodeFlags.BlockScoped);
    if (!node.initializer || isVar) cell.put(UNDEFINED);
    const all = isVar && ts.isIdentifier(node.name) ? engine.checked.symbolAt(node.name)?.declarations : undefined;
    for (const other of all ?? [])
      if (other !== node && ts.isVariableDeclaration(other)) cell.include(engine.declared(other, scope));
  }
}

function turnsOf(engine: Engine, loop: ts.ForInOrOfStatement, scope: Scope): Cell {
  if (!engine.checked.ts.isForOfStatement(loop)) return holding(engine, loop, FOREIGN);
  return loop.awaitModifier ? holding(engine, loop, UNKNOWN) : itemsOf(engine, engine.at(loop.expression, scope));
}

function includeOrDefault(engine: Engine, cell: Cell, first: Cell, fallback: ts.Expression): void {
  const { ts, checker } = engine.checked;
  const mayBeAbsent = (): boolean => {
    const { node, role } = first.onlySource ?? first;
    const type = role === "expression" ? checker.getTypeAtLocation(node) : undefined;
    return !type || type.getNonNullableType() !== type || !!(type.flags & ts.TypeFlags.Any);
  };
  let hasDefault = false;
  cell.include(first, (value) => {
    const isUndefined = value.kind === "primitive" && value.value === undefined;
    if (!hasDefault && (isUndefined || ((value === UNKNOWN || value === FOREIGN) && mayBeAbsent()))) {
      hasDefault = true;
      cell.include(engine.at(fallback, cell.scope));
    }
    return isUndefined ? undefined : value;
  });
}

function fillArgument(engine: Engine, cell: Cell): void {
  const { ts } = engine.checked;
  const { scope } = cell;
  const node = cell.node as ts.ParameterDeclaration;
  const code = node.parent as FunctionWithBody;
  const index = parametersOf(ts, code).indexOf(node);
  const invocations = (scope.code === code && scope.invocations) || allInvocations(engine, code);
  invocations.each(({ args }) => {
    if (!node.dotDotDotToken) return includePartAt(engine, cell, args, index);
    cell.put({ kind: "list", node, scope, parts: partsFrom(args, index), isOrdered: hasPlace(args, index - 1) });
  });
}

/** A function that gets out, or that the program never calls, is called by others with anything. */
function allInvocations(engine: Engine, code: FunctionWithBody): Stream<Invocation> {
  return engine.shared(code, "invocations", () => {
    const { ts } = engine.checked;
    const invocations = new Stream<Invocation>(engine.work);
    const anything = { args: [{ cell: holding(engine, code, UNKNOWN), isSpread: true }] };
    const isConstructor = ts.isConstructorDeclaration(code);
    const { calls, escapes } = engine.flowOf(isConstructor ? code.parent : code);
    calls.each(({ invocation }) => invocations.add(invocation));
    escapes.each(() => invocations.add(anything));
    engine.work.addLast(() => calls.items.every(({ node }) => isWithin(node, code)) && invocations.add(anything));
    return invocations;
  });
}

function fillElement(engine: Engine, cell: Cell): void {
  const { ts } = engine.checked;
  const { scope } = cell;
  const node = cell.node as ts.BindingElement;
  const pattern = node.parent;
  const whole = (cell.holder = engine.declared(pattern.parent, scope));
  if (ts.isArrayBindingPattern(pattern)) {
    const key = String(pattern.elements.indexOf(node));
    const parts = [{ cell: whole, isSpread: true }];
    if (node.dotDotDotToken) cell.put({ kind: "list", node, scope, parts, isOrdered: false });
    else whole.each((each) => read(engine, cell, each.kind === "list" || isOpaque(each) ? each : UNKNOWN, key));
  } else if (node.dotDotDotToken) cell.put({ kind: "object", node, scope });
  else
    eachKey(engine, node.propertyName ?? node.name, scope, (key) =>
      whole.each((each) => {
        const symbol = (): CheckerSymbol | undefined =>
          key === undefined ? key : engine.checked.checker.getTypeAtLocation(pattern).getProperty(key);
        if (isOpaque(each)) includeByType(engine, cell, each, symbol());
        else read(engine, cell, each, key);
      }),
    );
}

/** A member of an object that cannot be followed, such as one that is injected. Its type may still say where it is. */
export function includeByType(engine: Engine, cell: Cell, holder: Value, found: CheckerSymbol | undefined): void {
  const { checked } = engine;
  const { ts } = checked;
  const symbol = found && checked.unalias(found);
  if (!symbol) return read(engine, cell, holder, undefined);
  const isHeld = !!(symbol.flags & ts.SymbolFlags.Property);
  if (checked.homeOf(symbol) !== "program") {
    const { parent } = outermost(ts, cell.node);
    const isCalled = ts.isCallExpression(parent) && isWithin(cell.node, parent.expression);
    // An object of a package's type may be the program's, and so may hold its functions.
    return holder.kind === "unknown" && isHeld && !isCalled ? cell.put(UNKNOWN) : includeSymbol(engine, cell, symbol);
  }
  if (!isHeld && !(symbol.flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Accessor)))
    return includeSymbol(engine, cell, symbol);
  if (!symbol.declarations?.length) cell.put(UNKNOWN);
  for (const declaration of symbol.declarations ?? []) {
    const member = heldBy(engine, declaration);
    if (member) cell.include(member, (each) => (each === MISSING ? UNDEFINED : each));
    // To the checker, all object literals of one shape are the same.
    if (!member || ts.isObjectLiteralExpression(declaration.parent)) cell.put(UNKNOWN);
  }
}

/** A member of a class, an object literal or a function, with all that is assigned to it. Undefined for any other. */
export function heldBy(engine: Engine, declaration: ts.Node): Cell | undefined {
  const { ts } = engine.checked;
  const owner = ts.isParameter(declaration) ? declaration.parent.parent : declaration.parent;
  const isStatic = !!(ts.getCombinedModifierFlags(declaration as ts.Declaration) & ts.ModifierFlags.Static);
  const assigned = ts.isBinaryExpression(declaration) ? declaration.left : declaration;
  const holder = isAccess(ts, assigned)
    ? engine.at(assigned.expression)
    : ts.isObjectLiteralExpression(owner)
      ? engine.at(owner)
      : ts.isClassLike(owner) &&
        (isStatic ? engine.declared(owner) : holding(engine, owner, engine.instance(owner, false)));
  const name = isAccess(ts, assigned) ? assigned : (declaration as ts.NamedDeclaration).name;
  if (!holder || !name) return undefined;
  return engine.shared(declaration, "held", () =>
    engine.cell(declaration, engine.top, (cell) =>
      eachKey(engine, name, engine.top, (key) => holder.each((each) => read(engine, cell, each, key))),
    ),
  );
}

/** Whether a name or an access is assigned, updated or deleted there. */
export function isWritten(ts: Compiler, node: ts.Expression): boolean {
  const { parent } = outermost(ts, node);
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isAssignmentTarget(ts, parent.parent);
  return ts.isDeleteExpression(parent) || accessKinds(ts, node as ts.Identifier).includes("set");
}

/** What such a target gets. */
export function assignedTo(engine: Engine, target: ts.Expression, scope: Scope): Cell {
  const { ts } = engine.checked;
  const { parent } = outermost(ts, target);
  if (ts.isDeleteExpression(parent)) return holding(engine, target, MISSING);
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return turnsOf(engine, parent, scope);
  if (isStoringAssignment(ts, parent) && !isAssignmentTarget(ts, parent)) return engine.at(parent.right, scope);
  const isArithmetic = !isStoringAssignment(ts, parent) && accessKinds(ts, target as ts.Identifier).length > 1;
  return holding(engine, target, isArithmetic ? FOREIGN : UNKNOWN);
}
