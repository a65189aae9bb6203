// The operands of `args` and `@args` against a join point's arguments.
import { unique } from "../model/collections.js";
import type { Argument, Shadow } from "../model/shadows.js";
import { type TypeRef, unionOf } from "../model/types.js";
import { allOf, ALWAYS, type Match, NEVER, when } from "./match-result.js";
import type { Residue, Value } from "./residue.js";
import type { Operand } from "./resolved.js";
import { ELLIPSIS, type Ellipsis } from "./syntax.js";

type MatchOne = (operand: Operand, value: Value, type: TypeRef) => Match;

/** A handler is given a request whether or not it declares one. */
export function matchPassed(operands: readonly (Operand | Ellipsis)[], shadow: Shadow, match: MatchOne): Match {
  const declared = shadow.arguments;
  const wanted = operands.filter((operand) => operand !== ELLIPSIS).length;
  const isShort = wanted > declared.length && !declared.some(({ rest }) => rest);
  const passed = isShort ? shadow.passedArguments?.filter(({ rest }) => !rest) : undefined;
  if (!passed) return matchArguments(operands, declared, match);
  const all = [...declared, ...passed.slice(declared.length, operands.includes(ELLIPSIS) ? undefined : wanted)];
  return matchArguments(operands, all, (operand, value, type) => {
    // Other callers may pass only what it declares.
    const isUndeclared = value.kind === "argument" && value.index >= declared.length && operand.binds !== undefined;
    return allOf([when(!isUndeclared || { kind: "present", value }), match(operand, value, type)], (part) => part);
  });
}

export function matchArguments(
  operands: readonly (Operand | Ellipsis)[],
  declared: readonly Argument[],
  match: MatchOne,
): Match {
  const fixed = declared.filter((argument) => !argument.rest);
  const rest = declared.find((argument) => argument.rest);
  const gap = operands.indexOf(ELLIPSIS);
  const wanted = operands.length - (gap < 0 ? 0 : 1);
  const extra = wanted - fixed.length;
  if ((gap < 0 && extra < 0) || (!rest && extra > 0)) return NEVER;
  const hasCount: Residue = !rest ||
    (gap >= 0 && extra <= 0) || { kind: "restLength", length: extra, orMore: gap >= 0 };

  const at = (operand: Operand, index: number): Match => {
    if (index < 0 && rest) {
      // Counted from the end it is a rest argument or, when those are few, one of the last fixed ones.
      const candidates = [...fixed.slice(Math.max(fixed.length + index, gap)), rest];
      return match(operand, { kind: "argument", index }, unionOf(unique(candidates.map(({ type }) => type))));
    }
    const position = index < 0 ? fixed.length + index : index;
    return match(operand, { kind: "argument", index: position }, ((fixed[position] ?? rest) as Argument).type);
  };
  const each = allOf(operands, (operand, index) =>
    operand === ELLIPSIS ? ALWAYS : at(operand, gap >= 0 && index > gap ? index - operands.length : index),
  );
  return allOf([when(hasCount), each], (part) => part);
}
