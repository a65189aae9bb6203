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
import { AnnotationKinds } from "./annotations/annotation-kinds.js";
import { Annotations } from "./annotations/annotations.js";
import { GivenAnnotations } from "./annotations/given-annotations.js";
import { givenFunctionOf } from "./annotations/given-function.js";
import { readConfiguredAspect } from "./aspects/configured-aspects.js";
import { MarkedClasses } from "./aspects/marked-classes.js";
import { MarkerReader } from "./aspects/marker-reader.js";
import type { Libraries } from "./libraries.js";
import { findAppliedByHand, readAnnotationCalls } from "./modules/annotation-calls.js";
import { ClassImports } from "./modules/class-imports.js";
import { ScannedModule } from "./modules/module.js";
import { runtimeImports } from "./modules/runtime-imports.js";
import { askAboutImportsAndClasses } from "./program/ask-ahead.js";
import type { CheckedProgram } from "./program/checked-program.js";
import { isInstalled } from "./program/installed.js";
import { ProgramNames } from "./program/name-index.js";
import { findPackageImports } from "./program/package-imports.js";
import { Tables } from "./program/tables.js";
import { reportUnresolvedRuntime } from "./program/unresolved-imports.js";
import { findDetachedMethods } from "./shadows/detached-methods.js";
import { askAboutResults } from "./shadows/execution.js";
import { Executions } from "./shadows/execution-index.js";
import { Handlers } from "./shadows/handlers.js";
import { findHeldFunctions } from "./shadows/held-functions.js";
import { findAsyncRegistrations } from "./shadows/old-express.js";
import { basesOf } from "./values/bases.js";
import { Constants } from "./values/constants.js";
import { Evaluator } from "./values/evaluator.js";

export interface ScanSettings {
  readonly options: WeaverOptions;
  readonly config: ConfigSource;
  readonly specifiers: SpecifierStyle;
}

/** The world, and the tables behind it, from which a library's manifest is written. */
export interface Scan<Opened extends Libraries = Libraries> {
  readonly world: Omit<World, "publishedAnnotations" | "publishedParts" | "offers">;
  readonly tables: Tables;
  readonly evaluator: Evaluator;
  readonly annotations: Annotations;
  readonly libraries: Opened;
}

export function scanProgram<Opened extends Libraries>(
  checked: CheckedProgram,
  openLibraries: (tables: Tables) => Opened,
  { options, config, specifiers }: ScanSettings,
): Scan<Opened> {
  askAboutImportsAndClasses(checked);
  reportUnresolvedRuntime(checked);
  // A declaration tells its annotations, so these lead forward. None is asked before `libraries.read`.
  const tables: Tables = new Tables(
    checked,
    {
      annotationsOn: (node) => annotations.on(node),
      annotationsGivenTo: (code) => given.to(code),
      basesOf: (node) => basesOf(checked, evaluator, node),
      componentNameOf: (node) => markers.componentNameOf(node),
      recordedIdOf: (node) => libraries.recordedIdOf(node),
      originalOf: (node) => libraries.originalOf(node),
    },
    options.functions ?? "named",
  );
  const libraries = openLibraries(tables);
  const evaluator: Evaluator = new Evaluator(tables);
  const constants = new Constants(tables, evaluator);
  const marked = new MarkedClasses(tables);
  const markers = new MarkerReader(tables, constants, marked);
  const kinds = new AnnotationKinds(tables, constants, libraries);
  const annotations = new Annotations(tables, kinds, libraries, evaluator);
  const given: GivenAnnotations = new GivenAnnotations(tables, evaluator, annotations);
  const handlers = new Handlers(tables, evaluator);
  const executions = new Executions(tables, annotations, handlers);
  const readers = { tables, evaluator, annotations, given, handlers, executions };

  libraries.read(marked);
  const importGraph = once(() => runtimeImports(checked));
  const modules = checked.project.sources.map((source) =>
    workingOn(
      () => checked.project.pathOf(source),
      () => {
        const module = new ScannedModule(tables, readers, source, importGraph);
        markers.read(module.markers);
        return module;
      },
    ),
  );
  for (const aspect of options.aspects ?? []) readConfiguredAspect(tables, aspect, modules, marked, config);

  readAnnotationCalls(tables, annotations, libraries, modules, !!options.library);

  const packageImports = once(() => findPackageImports(checked));
  const imports = new ClassImports(tables, libraries, packageImports, specifiers);
  const nameable = once(() => [...packageImports(), ...libraries.imports]);
  const held = new Map<TypeDeclaration, readonly Shadow[]>();
  const world: Scan["world"] = {
    modules,
    markedClasses: marked.all,
    libraryAnnotations: libraries.annotations,
    types: tables.types,
    hasObjects: tables.functions.areJoinPoints || tables.annotateCalls().size > 0,
    names: libraries.extend(new ProgramNames(tables, modules, nameable)),
    expectResultsOf: (shadows) => askAboutResults(tables, shadows),
    functionsHeldBy: (type) =>
      cached(held, type, () =>
        findHeldFunctions(readers, tables.declarations.scanned(type).syntax as ts.ClassLikeDeclaration),
      ),
    detachedMethods: (names) => findDetachedMethods(tables, evaluator, names),
    asyncRegistrations: () => findAsyncRegistrations(tables, handlers, executions, packageImports()),
    appliedByHand: (decorator) => findAppliedByHand(tables, annotations, decorator),
    givenFunctionOf: (use) => givenFunctionOf(tables, use),
    isInstalled: (name) => isInstalled(checked, name),
    link: (file, declaration) => imports.link(file, declaration),
    specifier: (file, imported) => imports.specifier(file, imported),
    optionSpan: (name, value) => config.span(name, value),
  };
  return { world, tables, evaluator, annotations, libraries };
}
