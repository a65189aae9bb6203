// Where the positions of a file have gone, after edits that lie inside its functions.
import type { Location, NodeId } from "./source.js";

/** It knows only what lies outside the edits, or around them. */
export interface Shift {
  readonly position: (position: number) => number;
  readonly node: (node: NodeId) => NodeId;
  readonly location: (location: Location) => Location;
}
