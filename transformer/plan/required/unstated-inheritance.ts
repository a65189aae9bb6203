// Inheriting is safe for @RequiresRole and unsafe for @Public, so there is no default. An annotation that does not say
// is matched both ways, and any difference is an error.
import { unique } from "../../model/collections.js";
import { placeOf, type Shadow, shadowLabel } from "../../model/shadows.js";
import type { TypeDeclaration } from "../../model/types.js";
import { Hierarchy } from "../../pointcut/hierarchy.js";
import { Inheritance } from "../../pointcut/inheritance.js";
import { type Match, NEVER } from "../../pointcut/match-result.js";
import { TypeMatcher } from "../../pointcut/match-types.js";
import { Matcher } from "../../pointcut/match.js";
import { type ResolvedPointcut, withFlowEntries } from "../../pointcut/resolved.js";
import type { Aspect } from "../aspects.js";
import type { MatchedProgram } from "./matched-program.js";
import { pointcutOf, readingsIn } from "./readings.js";

interface Difference {
  readonly user: string;
  readonly label: string;
  readonly span: Shadow["span"];
}

export function checkInheritanceIsStated(program: MatchedProgram): void {
  const { world, matcher, problems } = program;
  const { hierarchy } = matcher;
  const uses = [...world.modules.flatMap(({ erasedAnnotations }) => erasedAnnotations), ...world.libraryAnnotations];
  const unstated = uses.filter(
    ({ inherited: stated, on, host }) =>
      stated === undefined && (on === "class" || hierarchy.subclasses(host).some((each) => each !== host)),
  );
  for (const decorator of unique(unstated.map((use) => use.decorator))) {
    const differences = differencesFor(decorator, program);
    // It is said where the annotation is made. For a library's, all that a program can do is annotate the heir.
    for (const { user, label, span } of decorator.origin === "program" ? differences.slice(0, 1) : differences)
      problems.report(
        decorator.origin === "program" ? decorator.span : span,
        "unstatedInheritance",
        decorator.name,
        user,
        label,
      );
  }
}

function differencesFor(decorator: TypeDeclaration, program: MatchedProgram): Difference[] {
  const { world, aspects, selection, matcher, shadows } = program;
  const reads = (pointcut: ResolvedPointcut): boolean =>
    readingsIn([pointcut]).some((each) => matcher.types.declaration(each.decorator, decorator));
  const enabled = aspects.filter((each) => each.enabled);
  const users = enabled.flatMap(usersIn).filter(({ pointcut }) => reads(pointcut));
  const supposing = new Matcher(world, matcher.hierarchy, decorator);
  const plain = new Map(shadows.map((shadow) => [placeOf(shadow), shadow]));
  const others = users.length
    ? selection.shadows(
        users.map(({ pointcut }) => pointcut),
        supposing,
      )
    : [];

  const found = users.flatMap(({ label: user, pointcut: whole }) =>
    withFlowEntries([whole]).flatMap((pointcut) =>
      others.flatMap((shadow) => {
        const before = plain.get(placeOf(shadow));
        const [is, would] = [before ? matcher.match(pointcut, before) : NEVER, supposing.match(pointcut, shadow)];
        return is === would || describe(is) === describe(would)
          ? []
          : [{ user, label: shadowLabel(shadow), span: shadow.span }];
      }),
    ),
  );
  const declared = new Hierarchy(matcher.hierarchy.classes);
  const [is, would] = [new TypeMatcher(declared), new TypeMatcher(declared, new Inheritance(declared, decorator))];
  const introduced = enabled.flatMap(({ declaration, introductions }) =>
    introductions
      .filter((each) => reads(pointcutOf(each)))
      .flatMap(({ declaration: { field }, types }) =>
        selection.classes
          .filter((each) => is.declaration(types, each) !== would.declaration(types, each))
          .map(({ name, span }) => ({ user: `${declaration.name}.${field}`, label: name, span })),
      ),
  );
  return [...found, ...introduced];
}

function usersIn({ declaration, perClause, advice }: Aspect): { label: string; pointcut: ResolvedPointcut }[] {
  return [...(perClause ? [{ label: declaration.name, pointcut: perClause }] : []), ...advice];
}

/** The same text for the same match, whichever matcher made it. */
function describe(match: Match): string {
  return JSON.stringify(match, (_, value: unknown) => {
    if (value instanceof Map) return [...value];
    const { id, carriers } = (value ?? {}) as { id?: string; carriers?: ReadonlyMap<TypeDeclaration, unknown> };
    return carriers ? [...carriers.keys()].map((each) => each.id) : (id ?? value);
  });
}
