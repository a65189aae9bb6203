// Which methods can handle a request, and what advice may return in their place.
import type { Shadow } from "../../model/shadows.js";
import { alternativesOf, isVague, type Member, superclassChain, type TypeRef, unionOf } from "../../model/types.js";
import { hasControllerAnnotation, isResponseType } from "../../model/web.js";
import { type Hierarchy } from "../../pointcut/hierarchy.js";

/** A public method that some controller declares or inherits. */
export function isControllerMethod({ kind, modifiers, owner, isWrapped }: Member, hierarchy: Hierarchy): boolean {
  if (kind !== "method" || isWrapped || !modifiers.includes("public")) return false;
  return hierarchy
    .subclasses(owner)
    .some((each) => hasControllerAnnotation(each) && superclassChain(each).includes(owner));
}

/** A generator has not started by the time that its route answers. */
export function handlesRequests({ kind, member, heldBy, writtenCompletion }: Shadow, hierarchy: Hierarchy): boolean {
  return (
    kind === "execution" && !heldBy && !/generator$/i.test(writtenCompletion) && isControllerMethod(member, hierarchy)
  );
}

/** What is left to check of an around advice's result, given that it may answer for a controller method. */
export function withoutResponses(returned: TypeRef, shadow: Shadow, hierarchy: Hierarchy): TypeRef {
  const members = returned.kind === "union" ? returned.members : [returned];
  if (!members.some(isResponseType) || !handlesRequests(shadow, hierarchy)) return returned;
  return unionOf(members.filter((member) => !isResponseType(member)));
}

/** Whether the method's callers are ready for a ResponseEntity. */
export function mayReturnResponse({ resultType }: Shadow): boolean {
  return alternativesOf(resultType).some((type) => isResponseType(type) || isVague(type));
}
