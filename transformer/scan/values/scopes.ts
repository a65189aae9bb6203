// Entering a function: the scope of one call, and what the call gives.
import type ts from "typescript";
import { type FunctionWithBody, hasModifier, returnedBy } from "../../compiler/syntax.js";
import { alwaysReaches } from "./control-flow.js";
import type { Engine } from "./engine.js";
import { type Cell, type FunctionValue, type Invocation, newScope, type Scope, UNDEFINED, UNKNOWN } from "./values.js";
import { Stream } from "./work-list.js";

/**
 * How many of the calls that follow from one are told apart. The rest share one scope for each place where they are
 * written. That loses no value, though it may add some, and it makes recursion end.
 */
const CALLS_APART = 32;

/** `site` is where the call is written, in `caller`. */
export function resultOf(
  engine: Engine,
  { node: code, scope: outer }: FunctionValue,
  invocation: Invocation,
  { node: site, scope: caller }: Pick<Cell, "node" | "scope">,
): Cell {
  const budget = caller.budget ?? { left: CALLS_APART };
  const open = (around: Scope): Scope =>
    newScope({ code, outer: around, budget, invocations: new Stream<Invocation>(engine.work) });
  const scope = budget.left-- > 0 ? open(outer) : engine.shared(site, code, () => open(engine.top));
  scope.invocations?.add(invocation);
  return (scope.result ??= engine.cell(code, scope, (cell) => fillResult(engine, cell, code)));
}

function fillResult(engine: Engine, cell: Cell, code: FunctionWithBody): void {
  const { ts, reliance } = engine.checked;
  reliance.read.push(code);
  if (code.asteriskToken) return cell.put(UNKNOWN);
  const fill = (into: Cell): void => {
    const returned = returnedBy(ts, code.body);
    for (const each of returned) into.include(engine.at(each, cell.scope));
    if (!alwaysReaches(ts, code.body, returned)) into.put(UNDEFINED);
  };
  if (!hasModifier(ts, code, ts.SyntaxKind.AsyncKeyword)) return fill(cell);
  cell.put({ kind: "promise", result: awaited(engine, engine.cell(code, cell.scope, fill)) });
}

export function awaited(engine: Engine, promised: Cell): Cell {
  return engine.cell(promised.node, promised.scope, (cell) =>
    cell.include(promised, (value) => {
      if (value.kind !== "promise") return value;
      cell.include(value.result);
      return undefined;
    }),
  );
}

/** A scope in which parameters, or a loop's variable, have the `given` values. */
export function scopeWith(code: ts.Node, outer: Scope, given: ReadonlyMap<ts.Node, Cell>): Scope {
  return newScope({ code, outer, given });
}
