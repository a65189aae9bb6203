import { ancestorsOf, isGlobalNamed, isPromiseType, type TypeRef } from "./types.js";

/** `Promise`, `PromiseLike` or a subtype of one, by name or by shape: Knex's builders and Drizzle's name neither. */
export function isPromiseLike(type: TypeRef): boolean {
  if (type.lacksThen) return false;
  if (isPromiseType(type) || type.thenableMembers) return true;
  return type.kind === "named" && [...ancestorsOf(type.declaration)].some((each) => isGlobalNamed(each, "PromiseLike"));
}
