// The members of objects, lists, functions and modules: those that they are made with, and those written later.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { CheckerSymbol } from "../../compiler/checker.js";
import { baseOf, dottedName, hasModifier, isConst, isWrapper, outermost, unwrap } from "../../compiler/syntax.js";
import { groupBy } from "../../model/collections.js";
import { fillInstanceMember, includeDeclared, membersIn } from "./classes.js";
import type { Engine, Write } from "./engine.js";
import { FORWARDERS, LIST_METHODS } from "./list-methods.js";
import { eachKey, ifPresent, includePartAt, includeParts, read, writtenKey } from "./reading.js";
import {
  type Cell,
  type ClassValue,
  FOREIGN,
  type FunctionValue,
  isOpaque,
  type ListValue,
  MISSING,
  type ObjectValue,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from "./values.js";
import { includeSymbol } from "./variables.js";
import type { Key } from "./work-list.js";

export function fillMember(engine: Engine, cell: Cell, holder: Value, key: Key): void {
  switch (holder.kind) {
    case "object":
      fillObjectMember(engine, cell, holder, key);
      return includeWrites(engine, cell, holder, key);
    case "list":
      return fillListMember(engine, cell, holder, key);
    case "instance":
      return fillInstanceMember(engine, cell, holder, key);
    case "class":
      return fillStaticMember(engine, cell, holder, key);
    case "function":
    case "bound":
      if (FORWARDERS.has(key)) return cell.put({ kind: "builtIn", name: key as string, receiver: holder });
      return holder.kind === "bound" ? cell.put(FOREIGN) : fillFunctionMember(engine, cell, holder, key);
    case "module":
      return fillExport(engine, cell, holder.symbol, key);
    case "primitive":
      return holder.value === undefined || holder.value === null ? undefined : cell.put(FOREIGN);
    default:
      return cell.put(UNKNOWN);
  }
}

/** For each key its last member, and the members that may have any key. */
interface Layout {
  readonly members: readonly ts.ObjectLiteralElementLike[];
  readonly last: ReadonlyMap<Key, number>;
  readonly open: readonly number[];
}

function layoutOf(engine: Engine, literal: ts.ObjectLiteralExpression): Layout {
  const { ts } = engine.checked;
  return engine.shared(literal, "layout", () => {
    const members = literal.properties.filter((each) => !ts.isSetAccessor(each));
    const keys = members.map(({ name }) => name && writtenKey(ts, name));
    const open = keys.flatMap((key, index) => (key === undefined ? [index] : []));
    return { members, open, last: new Map(keys.map((key, index) => [key, index])) };
  });
}

function fillObjectMember(engine: Engine, cell: Cell, object: ObjectValue, key: Key): void {
  const { ts } = engine.checked;
  const { node, scope } = object;
  if (ts.isBindingElement(node)) {
    cell.put(MISSING);
    return includeCopied(engine, cell, engine.declared(node.parent.parent, scope), key);
  }
  const { members, last, open } = layoutOf(engine, node);
  if (key === undefined) {
    cell.put(MISSING);
    for (const member of members)
      if (ts.isSpreadAssignment(member)) includeCopied(engine, cell, engine.at(member.expression, scope), key);
      else includeDeclared(engine, cell, member, object);
    return;
  }
  const written = last.get(key) ?? -1;
  const candidates = [written, ...open.filter((index) => index > written)];
  const tried = new Set<number>();
  // From the last one back, for as long as each may lack the key.
  const tryFrom = (position: number): void => {
    if (tried.has(position)) return;
    tried.add(position);
    const member = members[candidates[position] as number];
    const tryEarlier = (): void => tryFrom(position - 1);
    if (!member) cell.put(MISSING);
    else if (!position) includeDeclared(engine, cell, member, object);
    else if (ts.isSpreadAssignment(member))
      includeCopied(engine, cell, engine.at(member.expression, scope), key, tryEarlier);
    else
      eachKey(engine, member.name, scope, (own) => {
        if (own === key || own === undefined) includeDeclared(engine, cell, member, object);
        if (own !== key) tryEarlier();
      });
  };
  tryFrom(candidates.length - 1);
}

/** What a spread or `Object.assign` takes from `source`. */
export function includeCopied(engine: Engine, cell: Cell, source: Cell, key: Key, ifMissing?: () => void): void {
  source.each((each) => {
    // Of any other, some members are its own and some are not.
    const isPlain = each.kind === "object" || each.kind === "module";
    if (!isPlain) ifMissing?.();
    if (isOpaque(each)) read(engine, cell, each, key);
    else if (each.kind !== "primitive")
      cell.include(engine.member(each, key), (value) => {
        if (value === MISSING || isOpaque(value)) ifMissing?.();
        return ifPresent(value);
      });
  });
}

/** The keys that an object may have. Undefined is among them if it may have any. */
export function keysOf(engine: Engine, object: ObjectValue, finish: () => void): Set<Key> {
  const { ts } = engine.checked;
  const keys = new Set<Key>();
  const objects = new Set([object]);
  for (const { node, scope } of objects) {
    const copied = ts.isBindingElement(node) ? [engine.declared(node.parent.parent, scope)] : [];
    for (const member of ts.isBindingElement(node) ? [] : layoutOf(engine, node).members)
      if (ts.isSpreadAssignment(member)) copied.push(engine.at(member.expression, scope));
      else eachKey(engine, member.name, scope, (key) => keys.add(key));
    const { writes, escapes } = engine.flowOf(node);
    finish();
    for (const key of writes.keys) keys.add(key);
    if (escapes.items.some((each) => each !== "kept") && !isSealed(ts, node)) keys.add(undefined);
    for (const each of copied.flatMap(({ items }) => items))
      if (each.kind === "object") objects.add(each);
      else if (each.kind !== "primitive") keys.add(undefined);
  }
  return keys;
}

function fillListMember(engine: Engine, cell: Cell, list: ListValue, key: Key): void {
  if (key === undefined) {
    includeParts(engine, cell, list.parts);
    return includeWrites(engine, cell, list, key);
  }
  if (LIST_METHODS.has(key)) return cell.put({ kind: "builtIn", name: key, receiver: list });
  if (!/^\d+$/.test(key)) return cell.put(key === "length" ? FOREIGN : UNKNOWN);
  const anyItem = (): void => {
    if (cell.own.includes(MISSING)) return;
    cell.put(MISSING);
    cell.include(engine.member(list, undefined));
  };
  if (!list.isOrdered) return anyItem();
  includePartAt(engine, cell, list.parts, Number(key));
  const { writes, escapes } = engine.flowOf(list.node);
  writes.all.each(anyItem);
  escapes.each((each) => each !== "kept" && !isSealed(engine.checked.ts, list.node) && anyItem());
}

function fillStaticMember(engine: Engine, cell: Cell, value: ClassValue, key: Key): void {
  const { ts } = engine.checked;
  const own = membersIn(engine, value.node, true, key);
  for (const member of own) includeDeclared(engine, cell, member, value);
  const isFixed = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) ||
    (hasModifier(ts, each, ts.SyntaxKind.ReadonlyKeyword) && !!(each as ts.PropertyDeclaration).initializer);
  includeWrites(engine, cell, value, key, own.length > 0 && own.every(isFixed));
  if (own.length && key !== undefined) return;
  const base = baseOf(ts, value.node);
  if (includeMerged(engine, cell, value.node, key)) return;
  if (base) engine.at(base, value.scope).each((each) => read(engine, cell, each, key));
  else cell.put(key === "prototype" ? engine.instance(value.node, false) : key === "name" ? FOREIGN : MISSING);
}

