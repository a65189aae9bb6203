// What a library offers is written for other code, so it is no mistake if nothing here uses it.
import { LIBRARY_HINT } from "../../diagnostics/library-messages.js";
import type { WeaverOptions } from "../../model/options.js";
import type { AnnotationUse, TypeDeclaration } from "../../model/types.js";
import type { World } from "../../model/world.js";

/** Calls `report` unless the options excuse `subject`, with a hint if they could. */
export function reportUnused(
  subject: TypeDeclaration | AnnotationUse,
  world: Pick<World, "offers">,
  { library, disable }: WeaverOptions,
  report: (hint: string) => void,
): void {
  if (disable === true) return;
  if (!world.offers(subject)) report("");
  else if (!library) report(LIBRARY_HINT);
}
