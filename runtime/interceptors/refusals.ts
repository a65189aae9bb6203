// Why an interceptor cannot do its job at a join point, or on what that returned.
import type { Site } from "../types.js";

type Place = Pick<Site, "signature">;

const OBSERVABLE_TYPE = /^\w*Observable\b/;
const OBSERVABLE_FIX = "Return a promise, as rxjs's lastValueFrom gives, or leave the method out of the pointcut.";

export function canWait({ signature }: Place): boolean {
  return signature.completion === "promise" || signature.completion === "asyncGenerator";
}

export function cannotWait({ signature }: Place, what: string, options?: ErrorOptions): TypeError {
  const fix = OBSERVABLE_TYPE.test(signature.returnType)
    ? `An Observable will not do. ${OBSERVABLE_FIX}`
    : "Make it async, or leave it out of the pointcut.";
  return new TypeError(
    `Heddle: ${signature.toShortString()} is not declared to return a promise, so it cannot wait for ${what}. ${fix}`,
    options,
  );
}

/** For an interceptor that repeats, skips or puts off a call, which a generator's run does not allow. */
export function refuseGenerator({ signature }: Place, interceptor: string): void {
  if (signature.completion !== "generator" && signature.completion !== "asyncGenerator") return;
  throw new TypeError(
    `Heddle: ${interceptor} cannot advise the generator ${signature.toShortString()}. ` +
      "Return an array from it, or leave it out of the pointcut.",
  );
}

/** For an interceptor that must cover the work, which an Observable leaves to each subscription. */
export function refuseObservable(result: unknown, { signature }: Place, interceptor: string): void {
  if (!isObservable(result, signature.returnType)) return;
  throw new TypeError(
    `Heddle: ${interceptor} cannot advise ${signature.toShortString()}, which returned an Observable: ` +
      `its work is done on subscription, after the call has ended. ${OBSERVABLE_FIX}`,
  );
}

/** A subject, which has `next`, and a store, which has `dispatch`, start no work for their subscribers. */
export function isObservable(value: unknown, declaredType: string): boolean {
  if (typeof value !== "object" || value === null) return false;
  try {
    if (!("subscribe" in value) || "next" in value || "dispatch" in value || "then" in value) return false;
    const interop = (Symbol as { observable?: symbol }).observable ?? "@@observable";
    return interop in value || "pipe" in value || OBSERVABLE_TYPE.test(declaredType);
  } catch {
    // A proxy that refuses to be looked at.
    return false;
  }
}

export function undeclaredQuery({ signature }: Place, interceptor: string): TypeError {
  return new TypeError(
    `Heddle: ${interceptor} cannot advise ${signature.toShortString()}, which returned a query or another thenable ` +
      `though its type is ${signature.returnType}: that would run after the call has ended. ` +
      "Declare it to return a Promise, make it async, or leave it out of the pointcut.",
  );
}
