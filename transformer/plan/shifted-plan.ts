// A file's plan, for a later version of the file that differs only where the plan says nothing.
import type { Shift } from "../model/edits.js";
import type { NodeId } from "../model/source.js";
import type { AnnotatePlan, ClassPlan, FilePlan, SitePlan } from "./file-plan.js";
import type { WebClassPlan } from "./web/class-plan.js";

export function shiftedPlan(plan: FilePlan, shift: Shift): FilePlan {
  const at = <Part extends { readonly node: NodeId }>(part: Part): Part => ({ ...part, node: shift.node(part.node) });
  const withSite = <Part extends SitePlan>(part: Part): Part => {
    const { site } = part;
    const caller = site?.caller && { caller: withSite(site.caller) };
    return { ...at(part), site: site && { ...site, location: shift.location(site.location), ...caller } };
  };
  const withEvaluations = <Part extends ClassPlan | AnnotatePlan>(part: Part): Part => ({
    ...at(part),
    captures: part.captures.map(at),
    presets: part.presets.map((preset) => ({
      ...at(preset),
      parts: preset.parts.map((each) => (each.capture ? { ...each, capture: at(each.capture) } : each)),
    })),
  });
  const withHandlers = (web: WebClassPlan): WebClassPlan => {
    const handlers = web.handlers?.map((each) =>
      typeof each.errors === "string" ? { ...each, errors: shift.node(each.errors) } : each,
    );
    return handlers ? { ...web, handlers } : web;
  };
  return {
    ...plan,
    erasures: plan.erasures.map(shift.node),
    classes: plan.classes.map((each) => ({
      ...withEvaluations(each),
      twins: each.twins.map(at),
      ...(each.web && { web: withHandlers(each.web) }),
    })),
    shadows: plan.shadows.map((each) => ({
      ...withSite(each),
      ...(each.object && { object: shift.node(each.object) }),
    })),
    ...(plan.asyncHandlers && { asyncHandlers: plan.asyncHandlers.map(shift.node) }),
    ...(plan.invokers && { invokers: plan.invokers.map(shift.node) }),
    partCalls: plan.partCalls.map(at),
    annotateCalls: plan.annotateCalls.map((each) => ({
      ...withEvaluations(each),
      literals: each.literals.map(shift.node),
    })),
  };
}