function fillFunctionMember(engine: Engine, cell: Cell, value: FunctionValue, key: Key): void {
  if (key === "name" || key === "length") return cell.put(FOREIGN);
  if (key === "prototype") return cell.put(UNKNOWN);
  includeWrites(engine, cell, value, key, true);
  if (includeMerged(engine, cell, value.node, key)) return;
  // `Auth.admin = …` declares the member, so it is there from the start.
  engine.work.addLast(() => cell.sources.length || cell.put(MISSING));
}

/** From a namespace that has the name of a function or a class. */
function includeMerged(engine: Engine, cell: Cell, { name }: ts.NamedDeclaration, key: Key): boolean {
  const { checked } = engine;
  const { ts, checker } = checked;
  const symbol = name && key !== undefined ? checked.symbolAt(name) : undefined;
  const member =
    symbol?.declarations?.some(ts.isModuleDeclaration) && checker.tryGetMemberInModuleExports(key ?? "", symbol);
  const isMerged = !!member && !(member.flags & ts.SymbolFlags.Property);
  if (isMerged) includeSymbol(engine, cell, member);
  return isMerged;
}

function fillExport(engine: Engine, cell: Cell, module: CheckerSymbol, key: Key): void {
  const { checked } = engine;
  const { ts, checker } = checked;
  const exported = engine.shared(module, "exports", () => {
    const all =
      module.flags & ts.SymbolFlags.Enum
        ? checker.getTypeOfSymbol(module).getProperties()
        : checker.getExportsOfModule(module);
    return groupBy(all, ({ name }) => name);
  });
  const symbols = key === undefined ? [...exported.values()].flat() : (exported.get(key) ?? []);
  for (const each of symbols) includeSymbol(engine, cell, checked.unalias(each));
  // An enum also maps its numbers back to their names.
  if (module.flags & ts.SymbolFlags.Enum && (key === undefined || !symbols.length)) cell.put(FOREIGN);
  else if (!symbols.length) cell.put(MISSING);
}

