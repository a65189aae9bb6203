// A pointcut ready to match: names looked up, named pointcuts written out, parameters told from types.
import type { Span } from "../model/source.js";
import type { TypeDeclaration, TypeRef } from "../model/types.js";
import type { Ellipsis, ObjectDesignator, StaticDesignator, TypePattern } from "./syntax.js";
import type { Glob } from "./wildcards.js";

/** What one position of `args`, or the operand of `this` or `@annotation`, asks for. */
export interface Operand {
  /** The advice parameter that receives the value. */
  readonly binds: string | undefined;
  /** The types of that parameter, and of the pointcut parameters that the value passes through. */
  readonly types: readonly TypeRef[];
  /** For an annotation designator, these select the decorator. */
  readonly patterns: readonly TypePattern[];
}

/** One `cflow` or `cflowbelow`. The join points of `entry` are woven to record that they are running. */
export interface Flow {
  readonly id: string;
  readonly below: boolean;
  readonly entry: ResolvedPointcut;
  readonly binds: readonly string[];
}

export type ResolvedPointcut = {
  /** As it was written, for explaining a match. */
  readonly text: string;
  /** Absent where a library wrote it. */
  readonly span?: Span | undefined;
} & (
  | Exclude<StaticDesignator, { kind: "file" }>
  | { readonly kind: "file"; readonly glob: string; readonly matches: Glob }
  | { readonly kind: "regex"; readonly matches: (name: string) => boolean }
  | { readonly kind: ObjectDesignator | "handler"; readonly operand: Operand }
  | { readonly kind: "args" | "@args"; readonly operands: readonly (Operand | Ellipsis)[] }
  | { readonly kind: "if"; readonly aspect: TypeDeclaration; readonly member: string; readonly isMethod: boolean }
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "flow"; readonly flow: Flow }
  | { readonly kind: "named"; readonly body: ResolvedPointcut }
  | { readonly kind: "not"; readonly operand: ResolvedPointcut }
  | { readonly kind: "and" | "or"; readonly operands: readonly ResolvedPointcut[] }
);

/** The pointcuts that `pointcut` is made of. The entry of a flow is not one: it selects other join points. */
export function partsOf(pointcut: ResolvedPointcut): readonly ResolvedPointcut[] {
  if (pointcut.kind === "and" || pointcut.kind === "or") return pointcut.operands;
  if (pointcut.kind === "not") return [pointcut.operand];
  return pointcut.kind === "named" ? [pointcut.body] : [];
}

export function designatorsOf(pointcut: ResolvedPointcut): readonly ResolvedPointcut[] {
  const parts = partsOf(pointcut);
  return parts.length ? parts.flatMap(designatorsOf) : [pointcut];
}

/** Its designators, but for those under `!`. */
export function requiredBy(pointcut: ResolvedPointcut): readonly ResolvedPointcut[] {
  const parts = partsOf(pointcut);
  return pointcut.kind === "not" ? [] : parts.length ? parts.flatMap(requiredBy) : [pointcut];
}

export function operandsOf(designator: ResolvedPointcut): readonly Operand[] {
  if (designator.kind === "args" || designator.kind === "@args") {
    return designator.operands.filter((operand) => typeof operand !== "string");
  }
  return "operand" in designator && designator.kind !== "not" ? [designator.operand] : [];
}

/** Every flow that `pointcut` depends on, each after those nested in it. */
export function flowsOf(pointcut: ResolvedPointcut): readonly Flow[] {
  return designatorsOf(pointcut).flatMap((part) =>
    part.kind === "flow" ? [...flowsOf(part.flow.entry), part.flow] : [],
  );
}

/** With the entries of their flows, which select join points too. */
export function withFlowEntries(pointcuts: readonly ResolvedPointcut[]): ResolvedPointcut[] {
  return [...pointcuts, ...pointcuts.flatMap(flowsOf).map(({ entry }) => entry)];
}

export function boundNamesOf(pointcut: ResolvedPointcut): readonly string[] {
  return designatorsOf(pointcut).flatMap((part) =>
    part.kind === "flow" ? part.flow.binds : operandsOf(part).flatMap((operand) => operand.binds ?? []),
  );
}
