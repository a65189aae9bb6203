// A library's aspects are written for other code, so an application may want only some of them. It must want one.
import type { Problems } from "../diagnostics/problems.js";
import { superclassChain, type TypeDeclaration } from "../model/types.js";
import type { Aspect } from "../plan/aspects.js";
import type { WeavePlan } from "../plan/plan.js";
import type { ImportedLibraries } from "./reading/imported-libraries.js";

/** Reports a library whose aspects all match nothing, unless the project builds on it with aspects of its own. */
export function reportIdleLibraries(libraries: ImportedLibraries, problems: Problems, plan: WeavePlan): void {
  const libraryOf = ({ span }: TypeDeclaration): unknown => libraries.libraryOf(span.file);
  // One with no pointcuts at all is a @ControllerAdvice.
  const isAtWork = (aspect: Aspect): boolean =>
    aspect.declaration.origin === "program" ||
    aspect.rules.length > 0 ||
    [...aspect.advice, ...aspect.introductions].some((each) => !plan.idle.has(each)) ||
    aspect.advice.length + aspect.introductions.length === 0;
  for (const library of libraries.path.libraries) {
    const own = plan.aspects.filter(({ enabled, declaration }) => enabled && libraryOf(declaration) === library);
    const users = plan.aspects.filter(({ declaration }) =>
      superclassChain(declaration).map(libraryOf).includes(library),
    );
    const isRequired = own.some(({ advice, introductions }) =>
      [...advice, ...introductions].some((each) => !each.isOptional),
    );
    if (isRequired && !users.some((each) => each.enabled && isAtWork(each)))
      problems.report(
        library.span,
        "libraryMatchesNothing",
        library.entry,
        JSON.stringify(own.map(({ declaration }) => declaration.name)),
      );
  }
}
