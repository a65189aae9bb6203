// A module such as setup.ts prepares what later ones read as they load. If it is advised, or imports something that
// is, the import of the aspect would load those others too soon. Under CommonJS that import waits until first use.
// An ES module's cannot wait, so there the build fails.
import type { Problems } from "../../diagnostics/problems.js";
import { cached, once, reachable } from "../../model/collections.js";
import type { Span } from "../../model/source.js";
import type { LoadStep, SourceModule, StatePath, World } from "../../model/world.js";
import type { FilePlanner } from "../file-planner.js";

/** A module that loads before a set-up only because of weaving, and may notice. */
interface Overtaking {
  readonly reader: string;
  readonly step: LoadStep;
  /** What `step` writes and `reader` reads. Undefined where there is only a chance of that. */
  readonly state: StatePath | undefined;
}

const overlaps = (left: StatePath, right: StatePath): boolean =>
  left.every((part, index) => index >= right.length || part === right[index]);

export class SetUpOrder {
  readonly #modules: ReadonlyMap<string, SourceModule>;
  readonly #importers = once(() => {
    const importers = new Map<string, SourceModule[]>();
    for (const module of this.world.modules)
      for (const file of module.imports) cached(importers, file, () => []).push(module);
    return importers;
  });

  /** `aspectFilesRunBy` gives the files of the aspects whose advice a step runs. */
  constructor(
    private readonly world: World,
    private readonly files: FilePlanner,
    private readonly aspectFilesRunBy: (step: LoadStep) => readonly string[],
    private readonly problems: Problems,
  ) {
    this.#modules = new Map(world.modules.map((module) => [module.file, module]));
  }

  check(): void {
    for (const module of this.world.modules) if (module.opening.maySetUp) this.#check(module);
  }

  #module(file: string): SourceModule {
    return this.#modules.get(file) as SourceModule;
  }

  readonly #plain = (file: string): readonly string[] => this.#module(file).imports;
  readonly #added = (file: string): string[] => [...(this.files.addedImports.get(file) ?? [])];
  readonly #woven = (file: string): string[] => [...this.#plain(file), ...this.#added(file)];

  #check(setUp: SourceModule): void {
    const importers = this.#importers().get(setUp.file) ?? [];
    const ahead = importers.map(({ imports }) => imports.slice(0, imports.indexOf(setUp.file)));
    const leads = (importer: SourceModule): boolean => importer.opening.leadingBareImports.includes(setUp.file);
    const own = reachable(setUp.opening.leadingImports, (file) => (file === setUp.file ? [] : this.#plain(file))).add(
      setUp.file,
    );
    const earlier = ahead.map((files) => reachable(files, this.#plain));
    const isLoadedAnyway = (file: string): boolean =>
      own.has(file) || (earlier.length > 0 && earlier.every((files) => files.has(file)));
    const company = importers.flatMap((importer, index) => (leads(importer) ? [...(earlier[index] ?? [])] : []));

    const overtakings = new Map<string, Overtaking | undefined>();
    for (const advised of new Set([...own, ...company])) {
      for (const aspectFile of this.#added(advised).filter((file) => !isLoadedAnyway(file))) {
        const overtaking = cached(overtakings, aspectFile, () => {
          const early = reachable([aspectFile], (file) => this.#woven(file).filter((each) => !isLoadedAnyway(each)));
          return this.#overtaking(setUp, early, importers.some(leads));
        });
        if (overtaking) this.#resolve(setUp, advised, aspectFile, overtaking);
      }
    }
  }

  /** `comesFirst` is true of a module that is imported for its effects alone, ahead of the rest. */
  #overtaking(setUp: SourceModule, early: ReadonlySet<string>, comesFirst: boolean): Overtaking | undefined {
    const writers = setUp.loadSteps.filter(({ writesState }) => writesState.length);
    for (const step of writers) {
      for (const reader of early) {
        const read = this.#module(reader).loadSteps.flatMap(({ readsState }) => readsState);
        const state = step.writesState.find((written) => read.some((each) => overlaps(written, each)));
        if (state) return { reader, step, state };
      }
    }
    const step = comesFirst ? setUp.loadSteps.findLast(({ acts }) => acts) : undefined;
    const mayNotice = (file: string): boolean =>
      this.#module(file).opening.packages.some((name) => !setUp.opening.packages.includes(name)) ||
      this.#module(file).loadSteps.some(({ acts, readsState }) => acts || readsState.length > 0);
    const reader = step && [...early].find(mayNotice);
    return reader ? { reader, step, state: undefined } : undefined;
  }

  #resolve(setUp: SourceModule, advised: string, aspectFile: string, { reader, step, state }: Overtaking): void {
    const plan = this.files.file(advised);
    if (plan.format === "cjs") {
      const specifier = this.world.specifier(advised, aspectFile);
      if (!plan.lazyImports.includes(specifier)) plan.lazyImports.push(specifier);
      const soFar = setUp.loadSteps.slice(0, setUp.loadSteps.indexOf(step) + 1);
      if (!soFar.some((each) => this.aspectFilesRunBy(each).includes(aspectFile))) return;
    }
    this.#report(step.span, this.#module(advised).path, this.#module(reader).path, state);
  }

  #report(span: Span, advised: string, reader: string, state: StatePath | undefined): void {
    if (state) this.problems.report(span, "loadsBeforeSetUp", advised, reader, state.join("."));
    else this.problems.report(span, "mayLoadBeforeSetUp", advised, reader);
  }
}
