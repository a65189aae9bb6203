// How a manifest names the members of a class.
import type ts from "typescript";
import { isStatic } from "../../compiler/syntax.js";
import type { CheckedProgram } from "../../scan/program/checked-program.js";
import { memberName } from "../../scan/program/member-syntax.js";

/** Tells a member from the others of its class, the same in a source file and in its declaration file. */
export function memberKey(checked: CheckedProgram, node: ts.ClassElement): string {
  const { ts } = checked;
  const accessor = ts.isGetAccessor(node) ? "get " : ts.isSetAccessor(node) ? "set " : "";
  return (isStatic(ts, node) ? "static " : "") + accessor + memberName(checked, node);
}

export function membersNamed({ members }: ts.ClassLikeDeclaration, wanted: string): ts.ClassElement[] {
  return members.filter(({ name }) => (name as Partial<ts.Identifier> | undefined)?.text === wanted);
}
