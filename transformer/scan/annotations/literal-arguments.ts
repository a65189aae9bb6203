import type ts from "typescript";
import { unwrap } from "../../compiler/syntax.js";
import type { Constant } from "../../model/source.js";
import type { CheckedProgram } from "../program/checked-program.js";

/** The values of a call's arguments, if all are literals. */
export function literalArguments(checked: CheckedProgram, args: readonly ts.Expression[]): Constant[] | undefined {
  const constants = args.map((argument) => literalValue(checked, argument));
  return constants.every((constant) => constant !== undefined) ? constants : undefined;
}

function literalValue({ ts }: CheckedProgram, expression: ts.Expression): Constant | undefined {
  const node = unwrap(ts, expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node) && Number.isFinite(Number(node.text))) return Number(node.text);
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  return node.kind === ts.SyntaxKind.TrueKeyword ? true : node.kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}
