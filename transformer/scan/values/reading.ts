// Taking a member, an item or an argument out of what holds it.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import type { Engine } from "./engine.js";
import { type Cell, isOpaque, MISSING, type Part, type Scope, UNDEFINED, UNKNOWN, type Value } from "./values.js";
import type { Key } from "./work-list.js";

const asRead = (value: Value): Value => (value === MISSING ? UNDEFINED : value);

export const ifPresent = (value: Value): Value | undefined => (value === MISSING ? undefined : value);

export function holding(engine: Engine, node: ts.Node, value: Value): Cell {
  return engine.cell(node, engine.top, (cell) => cell.put(value));
}

/** Puts a member of `holder` into `cell`. */
export function read(engine: Engine, cell: Cell, holder: Value, key: Key): void {
  if (isOpaque(holder)) cell.put(holder.kind === "unknown" ? UNKNOWN : holder);
  else cell.include(engine.member(holder, key), asRead);
}

/** What iterating over it gives. */
export function itemsOf(engine: Engine, list: Cell): Cell {
  return engine.shared(list, "items", () =>
    engine.cell(list.node, list.scope, (cell) => {
      cell.holder = list;
      list.each((each) => {
        if (each.kind === "list" || each.kind === "primitive" || isOpaque(each)) read(engine, cell, each, undefined);
        else cell.put(UNKNOWN);
      });
    }),
  );
}

export function partsOf(engine: Engine, nodes: readonly ts.Expression[], scope: Scope): Part[] {
  const { ts } = engine.checked;
  return nodes.map((node) => {
    const isSpread = ts.isSpreadElement(node);
    let cell: Cell | undefined;
    return {
      isSpread,
      // Most arguments are never asked about.
      get cell(): Cell {
        return (cell ??= engine.at(isSpread ? node.expression : node, scope));
      },
    };
  });
}

export function includeParts(engine: Engine, cell: Cell, parts: readonly Part[]): void {
  for (const part of parts) cell.include(part.isSpread ? itemsOf(engine, part.cell) : part.cell);
}

/** The parts that may be at `index` or after it. From a spread on, no position is known. */
export function partsFrom(parts: readonly Part[], index: number): readonly Part[] {
  const spread = parts.findIndex(({ isSpread }) => isSpread);
  return parts.slice(spread < 0 ? index : Math.min(index, spread));
}

export function hasPlace(parts: readonly Part[], index: number): boolean {
  return !parts.some(({ isSpread }, at) => isSpread && at <= index);
}

export function includePartAt(engine: Engine, cell: Cell, parts: readonly Part[], index: number): void {
  const part = parts[index];
  if (part && hasPlace(parts, index)) return cell.include(part.cell);
  cell.put(UNDEFINED);
  includeParts(engine, cell, partsFrom(parts, index));
}

/** Undefined for a name that is computed. */
export function writtenKey(ts: Compiler, name: ts.Node): Key {
  if (ts.isComputedPropertyName(name))
    return ts.isStringLiteralLike(name.expression) ? name.expression.text : undefined;
  return ts.isNumericLiteral(name) ? String(Number(name.text)) : (name as ts.Identifier).text;
}

/** Each key that a member's name, or an access, may have. */
export function eachKey(engine: Engine, node: ts.Node, scope: Scope, listen: (key: Key) => void): void {
  const { ts } = engine.checked;
  if (ts.isPropertyAccessExpression(node)) return listen(node.name.text);
  if (!ts.isElementAccessExpression(node) && !ts.isComputedPropertyName(node)) return listen(writtenKey(ts, node));
  let hasAny = false;
  engine.at(ts.isComputedPropertyName(node) ? node.expression : node.argumentExpression, scope).each((key) => {
    if (hasAny) return;
    hasAny = key.kind !== "primitive";
    listen(key.kind === "primitive" ? String(key.value) : undefined);
  });
}
