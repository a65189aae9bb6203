// What the build knows of an annotation's arguments, for patterns such as `@Audit(level = "high")`.
import type ts from "typescript";
import type { Compiler } from "../../compiler/api.js";
import { type KnownValue, UNKNOWN_VALUE } from "../../model/source.js";
import type { Evaluator } from "../values/evaluator.js";
import { type Cell, MISSING, type Scope } from "../values/values.js";

const MOST_NESTED = 4;

/** Undefined if it does not even know how many there are. */
export function knownArguments(
  ts: Compiler,
  evaluator: Evaluator,
  args: readonly ts.Expression[],
  scope?: Scope,
): KnownValue[] | undefined {
  function known({ only: value }: Cell, depth: number): KnownValue {
    if (!value) return UNKNOWN_VALUE;
    if (value.kind === "primitive") {
      // JSON, and so a manifest, has no Infinity.
      if (typeof value.value === "number" && !Number.isFinite(value.value)) return UNKNOWN_VALUE;
      return value.value === undefined ? { kind: "other" } : value.value;
    }
    if (value.kind === "instance" || value.kind === "module" || value.kind === "class") return UNKNOWN_VALUE;
    if (value.kind !== "object") return { kind: "other" };
    if (depth === MOST_NESTED) return UNKNOWN_VALUE;
    const keys = evaluator.keysOf(value);
    const properties = [...keys].flatMap((key) => {
      const member = key === undefined ? undefined : evaluator.member(value, key);
      return !member || member.only === MISSING ? [] : [[key as string, known(member, depth + 1)] as const];
    });
    return { kind: "object", properties, isOpen: keys.has(undefined) };
  }
  return args.some(ts.isSpreadElement) ? undefined : args.map((each) => known(evaluator.evaluate(each, scope), 0));
}
