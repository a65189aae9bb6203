// Does something before a join point and something after it, however the join point hands over its result.
import { onceAwaited, onFirstRun, type Run } from "../query-builders.js";
import { cannotUse } from "../lost-members.js";
import { markHandled, standIn, standInFor } from "../stand-ins.js";
import {
  completionOf,
  isBuilder,
  isPending,
  isPromise,
  isThenable,
  outcomeOf,
  PROMISE_METHODS,
  type Within,
} from "../thenables.js";
import type { JoinPoint, ProceedingJoinPoint } from "../types.js";
import { view } from "../thenable-views.js";
import { abandoner } from "./abandoned.js";
import { cannotWait, refuseObservable, undeclaredQuery } from "./refusals.js";

/** `"closed"` is a generator that its consumer left early. */
export type Outcome =
  | { readonly kind: "returned"; readonly value: unknown }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "closed" };

/** What a scope does about work that the join point leaves to its caller, in a builder or an Observable. */
export type LateWork =
  /** It holds something, so it cannot wait for the caller. It starts a builder, and refuses what it cannot start. */
  | { readonly kind: "start"; readonly interceptor: string; readonly refusesUndeclared?: boolean }
  /** It is part of a scope of the caller's. It ends with the call, and `again` gives another for the query. */
  | { readonly kind: "reenter"; again(mayWait: boolean): Scope | Promise<Scope> };

export interface Scope {
  /** Without this, the scope stays open until the caller has awaited a builder. */
  readonly lateWork?: LateWork;
  /** Wraps each stretch of the join point's code: the call, or every step of a generator. */
  readonly within?: Within;
  /** If this rejects first, a join point that gave a promise is taken to have failed, and is left to itself. */
  readonly interruption?: Promise<never> | undefined;
  /** Called exactly once. If it fails, its error replaces the outcome. It may return a promise if it `mayWait`. */
  leave(outcome: Outcome, mayWait: boolean): unknown;
}

type Enter = () => Scope | Promise<Scope>;

/** `awaited` names what `enter` or `leave` may wait for, for the error where the join point cannot. */
export function bracket(call: ProceedingJoinPoint, enter: Enter, awaited = "its interceptor"): unknown {
  switch (call.signature.completion) {
    case "generator":
      return bracketGenerator(call, enter, awaited);
    case "asyncGenerator":
      return bracketAsyncGenerator(call, enter);
    case "promise":
      return bracketPromise(call, enter, awaited);
    default:
      return proceedIn(enterNow(call, enter, awaited), call, awaited);
  }
}

function bracketPromise(call: ProceedingJoinPoint, enter: Enter, awaited: string): unknown {
  let scope: Scope | Promise<Scope>;
  try {
    scope = enter();
  } catch (error) {
    return Promise.reject(error);
  }
  return isPromise(scope) ? scope.then((ready) => proceedIn(ready, call, awaited)) : proceedIn(scope, call, awaited);
}

function proceedIn(scope: Scope, call: ProceedingJoinPoint, awaited: string): unknown {
  const completion = completionOf(call.signature);
  let outcome: Outcome;
  let pending: PromiseLike<unknown> | undefined;
  try {
    const value = within(scope, () => call.proceed());
    outcome = { kind: "returned", value };
    pending = isPending(value, completion) ? value : undeclaredWork(value, scope, call);
  } catch (error) {
    outcome = { kind: "threw", error };
  }
  if (pending && isBuilder(pending)) return followBuilder(pending, scope, call);
  // Whatever the caller of an async function gets, it has no members of the original's to keep.
  const isAsync = call.kind === "execution" && call.signature.modifiers.includes("async");
  if (pending) return isAsync ? run(pending, scope, call) : standInFor(run(pending, scope, call), pending);
  if (completion === "promise") return leaveThenDeliver(scope, outcome);
  leaveNow(scope, outcome, call, awaited);
  return deliver(outcome);
}

/** Work in a result whose type is no promise. It is followed if that changes nothing for the caller, or else refused. */
function undeclaredWork(value: unknown, { lateWork }: Scope, call: JoinPoint): PromiseLike<unknown> | undefined {
  if (lateWork?.kind !== "start") return undefined;
  refuseObservable(value, call, lateWork.interceptor);
  if (!lateWork.refusesUndeclared || isPromise(value, true) || !isThenable(value)) return undefined;
  if (call.signature.completion === "sync" || isBuilder(value)) throw undeclaredQuery(call, lateWork.interceptor);
  return value;
}

/** Starts `pending` in the scope, if it is lazy, and leaves the scope when it has settled. */
function run(pending: PromiseLike<unknown>, scope: Scope, call: JoinPoint): Promise<unknown> {
  const outcome = outcomeOf(pending, scope.within);
  return (scope.interruption ? interruptible(outcome, scope.interruption, call) : outcome).then(
    (value) => leaveThenDeliver(scope, { kind: "returned", value }),
    (error: unknown) => leaveThenDeliver(scope, { kind: "threw", error }),
  );
}

