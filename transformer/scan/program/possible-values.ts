// What an expression may evaluate to, by syntax, and the types that it is said to have on the way.
import type ts from "typescript";
import type { CheckerType } from "../../compiler/checker.js";
import { choicesOf, isPlainAssignment, isStoringAssignment } from "../../compiler/syntax.js";
import type { CheckedProgram } from "./checked-program.js";

/** The types that a value is declared as, returned as or said to satisfy. They cost the checker, and are seldom read. */
export type Claims = () => readonly CheckerType[];

export const NO_CLAIMS: Claims = () => [];

export interface PossibleValue {
  readonly node: ts.Expression;
  readonly claims: Claims;
}

/** `(a ? b : await c) as T` gives b and c, each with the claim T after those of `outer`. */
export function possibleValues(checked: CheckedProgram, written: ts.Expression, outer = NO_CLAIMS): PossibleValue[] {
  const { ts } = checked;
  return choicesOf(ts, written).flatMap((node): PossibleValue[] => {
    const claims = (): CheckerType[] => [...outer(), ...typesAsserted(checked, node, written)];
    if (isStoringAssignment(ts, node)) {
      const sides = isPlainAssignment(ts, node) ? [] : [(node as ts.BinaryExpression).left];
      return [...sides, node.right].flatMap((side) => possibleValues(checked, side, claims));
    }
    const inner = ts.isAwaitExpression(node) ? node.expression : checked.bare(node);
    return inner === node ? [{ node, claims }] : possibleValues(checked, inner, claims);
  });
}

function typesAsserted({ ts, checker }: CheckedProgram, inner: ts.Node, outer: ts.Node): CheckerType[] {
  const types: CheckerType[] = [];
  for (let node = inner; node !== outer.parent; node = node.parent) {
    if (ts.isSatisfiesExpression(node)) types.push(checker.getTypeAtLocation(node.type));
    else if (ts.isAssertionExpression(node)) types.push(checker.getTypeAtLocation(node));
  }
  return types;
}

/** The claims for one member of an object. */
export function claimsOfMember({ checker }: CheckedProgram, claims: Claims, name: string): Claims {
  const memberOf = (type: CheckerType): CheckerType[] => {
    const property = type.getProperty(name);
    return property ? [checker.getTypeOfSymbol(property)] : checker.getIndexInfosOfType(type).map((each) => each.type);
  };
  return () => claims().flatMap((type) => memberOf(type.getNonNullableType()));
}

/** The claims for what a function gives, once that has been awaited. */
export function claimsOfResult({ checker }: CheckedProgram, claims: Claims, code: ts.SignatureDeclaration): Claims {
  return () =>
    [checker.getSignatureFromDeclaration(code), ...claims().flatMap((type) => type.getCallSignatures())]
      .flatMap((signature) => signature?.getReturnType() ?? [])
      .map((type) => checker.getAwaitedType(type) ?? type);
}
