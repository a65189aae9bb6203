// The arguments of the ready-made annotations, so far as a constant can be wrong. The runtime checks the rest by the
// same rules, and test/stock/ready-made-options.test.mjs holds the two together.
import type { ReadyMadeName } from "../../model/interceptors.js";
import type { Constant, KnownValue } from "../../model/source.js";
import type { AnnotationUse } from "../../model/types.js";

export interface Rule {
  /** Completes "must be …". */
  readonly expected: string;
  accepts(value: Constant): boolean;
  /** For an object, the rule for each of its options. */
  readonly options?: Readonly<Record<string, Rule>>;
}

const LONGEST_TIMER = 2 ** 31 - 1;

const noConstant = (expected: string): Rule => ({ expected, accepts: () => false });
const number = (expected: string, accepts: (value: number) => boolean): Rule => ({
  expected,
  accepts: (value) => typeof value === "number" && accepts(value),
});
const integerFrom = (least: number): Rule =>
  number(`an integer of at least ${least}`, (value) => Number.isInteger(value) && value >= least);
const timeFrom = (least: number): Rule =>
  number(
    `a number of milliseconds from ${least} to ${LONGEST_TIMER}`,
    (value) => value >= least && value <= LONGEST_TIMER,
  );
const object = (options: Record<string, Rule>): Rule => ({ ...noConstant("an object"), options });

const FUNCTION = noConstant("a function");
const ERRORS = noConstant("an array of error classes");
const BOOLEAN: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };
const NAME: Rule = { expected: "a string that is not empty", accepts: (value) => typeof value === "string" && !!value };

/** By position. The last of @Validate's stands for all. */
export const ARGUMENTS: Record<ReadyMadeName, readonly Rule[]> = {
  Validate: [noConstant("a Standard Schema or undefined")],
  Cacheable: [
    object({
      name: NAME,
      key: FUNCTION,
      ttl: number("a number of milliseconds above 0", (value) => value > 0),
      shared: BOOLEAN,
      copy: BOOLEAN,
    }),
  ],
  CacheEvict: [object({ name: NAME, key: FUNCTION, all: BOOLEAN })],
  Retryable: [
    object({
      maxAttempts: integerFrom(1),
      delay: timeFrom(0),
      multiplier: number("a number of at least 1", (value) => value >= 1),
      maxDelay: timeFrom(0),
      jitter: BOOLEAN,
      retryFor: ERRORS,
      noRetryFor: ERRORS,
      retryIf: FUNCTION,
    }),
  ],
  Timeout: [timeFrom(1)],
  CircuitBreaker: [object({ failures: integerFrom(1), openFor: timeFrom(1), for: ERRORS, name: NAME })],
  ConcurrencyLimit: [
    {
      ...integerFrom(-1),
      options: { limit: integerFrom(-1), timeout: timeFrom(0), maxQueue: integerFrom(0), name: NAME },
    },
  ],
  Async: [object({ executor: noConstant("a function or an object with the method execute"), onError: FUNCTION })],
  Fallback: [FUNCTION, object({ for: ERRORS })],
  Observed: [
    object({
      tracer: noConstant("a tracer"),
      meter: noConstant("a meter"),
      spanName: FUNCTION,
      attributes: FUNCTION,
      kind: number("a SpanKind", (value) => [0, 1, 2, 3, 4].includes(value)),
      redact: noConstant("an array of names"),
    }),
  ],
};

/** Undefined if the options in its first argument do not show it. */
export function optionOf(use: AnnotationUse, option: string): KnownValue | undefined {
  const [options] = use.values() ?? [];
  if (!options || typeof options !== "object" || options.kind !== "object") return undefined;
  return options.properties.find(([key]) => key === option)?.[1];
}
