// Heddle's markers, as decorators.
import type ts from "typescript";
import { unwrap } from "../../compiler/syntax.js";
import type { CheckedProgram } from "../program/checked-program.js";

export interface MarkerCall {
  readonly marker: string;
  readonly decorator: ts.Decorator;
  readonly args: readonly ts.Expression[];
  readonly isCalled: boolean;
}

/** `@Name(args)` or `@Name`. */
export function splitDecorator(
  { ts }: CheckedProgram,
  decorator: { readonly expression: ts.Expression },
): Pick<MarkerCall, "args" | "isCalled"> & { callee: ts.Expression } {
  const expression = unwrap(ts, decorator.expression);
  const isCalled = ts.isCallExpression(expression);
  return {
    isCalled,
    callee: isCalled ? unwrap(ts, expression.expression) : expression,
    args: isCalled ? expression.arguments : [],
  };
}

/** Undefined for annotations, and for anyone else's decorators. */
export function markerCall(checked: CheckedProgram, decorator: ts.Decorator): MarkerCall | undefined {
  const parts = splitDecorator(checked, decorator);
  const marker = checked.markerOf(parts.callee);
  return marker && /^[A-Z]/.test(marker) ? { ...parts, decorator, marker } : undefined;
}