function interruptible(body: Promise<unknown>, interruption: Promise<never>, call: JoinPoint): Promise<unknown> {
  const abandon = abandoner(call);
  return new Promise((resolve, reject) => {
    body.then(resolve, reject);
    interruption.catch((error: Error) => (abandon(body), reject(error)));
  });
}

function followBuilder(builder: PromiseLike<unknown>, scope: Scope, call: JoinPoint): unknown {
  const { lateWork } = scope;
  if (!lateWork) {
    const ending = onFirstRun((first) => run(first, scope, call));
    return onceAwaited(builder, (step) => ending(() => within(scope, step)));
  }
  if (lateWork.kind === "start")
    return isPromise(builder) ? runSubclass(builder, scope, call) : run(builder, scope, call);
  scope.leave({ kind: "returned", value: builder }, false);
  return onceAwaited(builder, (step, isAwaited = false) => {
    const again = lateWork.again(isAwaited);
    return isPromise(again) ? again.then((ready) => stepIn(ready, step, call)) : stepIn(again, step, call);
  });
}

function stepIn(scope: Scope, step: () => Run, call: JoinPoint): Run {
  const started = within(scope, step);
  if (!started) scope.leave({ kind: "returned", value: undefined }, false);
  return started && run(started, scope, call);
}

/** A subclass of Promise keeps its members, such as a request's `withResponse()`, but for those that extend a query. */
function runSubclass(builder: Promise<unknown>, scope: Scope, call: JoinPoint): unknown {
  let refusal: Error | undefined;
  const guarded = view({ original: builder }, (key, _args, perform) => {
    if (refusal) throw refusal;
    const result = within(scope, perform);
    if (PROMISE_METHODS.includes(key) || !isThenable(result) || !isBuilder(result)) return result;
    markHandled(advised);
    throw (refusal = cannotUse(call.signature.toShortString(), String(key)));
  }) as Promise<unknown>;
  const advised = standIn(run(guarded, scope, call), guarded);
  return advised;
}

function* bracketGenerator(call: ProceedingJoinPoint, enter: Enter, awaited: string): Generator {
  const scope = enterNow(call, enter, awaited);
  let outcome: Outcome = { kind: "closed" };
  try {
    outcome = { kind: "returned", value: yield* stepsWithin(scope, call, Symbol.iterator) as Generator };
  } catch (error) {
    outcome = { kind: "threw", error };
  } finally {
    leaveNow(scope, outcome, call, awaited);
  }
  return deliver(outcome);
}

async function* bracketAsyncGenerator(call: ProceedingJoinPoint, enter: Enter): AsyncGenerator {
  const scope = await enter();
  let outcome: Outcome = { kind: "closed" };
  try {
    outcome = { kind: "returned", value: yield* stepsWithin(scope, call, Symbol.asyncIterator) as AsyncGenerator };
  } catch (error) {
    outcome = { kind: "threw", error };
  } finally {
    await scope.leave(outcome, true);
  }
  return deliver(outcome);
}

type Stepper = Record<"next" | "return" | "throw", (value: unknown) => unknown>;

/** A generator resumes in the context of whoever asks for its next value, so each step enters the scope anew. */
function stepsWithin(scope: Scope, call: ProceedingJoinPoint, protocol: symbol): unknown {
  const generator = within(scope, () => call.proceed()) as Stepper;
  const steps: Stepper = {
    next: (value) => within(scope, () => generator.next(value)),
    return: (value) => within(scope, () => generator.return(value)),
    throw: (error) => within(scope, () => generator.throw(error)),
  };
  return { [protocol]: () => steps };
}

function within<T>(scope: Scope, step: () => T): T {
  return scope.within ? scope.within(step) : step();
}

function enterNow(call: JoinPoint, enter: Enter, awaited: string): Scope {
  const scope = enter();
  if (!isPromise(scope)) return scope;
  const error = cannotWait(call, awaited);
  // Whatever was asked for still arrives, and has to be given back.
  scope.then((late) => late.leave({ kind: "threw", error }, true)).catch(() => undefined);
  throw error;
}

function leaveNow(scope: Scope, outcome: Outcome, call: JoinPoint, awaited: string): void {
  const leaving = scope.leave(outcome, false);
  if (!isPromise(leaving)) return;
  leaving.catch(() => undefined);
  throw cannotWait(call, awaited, outcome.kind === "threw" ? { cause: outcome.error } : undefined);
}

function leaveThenDeliver(scope: Scope, outcome: Outcome): unknown {
  const leaving = scope.leave(outcome, true);
  return isPromise(leaving) ? leaving.then(() => deliver(outcome)) : deliver(outcome);
}

function deliver(outcome: Outcome): unknown {
  if (outcome.kind === "threw") throw outcome.error;
  return outcome.kind === "returned" ? outcome.value : undefined;
}
