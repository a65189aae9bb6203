import { shareClass } from "../shared.js";
import type { Annotation, Class, JoinPoint, Signature } from "../types.js";
import { bracket, type LateWork, type Scope } from "./bracket.js";
import { type Cause, currentCancellation } from "./cancellation.js";
import { Circuit, type CircuitState, type Verdict } from "./circuit.js";
import { nearestIsIncluded } from "./error-rules.js";
import { aName, checkOptions, duration, errorClasses, integerFrom, type Rules } from "./options.js";
import {
  type Handler,
  named,
  ownerOf,
  readyMade,
  type ReadyMadeAnnotation,
  ReadyMadeInterceptor,
  withDefaults,
} from "./ready-made.js";
import { ConcurrencyLimitError } from "./throttle.js";
import { TimeoutError } from "./timeout.js";
import { ValidationError } from "./validation-error.js";

export interface CircuitBreakerOptions {
  /** How many failures in a row open the circuit; 5 by default. */
  readonly failures?: number;
  /** For how many milliseconds it then refuses calls; 30,000 by default. */
  readonly openFor?: number;
  /** The error classes that are failures; by default, any. */
  readonly for?: readonly Class[];
  /** All who give one name share one circuit. */
  readonly name?: string;
}

const RULES: Rules<CircuitBreakerOptions> = {
  failures: integerFrom(1),
  openFor: duration,
  for: errorClasses,
  name: aName,
};

const STARTS: LateWork = { kind: "start", interceptor: "CircuitBreakerInterceptor" };

/** Stops calling a method that keeps failing, across all objects. */
export const CircuitBreaker: ReadyMadeAnnotation<[options?: CircuitBreakerOptions]> = readyMade("CircuitBreaker");

/** The circuit is open, so the method did not run. */
export class CircuitOpenError extends Error {
  override readonly name = "CircuitOpenError";

  static {
    shareClass(this, "CircuitOpenError");
  }
}

/** Refuses calls for a while, once its join points have failed many times in a row. */
export class CircuitBreakerInterceptor extends ReadyMadeInterceptor {
  readonly #defaults: CircuitBreakerOptions;
  readonly #circuit: Circuit;

  constructor(options: CircuitBreakerOptions = {}) {
    super("breaker", "CircuitBreaker");
    checkOptions("CircuitBreakerInterceptor", options, RULES);
    this.#defaults = { ...options, name: undefined };
    this.#circuit = circuitOf("CircuitBreakerInterceptor", options);
  }

  get state(): CircuitState {
    return this.#circuit.state;
  }

  protected prepare(signature: Signature, [use]: readonly Annotation[]): Handler {
    const given = (use?.value ?? {}) as CircuitBreakerOptions;
    if (use) checkOptions(ownerOf(use, signature), given, RULES);
    const options = withDefaults(given, this.#defaults);
    const circuit = use ? circuitOf(ownerOf(use, signature), options) : this.#circuit;
    return (call) => bracket(call, () => enter(circuit, call, options.for));
  }
}

function circuitOf(owner: string, { failures = 5, openFor = 30_000, name }: CircuitBreakerOptions): Circuit {
  const make = (): Circuit => new Circuit(failures, openFor);
  return name ? named(owner, "circuit", name, `failures: ${failures} and openFor: ${openFor}`, make) : make();
}

function enter(circuit: Circuit, { signature }: JoinPoint, counted: readonly Class[] | undefined): Scope {
  const report = circuit.admit();
  if (!report)
    throw new CircuitOpenError(`Heddle: ${signature.toShortString()} was not run, because its circuit is open.`);
  const cancellation = currentCancellation();
  return {
    lateWork: STARTS,
    leave: (outcome) => {
      if (outcome.kind !== "threw") return report("up");
      report(hasLeft(cancellation?.cause, outcome.error, signature) ? "nothing" : verdictOn(outcome.error, counted));
    },
  };
}

/** The method's own timeout is its failure, whatever its caller has done meanwhile. */
function hasLeft(cause: Cause | undefined, error: unknown, signature: Signature): boolean {
  return !!cause && cause.deadlineOf !== signature && (error === cause.reason || !(error instanceof TimeoutError));
}

function verdictOn(error: unknown, counted: readonly Class[] | undefined): Verdict {
  if (nearestIsIncluded(error, counted)) return "failed";
  // The service was never asked.
  if (error instanceof ConcurrencyLimitError || error instanceof ValidationError) return "nothing";
  return counted ? "noFailure" : "failed";
}
