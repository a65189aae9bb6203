// What an advisor's layer hands to the runtime: a field's value, some of it, or an interceptor that the weaver supplies.
//
//   $Ops().delivery        heddle$held.part($Ops().delivery, 1)        heddle$supplied.retry()
import type ts from "typescript";
import type { AdvisorLayer, SuppliedLayer } from "../../plan/file-plan.js";
import type { FileContext } from "../file/file-context.js";
import type { Values } from "./values.js";

export function labelOf(layer: AdvisorLayer | SuppliedLayer): string {
  return "label" in layer ? layer.label : `${layer.aspect.name}.${layer.field}`;
}

export function invokerKey(file: FileContext): ts.Expression {
  return file.symbol("heddle: invoke", "invoke$twin");
}

export function interceptorsOf(
  file: FileContext,
  layer: AdvisorLayer | SuppliedLayer,
  values: Values,
  site: () => ts.Expression,
): ts.Expression {
  const { b } = file;
  if ("label" in layer) {
    const supplied = file.runtime(layer.interceptor === "observation" ? "observed" : "supplied", layer.interceptor);
    const fields = layer.unlessIn.map(({ aspect, field }) => b.member(values.aspect(aspect), field));
    const unheld = fields.length ? file.runtime("held", "unlessIn", supplied, ...fields) : supplied;
    return layer.unlessServed ? file.runtime("held", "unlessServed", unheld, site()) : unheld;
  }
  const { from, to, withoutCache, forbidden = [] } = layer.held ?? {};
  let held = b.member(values.aspect(layer.aspect), layer.field);
  if (from !== undefined)
    held = file.runtime("held", "part", held, ...[from, ...(to ? [to] : [])].map((each) => b.literal(each)));
  if (withoutCache) held = file.runtime("held", "withoutCache", held);
  if (!forbidden.length) return held;
  const inner = b.object(forbidden.map(([kind, label]) => [kind, b.literal(label)]));
  return file.runtime("held", "outside", held, b.literal(labelOf(layer)), inner);
}
