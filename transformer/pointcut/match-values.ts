// An annotation's arguments against a pattern such as `@Audit(level = "high")`.
import { type Constant, type KnownValue, UNKNOWN_VALUE } from "../model/source.js";
import type { ValuePattern } from "./syntax.js";

/** Undefined if the build does not know the value. */
export function hasValue(values: readonly KnownValue[] | undefined, pattern: ValuePattern): boolean | undefined {
  const { position, keys, negated } = pattern;
  const argument = values ? values[position] : UNKNOWN_VALUE;
  // As in AspectJ, `value` is the name of an annotation's only value.
  const isWhole = keys.join() === "value" && !(isComposite(argument) && argument.kind === "object");
  const found = isWhole ? argument : keys.reduce(memberOf, argument);
  return isComposite(found) && found.kind === "unknown" ? undefined : (found === pattern.value) !== negated;
}

function isComposite(value: KnownValue | undefined): value is Exclude<KnownValue, Constant> {
  return !!value && typeof value === "object";
}

/** Undefined if it has none. */
function memberOf(value: KnownValue | undefined, key: string): KnownValue | undefined {
  if (!isComposite(value) || value.kind === "other") return undefined;
  if (value.kind === "unknown") return value;
  const property = value.properties.find(([name]) => name === key);
  return property ? property[1] : value.isOpen ? UNKNOWN_VALUE : undefined;
}
