// What a list is made of, whether it is written out or comes from a method such as `concat` or `map`.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { accessedName, dottedName, isFunctionValue, returnedBy, unwrap } from "../../compiler/syntax.js";
import type { CheckedProgram } from "./checked-program.js";
import { isArrayMethodCall, isCallable } from "./wrapped-function.js";

export interface ListPart {
  readonly node: ts.Expression;
  /** What of it goes into the list: itself, its items, the items of its items, or its members' values. */
  readonly takes: "itself" | "items" | "innerItems" | "members";
}

/** They give some or all of a list's items, as they are. */
const SELECTING = new Set(["filter", "reverse", "slice", "sort", "toReversed", "toSorted"]);

const taking = (takes: ListPart["takes"], nodes: readonly ts.Expression[]): ListPart[] =>
  nodes.map((node) => ({ node, takes }));

/** For the elements of a literal, or the arguments of `push`. */
export function writtenParts(ts: Compiler, elements: readonly ts.Expression[]): ListPart[] {
  return elements.map((node) =>
    ts.isSpreadElement(node) ? { node: node.expression, takes: "items" } : { node, takes: "itself" },
  );
}

/** Undefined if `node` makes no list, or one that cannot be followed. */
export function partsOfList(checked: CheckedProgram, node: ts.Node): ListPart[] | undefined {
  const { ts } = checked;
  if (ts.isArrayLiteralExpression(node)) return writtenParts(ts, node.elements);
  if (!ts.isCallExpression(node)) return undefined;
  const given = [...node.arguments];
  const name = dottedName(ts, node.expression);
  if (name === "Object.values") return taking("members", given);
  const copies =
    (name === "Array.from" && given.length === 1) ||
    (name === "Object.freeze" && checked.checker.isArrayLikeType(checked.checker.getTypeAtLocation(node)));
  if (copies) return taking("items", given);
  return isArrayMethodCall(checked, node) ? partsFromMethod(checked, node) : undefined;
}

function partsFromMethod({ ts, checker }: CheckedProgram, call: ts.CallExpression): ListPart[] | undefined {
  const callee = unwrap(ts, call.expression) as ts.AccessExpression;
  const [method = "", list] = [accessedName(ts, callee), callee.expression];
  if (SELECTING.has(method)) return taking("items", [list]);
  if (method === "flat") return taking("innerItems", [list]);
  if (method === "concat") {
    const added = writtenParts(ts, call.arguments).map(({ node, takes }): ListPart => ({
      node,
      takes: takes === "itself" ? "items" : "innerItems",
    }));
    return [...taking("items", [list]), ...added];
  }
  const mapper = (method === "map" || method === "flatMap") && call.arguments[0] && unwrap(ts, call.arguments[0]);
  if (!mapper) return undefined;
  if (isFunctionValue(ts, mapper)) return taking(method === "map" ? "itself" : "items", returnedBy(ts, mapper.body));
  // In `handlers.map(guarded)`, each function is inside a wrapper.
  const holdsFunctions = (node: ts.Node): boolean => {
    const item = checker.getTypeAtLocation(node).getNumberIndexType();
    return !!item && isCallable(item);
  };
  return holdsFunctions(list) && holdsFunctions(call) ? taking("items", [list]) : undefined;
}
