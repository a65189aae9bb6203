// Does something before a join point and something after it, however the join point hands over its result.
import type { JoinPoint, ProceedingJoinPoint } from "../types.js";
import { isPromise, standIn } from "../woven/promises.js";

/** `"closed"` is a generator that its consumer left early. */
export type Outcome =
  | { readonly kind: "returned"; readonly value: unknown }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "closed" };

export interface Scope {
  /** Wraps each stretch of the join point's code: the call, or every step of a generator. */
  within?<T>(step: () => T): T;
  /** Called exactly once. If it fails, its error replaces the outcome. */
  leave(outcome: Outcome): unknown;
}

type Enter = () => Scope | Promise<Scope>;

export function canWait({ signature }: JoinPoint): boolean {
  return signature.completion === "promise" || signature.completion === "asyncGenerator";
}

export function cannotWait({ signature }: JoinPoint, what: string, options?: ErrorOptions): TypeError {
  return new TypeError(
    `Heddle: ${signature.toShortString()} is not declared to return a promise, so it cannot wait for ${what}. ` +
      "Make it async, or leave it out of the pointcut.",
    options,
  );
}

/** For an interceptor that repeats, skips or puts off a call, which a generator's run does not allow. */
export function refuseGenerator({ signature }: JoinPoint, interceptor: string): void {
  if (signature.completion !== "generator" && signature.completion !== "asyncGenerator") return;
  throw new TypeError(
    `Heddle: ${interceptor} cannot advise the generator ${signature.toShortString()}. ` +
      "Return an array from it, or leave it out of the pointcut.",
  );
}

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
  const { completion } = call.signature;
  let outcome: Outcome;
  try {
    outcome = { kind: "returned", value: within(scope, () => call.proceed()) };
  } catch (error) {
    outcome = { kind: "threw", error };
  }
  if (outcome.kind === "returned" && completion !== "sync" && isPromise(outcome.value, completion === "promise")) {
    const settled = outcome.value.then(
      (value) => leaveThenDeliver(scope, { kind: "returned", value }),
      (error: unknown) => leaveThenDeliver(scope, { kind: "threw", error }),
    );
    return standIn(settled, outcome.value);
  }
  if (completion === "promise") return leaveThenDeliver(scope, outcome);
  leaveNow(scope, outcome, call, awaited);
  return deliver(outcome);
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
    await scope.leave(outcome);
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
  scope.then((late) => late.leave({ kind: "threw", error })).catch(() => undefined);
  throw error;
}

function leaveNow(scope: Scope, outcome: Outcome, call: JoinPoint, awaited: string): void {
  const leaving = scope.leave(outcome);
  if (!isPromise(leaving)) return;
  leaving.catch(() => undefined);
  throw cannotWait(call, awaited, outcome.kind === "threw" ? { cause: outcome.error } : undefined);
}

function leaveThenDeliver(scope: Scope, outcome: Outcome): unknown {
  const leaving = scope.leave(outcome);
  return isPromise(leaving) ? leaving.then(() => deliver(outcome)) : deliver(outcome);
}

function deliver(outcome: Outcome): unknown {
  if (outcome.kind === "threw") throw outcome.error;
  return outcome.kind === "returned" ? outcome.value : undefined;
}
