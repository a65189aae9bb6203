import type { Problems } from "../../diagnostics/problems.js";
import type { WeaverOptions } from "../../model/options.js";
import type { Shadow } from "../../model/shadows.js";
import type { World } from "../../model/world.js";
import type { Matcher } from "../../pointcut/match.js";
import type { Aspect } from "../aspects.js";
import type { Selection } from "../selection.js";

/** A program whose pointcuts have been matched, as the checks in this folder see it. */
export interface MatchedProgram {
  readonly world: World;
  readonly options: WeaverOptions;
  /** The disabled ones too. */
  readonly aspects: readonly Aspect[];
  readonly selection: Selection;
  readonly matcher: Matcher;
  readonly shadows: readonly Shadow[];
  readonly problems: Problems;
}
