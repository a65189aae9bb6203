// An aspect that a container makes names what it injects as its class loads, for its decorators' metadata. If it also
// advises that, an ES module's import of the aspect closes a cycle that fails to load. Such an aspect is supplied before
// its advice runs, and so has loaded by then: the advised file can look it up, and need not import it.
import type { Shadow } from "../../model/shadows.js";
import type { TypeDeclaration } from "../../model/types.js";
import type { World } from "../../model/world.js";
import type { Aspect } from "../aspects.js";
import type { FilePlanner } from "../file-planner.js";
import { findCycles } from "./import-graph.js";

export function unimportInjectingAspects(
  world: World,
  files: FilePlanner,
  aspects: readonly Aspect[],
  aspectsAt: ReadonlyMap<Shadow, ReadonlySet<TypeDeclaration>>,
): void {
  const supplied = aspects.filter(({ settings }) => settings.needsArguments && !settings.per);
  const used = new Set([...aspectsAt.values()].flatMap((each) => [...each]));
  const modules = new Map(world.modules.map((module) => [module.file, module]));
  const candidates = supplied.map(({ declaration }) => declaration).filter((each) => used.has(each));
  if (!candidates.some(({ span }) => modules.get(span.file)?.format === "esm")) return;

  const imports = (file: string): string[] => [
    ...(modules.get(file)?.imports ?? []),
    ...(files.addedImports.get(file) ?? []),
  ];
  for (const cycle of findCycles([...modules.keys()], imports)) {
    for (const aspect of candidates.filter(({ span }) => cycle.has(span.file))) {
      const { file, start } = aspect.span;
      const step = modules
        .get(file)
        ?.loadSteps.find(({ span }) => span.start <= start && start < span.start + span.length);
      if (![...(step?.reads ?? [])].some((read) => read !== file && cycle.has(read))) continue;
      for (const advised of cycle) if (modules.get(advised)?.format === "esm") files.unimport(advised, aspect);
    }
  }
}
