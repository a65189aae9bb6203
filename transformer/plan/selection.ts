// Which files and shadows are open to advice.
import type { Problems } from "../diagnostics/problems.js";
import { groupBy, unique } from "../model/collections.js";
import type { WeaverOptions } from "../model/options.js";
import { placeOf, type Shadow, type WantedUse } from "../model/shadows.js";
import { type AnnotationUse, superclassChain, type TypeDeclaration } from "../model/types.js";
import type { SourceModule, World } from "../model/world.js";
import { annotationsAskedBy } from "../pointcut/asked-annotations.js";
import { farthestByPlace } from "../pointcut/callbacks.js";
import { type Hierarchy } from "../pointcut/hierarchy.js";
import { LIMITS } from "../pointcut/limits.js";
import type { Matcher } from "../pointcut/match.js";
import { designatorsOf, type ResolvedPointcut, withFlowEntries } from "../pointcut/resolved.js";
import { compileGlob, type Glob } from "../pointcut/wildcards.js";

export interface Selection {
  readonly modules: readonly SourceModule[];
  readonly classes: readonly TypeDeclaration[];
  /** False for an aspect, and for what is written inside one. */
  readonly isOpen: (type: TypeDeclaration) => boolean;
  /** Those that `include` and `exclude` leave unwoven. */
  readonly leftOut: readonly SourceModule[];
  /** Every execution, and the callbacks, held functions and places of use that these pointcuts might ask for. */
  shadows(pointcuts: readonly ResolvedPointcut[], matcher: Matcher, from?: readonly SourceModule[]): readonly Shadow[];
}

export function select(world: World, hierarchy: Hierarchy, options: WeaverOptions, problems: Problems): Selection {
  const modules = selectModules(world, options, problems);
  const selected = new Set(modules);
  const aspectCode = new Set(
    world.markedClasses.flatMap(({ declaration, aspect, advice, pointcuts }) => {
      if (aspect)
        return hierarchy.subclasses(declaration).filter((each) => superclassChain(each).includes(declaration));
      return advice.length || pointcuts.some(({ expression }) => expression) ? [declaration] : [];
    }),
  );
  const isOpen = (type: TypeDeclaration | undefined): boolean =>
    !type || (!aspectCode.has(type) && isOpen(type.enclosing));
  return {
    modules,
    leftOut: modules.length < world.modules.length ? world.modules.filter((each) => !selected.has(each)) : [],
    isOpen,
    classes: modules.flatMap(({ classes }) => classes.filter(isOpen)),
    shadows(pointcuts, matcher, from = modules) {
      const { callbacks } = matcher;
      const designators = withFlowEntries(pointcuts).flatMap(designatorsOf);
      const uses = designators.flatMap((each): WantedUse[] => {
        if (each.kind === "handler") return [{ kind: each.kind }];
        const isUse = each.kind === "call" || each.kind === "get" || each.kind === "set";
        return isUse ? [{ kind: each.kind, name: each.signature.name }] : [];
      });
      const handed = designators.flatMap((each) =>
        each.kind === "callback" ? [...callbacks.of(each).functions.values()] : [],
      );
      const others = new Map<string, Shadow>();
      for (const [place, { shadow }] of farthestByPlace(handed))
        if (shadow.selectedBy === "callback") others.set(place, shadow);
      for (const shadow of coveredClasses(world, designators, matcher).flatMap((each) => world.functionsHeldBy(each)))
        others.set(placeOf(shadow), shadow);
      const byFile = groupBy(others.values(), ({ span }) => span.file);
      return from
        .flatMap((module) => [
          ...module.executions,
          ...(byFile.get(module.file) ?? []),
          ...(uses.length ? module.uses(uses) : []),
        ])
        .filter(({ within }) => isOpen(within));
    },
  };
}

/**
 * Those with an inherited annotation that a designator asks for, and the program's classes that they extend. Also those
 * that inherit a member with one, since a constructor may assign over that.
 */
function coveredClasses(world: World, designators: readonly ResolvedPointcut[], matcher: Matcher): TypeDeclaration[] {
  const { hierarchy, inheritance, types } = matcher;
  const askedOf = (holder: "class" | "member"): ((use: AnnotationUse) => boolean) => {
    const asked = designators.flatMap((each) => annotationsAskedBy(each, holder));
    return (use) =>
      use.on === holder && inheritance.isInherited(use) && asked.some((each) => types.declaration(each, use.decorator));
  };
  const all = [...world.modules.flatMap(({ erasedAnnotations }) => erasedAnnotations), ...world.libraryAnnotations];
  const heirsOf = (uses: readonly AnnotationUse[]): TypeDeclaration[] =>
    unique(uses.map(({ host }) => host)).flatMap((host) => hierarchy.subclasses(host));
  const annotated = heirsOf(all.filter(askedOf("class"))).flatMap(superclassChain);
  const overriding = heirsOf(all.filter(askedOf("member"))).filter(({ extended }) => extended.length);
  const own = new Set(hierarchy.classes);
  return unique([...annotated, ...overriding]).filter((each) => own.has(each));
}

function selectModules(world: World, { include, exclude = [] }: WeaverOptions, problems: Problems): SourceModule[] {
  const compile = (option: string, glob: string): Glob => {
    const matches = compileGlob(glob);
    const span = world.optionSpan(option, glob);
    if (!matches)
      problems.report(span, "badOption", option, `globs with at most ${LIMITS.globAlternatives} alternatives`);
    else if (option === "include" && !world.modules.some(({ path }) => matches(path)))
      problems.report(span, "includesNothing", glob);
    return matches ?? (() => false);
  };
  const included = include?.map((glob) => compile("include", glob));
  const excluded = exclude.map((glob) => compile("exclude", glob));
  return world.modules.filter(
    ({ path }) => (included?.some((matches) => matches(path)) ?? true) && !excluded.some((matches) => matches(path)),
  );
}
