// Around advice may run ahead of an async body, which then needs no second promise.
import { shared } from "../shared.js";
import * as thenables from "../thenables.js";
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
  return aspect[method]?.(proceeding(site, again(woven, depth, target), target, args), ...bound);
}

export function again(woven: Proceed, depth: number, target: unknown): Proceed {
  return (...given) => {
    reentry.skips = depth;
    try {
      return woven.call(target, ...given);
    } finally {
      reentry.skips = 0;
    }
  };
}

/** The part of an advice that follows `await pjp.proceed()`, which it reads as `body.outcome()`. */
type Rest = (body: OwnTurn) => unknown;

/** One run of an advice whose two parts are woven around the body. */
class OwnTurn {
  hasFailed = false;
  value: unknown;

  constructor(
    readonly proceeds: boolean,
    readonly rest: Rest,
  ) {}

  fail(error: unknown): void {
    this.hasFailed = true;
    this.value = error;
  }

  /** Gives the advice's result. */
  finish(result: unknown): unknown {
    if (!this.hasFailed) this.value = result;
    return this.rest(this);
  }

  outcome(): unknown {
    if (this.hasFailed) throw this.value;
    return this.value;
  }
}

/** The aspect's file may have loaded another copy of the runtime. */
const Turn = shared("turn", () => OwnTurn);

const passOn: Rest = (body) => body.outcome();

export function proceedThen(rest: Rest): OwnTurn {
  return new Turn(true, rest);
}

/** `answer` is what a twin gave: a turn, the sign to proceed, or a result in place of the body's. */
export function turn(answer: unknown): OwnTurn {
  return answer instanceof Turn ? answer : answer === PROCEED ? proceedThen(passOn) : answered(answer);
}

function answered(answer: unknown): OwnTurn {
  return new Turn(false, () => answer);
}

export function isThenable(value: unknown): boolean {
  return (typeof value === "object" || typeof value === "function") && thenables.isThenable(value);
}
