import type { Class } from "./types.js";

/** On the prototype of a class with introductions: answers whether a mixin is one of them. */
export const HAS_MIXIN: unique symbol = Symbol.for("heddle.hasMixin");

export interface MaybeIntroduced {
  readonly [HAS_MIXIN]?: (mixin: Class) => boolean;
}

/** `target` typed with the members that `mixin` introduced, or undefined where it has none. */
export function introduced<O extends object, M>(target: O, mixin: Class<M>): (O & M) | undefined {
  return (target as MaybeIntroduced)[HAS_MIXIN]?.(mixin) ? (target as O & M) : undefined;
}
