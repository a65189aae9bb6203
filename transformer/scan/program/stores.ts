// The code that puts a value into an object or a list after that has been made.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { accessedName, dottedName, isAccess, isStoringAssignment, unwrap, walk } from "../../compiler/syntax.js";

export interface Store {
  /** The `a.b` of `a.b.c = value`. */
  readonly holder: ts.Expression;
  readonly values: readonly ts.Expression[];
  /** `holder.name = value`, `holder[key] = value`, `holder.push(value)` or `Object.assign(holder, value)`. */
  readonly form: "member" | "computed" | "item" | "merge";
  /** For a member. */
  readonly target?: ts.AccessExpression;
}

/** In place of a member's name. No name has a line break. */
export const ANY_MEMBER = "\nmember";
export const ANY_ITEM = "\nitem";

/** For each method of a list that adds to it, the position of the first new item among its arguments. */
const ADDERS: ReadonlyMap<string | undefined, number> = new Map([
  ["push", 0],
  ["unshift", 0],
  ["splice", 2],
]);

export function storesIn(ts: Compiler, root: ts.Node): Store[] {
  const stores: Store[] = [];
  walk(ts, root, (node) => {
    const store = storeAt(ts, node);
    if (store) stores.push(store);
    return true;
  });
  return stores;
}

/** `sought` is a member's name, `ANY_MEMBER` or `ANY_ITEM`. */
export function mayFill(ts: Compiler, { form, target }: Store, sought: string): boolean {
  if (sought === ANY_ITEM) return form === "item" || form === "computed";
  return form !== "item" && (!target || sought === ANY_MEMBER || accessedName(ts, target) === sought);
}

function storeAt(ts: Compiler, node: ts.Node): Store | undefined {
  if (isStoringAssignment(ts, node)) {
    const target = unwrap(ts, node.left);
    if (!isAccess(ts, target)) return undefined;
    const stored = { holder: target.expression, values: [node.right] };
    return accessedName(ts, target) === undefined
      ? { ...stored, form: "computed" }
      : { ...stored, form: "member", target };
  }
  const callee = ts.isCallExpression(node) && unwrap(ts, node.expression);
  if (!callee || !isAccess(ts, callee)) return undefined;
  const given = [...(node as ts.CallExpression).arguments];
  const first = ADDERS.get(accessedName(ts, callee));
  if (first !== undefined) return { holder: callee.expression, values: given.slice(first), form: "item" };
  const [holder, ...values] = given;
  return holder && dottedName(ts, callee) === "Object.assign" ? { holder, values, form: "merge" } : undefined;
}
