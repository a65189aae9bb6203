// What a call gives, for each thing that its callee may be.
import type ts from "typescript";
import { isAccess, unwrap } from "../../compiler/syntax.js";
import type { Engine } from "./engine.js";
import { LIST_METHODS, type ListMethod, type Visited } from "./list-methods.js";
import { foreignResult } from "./outside.js";
import { holding, includePartAt, itemsOf, partsOf, read } from "./reading.js";
import { loadedBy } from "./references.js";
import { awaited, resultOf } from "./scopes.js";
import {
  type BuiltIn,
  type Cell,
  FOREIGN,
  type Invocation,
  isOpaque,
  type ListValue,
  MISSING,
  type Part,
  type Role,
  type Scope,
  UNDEFINED,
  UNKNOWN,
  type Value,
} from "./values.js";
import { includeSymbol } from "./variables.js";

type Invoked = ts.CallExpression | ts.NewExpression;

/** The functions of the language whose results are followed. Those that give back their argument come first. */
export const IDENTITIES: ReadonlySet<string> = new Set(["Object.freeze", "Object.seal", "Object.assign"]);
export const GLOBAL_FUNCTIONS: ReadonlySet<string> = new Set([
  ...IDENTITIES,
  ...["Object.values", "Object.entries", "Object.keys", "Array.from", "Promise.resolve"],
]);

export function invocationOf(engine: Engine, call: Invoked, scope: Scope): Invocation {
  const { ts } = engine.checked;
  const callee = unwrap(ts, call.expression);
  const self = isAccess(ts, callee) ? engine.at(callee.expression, scope) : undefined;
  return { args: partsOf(engine, call.arguments ?? [], scope), self };
}

export function fillCall(engine: Engine, cell: Cell, call: Invoked): void {
  const { ts } = engine.checked;
  const specifier = loadedBy(ts, call);
  if (specifier) return fillLoad(engine, cell, call, specifier);
  const invocation = invocationOf(engine, call, cell.scope);
  if (ts.isOptionalChain(call)) cell.put(UNDEFINED);
  engine.at(call.expression, cell.scope).each((callee) => {
    if (callee.kind === "foreign") cell.put(foreignResult(engine, call));
    else if (ts.isCallExpression(call)) includeResult(engine, cell, callee, invocation);
    else if (callee.kind === "class") cell.put(engine.instance(callee.node, true));
    else if (callee.kind !== "primitive") cell.put(UNKNOWN);
  });
}

function fillLoad(engine: Engine, cell: Cell, call: Invoked, specifier: ts.Expression): void {
  const { checked } = engine;
  const { ts, checker } = checked;
  const loaded = engine.cell(call, cell.scope, (each) => {
    if (!ts.isStringLiteralLike(specifier)) return each.put(UNKNOWN);
    const module = checker.getSymbolAtLocation(specifier);
    const assigned = module?.exports?.get(ts.InternalSymbolName.ExportEquals);
    // In TypeScript, the checker does not look up what `require` is given.
    if (!module && specifier.text.startsWith(".")) each.put(UNKNOWN);
    else includeSymbol(engine, each, assigned ? checked.unalias(assigned) : module);
  });
  if (call.expression.kind === ts.SyntaxKind.ImportKeyword) cell.put({ kind: "promise", result: loaded });
  else cell.include(loaded);
}

function includeResult(engine: Engine, cell: Cell, callee: Value, invocation: Invocation): void {
  if (callee.kind === "function") cell.include(resultOf(engine, callee, invocation, cell));
  else if (callee.kind === "bound") {
    const anything = holding(engine, cell.node, UNKNOWN);
    const args = callee.isShifted ? [{ cell: anything, isSpread: true }] : invocation.args;
    cell.include(resultOf(engine, callee.target, { args, self: anything }, cell));
  } else if (callee.kind === "builtIn" && cell.role === "expression") includeBuiltIn(engine, cell, callee, invocation);
  else if (isOpaque(callee) || callee.kind === "builtIn") cell.put(UNKNOWN);
}

/** What `f.call(self, …)` and `f.apply(self, list)` call `f` with. */
export function forwarded(name: string, { args: [self, ...rest] }: Invocation): Invocation {
  const args = name === "call" ? rest : rest.map(({ cell }) => ({ cell, isSpread: true }));
  return self?.isSpread ? { args: [self, ...args] } : { args, self: self?.cell };
}

