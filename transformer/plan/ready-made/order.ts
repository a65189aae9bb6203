// Puts what runs at one shadow in order, outermost first:
//   1. inside an aspect, a cache or a fallback moves in past the aspect's own advice;
//   2. `precedence`, `@Order` and the order inside an aspect hold, and KINDS settles the rest;
//   3. each supplied interceptor goes just outside the outermost item that follows it in KINDS.
// Throughout, what answers in place of the method stays inside the program's own advice, unless the user has ordered both.
import type { Advice } from "../aspects.js";
import { type AdviceItem, isOwn, type Item, rankOf } from "./items.js";

export interface Conflict {
  readonly problem: "skipsAdvice" | "transactionOutsideBackground";
  readonly outer: Item;
  readonly inner: Item;
}

/** Whether an item may answer without running what is inside it. */
type Answers = (item: Item) => boolean;

/** `written` is by `precedence`, `@Order` and name, and then as each aspect nests its advice. */
export function ordered(
  written: readonly AdviceItem[],
  supplied: readonly Item[],
  answers: Answers,
  report: (conflict: Conflict) => void,
): Item[] {
  const items: Item[] = sorted(movedIn(written, answers), answers, report);
  for (const item of supplied.toSorted((left, right) => firstRankOf(right) - firstRankOf(left))) {
    const follower = items.findIndex(({ kinds }) => kinds.some((kind) => rankOf(kind) > firstRankOf(item)));
    const insideOwn = answers(item) ? items.findLastIndex(isOwn) + 1 : 0;
    items.splice(Math.max(follower < 0 ? items.length : follower, insideOwn), 0, item);
  }
  const transaction = items.findIndex(({ kinds }) => kinds.includes("transaction"));
  const inner =
    transaction < 0 ? undefined : items.slice(transaction + 1).find(({ kinds }) => kinds.includes("background"));
  if (inner) report({ problem: "transactionOutsideBackground", outer: items[transaction] as Item, inner });
  return items;
}

/** Whether the user has said that `outer` goes outside `inner`, in a way that names both. */
export function areBothNamed(outer: Advice, inner: Advice): boolean {
  const isBelow = (left?: number, right?: number): boolean => left !== undefined && right !== undefined && left < right;
  if (outer === inner) return true;
  if (outer.aspect === inner.aspect) return isBelow(outer.declaration.order, inner.declaration.order);
  if (outer.aspect.rank && inner.aspect.rank) return outer.aspect.rank < inner.aspect.rank;
  return isBelow(outer.aspect.settings.order, inner.aspect.settings.order);
}

function mustBeInside(item: AdviceItem, other: AdviceItem, answers: Answers): boolean {
  return answers(item) && isOwn(other) && !areBothNamed(item.application.advice, other.application.advice);
}

function movedIn(written: readonly AdviceItem[], answers: Answers): AdviceItem[] {
  let items = [...written];
  for (const item of written.filter(answers).reverse()) {
    const { application } = item;
    const last = items.findLast(
      (other) => other.application.advice.aspect === application.advice.aspect && mustBeInside(item, other, answers),
    );
    if (!last || items.indexOf(last) < items.indexOf(item)) continue;
    // The rest of its array goes with it.
    const moved = items.filter((each) => each.application === application && each.index >= item.index);
    items = items.flatMap((each) => (moved.includes(each) ? [] : each === last ? [each, ...moved] : each));
  }
  return items;
}

function sorted(written: readonly AdviceItem[], answers: Answers, report: (conflict: Conflict) => void): AdviceItem[] {
  const [items, rest]: [AdviceItem[], AdviceItem[]] = [[], [...written]];
  while (rest.length) {
    const free = rest.filter((item, at) => !rest.slice(0, at).some((earlier) => isStated(earlier, item)));
    const guardOf = (item: AdviceItem): AdviceItem | undefined =>
      rest.find((other) => mustBeInside(item, other, answers));
    const safe = free.filter((item) => !guardOf(item));
    const next = (safe.length ? safe : free).reduce((best, each) =>
      firstRankOf(each) < firstRankOf(best) ? each : best,
    );
    if (!safe.length) report({ problem: "skipsAdvice", outer: next, inner: guardOf(next) as Item });
    items.push(...rest.splice(rest.indexOf(next), 1));
  }
  return items;
}

/** Whether more than their aspects' names puts the two in the order that they have. */
function isStated({ application: earlier }: AdviceItem, { application: later }: AdviceItem): boolean {
  const [left, right] = [earlier.advice.aspect, later.advice.aspect];
  return left === right || left.rank !== right.rank || left.settings.order !== right.settings.order;
}

function firstRankOf({ kinds }: Item): number {
  return Math.min(...kinds.map(rankOf));
}
