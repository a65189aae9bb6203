// A library's aspects are written for other code, so one that matches nothing is no sign of a mistake: not in the
// library, and not in an application that wants only some of them.
import { CATALOGUE } from "../diagnostics/catalogue.js";
import { LIBRARY_HINT } from "../diagnostics/library-messages.js";
import { type Message, type Place, Problems } from "../diagnostics/problems.js";
import type { MarkedClass } from "../model/aspects.js";
import { once } from "../model/collections.js";
import type { TypeDeclaration } from "../model/types.js";
import type { WeavePlan } from "../plan/plan.js";
import { superclassChain } from "../pointcut/hierarchy.js";
import type { Scan } from "../scan/scan.js";
import type { ImportedLibraries } from "./reading/imported-libraries.js";
import type { Exported } from "./writing/exported.js";

const UNUSED = [CATALOGUE.noMatch.code, CATALOGUE.unusedAbstractAspect.code, CATALOGUE.selectsNoController.code];

/** Passes on to the scan's problems all but those warnings. */
export class UnusedAspectFilter extends Problems {
  readonly #offered = once(() => {
    const { exported } = this;
    const { markedClasses } = this.scan.world;
    const offered =
      exported.isLibrary || exported.hasManifest
        ? markedClasses.filter((each) => exported.classes().has(each.declaration))
        : [];
    return offered.flatMap(placesOf);
  });

  constructor(
    private readonly scan: Scan,
    private readonly exported: Exported,
  ) {
    super();
  }

  override add(place: Place | undefined, what: Message): void {
    const isUnused = place && UNUSED.includes(what.code);
    if (isUnused && this.#isImported(place.file)) return;
    const isOffered =
      isUnused && this.#offered().some(({ file, start }) => file === place.file && start === place.start);
    if (!isOffered) this.scan.tables.problems.add(place, what);
    else if (!this.exported.isLibrary)
      this.scan.tables.problems.add(place, { ...what, message: what.message + LIBRARY_HINT });
  }

  #isImported(file: string): boolean {
    return !!this.scan.tables.program.getSourceFile(file)?.isDeclarationFile;
  }
}

function placesOf({ declaration, advice, introductions, web }: MarkedClass): Place[] {
  const texts = [...advice.map(({ pointcut }) => pointcut), ...introductions.map(({ types }) => types)];
  const selectors = web?.advice
    ? [web.advice.span, ...web.advice.basePackages.map((each) => each.spanOf(0, each.text.length))]
    : [];
  return [declaration.span, ...selectors, ...texts.map((text) => text.spanOf(0, text.text.length))];
}

/** Warns of a library whose aspects all match nothing, unless the project builds on it with aspects of its own. */
export function reportIdleLibraries(libraries: ImportedLibraries, problems: Problems, plan: WeavePlan): void {
  const libraryOf = ({ span }: TypeDeclaration): unknown => libraries.libraryOf(span.file);
  const advised = [...plan.applications.values()].flat().flatMap((each) => ("advice" in each ? [each.advice] : []));
  const working = [
    ...[...advised, ...plan.introductions].map(({ aspect }) => aspect),
    ...plan.aspects.filter(
      ({ rules, advice, introductions, declaration }) =>
        // One with no pointcuts at all is a @ControllerAdvice.
        rules.length || declaration.origin === "program" || !(advice.length || introductions.length),
    ),
  ];
  const used = new Set([...new Set(working)].flatMap(({ declaration }) => superclassChain(declaration).map(libraryOf)));
  for (const library of libraries.path.libraries) {
    const hasAspects = plan.aspects.some(({ enabled, declaration }) => enabled && libraryOf(declaration) === library);
    if (hasAspects && !used.has(library)) problems.report(library.span, "libraryMatchesNothing", library.entry);
  }
}