function includeBuiltIn(engine: Engine, cell: Cell, { name, receiver }: BuiltIn, invocation: Invocation): void {
  const { args } = invocation;
  if (receiver?.kind === "list")
    return includeFromList(engine, cell, LIST_METHODS.get(name) as ListMethod, receiver, args);
  if (receiver && name !== "bind") return includeResult(engine, cell, receiver, forwarded(name, invocation));
  if (receiver?.kind === "function" || receiver?.kind === "bound") {
    const target = receiver.kind === "bound" ? receiver.target : receiver;
    const isShifted = args.length > 1 || !!args[0]?.isSpread || (receiver.kind === "bound" && receiver.isShifted);
    return cell.put(engine.shared(target, isShifted, (): Value => ({ kind: "bound", target, isShifted })));
  }
  if (receiver || name === "Object.keys") return cell.put(FOREIGN);
  const first = inner(engine, cell, (each) => includePartAt(engine, each, args, 0));
  const members = (): Cell => inner(engine, cell, (each) => first.each((one) => read(engine, each, one, undefined)));
  if (IDENTITIES.has(name)) cell.include(first);
  else if (name === "Promise.resolve") cell.put({ kind: "promise", result: awaited(engine, first) });
  else if (name === "Object.values") cell.put(listOf(cell, members()));
  else if (name === "Object.entries") cell.put(pairsOf(engine, cell, members()));
  else cell.put(args.length === 1 ? listOf(cell, itemsOf(engine, first)) : UNKNOWN);
}

function inner(engine: Engine, { node, scope }: Cell, fill: (cell: Cell) => void, role?: Role): Cell {
  return engine.cell(node, scope, fill, role);
}

function listOf({ node, scope }: Cell, ...items: Cell[]): ListValue {
  return { kind: "list", node, scope, parts: items.map((cell) => ({ cell, isSpread: false })), isOrdered: false };
}

/** The call's callee stands for the place where each pair is made. */
function pairsOf(engine: Engine, cell: Cell, values: Cell): ListValue {
  const { expression: node } = cell.node as ts.CallExpression;
  const pair = { ...listOf(cell, holding(engine, node, FOREIGN), values), node, isOrdered: true };
  return listOf(cell, holding(engine, node, pair));
}

/** What the callback of a list's method is called with. */
export function visiting(engine: Engine, list: ListValue, visits: readonly Visited[]): Invocation {
  const values = { index: FOREIGN, list, other: UNKNOWN };
  const cellFor = (each: Visited): Cell =>
    each === "item" ? engine.member(list, undefined) : holding(engine, list.node, values[each]);
  return { args: visits.map((each) => ({ cell: cellFor(each), isSpread: false })) };
}

function includeFromList(engine: Engine, cell: Cell, method: ListMethod, list: ListValue, args: readonly Part[]): void {
  const { gives, visits = [] } = method;
  if (gives === "data" || gives === "other") return cell.put(gives === "data" ? FOREIGN : UNKNOWN);
  if (gives === "itself") return cell.put(list);
  // All the lists that the call may be made on give one list, or `list = list.slice()` would never end.
  const items = engine.shared(cell, "derived", () => {
    const made = inner(engine, cell, () => undefined);
    if (gives === "item") cell.include(made);
    cell.put(gives === "item" ? UNDEFINED : gives === "pairs" ? pairsOf(engine, cell, made) : listOf(cell, made));
    return made;
  });
  const own = engine.member(list, undefined);
  if (gives === "flat") return includeFlattened(engine, items, own, args.length > 0);
  if (gives === "mapped" || gives === "flatMapped") {
    const invocation = visiting(engine, list, visits);
    const map = (each: Cell): void => args[0]?.cell.each((mapper) => includeResult(engine, each, mapper, invocation));
    const mapped = inner(engine, cell, map, "mapped");
    return gives === "mapped" ? items.include(mapped) : includeFlattened(engine, items, mapped, false);
  }
  items.include(own);
  for (const part of gives === "joined" ? args : [])
    includeFlattened(engine, items, part.isSpread ? itemsOf(engine, part.cell) : part.cell, false);
}

/** `isDeep` for a depth that is not known. Then a list may also be left as it is. */
function includeFlattened(engine: Engine, into: Cell, source: Cell, isDeep: boolean): void {
  const opened = new Set<Value>();
  const flatten = (from: Cell): void =>
    into.include(from, (value) => {
      if (value.kind !== "list") return value === MISSING ? undefined : value;
      if (!opened.has(value)) {
        opened.add(value);
        if (isDeep) flatten(engine.member(value, undefined));
        else into.include(engine.member(value, undefined));
      }
      return isDeep ? value : undefined;
    });
  flatten(source);
}
