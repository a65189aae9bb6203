// Reads a ts.Program into the model that the planner works on.
import type { ConfigSource } from "../compiler/config-source.js";
import { cached, once, reachable } from "../model/collections.js";
import type { WeaverOptions } from "../model/options.js";
import { workingOn } from "../model/work.js";
import type { World } from "../model/world.js";
import { readConfiguredAspect } from "./configured-aspects.js";
import { findLibraryImports } from "./libraries.js";
import { Links, type SpecifierStyle } from "./links.js";
import { Exported } from "./manifest/exported.js";
import { reportUnlisted } from "./manifest/unlisted.js";
import { MarkedClasses } from "./marked-classes.js";
import { ScannedModule } from "./module.js";
import { Names } from "./names.js";
import type { Scan } from "./scan.js";
import { reportUnresolvedRuntime } from "./unresolved.js";

export interface ScannedWorld extends World {
  readonly exported: Exported;
}

export function scanWorld(
  scan: Scan,
  options: WeaverOptions,
  config: ConfigSource,
  specifiers: SpecifierStyle,
): ScannedWorld {
  reportUnresolvedRuntime(scan);
  const marked = new MarkedClasses(scan);
  scan.imported.read(marked);
  const modules = scan.project.sources.map((source) =>
    workingOn(
      () => scan.project.pathOf(source),
      () => {
        const module = new ScannedModule(scan, source);
        marked.read(module.markers);
        return module;
      },
    ),
  );
  for (const aspect of options.aspects ?? []) readConfiguredAspect(scan, aspect, modules, marked, config);

  const renames = new Map<string, string[]>();
  for (const [from, to] of modules.flatMap((module) => module.renames)) cached(renames, from, () => []).push(to);
  const assertions = reachable(["assertWoven"], (name) => renames.get(name) ?? []);
  for (const module of modules) module.eraseAssertions(assertions);

  const libraries = once(() => findLibraryImports(scan));
  const links = new Links(scan, libraries, specifiers);
  const names = scan.imported.extend(
    new Names(
      scan,
      modules,
      once(() => [...libraries(), ...scan.imported.imports]),
    ),
  );
  const exported = new Exported(scan, { modules, names }, options.library);
  reportUnlisted(scan, { modules, markedClasses: marked.all });
  return {
    exported,
    publishedAnnotations: exported.published,
    modules,
    markedClasses: marked.all,
    types: scan.types,
    names,
    link: (file, declaration) => links.link(file, declaration),
    specifier: (file, imported) => links.specifier(file, imported),
    optionSpan: (name, value) => config.span(name, value),
  };
}
