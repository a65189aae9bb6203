// An annotation is erased, so one that no pointcut reads would look like a guard and be none.
import type { AnnotationUse } from "../../model/types.js";
import type { MatchedProgram } from "./matched-program.js";
import { allPointcutsOf, isReadBy, readingsIn } from "./readings.js";

export function checkAnnotationsAreRead({
  world,
  options,
  aspects,
  selection,
  matcher,
  problems,
}: MatchedProgram): void {
  const readings = readingsIn(aspects.flatMap(allPointcutsOf));
  const selectors = new Set(world.markedClasses.flatMap(({ web }) => web?.advice?.annotations ?? []));
  const isRead = (use: AnnotationUse): boolean =>
    isReadBy(readings, use, matcher.types) || (use.on === "class" && selectors.has(use.decorator));
  for (const use of selection.modules.flatMap(({ erasedAnnotations }) => erasedAnnotations)) {
    const { on, decorator, span, givenTo } = use;
    // Advice reads a parameter's through its join point. Heddle's own have interceptors, which are checked apart.
    if (on === "parameter" || decorator.packageName === "heddle" || isRead(use) || use.isOptional) continue;
    if (options.library && world.offers(use)) continue;
    if (on === "class") problems.report(span, "unreadAnnotation", decorator.name, "a class", "@within");
    else problems.report(span, "unreadAnnotation", decorator.name, givenTo ? "a function" : "a member", "@annotation");
  }
}
