// Options are checked when an interceptor is made, since a misspelt or invalid one would otherwise do nothing.
import { inspect } from "node:util";

export interface Rule {
  /** Completes "must be …". */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export const aBoolean: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };
export const aString: Rule = { expected: "a string", accepts: (value) => typeof value === "string" };
export const aFunction: Rule = { expected: "a function", accepts: (value) => typeof value === "function" };

export const errorClasses: Rule = {
  expected: "an array of error classes",
  accepts: (value) => Array.isArray(value) && value.every((each) => typeof each === "function" && !!each.prototype),
};

/** Node runs a timer that is longer than this at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export const milliseconds: Rule = {
  expected: `a number of milliseconds from 0 to ${LONGEST_TIMER}`,
  accepts: (value) => typeof value === "number" && value >= 0 && value <= LONGEST_TIMER,
};

export const duration: Rule = {
  expected: `a number of milliseconds from 1 to ${LONGEST_TIMER}`,
  accepts: (value) => typeof value === "number" && value >= 1 && value <= LONGEST_TIMER,
};

export const aName: Rule = {
  expected: "a string that is not empty",
  accepts: (value) => typeof value === "string" && !!value,
};

export function integerFrom(least: number): Rule {
  return {
    expected: `an integer of at least ${least}`,
    accepts: (value) => (Number.isInteger(value) || value === Infinity) && (value as number) >= least,
  };
}

export function oneOf(values: readonly string[]): Rule {
  return { expected: `one of ${values.join(", ")}`, accepts: (value) => values.includes(value as string) };
}

export function withMethods(...names: string[]): Rule {
  return {
    expected: `an object with the method${names.length > 1 ? "s" : ""} ${names.join(", ")}`,
    accepts: (value) => names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === "function"),
  };
}

export function either(...rules: Rule[]): Rule {
  return {
    expected: rules.map(({ expected }) => expected).join(" or "),
    accepts: (value) => rules.some((rule) => rule.accepts(value)),
  };
}

export function checkValue(subject: string, value: unknown, rule: Rule): void {
  if (!rule.accepts(value)) {
    throw new TypeError(`Heddle: ${subject} must be ${rule.expected}, not ${inspect(value, { depth: -1 })}.`);
  }
}

const anObject: Rule = { expected: "an object", accepts: (value) => typeof value === "object" && value !== null };

/** An option that is `undefined` counts as left out. */
export function checkOptions<Options extends object>(owner: string, options: Options, rules: Rules<Options>): void {
  checkValue(`the options of ${owner}`, options, anObject);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new TypeError(`Heddle: ${owner} has no option "${name}". It has: ${Object.keys(rules).join(", ")}.`);
    }
    if (value !== undefined) checkValue(`the option "${name}" of ${owner}`, value, rules[name as keyof Options]);
  }
}
