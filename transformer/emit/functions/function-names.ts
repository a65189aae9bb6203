// A function literal takes its `name` from where it stands, and loses it when a call or a comma comes between.
import type ts from "typescript";
import { idOf, isAssignmentOperator, outermost } from "../../compiler/syntax.js";
import type { FileContext } from "../file/file-context.js";

/** `node` with the wrappers and the calls of `annotate()` around it. */
export function outermostOnceErased(file: FileContext, node: ts.Node): ts.Node {
  const outer = outermost(file.ts, node);
  const isAnnotated = file.plan.annotateCalls.some((call) => call.node === idOf(outer.parent));
  return isAnnotated ? outermostOnceErased(file, outer.parent) : outer;
}

/** The name that the language gives a literal in that place. */
export function nameGivenTo(file: FileContext, written: ts.Node): string | undefined {
  const { ts } = file;
  const outer = outermostOnceErased(file, written);
  const { parent } = outer;
  if (ts.isExportAssignment(parent)) return file.plan.format === "esm" ? "default" : undefined;
  const { name, initializer } = parent as Partial<ts.VariableDeclaration | ts.PropertyAssignment>;
  const isAssigned = ts.isBinaryExpression(parent) && isAssignmentOperator(ts, parent.operatorToken.kind);
  const target = isAssigned ? parent.left : initializer === outer ? name : undefined;
  const key =
    target && ts.isComputedPropertyName(target) && ts.isLiteralExpression(target.expression)
      ? target.expression
      : target;
  return (key as Partial<ts.Identifier> | undefined)?.text;
}
