// The members that a use may reach through a value which is typed `any`.
import type ts from "typescript";
import type { CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { unwrap } from "../../compiler/syntax.js";
import { unique } from "../../model/collections.js";
import type { CheckedProgram } from "../program/checked-program.js";
import type { Evaluator } from "../values/evaluator.js";

/** By the type that a cast hides, or else by the program's classes whose objects get there. */
export function hiddenMembers(
  { ts, checker }: CheckedProgram,
  evaluator: Evaluator,
  { expression, name }: ts.PropertyAccessExpression,
): CheckerSymbol[] {
  const isAny = (type: CheckerType): boolean => !!(type.flags & ts.TypeFlags.Any);
  if (!isAny(checker.getTypeAtLocation(expression))) return [];
  const written = checker.getTypeAtLocation(unwrap(ts, expression));
  const instanceOf = (node: ts.ClassLikeDeclaration): CheckerType => {
    const type = checker.getTypeAtLocation(node);
    return type.getConstructSignatures()[0]?.getReturnType() ?? type;
  };
  const types = isAny(written)
    ? evaluator.glance(expression).items.flatMap((each) => (each.kind === "instance" ? [instanceOf(each.node)] : []))
    : [written.getNonNullableType()];
  return unique(types.flatMap((type) => type.getProperty(name.text) ?? []));
}
