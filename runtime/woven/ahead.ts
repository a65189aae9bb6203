// Around advice that ends in `return pjp.proceed()` runs ahead of an async body, which then needs no second promise.
import { shared } from "../shared.js";
import type { Site } from "../types.js";
import { type Proceed, proceeding } from "./core.js";

/** What such an advice returns in place of proceeding. */
export const PROCEED: symbol = Symbol.for("heddle.proceed");

/** While a woven function is entered again, the number of its layers that have already run. */
export const reentry: { skips: number } = shared("reentry", () => ({ skips: 0 }));

/**
 * For an advice that a test or a subclass has replaced, and that may do anything with its join point. To proceed, it
 * calls `woven` again, past the first `depth` layers.
 */
export function replaced(
  aspect: Record<string, (...args: unknown[]) => unknown>,
  method: string,
  woven: Proceed,
  depth: number,
  site: Site | undefined,
  target: unknown,
  bound: readonly unknown[],
  args: readonly unknown[],
): unknown {
  if (reentry.skips) {
    reentry.skips--;
    return PROCEED;
  }
  const again: Proceed = (...given) => {
    reentry.skips = depth;
    try {
      return woven.call(target, ...given);
    } finally {
      reentry.skips = 0;
    }
  };
  return aspect[method]?.(proceeding(site, again, target, args), ...bound);
}
