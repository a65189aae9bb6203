// What a preset is given, and what its lists hold, in order.
import type ts from "typescript";
import type { Scope } from "../../values/values.js";

export type Term =
  | { readonly kind: "written"; readonly node: ts.Node; readonly scope: Scope }
  /** A rest parameter's, if it has a `holder`. */
  | { readonly kind: "list"; readonly items: readonly Term[]; readonly holder?: ts.Node }
  /** In a list: any number of these. */
  | { readonly kind: "some"; readonly of: Term }
  /** What a decorator is applied with: the target, then its key or context. With `rest`, all of them from there on. */
  | { readonly kind: "applied"; readonly index: number; readonly rest: boolean }
  /** What another project will pass to an exported preset. With `rest`, each argument from there on. */
  | { readonly kind: "argument"; readonly index: number; readonly rest: boolean }
  /** The counter of a loop over a list, on its turn for `item`. */
  | { readonly kind: "counter"; readonly item: Term }
  | { readonly kind: "unknown" };

export const UNKNOWN: Term = { kind: "unknown" };
export const ANY_NUMBER: Term = { kind: "some", of: UNKNOWN };

export const written = (node: ts.Node, scope: Scope): Term => ({ kind: "written", node, scope });

/** Undefined if the call is known to have no such argument. */
export function argumentAt(args: readonly Term[], index: number): Term | undefined {
  const open = args.findIndex(standsForMany);
  if (open < 0 || index < open) return args[index];
  const many = args[open] as Term;
  const from = many.kind === "some" ? many.of : many;
  return "rest" in from && from.rest ? { ...from, index: from.index + index - open, rest: false } : UNKNOWN;
}

export function restOf(args: readonly Term[], index: number): Term & { kind: "list" } {
  const open = args.findIndex(standsForMany);
  if (open < 0 || index <= open) return { kind: "list", items: args.slice(index) };
  const first = argumentAt(args, index) as Term;
  if (first.kind === "applied") return { kind: "list", items: [{ ...first, rest: true }] };
  return {
    kind: "list",
    items: [first.kind === "argument" ? { kind: "some", of: { ...first, rest: true } } : ANY_NUMBER],
  };
}

function standsForMany(term: Term): boolean {
  return term.kind === "some" || (term.kind === "applied" && term.rest);
}
