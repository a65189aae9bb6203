// Runs the advice objects of an @Advisor field. Which methods they have is known only at run time.
import { isIdle } from "../idle.js";
import { follow } from "../query-builders.js";
import { completionOf, isPending, isPromise, isThenable, outcomeOf } from "../thenables.js";
import type {
  AfterReturningAdvice,
  JoinPoint,
  MethodBeforeAdvice,
  MethodInterceptor,
  ProceedingJoinPoint,
  Site,
  ThrowsAdvice,
} from "../types.js";
import { again, PROCEED, reentry } from "./ahead.js";
import { joinPoint, type Proceed, proceeding } from "./core.js";

type AdviceObject = Partial<MethodInterceptor & MethodBeforeAdvice & AfterReturningAdvice & ThrowsAdvice>;
type Held = AdviceObject | undefined;
type Run = () => unknown;

/** `held` is the field's value: one advice object, or an array of them, outermost first. */
export function advise(
  held: unknown,
  field: string,
  at: Site,
  next: Proceed,
  target: unknown,
  args: unknown[],
): unknown {
  if (!Array.isArray(held)) return apply(held as Held, field, at, next, target, args);
  const from = (index: number, given: readonly unknown[]): unknown => {
    if (index === held.length) return next.call(target, ...given);
    return apply(held[index] as Held, field, at, (...passed) => from(index + 1, passed), target, given);
  };
  return from(0, args);
}

const TWIN: unique symbol = Symbol.for("heddle: invoke");

/** `holder` is an interceptor, or the prototype of its class, as the program wrote it. A copy of it gets no twin. */
export function withTwin<Holder extends AdviceObject>(
  holder: Holder,
  twin = Reflect.get(holder, TWIN) as object,
): Holder {
  return Object.defineProperty(holder, TWIN, { value: Object.assign(twin, { original: holder.invoke }) });
}

/** Stands in for a field's value that has no twin. */
export const noTwin = {
  [TWIN]: (held: unknown, field: string, next: Proceed, target: unknown, at: Site, ...args: unknown[]): unknown =>
    advise(held, field, at, next, target, args),
};

/** Runs ahead of an async body, as the twin of an around advice does. */
export function ahead(
  held: Held,
  field: string,
  woven: Proceed,
  depth: number,
  target: unknown,
  at: Site,
  ...args: unknown[]
): unknown {
  if (reentry.skips) reentry.skips--;
  else if (!held || (held.before ?? held.afterReturning ?? held.afterThrowing) || !isIdle(held, target, at))
    return advise(held, field, at, again(woven, depth, target), target, args);
  return PROCEED;
}

function apply(
  advice: Held,
  field: string,
  at: Site,
  next: Proceed,
  target: unknown,
  args: readonly unknown[],
): unknown {
  const observes = advice?.before ?? advice?.afterReturning ?? advice?.afterThrowing;
  const inner = advice && observes ? observed(advice, field, at, next, target) : next;
  if (advice?.invoke) {
    const tagged = advice.invoke as { [Symbol.toStringTag]?: string };
    if (at.signature.completion === "sync" && tagged[Symbol.toStringTag] === "AsyncFunction")
      throw cannotWait(field, at);
    return advice.invoke(proceeding(at, inner, target, args) as ProceedingJoinPoint);
  }
  if (observes) return inner(...args);
  throw new TypeError(
    `Heddle: @Advisor ${field} must hold objects with an invoke, before, afterReturning or afterThrowing method.`,
  );
}

function observed(advice: AdviceObject, field: string, at: Site, next: Proceed, target: unknown): Proceed {
  return (...args) => observe(advice, field, joinPoint(at, target, args), () => next.call(target, ...args));
}

function observe(advice: AdviceObject, field: string, call: JoinPoint, run: Run): unknown {
  const { completion } = call.signature;
  if (completion === "generator") return observeGenerator(advice, field, call, run);
  if (completion === "asyncGenerator") return observeAsyncGenerator(advice, call, run);
  const canWait = completion === "promise";
  const proceed = (): unknown => {
    let result: unknown;
    try {
      result = run();
    } catch (error) {
      return afterwards(advice.afterThrowing?.(error, call), canWait, field, call, () => raise(error));
    }
    if ((advice.afterReturning ?? advice.afterThrowing) && isPending(result, completionOf(call.signature))) {
      return follow(result, (outcome) => observeSettling(advice, call, outcome));
    }
    return afterwards(advice.afterReturning?.(result, call), canWait, field, call, () => result);
  };
  return afterwards(advice.before?.(call), canWait, field, call, proceed);
}

function raise(error: unknown): never {
  throw error;
}

/** Goes on with `rest` once the advice that returned `outcome` has finished. */
function afterwards(outcome: unknown, canWait: boolean, field: string, call: JoinPoint, rest: Run): unknown {
  if (canWait && isThenable(outcome)) return outcomeOf(outcome).then(rest);
  if (!isPromise(outcome, true)) return rest();
  // The error below reports this advice; its own failure must not also surface as an unhandled rejection.
  outcome.catch(() => undefined);
  throw cannotWait(field, call);
}

function cannotWait(field: string, { signature }: Site): Error {
  return new TypeError(
    `Heddle: @Advisor ${field} returns a promise, which the synchronous ${signature.toShortString()} cannot wait for.`,
  );
}

async function observeSettling(advice: AdviceObject, call: JoinPoint, promise: Promise<unknown>): Promise<unknown> {
  let result: unknown;
  try {
    result = await promise;
  } catch (error) {
    await advice.afterThrowing?.(error, call);
    throw error;
  }
  const outcome: unknown = advice.afterReturning?.(result, call);
  if (outcome) await outcome;
  return result;
}

function* observeGenerator(advice: AdviceObject, field: string, call: JoinPoint, run: Run): Generator {
  const finish = (outcome: unknown): unknown => afterwards(outcome, false, field, call, () => undefined);
  finish(advice.before?.(call));
  let result: unknown;
  try {
    result = yield* run() as Generator;
  } catch (error) {
    finish(advice.afterThrowing?.(error, call));
    throw error;
  }
  finish(advice.afterReturning?.(result, call));
  return result;
}

async function* observeAsyncGenerator(advice: AdviceObject, call: JoinPoint, run: Run): AsyncGenerator {
  await advice.before?.(call);
  let result: unknown;
  try {
    result = yield* run() as AsyncGenerator;
  } catch (error) {
    await advice.afterThrowing?.(error, call);
    throw error;
  }
  await advice.afterReturning?.(result, call);
  return result;
}
