// What a scan has relied on inside functions, by which edits/ can tell that an edit to one leaves the plan as it is.
import type ts from "typescript";
import type { NamePattern } from "../../model/name-pattern.js";
import type { WantedUse } from "../../model/shadows.js";

export class Reliance {
  /** No edited body may be or hold one of these: declarations, members, shadows, sought calls, and traced bodies. */
  readonly found: ts.Node[] = [];
  /** All the code inside these matters. */
  readonly read: ts.Node[] = [];
  /** Their line and column are part of an id. */
  readonly placed: ts.Node[] = [];

  // What was looked for in all code, and so must be looked for in new code.
  readonly words = new Set<string>();
  readonly calledNames = new Set<string>();
  readonly sought = { routes: false };
  /** The files in whose classes all that is assigned to `this` matters. */
  readonly classesWithHeld = new Set<string>();
  readonly wantedUses = new Set<WantedUse>();
  readonly wantedHandOvers = new Set<NamePattern>();
}
