// What a stack of layers asks of the code around it.
import { type Test, visitParts } from "../pointcut/residue.js";
import type { AdviceLayer, Layer, PlannedReferences, PlannedValue } from "./file-plan.js";

/** Layers that decide whether and when the rest runs, so that the rest must become a function. */
export function wraps({ kind }: Pick<Layer, "kind">): boolean {
  return kind === "around" || kind === "advisor" || kind === "flow" || kind === "controller";
}

/** The innermost of these runs first, so nesting is the reverse of running order. */
export function runsOnExit({ kind }: Pick<Layer, "kind">): boolean {
  return kind === "after" || kind === "afterReturning" || kind === "afterThrowing";
}

/** Its interceptor is the weaver's own, whatever the program's advisors turn out to hold. */
export function isAlwaysSupplied(layer: Layer): boolean {
  return "label" in layer && !layer.unlessIn.length && !layer.unlessServed;
}

export function isAsyncAdvice({ returnsPromise }: Partial<Pick<AdviceLayer, "returnsPromise">>): boolean {
  return returnsPromise === "declared" || returnsPromise === "always";
}

export type LayerPart = Test<PlannedReferences> | PlannedValue;

/** All the tests and values that it is built from. */
export function partsOf(layer: Layer): LayerPart[] {
  const values =
    "values" in layer ? layer.values : layer.kind === "flow" ? layer.bindings.map(([, value]) => value) : [];
  const parts: LayerPart[] = [];
  for (const root of [layer.test, ...values]) visitParts<PlannedReferences>(root, (part) => parts.push(part));
  return parts;
}

function mentions(layer: Layer, kinds: readonly string[]): boolean {
  return partsOf(layer).some(({ kind }) => kinds.includes(kind));
}

export function needsArguments(layer: Layer): boolean {
  const joinPoint = "joinPoint" in layer ? layer.joinPoint : "none";
  return (
    wraps(layer) ||
    (joinPoint !== "none" && (joinPoint === "whole" || joinPoint.includes("args"))) ||
    mentions(layer, ["argument", "restLength"])
  );
}

/** At a place of use, `this` is the caller's and must be passed along. */
export function needsThis(layer: Layer): boolean {
  return ("aspect" in layer && layer.aspect.owner === "this") || mentions(layer, ["this"]);
}

/** At an execution, `this` and the target are one object. */
export function needsObject(layer: Layer): boolean {
  return ("aspect" in layer && typeof layer.aspect.owner === "string") || mentions(layer, ["this", "target"]);
}
