// The few shapes that a stage can take. These functions choose one, and stages.ts builds it.
import type { Completion } from "../../model/shadows.js";
import type { AdviceLayer, AttachLayer, Layer, ShadowPlan } from "../../plan/file-plan.js";
import { isAlwaysSupplied, isAsyncAdvice, runsOnExit, wraps } from "../../plan/layer-traits.js";
import type { FunctionKind } from "../file/builders.js";

const PLAIN: FunctionKind = {};

export type InlineLayer = AdviceLayer | AttachLayer;

/**
 * inPlace        The layers are written into the function that holds them:
 *
 *                  save(row) { $Log().enter(); return db.insert(row); }
 *
 * asyncClosure   A plain function that returns a promise must wait for async advice:
 *
 *                  save(row) { return (async () => { await $Guard().check(); return await save$body.call(this, row); })(); }
 */
export type StagePlace = "inPlace" | "asyncClosure";

/** A run of layers that share a function, up to one that wraps. */
export interface StageShape {
  readonly place: StagePlace;
  /** Of the function that the layers end up in. */
  readonly kind: FunctionKind;
  readonly inline: readonly InlineLayer[];
  /** Absent for the last stage, which holds the join point itself. */
  readonly next?: NextStage;
}

export interface NextStage {
  /** The layer that is handed the next stage as a function. */
  readonly wrapper: Layer;
  readonly layers: readonly Layer[];
  readonly kind: FunctionKind;
}

/** `outer` is the kind of the function that holds `layers`. */
export function stageOf(plan: ShadowPlan, layers: readonly Layer[], outer: FunctionKind): StageShape {
  const cut = layers.findIndex((layer) => wraps(layer) || waitsBesideBuilder(layer, plan));
  const inline = (cut < 0 ? layers : layers.slice(0, cut)) as InlineLayer[];
  const place = mustGoAsync(inline, plan.completion) ? "asyncClosure" : "inPlace";
  const kind = place === "asyncClosure" ? { async: true } : outer;
  const [wrapper, ...rest] = cut < 0 ? [] : layers.slice(cut);
  if (!wrapper) return { place, kind, inline };
  const [first] = rest;
  // An async advice already gives a promise and never throws. A second async function would only add a turn.
  const isAsyncAround = first?.kind === "around" && first.returnsPromise === "always";
  // Nor does a ready-made interceptor need one between itself and the next.
  const isReadyMade = plan.completion === "async" && !!first && [wrapper, first].every(isAlwaysSupplied);
  const forwards = (isAsyncAround || isReadyMade) && first?.test === true && !kind.generator;
  return {
    place,
    kind,
    inline,
    next: { wrapper, layers: rest, kind: forwards ? PLAIN : functionKindOf(plan.completion) },
  };
}

/**
 * returns       No advice needs the result, so the body keeps its own `return`:
 *
 *                 try { return rows.get(id); } finally { $Log().left(); }
 *
 * keepsResult   The result is put aside for after advice:
 *
 *                 let result; result = rows.get(id); $Log().returned(result); return result;
 *
 * settles       The same, but a plain function may return a promise. That goes to an async copy of the after advice:
 *
 *                 let result; result = db.insert(row);
 *                 if (heddle$promises.isThenable(result)) return heddle$promises.settling(result, save$settled, this);
 *                 $Log().returned(result); return result;
 */
export type Ending = "returns" | "keepsResult" | "settles";

/** `isResultNeeded` where even plain after advice needs it: to see it settled, or as a constructor's target. */
export function endingOf({ completion }: ShadowPlan, { inline, kind }: StageShape, isResultNeeded: boolean): Ending {
  const onExit = inline.filter(runsOnExit);
  if (!onExit.length) return "returns";
  if (!kind.async && (completion === "promise" || completion === "unknown")) return "settles";
  return isResultNeeded || onExit.some((layer) => layer.kind === "afterReturning") ? "keepsResult" : "returns";
}

export function functionKindOf(completion: Completion): FunctionKind {
  return {
    async: completion === "async" || completion === "asyncGenerator",
    generator: /generator$/i.test(completion),
  };
}

/** A plain function has to go async to wait for advice that runs before its promise exists, or after it has thrown. */
export function mustGoAsync(layers: readonly Layer[], completion: Completion): boolean {
  return (
    completion === "promise" &&
    layers.some((layer) => layer.kind !== "afterReturning" && !wraps(layer) && isAwaited(layer))
  );
}

export function isAwaited(layer: Layer): boolean {
  return "returnsPromise" in layer && isAsyncAdvice(layer);
}

/**
 * Async advice usually turns a plain function into an async one, which would await a query builder and so start it.
 * There the advice wraps the rest instead. After-returning advice needs neither.
 */
function waitsBesideBuilder(layer: Layer, { promised }: ShadowPlan): boolean {
  const isInline = layer.kind === "before" || layer.kind === "after" || layer.kind === "afterThrowing";
  return isInline && isAsyncAdvice(layer) && !!promised?.members.length;
}
