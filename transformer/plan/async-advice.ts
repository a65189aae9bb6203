// Whether advice must be awaited, allowing for subclasses that override it.
import type { AdviceDeclaration } from "../model/aspects.js";
import { isPromiseLike } from "../model/promises.js";
import { alternativesOf, isPromiseType, type Member } from "../model/types.js";
import type { Hierarchy } from "../pointcut/hierarchy.js";
import type { AdviceLayer } from "./file-plan.js";

export function overridesOf({ owner, name }: AdviceDeclaration, hierarchy: Hierarchy): Member[] {
  return hierarchy.subclasses(owner).flatMap((subclass) => (subclass === owner ? [] : subclass.membersNamed(name)));
}

export function returnsPromise(advice: AdviceDeclaration, hierarchy: Hierarchy): AdviceLayer["returnsPromise"] {
  const methods =
    advice.kind === "advisor" ? [] : [...advice.owner.membersNamed(advice.name), ...overridesOf(advice, hierarchy)];
  if (
    methods.length &&
    methods.every(({ modifiers }) => modifiers.includes("async")) &&
    advice.kind !== "advisor" &&
    isPromiseType(advice.returnType)
  ) {
    return "always";
  }
  const declared =
    advice.kind === "advisor"
      ? advice.returnTypes
      : [advice.returnType, ...methods.map(({ signature }) => signature.returnType)];
  const alternatives = declared.flatMap(alternativesOf);
  if (alternatives.some(isPromiseType)) return "declared";
  return alternatives.some((type) => type.kind === "unknown" || isPromiseLike(type)) ? "maybe" : "never";
}
