import type ts from "typescript";
import type { ShadowKind } from "../../model/shadows.js";
import type { ShadowPlan } from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";

/** What the code that weaves calls and fields needs from the visitor. */
export interface UseContext {
  readonly file: FileContext;
  visit(node: ts.Expression): ts.Expression;
  has(kind: ShadowKind, node: ts.Node): boolean;
  /** The plan for a node, which then counts as woven. */
  take(kind: ShadowKind, node: ts.Node): ShadowPlan | undefined;
  temporary(): ts.Identifier;
  /** An expression to use first and one to use again, which evaluate `value` once between them. */
  twice(value: ts.Expression): readonly [ts.Expression, ts.Expression];
}
