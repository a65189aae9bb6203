// Which files and shadows are open to advice.
import type { Problems } from "../diagnostics/problems.js";
import type { WeaverOptions } from "../model/options.js";
import type { Shadow } from "../model/shadows.js";
import type { TypeDeclaration } from "../model/types.js";
import type { SourceModule, World } from "../model/world.js";
import { type Hierarchy, superclassChain } from "../pointcut/hierarchy.js";
import { LIMITS } from "../pointcut/limits.js";
import { designatorsOf, flowsOf, type ResolvedPointcut } from "../pointcut/resolved.js";
import { compileGlob, type Glob, matchesName } from "../pointcut/wildcards.js";

export interface Selection {
  readonly classes: readonly TypeDeclaration[];
  /** Every execution, and the calls and field accesses that these pointcuts might ask for. */
  shadows(pointcuts: readonly ResolvedPointcut[]): readonly Shadow[];
}

export function select(world: World, hierarchy: Hierarchy, options: WeaverOptions, problems: Problems): Selection {
  const modules = selectModules(world, options, problems);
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
    classes: modules.flatMap(({ classes }) => classes.filter(isOpen)),
    shadows(pointcuts) {
      const uses = [...pointcuts, ...pointcuts.flatMap(flowsOf).map(({ entry }) => entry)]
        .flatMap(designatorsOf)
        .flatMap((part) => (part.kind === "call" || part.kind === "get" || part.kind === "set" ? [part] : []));
      const usesIn = (module: SourceModule): readonly Shadow[] =>
        module.uses((kind, name) =>
          uses.some((use) => use.kind === kind && (!name || matchesName(use.signature.name, name))),
        );
      return modules
        .flatMap((module) => (uses.length ? [...module.executions, ...usesIn(module)] : module.executions))
        .filter(({ within }) => isOpen(within));
    },
  };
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