type Changeable = ObjectValue | ListValue | FunctionValue | ClassValue;

function includeWrites(engine: Engine, cell: Cell, holder: Changeable, key: Key, isFixed?: boolean): void {
  const { ts } = engine.checked;
  const { writes, escapes } = engine.flowOf(holder.node);
  writes.each(key, (write) => {
    const value = write.value?.(key, isThroughOwnName(engine, write, holder) ? holder.scope : engine.top);
    if (value) cell.include(value, holder.kind === "list" ? (each) => ifPresent(each) ?? UNDEFINED : undefined);
  });
  if (!(isFixed ?? isSealed(ts, holder.node)))
    escapes.each((each) => each !== "kept" && cell.put(each === "package" ? FOREIGN : UNKNOWN));
}

/** Then the call that writes is the one that made it. */
function isThroughOwnName({ checked, references }: Engine, { holder }: Write, { node, scope }: Changeable): boolean {
  const { ts } = checked;
  const { parent } = outermost(ts, node);
  const isHeld = !!scope.code && isConst(ts, parent) && ts.isIdentifier(parent.name);
  return isHeld && references.to(parent.name).includes(unwrap(ts, holder));
}

/** Other code is not meant to change it: it is `as const`, frozen, or written in a decorator's arguments. */
function isSealed(ts: Compiler, literal: ts.Node): boolean {
  const isFrozen = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && dottedName(ts, node.expression) === "Object.freeze";
  if (isFrozen(outermost(ts, literal).parent)) return true;
  const found = ts.findAncestor(literal.parent, (node) => {
    if (ts.isDecorator(node)) return true;
    const { type } = node as ts.AsExpression;
    if (ts.isAssertionExpression(node) && ts.isTypeReferenceNode(type) && type.typeName.getText() === "const")
      return true;
    const holds = isWrapper(ts, node) || ts.isPropertyAssignment(node) || ts.isObjectLiteralExpression(node);
    const isDecoratorCall = ts.isCallExpression(node) && ts.isDecorator(outermost(ts, node).parent);
    return holds || isDecoratorCall || ts.isArrayLiteralExpression(node) ? false : "quit";
  });
  return !!found;
}
