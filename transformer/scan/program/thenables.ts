// Which types are promises by their shape, and what else they offer.
import type ts from "typescript";
import type { CheckerSignature, CheckerSymbol, CheckerType } from "../../compiler/checker.js";
import { compareText } from "../../model/collections.js";
import type { CheckedProgram } from "./checked-program.js";

export const PROMISE_METHODS: readonly string[] = ["then", "catch", "finally"];

/** Undefined for a type that is not `PromiseLike`. */
export function thenableMembers(checked: CheckedProgram, type: CheckerType): readonly string[] | undefined {
  const { ts, checker } = checked;
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return undefined;
  const then = type.getProperty("then");
  if (!then || then.flags & ts.SymbolFlags.Optional) return undefined;
  const signatures = checker.getTypeOfSymbol(then).getCallSignatures();
  if (!signatures.some((signature) => isThenOfPromise(checked, signature))) return undefined;
  return type
    .getProperties()
    .flatMap((member) => nameForCallers(checked, member) ?? [])
    .sort(compareText);
}

/** It takes two callbacks and gives another promise, unlike the `then` of a fluent API such as `when(…).then(…)`. */
function isThenOfPromise({ ts }: CheckedProgram, signature: CheckerSignature): boolean {
  const isAny = (type: CheckerType): boolean => !!(type.flags & ts.TypeFlags.Any);
  const takesCallback = (position: number): boolean => {
    const type = signature.getTypeParameterAtPosition(position).getNonNullableType();
    return isAny(type) || type.getCallSignatures().length > 0;
  };
  const [first, second] = signature.parameters;
  const hasTwo = second ?? (first?.valueDeclaration as ts.ParameterDeclaration | undefined)?.dotDotDotToken;
  const result = signature.getReturnType();
  return !!hasTwo && takesCallback(0) && takesCallback(1) && (isAny(result) || !!result.getProperty("then"));
}

function nameForCallers({ ts, checker }: CheckedProgram, member: CheckerSymbol): string | undefined {
  const { name, flags, valueDeclaration } = member;
  if (name.startsWith("__@toStringTag")) {
    // Prisma's type hides the member through which `$transaction([…])` starts a query.
    const tag = checker.getTypeOfSymbol(member);
    return tag.isStringLiteral() && tag.value === "PrismaPromise" ? "requestTransaction" : undefined;
  }
  const isHidden =
    valueDeclaration && ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  const isOffered = !isHidden && !(flags & ts.SymbolFlags.Optional) && /^[^_#\s]\S*$/.test(name);
  return isOffered && !PROMISE_METHODS.includes(name) ? name : undefined;
}
