import { isPrototypeOf } from "../shared.js";
import type { Class } from "../types.js";
import { isError } from "./log-text.js";
import { ValidationError } from "./validation-error.js";

/** Whether the class nearest to the error's own is one of `included` or of `excluded`. Undefined if it has neither. */
export function nearestIsIncluded(
  error: unknown,
  included: readonly Class[] = [],
  excluded: readonly Class[] = [],
): boolean | undefined {
  if (typeof error !== "object" || error === null || included.length + excluded.length === 0) return undefined;
  for (let link = Reflect.getPrototypeOf(error); link; link = Reflect.getPrototypeOf(link)) {
    const prototype = link;
    if (included.some((type) => isPrototypeOf(type, prototype))) return true;
    if (excluded.some((type) => isPrototypeOf(type, prototype))) return false;
  }
  return undefined;
}

export function checkDisjoint(lists: string, included: readonly Class[] = [], excluded: readonly Class[] = []): void {
  const shared = included.find((type) => excluded.includes(type));
  if (shared) throw new TypeError(`Heddle: ${shared.name} is in both ${lists}. Remove it from one.`);
}

/** Heddle turned the call away, or found it misused. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ValidationError || (isError(error) && String(error.message).startsWith("Heddle: "));
}
