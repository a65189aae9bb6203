// What the methods of arrays do. One table serves both ways: where an item comes from, and where it goes.

/** What a method's callback is given in one position. */
export type Visited = "item" | "index" | "list" | "other";

export interface ListMethod {
  /**
   * `selection` is a new list of its items, and `joined` has its arguments too. `pairs` is as `entries` gives.
   * `data` is a number or the like.
   */
  readonly gives:
    "itself" | "item" | "selection" | "joined" | "flat" | "mapped" | "flatMapped" | "pairs" | "data" | "other";
  readonly visits?: readonly Visited[];
  /** The position of the first argument that becomes an item. */
  readonly addsFrom?: number;
  /** It moves items, or takes some out. */
  readonly moves?: true;
}

const EACH: readonly Visited[] = ["item", "index", "list"];
const COMPARED: readonly Visited[] = ["item", "item"];

const TABLE: Readonly<Record<string, ListMethod>> = {
  push: { gives: "data", addsFrom: 0 },
  unshift: { gives: "data", addsFrom: 0, moves: true },
  splice: { gives: "selection", addsFrom: 2, moves: true },
  fill: { gives: "itself", addsFrom: 0, moves: true },
  "pop shift": { gives: "item", moves: true },
  "reverse copyWithin": { gives: "itself", moves: true },
  sort: { gives: "itself", visits: COMPARED, moves: true },
  at: { gives: "item" },
  "find findLast": { gives: "item", visits: EACH },
  "slice toReversed values": { gives: "selection" },
  filter: { gives: "selection", visits: EACH },
  toSorted: { gives: "selection", visits: COMPARED },
  concat: { gives: "joined" },
  flat: { gives: "flat" },
  map: { gives: "mapped", visits: EACH },
  flatMap: { gives: "flatMapped", visits: EACH },
  entries: { gives: "pairs" },
  "forEach some every findIndex findLastIndex": { gives: "data", visits: EACH },
  "includes indexOf lastIndexOf join keys toString": { gives: "data" },
  "reduce reduceRight": { gives: "other", visits: ["other", ...EACH] },
};

export const LIST_METHODS: ReadonlyMap<string | undefined, ListMethod> = new Map(
  Object.entries(TABLE).flatMap(([names, method]) => names.split(" ").map((name) => [name, method])),
);

/** The methods of a function that call it, now or later. */
export const FORWARDERS: ReadonlySet<string | undefined> = new Set(["call", "apply", "bind"]);
