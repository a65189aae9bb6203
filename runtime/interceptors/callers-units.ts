import { units } from "../transactions/context.js";
import type { Unit } from "../transactions/unit-of-work.js";

/** The caller's transactions, one for each manager, the oldest first. That of an older copy of Heddle takes no callbacks. */
export function callersUnits(): Unit[] {
  const all = units.values();
  if (!all.length) return all;
  return all.filter(({ whole }) => whole).sort((left, right) => left.whole.began - right.whole.began);
}
