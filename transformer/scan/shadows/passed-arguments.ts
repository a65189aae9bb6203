// What a callback is called with, which may be more than it declares.
import type ts from "typescript";
import type { CheckerSignature, CheckerType } from "../../compiler/checker.js";
import { outermost } from "../../compiler/syntax.js";
import type { Argument } from "../../model/shadows.js";
import { memberName } from "../program/member-syntax.js";
import type { WithTypes } from "../program/types.js";
import { isWithin } from "../values/values.js";

export function argumentsOf({ ts, checker, types }: WithTypes, { parameters }: CheckerSignature): Argument[] {
  return parameters.map((parameter) => {
    const { valueDeclaration: node } = parameter;
    const rest = !!node && ts.isParameter(node) && !!node.dotDotDotToken;
    const type = types.of(checker.getTypeOfSymbol(parameter));
    return { rest, type: rest ? types.elementOf(type) : type };
  });
}

/** By the type that is wanted where the function is `written`. */
export function passedTo(tables: WithTypes, written: ts.Expression, code: ts.Node): Argument[] | undefined {
  const { ts, checker } = tables;
  const wantedAt = (node: ts.Node): CheckerType | undefined =>
    checker.getContextualType(outermost(ts, node) as ts.Expression)?.getNonNullableType();
  const isMethod = ts.isObjectLiteralExpression(code.parent) && isWithin(code, written);
  const member = isMethod ? wantedAt(code.parent)?.getProperty(memberName(tables, code)) : undefined;
  const wanted = isMethod ? member && checker.getTypeOfSymbol(member) : wantedAt(written);
  const signatures = (wanted?.isUnion() ? wanted.types : wanted ? [wanted] : []).flatMap((type) =>
    type.getCallSignatures(),
  );
  // Express takes a handler or, with one more parameter, an error handler.
  const [shortest] = signatures.toSorted((left, right) => left.parameters.length - right.parameters.length);
  return shortest && argumentsOf(tables, shortest);
}
