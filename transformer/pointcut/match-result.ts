// The result of matching, and how `&&`, `||` and `!` combine results.
import { and, not, or, type Residue, type Value } from "./residue.js";

export type Bindings = ReadonlyMap<string, Value>;

export interface Match {
  /** `true` is always, `false` never. */
  readonly test: Residue;
  /** One set of values for each time that the advice runs: an annotation used twice gives two. */
  readonly runs: readonly Bindings[];
}

const NO_BINDINGS: readonly Bindings[] = [new Map()];
export const ALWAYS: Match = { test: true, runs: NO_BINDINGS };
export const NEVER: Match = { test: false, runs: NO_BINDINGS };

export function when(test: Residue): Match {
  return test === true ? ALWAYS : test === false ? NEVER : { test, runs: NO_BINDINGS };
}

export function binding(test: Residue, name: string | undefined, ...values: Value[]): Match {
  if (test === false || name === undefined) return when(test);
  return { test, runs: values.map((value) => new Map([[name, value]])) };
}

export function negation(match: Match): Match {
  return when(not(match.test));
}

/** Stops at the first part that never matches, so that a name can spare the checker a question. */
export function allOf<Part>(parts: readonly Part[], match: (part: Part, index: number) => Match): Match {
  let result = ALWAYS;
  for (let index = 0; index < parts.length; index++) {
    const next = match(parts[index] as Part, index);
    if (next.test === false) return NEVER;
    if (next === ALWAYS) continue;
    const runs = result.runs.flatMap((left) => next.runs.map((right) => new Map([...left, ...right])));
    result = { test: and(result.test, next.test), runs };
  }
  return result;
}

export function anyOf<Part>(parts: readonly Part[], match: (part: Part) => Match): Match {
  const matches: Match[] = [];
  for (const part of parts) {
    const next = match(part);
    if (next.test === true && !next.runs[0]?.size) return ALWAYS;
    if (next.test !== false) matches.push(next);
  }
  // Whichever side it is written on, a member's annotation is nearer than its class's.
  matches.sort((left, right) => distance(left) - distance(right));
  return matches.reduceRight((otherwise, first) => firstOf(first, otherwise), NEVER);
}

function distance({ runs: [bindings] }: Match): number {
  const values = [...(bindings?.values() ?? [])];
  return values.filter((value) => value.kind === "classAnnotation" || (value.kind === "annotation" && value.onClass))
    .length;
}

function firstOf(first: Match, otherwise: Match): Match {
  if (first.test === true || otherwise.test === false) return first;
  const choose = (name: string, then: Value, run: number): Value => {
    const other = (otherwise.runs[run] ?? otherwise.runs[0])?.get(name) ?? then;
    return { kind: "choice", test: first.test, then, otherwise: other };
  };
  return {
    test: or(first.test, otherwise.test),
    runs: first.runs.map(
      (bindings, run) => new Map([...bindings].map(([name, value]) => [name, choose(name, value, run)])),
    ),
  };
}
