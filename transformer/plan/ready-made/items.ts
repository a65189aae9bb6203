// An item is one thing to put in order at a shadow: an advice, or one element of an advisor's array.
import { type HeldKind, heldKindOf, KINDS } from "../../model/interceptors.js";
import { unique } from "../../model/collections.js";
import type { AdviceApplication, SuppliedApplication } from "../applications.js";
import type { Advice } from "../aspects.js";

export interface Item {
  readonly application: AdviceApplication | SuppliedApplication;
  /** Its place in an array literal. */
  readonly index: number;
  /** What it may be. There is one, unless a type stands for several objects. */
  readonly kinds: readonly HeldKind[];
}

export interface AdviceItem extends Item {
  readonly application: AdviceApplication;
}

const known = new WeakMap<Advice, readonly (readonly HeldKind[])[]>();

/** For each element of an advisor's array literal, or else for the whole of an advice. */
export function kindsOf(advice: Advice): readonly (readonly HeldKind[])[] {
  let kinds = known.get(advice);
  if (kinds) return kinds;
  const { declaration } = advice;
  const elements =
    declaration.kind === "advisor" ? declaration.elements.map((types) => unique(types.map(heldKindOf))) : undefined;
  known.set(advice, (kinds = elements?.map((each) => (each.length ? each : ["unknown" as const])) ?? [["own"]]));
  return kinds;
}

export function itemsOf(application: AdviceApplication): AdviceItem[] {
  return kindsOf(application.advice).map((kinds, index) => ({ application, index, kinds }));
}

export function isSurely({ kinds }: Item, kind: HeldKind): boolean {
  return kinds.length === 1 && kinds[0] === kind;
}

export function mayBe({ kinds }: Item, kind: HeldKind): boolean {
  return kinds.includes(kind) || kinds.includes("unknown");
}

/** Whether it counts as the program's own advice. */
export function isOwn(item: Item): boolean {
  return mayBe(item, "own");
}

/** Lower is outermost. */
export function rankOf(kind: HeldKind): number {
  return Math.max((KINDS as readonly string[]).indexOf(kind), KINDS.indexOf("observation"));
}
