// Reads a program into the model that the planner works on. Each room uses only those before it: program, values,
// aspects, annotations, shadows, modules.
import type ts from "typescript";
import type { ConfigSource } from "../compiler/config-source.js";
import { cached, once } from "../model/collections.js";
import type { SpecifierStyle, WeaverOptions } from "../model/options.js";
import type { Shadow } from "../model/shadows.js";
import type { TypeDeclaration } from "../model/types.js";
import { workingOn } from "../model/weaver-fault.js";
import type { World } from "../model/world.js";
import type { Annotations } from "./annotations/annotations.js";
import type { GivenAnnotations } from "./annotations/given-annotations.js";
import { givenFunctionOf } from "./annotations/given-function.js";
import { readConfiguredAspect } from "./aspects/configured-aspects.js";
import type { Libraries, OpenLibraries } from "./libraries.js";
import { findAppliedByHand, readAnnotationCalls } from "./modules/annotation-calls.js";
import { ClassImports } from "./modules/class-imports.js";
import { ScannedModule } from "./modules/module.js";
import { runtimeImports } from "./modules/runtime-imports.js";
import { askAboutImportsAndClasses } from "./program/ask-ahead.js";
import type { CheckedProgram } from "./program/checked-program.js";
import { scanned, type WithDeclarations } from "./program/declarations.js";
import { isInstalled } from "./program/installed.js";
import type { WithMembers } from "./program/members.js";
import { ProgramNames } from "./program/name-index.js";
import type { WithFunctions } from "./program/named-functions.js";
import { findPackageImports } from "./program/package-imports.js";
import { reportUnresolvedRuntime } from "./program/unresolved-imports.js";
import { Readers } from "./readers.js";
import { findDetachedMethods } from "./shadows/detached-methods.js";
import { askAboutResults } from "./shadows/execution.js";
import { findHeldFunctions } from "./shadows/held-functions.js";
import { findAsyncRegistrations } from "./shadows/old-express.js";
import type { Evaluator } from "./values/evaluator.js";

export interface ScanSettings {
  readonly options: WeaverOptions;
  readonly config: ConfigSource;
  readonly specifiers: SpecifierStyle;
}

/** The world, and the tables behind it, from which a library's manifest is written. */
export interface Scan<Opened extends Libraries = Libraries> {
  readonly world: Omit<World, "publishedAnnotations" | "publishedParts" | "offers">;
  readonly tables: WithDeclarations & WithFunctions & WithMembers;
  readonly evaluator: Evaluator;
  readonly annotations: Annotations;
  readonly given: GivenAnnotations;
  readonly libraries: Opened;
}

export function scanProgram<Opened extends Libraries>(
  checked: CheckedProgram,
  openLibraries: OpenLibraries<Opened>,
  { options, config, specifiers }: ScanSettings,
): Scan<Opened> {
  askAboutImportsAndClasses(checked);
  reportUnresolvedRuntime(checked);
  const readers = new Readers(checked, options.functions ?? "named", openLibraries);
  const { evaluator, marked, markers, libraries, annotations, given, handlers, executions } = readers;
  libraries.read(marked);
  const importGraph = once(() => runtimeImports(checked));
  const modules = checked.project.sources.map((source) =>
    workingOn(
      () => checked.project.pathOf(source),
      () => {
        const module = new ScannedModule(readers, source, importGraph);
        markers.read(module.markers);
        return module;
      },
    ),
  );
  for (const aspect of options.aspects ?? []) readConfiguredAspect(readers, aspect, modules, marked, config);

  readAnnotationCalls(readers, annotations, libraries, modules, !!options.library);

  const packageImports = once(() => findPackageImports(checked));
  const imports = new ClassImports(readers, libraries, packageImports, specifiers);
  const nameable = once(() => [...packageImports(), ...libraries.imports]);
  const held = new Map<TypeDeclaration, readonly Shadow[]>();
  const world: Scan["world"] = {
    modules,
    markedClasses: marked.all,
    libraryAnnotations: libraries.annotations,
    types: readers.types,
    hasObjects: readers.functions.areJoinPoints || readers.annotateCalls().size > 0,
    names: libraries.extend(new ProgramNames(readers, modules, nameable)),
    expectResultsOf: (shadows) => askAboutResults(readers, shadows),
    functionsHeldBy: (type) =>
      cached(held, type, () => findHeldFunctions(readers, scanned(type).syntax as ts.ClassLikeDeclaration)),
    detachedMethods: (names) => findDetachedMethods(readers, evaluator, names),
    asyncRegistrations: () => findAsyncRegistrations(readers, handlers, executions, packageImports()),
    appliedByHand: (decorator) => findAppliedByHand(readers, annotations, decorator),
    givenFunctionOf: (use) => givenFunctionOf(readers, use),
    isInstalled: (name) => isInstalled(checked, name),
    link: (file, declaration) => imports.link(file, declaration),
    specifier: (file, imported) => imports.specifier(file, imported),
    optionSpan: (name, value) => config.span(name, value),
  };
  return { world, tables: readers, evaluator, annotations, given, libraries };
}
