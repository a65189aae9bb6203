import { isPromise } from "../thenables.js";
import { isOutcomeUnknown } from "../transactions/attempts.js";
import type { Annotation, Class, ProceedingJoinPoint, Signature } from "../types.js";
import { nearestIsIncluded } from "./error-rules.js";
import { aFunction, checkOptions, checkValue, errorClasses, type Rules } from "./options.js";
import {
  type Handler,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "./ready-made.js";
import { cannotWait, refuseGenerator } from "./refusals.js";
import type { Steps } from "./steps.js";
import { type Boxed, tryOnce, unboxed } from "./try-once.js";

/** Any value. Its literals and tuple keep the compiler from widening a fallback's result, which the build checks. */
type Exact = "" | 0 | 0n | boolean | [] | Exact[] | { [key: string]: Exact } | NonNullable<unknown> | null | undefined;

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- That of a void method may give nothing.
type Answer = Exact | Promise<Exact> | void;

/** Gets the error, then the method's arguments. Its `this` is the method's. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A decorator's arguments cannot know the method's parameters.
export type FallbackFunction = (this: any, error: any, ...args: any[]) => Answer;

export interface FallbackOptions {
  /** The error classes to answer for; by default, any error but a commit of unknown outcome. */
  readonly for?: readonly Class[];
}

const RULES: Rules<FallbackOptions> = { for: errorClasses };

/** Answers in place of a method's failure. */
export const Fallback: ReadyMadeAnnotation<[answer: FallbackFunction, options?: FallbackOptions]> =
  readyMade("Fallback");

/** Answers in place of a failure. `answer` is for methods that have no `@Fallback`. */
export class FallbackInterceptor extends ReadyMadeInterceptor {
  readonly #answer: FallbackFunction | undefined;
  readonly #defaults: FallbackOptions;

  constructor(answer?: FallbackFunction, options: FallbackOptions = {}) {
    super("fallback", "Fallback");
    if (answer !== undefined) checkValue("the first argument of FallbackInterceptor", answer, aFunction);
    checkOptions("FallbackInterceptor", options, RULES);
    this.#answer = answer;
    this.#defaults = { ...options };
  }

  protected prepare(signature: Signature, uses: readonly Annotation[]): Handler {
    refuseGenerator({ signature }, "FallbackInterceptor");
    const choices = (uses.length ? uses : [undefined]).map((use): Choice => {
      const owner = use ? ownerOf(use, signature) : `FallbackInterceptor on ${signature.toShortString()}`;
      const [answer, options = {}] = (use?.args ?? [this.#answer]) as [FallbackFunction, FallbackOptions?];
      checkValue(`the first argument of ${owner}`, answer, aFunction);
      checkOptions(owner, options, RULES);
      return { ...withDefaults(options, this.#defaults), answer };
    });
    return (call) => unboxed(answered(call, choices), call, "FallbackInterceptor");
  }
}

interface Choice extends FallbackOptions {
  readonly answer: FallbackFunction;
}

function* answered(call: ProceedingJoinPoint, choices: readonly Choice[]): Steps<Boxed> {
  const choose = (error: unknown): Choice | undefined =>
    choices.find((each) => (each.for ? nearestIsIncluded(error, each.for) : !isOutcomeUnknown(error)));
  const outcome = yield* tryOnce(call, (error) => !!choose(error));
  if ("value" in outcome) return outcome;
  const value: unknown = choose(outcome.error)?.answer.call(call.target, outcome.error, ...call.args);
  if (call.signature.completion !== "sync" || !isPromise(value)) return { value };
  value.catch(() => undefined);
  throw cannotWait(call, "an asynchronous fallback", { cause: outcome.error });
}
