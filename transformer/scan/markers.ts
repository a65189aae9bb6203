// Knows Heddle's markers by their types, so under any name and through any re-export.
import type ts from "typescript";
import { unwrap } from "../compiler/syntax.js";
import type { Scan } from "./scan.js";

export interface MarkerCall {
  readonly marker: string;
  readonly decorator: ts.Decorator;
  readonly args: readonly ts.Expression[];
  readonly isCalled: boolean;
}

/** "Before", "annotation", … for an expression that refers to one of those in runtime/markers.ts. */
export function markerOf({ checker }: Scan, expression: ts.Expression): string | undefined {
  const property = checker.getTypeAtLocation(expression).getProperty("heddleMarker");
  const name = property && checker.getTypeOfSymbol(property).getNonNullableType();
  return name?.isStringLiteral() ? name.value : undefined;
}

/** `@Name(args)` or `@Name`. */
export function splitDecorator(
  { ts }: Scan,
  decorator: ts.Decorator,
): Omit<MarkerCall, "marker"> & { callee: ts.Expression } {
  const expression = unwrap(ts, decorator.expression);
  const isCalled = ts.isCallExpression(expression);
  return {
    decorator,
    isCalled,
    callee: isCalled ? unwrap(ts, expression.expression) : expression,
    args: isCalled ? expression.arguments : [],
  };
}

/** Undefined for annotations, and for anyone else's decorators. */
export function markerCall(scan: Scan, decorator: ts.Decorator): MarkerCall | undefined {
  const parts = splitDecorator(scan, decorator);
  const marker = markerOf(scan, parts.callee);
  return marker && /^[A-Z]/.test(marker) ? { ...parts, marker } : undefined;
}
